"""Sentence completion beside the two methods of Bickel, Haider and Scheffer (2005)."""

import time
from collections.abc import Iterator
from pathlib import Path

import igtree
from benchmarks.harness import documents, header, percentile, row, workspace
from igtree.evaluation.completing import completer_of, fragments, precision_and_recall, recall_at
from igtree.evaluation.completion_baselines import InterpolatedNgrams, NearestSentence, Sentences

QUERIES = 3000


def domains(data: Path) -> Iterator[tuple[str, list[str], list[str]]]:
    for name, file in (("support", "support-star-typed"), ("weather", "weather-gov")):
        every = documents(data / f"domains/{file}.txt")
        yield name, [each for at, each in enumerate(every) if at % 10], every[::10]
    yield (
        "briefings",
        documents(data / "english/train/whitehouse.txt.xz"),
        documents(data / "english/test/whitehouse.txt"),
    )


def measure(name: str, training: list[str], held_out: list[str]) -> None:
    model = igtree.train(texts="\n".join(training), ranked=True, lines="paragraphs")
    alone, taught, sentences = igtree.Predictor(model), igtree.Predictor(model), Sentences.of(training)
    taught.learn("\n".join(training)[-6_000_000:])
    queries = fragments("\n".join(held_out).split("\n"), QUERIES, model.engine.tokenizer)
    for method, complete, predictor in (
        ("igtree", completer_of(alone), alone),
        ("igtree, with earlier sentences", completer_of(taught), taught),
        ("interpolated n-grams", InterpolatedNgrams(sentences, 2), None),
        ("nearest sentence", NearestSentence(sentences), None),
    ):
        curve, times = precision_and_recall(complete, queries), []
        for query in queries if predictor else ():
            started = time.perf_counter()
            predictor.complete(" ".join([*query.earlier, *query.typed, ""]))
            times.append(1e3 * (time.perf_counter() - started))
        at_half = next(each for each in curve if each.threshold == 0.5)
        recalls = (f"{recall_at(precision, curve):.2f}" for precision in (60, 80, 90))
        row(name, method, *recalls, at_half.precision, at_half.recall, percentile(times, 99) if times else "")


if __name__ == "__main__":
    with workspace(__doc__) as folder:
        header(
            "text",
            "method",
            "recall at 60% precision",
            "at 80%",
            "at 90%",
            "precision at 0.5",
            "recall at 0.5",
            "99th percentile, ms",
        )
        for domain in domains(folder):
            measure(*domain)
