"""Asks headless LibreOffice Writer to proofread a text through a server, and prints what it finds.

Run it with a Python that has the `uno` module:  python3 libreoffice.py http://127.0.0.1:8081/v2 "TEXT"
"""

import json
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import uno
from com.sun.star.beans import PropertyValue
from com.sun.star.connection import NoConnectException
from com.sun.star.lang import Locale


def connect(address):
    local = uno.getComponentContext()
    resolver = local.ServiceManager.createInstanceWithContext("com.sun.star.bridge.UnoUrlResolver", local)
    for _ in range(300):
        try:
            return resolver.resolve(f"uno:{address}StarOffice.ComponentContext")
        except NoConnectException:
            time.sleep(0.2)
    sys.exit("LibreOffice did not start")


def proofread(context, url, text):
    def service(name):
        return context.ServiceManager.createInstanceWithContext(name, context)

    node = PropertyValue(
        Name="nodepath", Value="/org.openoffice.Office.Linguistic/GrammarChecking/LanguageTool"
    )
    settings = service("com.sun.star.configuration.ConfigurationProvider").createInstanceWithArguments(
        "com.sun.star.configuration.ConfigurationUpdateAccess", (node,)
    )
    settings.BaseURL, settings.IsEnabled = url, True
    settings.commitChanges()
    desktop = service("com.sun.star.frame.Desktop")
    try:
        document = desktop.loadComponentFromURL("private:factory/swriter", "_blank", 0, ())
        document.Text.String = text
        paragraph, english = document.Text.String, Locale("en", "US", "")
        reader = service("org.openoffice.lingu.LanguageToolGrammarChecker")
        errors = reader.doProofreading("1", paragraph, english, 0, len(paragraph), ()).aErrors
        spellers = service("com.sun.star.linguistic2.LinguServiceManager").getConfiguredServices(
            "com.sun.star.linguistic2.SpellChecker", english
        )
        found = [
            [each.nErrorStart, each.nErrorLength, each.aSuggestions, each.aShortComment] for each in errors
        ]
        document.close(True)
        return {"errors": found, "spell_checkers": spellers}
    finally:
        desktop.terminate()


if __name__ == "__main__":
    with tempfile.TemporaryDirectory() as profile:
        pipe = f"pipe,name={Path(profile).name};urp;"
        options = [
            "--headless",
            "--norestore",
            f"--accept={pipe}",
            f"-env:UserInstallation={Path(profile).as_uri()}",
        ]
        with subprocess.Popen(["soffice", *options], stdout=subprocess.DEVNULL):
            print(json.dumps(proofread(connect(pipe), *sys.argv[1:])))
