"""Letting a person decide on each finding. How the question is put is the front end's affair."""

import json
from collections.abc import Callable
from pathlib import Path
from typing import Literal, NamedTuple

from confusables.workspace.checking import Checked
from confusables.workspace.files import repository_of
from confusables.workspace.fixing import Decision, check_rewritable
from confusables.workspace.reporting.reports import Located
from confusables.workspace.reporting.wording import word_to_list
from confusables.workspace.selection import Target
from confusables.workspace.settings import OWN_FILE_NAME
from corpora.reading.documents import Document
from corpora.support.errors import InputError


class Answer(NamedTuple):
    action: Literal["replace", "skip", "list the word", "quit"]
    replacement: str = ""


class Review:
    """`ask` gets a finding's answer, and `tell` shows a remark. Words go to `word_list` if it is given."""

    def __init__(
        self, ask: Callable[[Located], Answer], tell: Callable[[str], None], word_list: Path | None
    ) -> None:
        self._ask, self._tell, self._word_list = ask, tell, word_list
        self._listed: dict[Path, set[str]] = {}  # By the file that they were added to.
        self._has_quit = False

    def decide(self, checked: Checked) -> Decision:
        target, document, findings, _ = checked
        path = target.source.path
        if self._has_quit or path is None:
            return Decision(accepted=[], left=findings)
        check_rewritable(path, document)  # Before any answer is given in vain.
        word_file = self._word_list or _settings_file_for(target, path)
        listed = self._listed.setdefault(word_file, set())
        accepted, left = [], []
        for finding in findings:
            if self._has_quit or word_to_list(finding) in listed:
                left.append(finding)
                continue
            answer = self._usable_answer(Located.of(target.path, document.text, finding), document, word_file)
            if answer.action == "replace":
                accepted.append(finding._replace(replacements=(answer.replacement,)))
            else:
                left.append(finding)
                self._has_quit = answer.action == "quit"
        return Decision(accepted, [finding for finding in left if word_to_list(finding) not in listed])

    def _usable_answer(self, located: Located, document: Document, word_file: Path) -> Answer:
        """Ask until an answer can be carried out."""
        while True:
            answer = self._ask(located)
            try:
                if answer.action == "replace":
                    if answer.replacement not in located.finding.replacements:
                        answer = answer._replace(replacement=_as_stored(answer.replacement, document))
                    document.check_encodable(answer.replacement)
                elif answer.action == "list the word" and (word := word_to_list(located.finding)):
                    self._list(word, word_file)
            except InputError as error:
                self._tell(str(error))
            else:
                return answer

    def _list(self, word: str, word_file: Path) -> None:
        from confusables.workspace.amending import add_to_settings, append_line  # tomlkit loads slowly.

        if self._word_list:
            append_line(word_file, word)
        else:
            add_to_settings(word_file, "words", word)
        self._listed[word_file].add(word)
        self._tell(f'Added "{word}" to the word list of {word_file}.')


def _settings_file_for(target: Target, path: Path) -> Path:
    """The file's settings; or else new ones at the top of its repository, here, or beside it."""
    if target.settings.file:
        return target.settings.file
    folder = path.absolute().parent.resolve()
    here = Path.cwd().resolve()
    top = repository_of(folder) or (here if folder.is_relative_to(here) else folder)
    return top / OWN_FILE_NAME


def _as_stored(typed: str, document: Document) -> str:
    """A notebook's text is inside JSON strings, which a quotation mark would end."""
    return json.dumps(typed, ensure_ascii=False)[1:-1] if document.markup == "notebook" else typed
