"""Nothing that a writer waits for imports numba, which would then compile for seconds."""

import json
import subprocess
import sys

import pytest

WITHOUT_NUMBA = """
import sys
sys.modules["numba"] = None  # Importing it now fails.
from igtree import Predictor
from igtree.cli.main import main

predictor = Predictor(profile="profile", forgiving=True)
predictor.learn("We met Zorvath. We like Zorvath.")
assert predictor.suggest("We met Zrova")[0].word == "Zorvath"
assert predictor.suggest("I walked to the sto", after="re to buy milk")[0].word == "store"
assert predictor.complete("Thank you very").text.startswith(" much")
assert predictor.keypad("I want to go", "4663")[0].word == "home"
for text in ("Thank you very", "more ___ nine years"):
    main(["predict", text, "--json"], standalone_mode=False)
"""


def test_suggesting_and_predicting_need_no_numba(here, english, request):
    script = f"import sys; sys.path.insert(0, {str(request.config.rootpath)!r})\n{WITHOUT_NUMBA}"
    result = subprocess.run([sys.executable, "-W", "error", "-c", script], capture_output=True, text=True)
    assert result.returncode == 0, result.stderr
    for line, text in zip(result.stdout.splitlines(), ("Thank you very", "more ___ nine years"), strict=True):
        expected = english.predict(text)
        assert [each["word"] for each in json.loads(line)] == [each.word for each in expected]
        assert json.loads(line)[0]["probability"] == pytest.approx(expected[0].probability, rel=1e-12)
