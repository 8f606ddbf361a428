"""The Spanish grammar: how much it covers, and what it saves beside tag trigrams."""

import igtree
from benchmarks.harness import documents, first_words, header, row, sentences_in, workspace
from benchmarks.harness import igtree as command
from benchmarks.suggesting.sources import WORDS, only
from igtree.evaluation.keystrokes import simulate

if __name__ == "__main__":
    with workspace(__doc__) as data:
        training = [data / f"treebanks/es_{name}-ud-dev.conllu.xz" for name in ("ancora", "gsd")]
        tests = {
            name: data / f"treebanks/es_{name.lower()}-ud-test.conllu.xz" for name in ("AnCora", "GSD", "PUD")
        }
        command("grammar", "spanish", *(f"--treebank={path}" for path in training), "-o", "trained")
        header("given tags", "sentences parsed whole, %", "tokens before the parse dies, %")
        for name, path in tests.items():
            facts = command("grammar", "trained", "--treebank", path, "--json").json()
            row(name, facts["sentences_covered"], facts["tokens_covered"])
        model = igtree.train(data / "languages/es-parlamint.txt.xz", ranked=True, treebank=training)
        texts = [
            sentences_in(tests["AnCora"]),
            "\n".join(documents(data / "languages/es-quijote.txt.xz")[20:]),
        ]
        header("keystrokes saved, %", "AnCora", "Quijote", "99th percentile, ms", "the thesis")
        for name, grammar, sources, thesis in (
            ("frequency alone", None, ["frequency"], "37.8"),
            ("tag trigrams, agreement", None, ["tags", "agreement"], "40.2"),
            ("grammar as shipped", "spanish", ["grammar"], ""),
            ("grammar, trained", "trained", ["grammar"], "39.9"),
            ("trie", None, ["trie"], ""),
            ("trie + trained grammar", "trained", ["trie", "grammar"], ""),
        ):
            predictor = igtree.Predictor(model, grammar=grammar, weights=only(*sources))
            results = [simulate(predictor, first_words(text, WORDS)).savings() for text in texts]
            row(name, *(f"{each.savings:.2f}" for each in results), results[0].p99_ms, thesis)
