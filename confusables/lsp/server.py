"""The messages of the Language Server Protocol that we answer."""

import asyncio
import logging
import os
import signal
import sys
from collections.abc import Iterator
from contextlib import suppress
from functools import lru_cache
from pathlib import Path
from typing import Any

from lsprotocol import types
from pygls.lsp.server import LanguageServer
from pygls.uris import to_fs_path

from confusables.checker import Finding
from confusables.lsp.choices import Choices
from confusables.lsp.document import OpenDocument, diagnostic
from confusables.workspace.baseline import Baseline
from confusables.workspace.reporting.wording import narrowest_rule, word_to_list
from confusables.workspace.settings import Settings
from corpora.support.errors import InputError
from igtree import __version__

_IGNORE, _DISABLE, _ADD_WORD = "confusables.ignoreHere", "confusables.disableRule", "confusables.addWord"
_PAUSE = 0.002  # Seconds. Edits that are already on their way are then checked as one.


class Session:
    """The documents that one editor has open. The public methods each answer one of its messages."""

    def __init__(self, server: LanguageServer, overrides: dict[str, Any]) -> None:
        self._server, self._overrides, self._choices = server, overrides, Choices()
        self.status = 0
        self._was_shut_down = False
        self._documents: dict[str, OpenDocument] = {}
        self._waiting: dict[str, asyncio.TimerHandle] = {}
        self._problems: dict[str, str] = {}  # By document, so that each is shown once.
        self._checker_for = lru_cache(maxsize=8)(Settings.checker)

    def opened(self, params: types.DidOpenTextDocumentParams) -> None:
        encoding = self._server.workspace.position_encoding or "utf-16"
        item = params.text_document
        self._documents[item.uri] = OpenDocument(item, getattr(encoding, "value", encoding))
        self._publish(item.uri)

    def changed(self, params: types.DidChangeTextDocumentParams) -> None:
        uri = params.text_document.uri
        if (document := self._documents.get(uri)) and params.content_changes:
            document.text, document.version = params.content_changes[-1].text, params.text_document.version
            self._cancel(uri)
            self._waiting[uri] = asyncio.get_running_loop().call_later(_PAUSE, self._publish, uri)

    def closed(self, params: types.DidCloseTextDocumentParams) -> None:
        uri = params.text_document.uri
        self._cancel(uri)
        self._documents.pop(uri, None)
        self._server.text_document_publish_diagnostics(types.PublishDiagnosticsParams(uri, []))

    def shut_down(self, params: Any = None) -> None:
        self._was_shut_down = True
        for uri in list(self._waiting):
            self._cancel(uri)

    def exited(self, params: Any = None) -> None:
        self.status = 0 if self._was_shut_down else 1

    def refresh(self, params: Any = None) -> None:
        """Settings may have changed."""
        for uri in self._documents:
            self._publish(uri)

    def actions(self, params: types.CodeActionParams) -> list[types.CodeAction]:
        uri, asked = params.text_document.uri, params.range
        kinds = params.context.only or [""]
        if uri not in self._documents or not any("quickfix".startswith(kind) for kind in kinds):
            return []
        if uri in self._waiting:
            self._publish(uri)
        document = self._documents[uri]
        return [
            action
            for finding, place in document.findings
            if place.start <= asked.end and asked.start <= place.end
            for action in quick_fixes(document, finding, place)
        ]

    def choose(self, command: str, uri: object, value: object) -> None:
        if not isinstance(uri, str) or not isinstance(value, str) or value.split() != [value]:
            raise InputError(f"{command} takes the address of a document, and one word")
        path = self._documents[uri].path if uri in self._documents else None
        try:
            if command == _IGNORE:
                self._choices.ignore(value)
            else:
                key = "disable" if command == _DISABLE else "words"
                self._choices.add(key, value, path.parent if path else None, self._root_of(path))
        except (InputError, OSError) as error:
            self._show(str(error))
        self.refresh()

    def _root_of(self, path: Path | None) -> Path | None:
        workspace = self._server.workspace
        names = [*map(to_fs_path, workspace.folders), workspace.root_path]
        roots = [Path(name) for name in names if name and path and path.is_relative_to(name)]
        return max(roots, key=lambda root: len(root.parts), default=None)

    def _publish(self, uri: str) -> None:
        self._cancel(uri)
        document = self._documents[uri]
        try:
            self._check(document)
            self._problems.pop(uri, None)
        except (InputError, OSError) as error:
            if str(error) not in self._problems.values():
                self._show(f"{error}. The default settings apply until that is mended.")
            self._problems[uri] = str(error)
            document.check(self._checker_for(Settings().overruled(**self._overrides)), set())
        found = [diagnostic(finding, place) for finding, place in document.findings]
        self._server.text_document_publish_diagnostics(
            types.PublishDiagnosticsParams(uri=uri, diagnostics=found, version=document.version)
        )

    def _check(self, document: OpenDocument) -> None:
        path = document.path
        settings = self._choices.settings(path.parent if path else None).overruled(**self._overrides)
        checker = None if path and settings.excludes(path) else self._checker_for(settings)
        baseline = _current_baseline(Path(settings.baseline)) if settings.baseline else None
        document.check(checker, self._choices.ignored(), baseline)

    def _cancel(self, uri: str) -> None:
        if timer := self._waiting.pop(uri, None):
            timer.cancel()

    def _show(self, problem: str) -> None:
        self._server.window_show_message(
            types.ShowMessageParams(type=types.MessageType.Error, message=f"confusables: {problem}")
        )


