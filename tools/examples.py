"""What the judges are shown when the checker reads text whose errors people have marked."""

import json
from collections import defaultdict
from collections.abc import Iterator
from pathlib import Path
from typing import NamedTuple

import numpy as np

from confusables.experts.ensemble import Ensemble
from confusables.experts.sets import fold
from confusables.judging.changes import Changes
from confusables.judging.habits import Habits, Subject, code_keys
from confusables.judging.judges import Judge
from confusables.judging.passage import Paragraph, Passage
from confusables.rules.any_word import AnyWord
from confusables.rules.doubled import Doubled
from confusables.rules.rule import Options, Switches
from confusables.rules.spelling import Spelling, may_be_misspelled
from corpora.markup.formats import mask
from corpora.markup.masks import BREAK
from corpora.support.arrays import Array
from corpora.support.parallel import slices

_ROWS_A_DOCUMENT, _ROWS_A_PASSAGE = 1500, 500
_HOPELESS, _HOPELESS_SHARE = -9.0, 0.04  # Changes with lower log odds are so many that a sample will do.
_NEAR_AN_ERROR = 2  # Tokens. The checker settles those conflicts afterwards.
_EDITED_EVERY = 3


class Row(NamedTuple):
    text: str
    edits: list[dict]
    has_other_edits: bool = False


class Examples(NamedTuple):
    features: dict[str, Array]
    is_right: Array
    weight: Array


def documents(data: Path) -> Iterator[list[Row]]:
    """The rows that may be tuned on, and some edited text, in groups that have habits in common."""
    groups = defaultdict(list)
    for name in ("docs-train", "ud_ewt"):
        for line in (data / "errors" / f"{name}.jsonl").read_text(encoding="utf-8").splitlines():
            row = json.loads(line)
            if row["split"] == "train":
                source = row["source"] if name == "docs-train" else name
                groups[source].append(Row(row["text"], row["edits"], bool(row["other_edits"])))
    for path in sorted((data / "english" / "dev").glob("*.txt")):
        lines = path.read_text(encoding="utf-8").splitlines()
        groups[path.name] = [Row(line, []) for line in lines[::_EDITED_EVERY] if line]
    for rows in groups.values():
        yield from (rows[part] for part in slices(len(rows), _ROWS_A_DOCUMENT))


class _Recorder:
    """Stands in for a judge, and keeps the first changes that it is shown."""

    def __init__(self, judge: Judge) -> None:
        self._judge, self.most_from_habits = judge, judge.most_from_habits
        self.changes: Changes | None = None

    def __call__(self, changes: Changes) -> Array:
        if self.changes is None:
            self.changes = changes
        return self._judge(changes)


def gather(ensemble: Ensemble, judges: dict[str, Judge], data: Path) -> dict[str, Examples]:
    """For each judge that has marked errors to learn from."""
    found = defaultdict(list)
    recorders = {name: _Recorder(judge) for name, judge in judges.items()}
    options = Options(ensemble, ensemble.network, "normal", False, Switches(()), Switches(()), recorders)
    rules = [AnyWord(options), Spelling(options), Doubled(options), Doubled(options._replace(network=None))]
    for rows in documents(data):
        paragraphs = [Paragraph(_masked(row.text), row.text) for row in rows]
        masked = [each.masked for each in paragraphs]
        in_code = code_keys("\n".join(row.text for row in rows), "\n".join(masked))
        habits = Habits.of_paragraphs(masked, in_code)
        for part in slices(len(rows), _ROWS_A_PASSAGE):
            passage = Passage(paragraphs[part], ensemble)
            for rule in rules:
                list(rule.doubts(passage))
            for name, recorder in recorders.items():
                if recorder.changes:
                    found[name].append(_examples(recorder.changes, judges[name], rows[part], habits))
                recorder.changes = None
    return {name: _joined(parts) for name, parts in found.items()}


def _masked(text: str) -> str:
    lead = "x "  # Keeps a row from opening a list or a heading.
    return mask(lead + text, "markdown")[len(lead) :].replace(BREAK, " ")


def _examples(changes: Changes, judge: Judge, rows: list[Row], habits: Habits) -> Examples:
    passage, is_hopeless = changes.passage, judge(changes) < _HOPELESS
    edit_at = _edits_by_position(passage, rows)
    is_right = np.zeros(len(changes), bool)
    for row in np.flatnonzero(np.isin(changes.positions, list(edit_at))):
        is_right[row] = fold(changes.replacement(row)) == fold(edit_at[changes.positions[row]]["right"])
    offsets = [offset for offset in range(-_NEAR_AN_ERROR, _NEAR_AN_ERROR + 1) if offset]
    is_unclear = np.isin(changes.positions, np.add.outer(list(edit_at), offsets))
    is_unclear |= np.array([row.has_other_edits for row in rows])[
        np.searchsorted(passage.edges, changes.positions) - 1
    ]
    is_drawn = np.random.default_rng(0).random(len(changes)) < _HOPELESS_SHARE
    kept = is_right | (~is_unclear & (is_drawn | ~is_hopeless))
    by_sound = [set(each.words) for each in passage.ensemble.all_words.sounds]
    for row in np.flatnonzero(kept).tolist():
        position = int(changes.positions[row])
        pair = {passage.token(position).lower(), passage.ensemble.words[changes.words[0, row]]}
        if "slip cost" in changes.features:
            kept[row] = may_be_misspelled(passage, position)
        else:
            is_prose = is_hopeless[row] or passage.is_running_prose(position, changes.span)
            kept[row] = is_prose and pair not in by_sound and not passage.is_name(position)
    weight = np.where(is_hopeless & ~is_right, 1 / _HOPELESS_SHARE, 1)[kept]
    changes = changes.where(kept)
    in_document = habits.features(Subject.of(changes))
    alone = {name: np.zeros_like(values) for name, values in in_document.items()}
    # Each change counts half as a part of its document, and half as a short text without habits.
    return _joined(
        [Examples(changes.features | each, is_right[kept], weight / 2) for each in (in_document, alone)]
    )


def _edits_by_position(passage: Passage, rows: list[Row]) -> dict[int, dict]:
    found = {}
    for number, row in enumerate(rows):
        by_start = {edit["start"]: edit for edit in row.edits}
        for position in range(passage.edges[number] + 1, passage.edges[number + 1]) if by_start else ():
            if edit := by_start.get(passage.locate(position).start):
                found[position] = edit
    return found


def _joined(parts: list[Examples]) -> Examples:
    features = {name: np.concatenate([each.features[name] for each in parts]) for name in parts[0].features}
    return Examples(features, *(np.concatenate(column) for column in list(zip(*parts, strict=True))[1:]))
