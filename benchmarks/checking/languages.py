"""The bundled checkers of other languages than English, on the rows that they were not tuned on."""

from benchmarks.checking.errors import our_reports, read_rows, score
from benchmarks.harness import header, row, workspace
from confusables.languages.bundled import checker_model_of
from igtree.languages.bundled import ENGLISH, bundled_languages, word_model_of

SETTINGS = {
    "the default": (),
    "`--disable typo`": ("--disable", "typo"),
    "the same, `--fast`": ("--disable", "typo", "--fast"),
}

if __name__ == "__main__":
    with workspace(__doc__) as data:
        tags = [tag for tag in bundled_languages() if tag != ENGLISH]
        header("language", "settings", "real-word errors", "caught, %", "non-words", "caught, %", "findings")
        for tag in tags:
            rows = read_rows(data / f"errors/{tag}.jsonl")[1::2]
            for name, options in SETTINGS.items():
                result = score(rows, our_reports(rows, "--language", tag, *options))
                by_kind = [(result.errors[kind], result.percent(kind)) for kind in ("real-word", "non-word")]
                row(tag, name, *by_kind[0], *by_kind[1], result.findings_per_10k)
        header("language", "checker, MB", "word model and network, MB")
        for tag in tags:
            row(tag, *(path.stat().st_size / 1e6 for path in (checker_model_of(tag), word_model_of(tag))))
