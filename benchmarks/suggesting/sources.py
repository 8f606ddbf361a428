"""What each source of candidates adds, in English and Spanish."""

from pathlib import Path
from typing import Any, NamedTuple

import igtree
from benchmarks.harness import documents, first_words, header, row, workspace
from igtree.entry.pipeline import WEIGHTS
from igtree.evaluation.keystrokes import read_lines, simulate

WORDS = 5000


class Task(NamedTuple):
    model: Any
    tree: Any
    lines: list[str]
    fitting: igtree.Subject
    unfitting: igtree.Subject


def only(*names: str) -> dict[str, float]:
    return dict.fromkeys(WEIGHTS, 0.0) | {name: WEIGHTS[name] or 0.1 for name in names}


THESIS = ("frequency", "tags", "agreement", "personal", "personal-bigrams", "subject")
# A name, the thesis's figure, and the settings. Lines are learned as they are written.
ROWS: list[tuple[str, str, dict[str, Any]]] = [
    ("frequency alone", "36.4", {"weights": only("frequency")}),
    ("tag bigrams", "37.7", {"weights": only("tag-bigrams")}),
    ("tag trigrams", "37.9", {"weights": only("tags")}),
    ("tag trigrams, agreement", "38.9", {"weights": only("tags", "agreement")}),
    ("the thesis's cascade", "51.5; 39.0", {"weights": only(*THESIS), "manager": "cascade"}),
    ("… + fitting subject", "42.1", {"weights": only(*THESIS), "manager": "cascade", "subject": "fitting"}),
    (
        "… + unfitting subject",
        "35.8",
        {"weights": only(*THESIS), "manager": "cascade", "subject": "unfitting"},
    ),
    ("trie alone", "", {"weights": only("trie")}),
    *(
        (f"… + {name}", "", {"weights": only("trie", name)})
        for name in (
            "tree",
            "tags",
            "agreement",
            "endings",
            "recent",
            "recent-bigrams",
            "personal",
            "personal-bigrams",
        )
    ),
    ("**the default**", "", {"weights": {"tree": 0}}),
    ("… + fitting subject", "", {"weights": {"tree": 0}, "subject": "fitting"}),
    ("… + unfitting subject", "", {"weights": {"tree": 0}, "subject": "unfitting"}),
    ("… new words always", "", {"weights": {"tree": 0}, "new_words": "always"}),
    ("… new words never", "", {"weights": {"tree": 0}, "new_words": "never"}),
    ("… no word shown twice", "", {"weights": {"tree": 0}, "showings": 1}),
]


def saved(task: Task, subject: str = "", showings: int = 0, **settings: Any) -> str:
    subjects = [getattr(task, subject)] if subject else []
    predictor = igtree.Predictor(task.model, subjects=subjects, tree=task.tree, **settings)
    return f"{simulate(predictor, task.lines, learn=True, showings=showings).savings().savings:.2f}"


def tasks(data: Path) -> dict[str, Task]:
    def models(corpus: list[Path], *treebanks: str) -> tuple[Any, Any]:
        treebank = [data / f"treebanks/{name}.conllu.xz" for name in treebanks]
        return igtree.train(corpus, ranked=True, treebank=treebank), igtree.train(corpus, right=0, left=3)

    def subjects(*names: str) -> list[igtree.Subject]:
        return [igtree.Subject(data / f"{name}.txt") for name in names]

    english = models(
        [data / f"english/train/{name}.txt.xz" for name in ("openstax", "blog18f")], "en_ewt-ud-train"
    )
    briefings = first_words((data / "english/test/whitehouse.txt").read_text(encoding="utf-8"), WORDS)
    chapters, debates = (documents(data / f"languages/es-{name}.txt.xz") for name in ("quijote", "parlamint"))
    Path("debates.txt").write_text("\n\n".join(debates[:-2]), encoding="utf-8")
    return {
        "textbook": Task(
            *english,
            read_lines(data / "typing/textbook.txt"),
            *subjects("english/dev/openstax", "english/dev/fiction"),
        ),
        "briefings": Task(*english, briefings, *subjects("english/dev/whitehouse", "english/dev/fiction")),
        "messages": Task(
            igtree.load(),
            igtree.train(data / "domains/aac-train.txt", right=0, left=3),
            read_lines(data / "domains/aac-test.txt"),
            *subjects("domains/aac-dev", "english/dev/wikipedia"),
        ),
        "Quijote": Task(
            *models([Path("debates.txt")], "es_ancora-ud-dev", "es_gsd-ud-dev"),
            first_words("\n\n".join(chapters[20:]), WORDS),
            igtree.Subject(texts=chapters[:20]),
            igtree.Subject(texts=debates[-2:]),
        ),
    }


if __name__ == "__main__":
    with workspace(__doc__) as folder:
        chosen = tasks(folder)
        header("keystrokes saved, %", *chosen, "the thesis")
        for name, thesis, settings in ROWS:
            row(name, *(saved(task, **settings) for task in chosen.values()), thesis)
