"""The table of formats: which one a file is in, and the way to its prose."""

import re
from importlib import import_module
from pathlib import PurePath
from typing import Literal, NamedTuple

from corpora.markup.masks import BREAK, HIDDEN, PLACEHOLDER, mask_addresses
from corpora.markup.scanning import Masker, mask_joined
from corpora.support.errors import InputError


class Format(NamedTuple):
    name: str
    kind: Literal["document", "source code", "message"]
    masker: str  # "module:function" in this folder. Named, not imported: a run loads only what it reads.
    files: str  # Suffixes with their dots, and whole file names, in lower case.
    language_ids: str = ""  # What editors call the format, besides its name.


_FORMATS = (
    Format("plain", "document", "plain:mask_plain", ".txt .text"),
    Format(
        "markdown",
        "document",
        "markdown.document:mask_markdown",
        ".md .markdown .mdown .mkd .qmd .rmd",
        "gfm myst quarto rmd",
    ),
    Format("mdx", "document", "markdown.document:mask_mdx", ".mdx", "markdown.mdx"),
    Format("html", "document", "html:mask_html", ".html .htm .xhtml", "xhtml mhtml"),
    Format("latex", "document", "latex:mask_latex", ".tex .ltx", "tex plaintex"),
    Format("rst", "document", "rst:mask_rst", ".rst .rest", "restructuredtext"),
    Format("asciidoc", "document", "asciidoc:mask_asciidoc", ".adoc .asciidoc", "adoc asciidoctor"),
    Format("org", "document", "org:mask_org", ".org"),
    Format("notebook", "document", "notebook:mask_notebook", ".ipynb", "ipynb jupyter"),
    Format(
        "commit",
        "message",
        "code.commit:mask_commit",
        "commit_editmsg merge_msg squash_msg tag_editmsg",
        "git-commit gitcommit scminput",
    ),
    Format("python", "source code", "code.comments:mask_python", ".py .pyi .pyw"),
    Format(
        "javascript",
        "source code",
        "code.comments:mask_javascript",
        ".js .mjs .cjs .jsx",
        "javascriptreact node",
    ),
    Format("typescript", "source code", "code.comments:mask_typescript", ".ts .mts .cts"),
    Format("tsx", "source code", "code.comments:mask_tsx", ".tsx", "typescriptreact"),
    Format("rust", "source code", "code.comments:mask_rust", ".rs"),
    Format("go", "source code", "code.comments:mask_go", ".go"),
    Format("c", "source code", "code.comments:mask_c", ".c"),
    Format("cpp", "source code", "code.comments:mask_cpp", ".h .cc .cpp .cxx .hh .hpp .hxx", "c++"),
    Format("java", "source code", "code.comments:mask_java", ".java"),
    Format(
        "shell",
        "source code",
        "code.comments:mask_shell",
        ".sh .bash .zsh .ksh",
        "shellscript sh bash dash ksh zsh",
    ),
)

_BY_NAME = {each.name: each for each in _FORMATS}
_BY_FILE = {file: each for each in _FORMATS for file in each.files.split()}
_BY_LANGUAGE_ID = _BY_NAME | {id_: each for each in _FORMATS for id_ in each.language_ids.split()}
_WORD_SUFFIX = ".docx"  # Not in the table: it is an archive, so there is no text to mask in place.
_SHEBANG = re.compile(r"#! ?(?:/[\w.]++)*?/(?:env (?:-\S++ )*+)?(?P<name>[a-z]++)[\d.]*+(?:\s|$)")
_COMPRESSED = (".gz", ".bz2", ".xz", ".zst", ".zstd")
_PLAIN_DOCUMENTS = {
    *("readme", "install", "news", "changes", "changelog", "history", "contributing", "hacking"),
    *("faq", "todo", "bugs", "notes", "upgrading", "security", "roadmap"),
}
_NOT_DOCUMENTS = ("cmakelists.txt", "requirements.txt", "constraints.txt", "robots.txt")

MARKUPS = tuple(_BY_NAME)


def format_of(name: str) -> str:
    """One of MARKUPS, or docx. An unknown name means plain text. A compressor's suffix is looked through."""
    path = PurePath(name.lower())
    if path.suffix in _COMPRESSED:
        path = PurePath(path.stem)
    if path.suffix == _WORD_SUFFIX:
        return "docx"
    known = _listed(path)
    return known.name if known else "plain"


def format_of_script(text: str) -> str | None:
    """The language that a first line such as `#!/usr/bin/env python3` names."""
    program = _SHEBANG.match(text)
    return markup_of_language_id(program["name"]) if program else None


def is_document(name: str) -> bool:
    """Whether a file that is found in a folder holds prose. Word's lock files, `~$name.docx`, do not."""
    path = PurePath(name.lower())
    if path.suffix == _WORD_SUFFIX:
        return not path.name.startswith("~$")
    known = _listed(path)
    if known is None:
        return path.name in _PLAIN_DOCUMENTS
    return known.kind == "document" and path.name not in _NOT_DOCUMENTS


def is_source_code(name: str) -> bool:
    known = _BY_NAME.get(format_of(name))
    return known is not None and known.kind == "source code"


def markup_of_language_id(language_id: str) -> str | None:
    """The markup that an editor means. None if it is unknown or only "plaintext": go by the name then."""
    known = _BY_LANGUAGE_ID.get(language_id.lower())
    return known.name if known else None


def mask(text: str, markup: str) -> str:
    """`text` at the same length, with only its prose left and BREAK between paragraphs."""
    if markup not in MARKUPS:
        raise InputError(f"markup must be one of {', '.join(MARKUPS)}, not {markup!r}")
    module, function = _BY_NAME[markup].masker.split(":")
    masker: Masker = getattr(import_module(f"corpora.markup.{module}"), function)
    if text.startswith("\ufeff"):  # A byte-order mark, which an editor or a caller has left in.
        return HIDDEN + mask_addresses(_mask_with_any_line_ends(text[1:], masker))
    return mask_addresses(_mask_with_any_line_ends(text, masker))


def prose_lines(text: str, markup: str) -> str:
    """The prose to learn from, a paragraph a line. Context does not run across code or formulas."""
    return lines_of_mask(mask(text, markup))


def lines_of_mask(masked: str) -> str:
    return masked.replace(HIDDEN, "").replace("\n", " ").replace(BREAK, "\n").replace(PLACEHOLDER, "\n")


def _mask_with_any_line_ends(text: str, masker: Masker) -> str:
    """A masker sees only "\\n", so no format can read a file differently for how it was saved."""
    if "\r" not in text:
        return masker(text)
    second_halves = [line_end.start() + 1 for line_end in re.finditer("\r\n", text)]
    spans = list(zip([0, *(at + 1 for at in second_halves)], [*second_halves, len(text)], strict=True))
    return mask_joined(text.replace("\r", "\n"), spans, masker)


def _listed(path: PurePath) -> Format | None:
    return None if path.name.startswith(".") and not path.suffix else _BY_FILE.get(path.suffix or path.name)
