"""Print the perplexity and the speeds of one model, ours or KenLM's, as JSON. `beside_kenlm` runs it."""

import json
import sys
import time
from collections.abc import Callable
from pathlib import Path

PASSES = 8  # The quickest counts, so compiling and reading the file do not.


def rate(items: int, work: Callable[[], object]) -> float:
    seconds = []
    for _ in range(PASSES):
        started = time.perf_counter()
        work()
        seconds.append(time.perf_counter() - started)
    return items / min(seconds)


if __name__ == "__main__":
    path, text = sys.argv[1], Path(sys.argv[2]).read_text(encoding="utf-8")
    if path.endswith(".kenlm"):
        import kenlm

        model = kenlm.Model(path)
    else:
        import igtree

        model = igtree.load(path)
    paragraphs, sentences = text.splitlines(), text.replace(" . ", " .\n").splitlines()
    tokens = len(text.split()) + len(sentences)
    figures = {
        "perplexity": 10 ** (-sum(map(model.score, paragraphs)) / (len(text.split()) + len(paragraphs)))
    }
    calls = {"`score` in a loop": lambda: list(map(model.score, sentences))}
    if hasattr(model, "score_batch"):
        calls["`score_batch`"] = lambda: model.score_batch(sentences)
        calls["`score_batch` on one thread"] = lambda: model.score_batch(sentences, threads=1)
        calls["scores of each word"] = lambda: model.full_scores_batch(sentences)
    elif hasattr(model, "full_scores"):
        calls["scores of each word"] = lambda: [list(model.full_scores(each)) for each in sentences]
    figures |= {f"tokens a second, {name}": rate(tokens, call) for name, call in calls.items()}
    if hasattr(model, "predict"):
        words = [each.split() for each in sentences[:1500]]
        starts = [" ".join(each[:6]) for each in words]
        blanks = [" ".join([*each[:6], "___", *each[7:11]]) for each in words]
        figures["next words a second"] = rate(len(starts), lambda: model.predict_batch(starts))
        figures["blanks a second"] = rate(len(blanks), lambda: model.predict_batch(blanks))
    print(json.dumps(figures))