def _current_baseline(path: Path) -> Baseline:
    return _baseline_as_of(path, path.stat().st_mtime_ns if path.exists() else None)


@lru_cache(maxsize=8)
def _baseline_as_of(path: Path, modified: int | None) -> Baseline:
    """`modified` is there for the cache: a large baseline is too slow to read at every keystroke."""
    return Baseline.load(path)


def quick_fixes(document: OpenDocument, finding: Finding, place: types.Range) -> Iterator[types.CodeAction]:
    common: dict[str, Any] = {
        "kind": types.CodeActionKind.QuickFix,
        "diagnostics": [diagnostic(finding, place)],
    }
    for rank, word in enumerate(finding.replacements):
        edit = types.WorkspaceEdit(changes={document.uri: [types.TextEdit(range=place, new_text=word)]})
        yield types.CodeAction(title=f'Replace with "{word}"', edit=edit, is_preferred=rank == 0, **common)
    rule = narrowest_rule(finding)
    kind = "pair" if "/" in rule else "rule"
    choices = [
        ("Ignore here", _IGNORE, document.mark(finding)),
        (f"Turn this {kind} off: {rule}", _DISABLE, rule),
    ]
    if listed := word_to_list(finding):
        choices.append((f'Add "{finding.word}" to the word list', _ADD_WORD, listed))
    for title, name, value in choices:
        command = types.Command(title=title, command=name, arguments=[document.uri, value])
        yield types.CodeAction(title=title, command=command, **common)


def serve_stdio(overrides: dict[str, Any]) -> int:
    """Serve until `exit` or the end of input. Gives the status: 1 for an `exit` without a `shutdown`."""
    # Its log quotes whole messages, and so the writer's text.
    logging.getLogger("pygls").setLevel(logging.CRITICAL + 1)
    # Whole texts, because pygls ends lines at characters where the protocol does not.
    server = LanguageServer("confusables", __version__, types.TextDocumentSyncKind.Full)
    session = Session(server, overrides)

    def handle(method: str, handler: Any, options: Any = None) -> None:
        server.feature(method, options)(lambda params: handler(params))  # pygls cannot mark a bound method.

    def command(name: str) -> None:
        server.command(name)(lambda uri, value: session.choose(name, uri, value))

    handle(types.SHUTDOWN, session.shut_down)
    handle(types.EXIT, session.exited)
    handle(types.TEXT_DOCUMENT_DID_OPEN, session.opened)
    handle(types.TEXT_DOCUMENT_DID_CHANGE, session.changed)
    handle(types.TEXT_DOCUMENT_DID_CLOSE, session.closed)
    handle(types.TEXT_DOCUMENT_DID_SAVE, session.refresh)
    handle(types.WORKSPACE_DID_CHANGE_WATCHED_FILES, session.refresh)
    handle(types.WORKSPACE_DID_CHANGE_CONFIGURATION, session.refresh)
    handle(
        types.TEXT_DOCUMENT_CODE_ACTION,
        session.actions,
        types.CodeActionOptions([types.CodeActionKind.QuickFix]),
    )
    for name in (_IGNORE, _DISABLE, _ADD_WORD):
        command(name)
    # After a KeyboardInterrupt, pygls would wait for its thread that is reading the input.
    signal.signal(signal.SIGINT, signal.SIG_DFL)
    # pygls closes the stream that it writes to, so it gets a copy of standard output.
    with suppress(BrokenPipeError), os.fdopen(os.dup(sys.stdout.fileno()), "wb") as output:
        server.start_io(stdout=output)
    return session.status
