"""Which markup a file is in, and its prose."""

from importlib import import_module
from pathlib import PurePath

from corpora.errors import InputError
from corpora.markup.masks import BREAK, HIDDEN, PLACEHOLDER, mask_addresses

MARKUPS = ("plain", "markdown", "html", "latex")
SUFFIXES = {
    **dict.fromkeys((".txt", ".text"), "plain"),
    **dict.fromkeys((".md", ".markdown", ".mdx", ".qmd", ".rmd"), "markdown"),
    **dict.fromkeys((".html", ".htm", ".xhtml"), "html"),
    **dict.fromkeys((".tex", ".ltx"), "latex"),
    ".docx": "docx",
}


def format_of(name: str) -> str:
    """One of MARKUPS, or docx. An unknown suffix means plain text."""
    path = PurePath(name.lower())
    return SUFFIXES.get(
        PurePath(path.stem).suffix if path.suffix in (".gz", ".bz2", ".xz") else path.suffix, "plain"
    )


def mask(text: str, markup: str) -> str:
    """`text` at the same length, with only its prose left and BREAK between paragraphs."""
    if markup not in MARKUPS:
        raise InputError(f"markup must be one of {', '.join(MARKUPS)}, not {markup!r}")
    # Imported by name, so that a short run compiles the patterns of one format only.
    return mask_addresses(getattr(import_module(f"corpora.markup.{markup}"), f"mask_{markup}")(text))


def prose_lines(text: str, markup: str) -> str:
    """The prose to learn from, a paragraph a line. Context does not run across code or formulas."""
    masked = mask(text, markup).replace(HIDDEN, "").replace("\n", " ")
    return masked.replace(BREAK, "\n").replace(PLACEHOLDER, "\n")
