"""The masks against reference parsers: how much prose is read, and how much code is offered as prose.

Most references give no offsets. So each reads a document twice: as it is, and with a letter changed in every
word that the mask offers. Code must come out the same both times, and every word of prose must differ.

References: markdown-it-py (Python-Markdown with --mkdocs), docutils, html5lib, Pygments, the programs
asciidoctor and pandoc, and for MDX the npm packages remark, remark-mdx and remark-frontmatter in NODE_PATH.
"""

import argparse
import json
import re
import subprocess
import time
from collections import Counter, defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass, field
from functools import partial
from pathlib import Path
from typing import Any, NamedTuple

from benchmarks.harness import header, require, row
from corpora.markup.formats import format_of, is_source_code, mask

WORD = re.compile(r"[^\W\d_]{2,}")
ADDRESS = re.compile(
    r"\w+://\S+|\S+@\w+\.\S+|www\.\S+|\w+:[\w-]+\[\d\]"
)  # The last is a link macro in git's manual.
# Markup that a reference may print as words, for want of a project's own settings: the names of commands,
# icons, blocks and callouts, and lists of attributes.
COMMAND = re.compile(r"(?m)\\\w+|^%.*|:[\w-]+:(?!\S*`)|^ */{3,} [\w-]+|\[!\w+\]|\{:.*?\}")
CHANGED = "ŧ"
CODE_TAGS = {"pre", "code", "kbd", "samp", "tt", "var", "script", "style", "math", "svg", "textarea"}
CODE_CLASSES = {"math", "arithmatex", "literal", "stemblock"}
ADDED_CLASSES = {
    "system-message",
    "problematic",
    "toc",
    "icon",
    "filename",
}  # Not in the source, or not understood.
INLINE_TAGS = {"a", "b", "em", "i", "span", "strong"}
SPHINX_CODE = re.compile(r"code|literal|toctree|index|highlight|test|graph|math|production|summary|diagram")
REMARK = """
const parser = require("remark").remark()
    .use(require("remark-mdx").default).use(require("remark-frontmatter").default);
const escaped = (text) => text.replaceAll("&", "&amp;").replaceAll("<", "&lt;");
function html(node) {
    if (node.type === "text") return escaped(node.value);
    const attributes = (node.attributes ?? []).map((each) => each.value?.value ?? each.value ?? "");
    const code = escaped([node.value ?? "", ...attributes].join(" "));
    const tag = node.name ?? "div", children = (node.children ?? []).map(html).join("");
    return `<code>${code}</code><${tag}>${children}</${tag}>`;
}
console.log(html(parser.parse(require("fs").readFileSync(0, "utf8"))));
"""
PYGMENTS_NAMES = {"shell": "bash"}


class Reading(NamedTuple):
    prose: Counter[str]
    code: Counter[str]


@dataclass
class Score:
    files: int = 0
    words: int = 0
    code_characters: int = 0
    seconds: float = 0.0
    all_words: int = 0
    missed: Counter[tuple[str, str]] = field(default_factory=Counter)  # By file and word.
    offered: Counter[tuple[str, str]] = field(default_factory=Counter)


def words_of(text: str) -> Counter[str]:
    return Counter(WORD.findall(text))


def read_html(html: str) -> Reading:
    import html5lib

    def pieces(element: Any, in_code: bool) -> Iterator[tuple[str, bool]]:
        classes = set(element.get("class", "").split())
        if not isinstance(element.tag, str) or classes & ADDED_CLASSES:
            return
        tag = element.tag.rpartition("}")[2]
        in_code = in_code or tag in CODE_TAGS or bool(classes & CODE_CLASSES)
        edge = "" if tag in INLINE_TAGS else " "
        yield edge + (element.text or ""), in_code
        for child in element:
            yield from pieces(child, in_code)
            yield child.tail or "", in_code
        yield edge, in_code

    found = list(pieces(html5lib.parse(html), False))
    prose = "".join(" " if in_code else text for text, in_code in found)
    code = "".join(text if in_code else " " for text, in_code in found)
    return Reading(words_of(ADDRESS.sub(" ", prose)), words_of(code))


def by_markdown_it(text: str) -> Reading:
    from markdown_it import MarkdownIt
    from mdit_py_plugins import amsmath, dollarmath, footnote, front_matter

    parser = MarkdownIt().enable(["table", "strikethrough"])
    parser.use(front_matter.front_matter_plugin).use(footnote.footnote_plugin).use(amsmath.amsmath_plugin)
    return read_html(parser.use(dollarmath.dollarmath_plugin, allow_space=False).render(text))


def by_python_markdown(text: str) -> Reading:
    import markdown

    spans = ["superfences", "tabbed", "details", "arithmatex", "keys", "emoji", "inlinehilite"]
    blocks = [f"blocks.{name}" for name in ("admonition", "details", "tab", "definition", "html", "caption")]
    extensions = ["extra", "admonition", "meta", *(f"pymdownx.{name}" for name in spans + blocks)]
    return read_html(markdown.markdown(text, extensions=extensions))


def by_docutils(text: str) -> Reading:
    """Sphinx's directives and roles are stood in for, so that no code is imported and no file included."""
    from unittest.mock import patch

    from docutils import core, nodes
    from docutils.parsers import rst

    class Directive(rst.Directive):
        optional_arguments, final_argument_whitespace, has_content = 1, True, True
        option_spec = defaultdict(lambda: str, name=str)  # noqa: RUF012

        def run(self) -> list[Any]:
            if SPHINX_CODE.search(self.name):
                return [nodes.literal_block(text="\n".join(self.content))]
            body = nodes.container()
            if self.arguments and re.match("version|deprecated|seealso|todo", self.name):
                body += nodes.paragraph("", "", *self.state.inline_text(self.arguments[0], self.lineno)[0])
            self.state.nested_parse(self.content, self.content_offset, body)
            return [body]

    def role(name: str, raw: str, content: str, *_: object) -> Any:
        title = re.fullmatch(r"(?s)(.+?)\s*<.*>", content) if name in ("ref", "doc", "term") else None
        return [nodes.Text(title[1]) if title else nodes.title_reference(text=content)], []

    def find_directive(name: str, *others: Any) -> Any:
        known, _ = own_directive(name, *others)
        return (known if known and name not in ("code-block", "sourcecode", "class") else Directive), []

    own_directive = rst.directives.directive
    settings = {"report_level": 5, "halt_level": 5, "file_insertion_enabled": False}
    with (
        patch.object(rst.directives, "directive", find_directive),
        patch.object(rst.roles, "role", lambda *_: (role, [])),
    ):
        tree = core.publish_doctree(text, settings_overrides=settings)
    prose, code = [], []
    unseen = (nodes.comment, nodes.system_message, nodes.substitution_definition, nodes.raw, nodes.field_name)
    for leaf in tree.findall(nodes.Text):
        above = [leaf.parent]
        while above[-1].parent:
            above.append(above[-1].parent)
        if not any(isinstance(node, (*unseen, nodes.title_reference, nodes.problematic)) for node in above):
            is_code = isinstance(leaf.parent, nodes.literal | nodes.FixedTextElement | nodes.math)
            (code if is_code else prose).append(leaf.astext())
    return Reading(words_of(ADDRESS.sub(" ", " ".join(prose))), words_of(" ".join(code)))


def by_program(command: list[str], text: str) -> Reading | None:
    """None if the program cannot read the document."""
    require(command[0], "Debian has a package of that name")
    try:
        done = subprocess.run(command, input=text, capture_output=True, text=True, timeout=20)
    except subprocess.TimeoutExpired:
        return None
    return None if done.returncode else read_html(done.stdout)


def by_pandoc_org(text: str) -> Reading | None:
    """pandoc takes an example block for prose if a word follows its opening, which Org allows."""
    text = re.sub(r"(?i)(#\+begin_example) .*", r"\1", text)
    return by_program(["pandoc", "--sandbox", "--mathjax", "--from=org"], text)


def by_cells(text: str) -> Reading:
    reading = Reading(Counter(), Counter())
    for cell in json.loads(text)["cells"]:
        source = "".join(cell["source"])
        part = (
            by_markdown_it(source)
            if cell["cell_type"] == "markdown"
            else Reading(Counter(), words_of(source))
        )
        reading.prose.update(part.prose)
        reading.code.update(part.code)
    return reading


def by_pygments(markup: str, text: str) -> Reading:
    """All of a comment counts as prose, even the code in it."""
    from pygments.lexers import get_lexer_by_name
    from pygments.token import Comment, String

    reading = Reading(Counter(), Counter())
    for kind, token in get_lexer_by_name(PYGMENTS_NAMES.get(markup, markup)).get_tokens(text):
        is_remark = kind in String.Doc or (
            kind in Comment and kind not in (Comment.Preproc, Comment.PreprocFile)
        )
        (reading.prose if is_remark else reading.code).update(words_of(ADDRESS.sub(" ", token)))
    return reading


def reference_for(path: Path, mkdocs: bool) -> Callable[[str], Reading | None] | None:
    markup = format_of(path.name)
    if is_source_code(path.name):
        return partial(by_pygments, markup)
    return {
        "markdown": by_python_markdown if mkdocs else by_markdown_it,
        "mdx": partial(by_program, ["node", "--eval", REMARK]),
        "html": read_html,
        "rst": by_docutils,
        "notebook": by_cells,
        "asciidoc": partial(by_program, ["asciidoctor", "--embedded", "--safe-mode=secure", "-"]),
        "org": by_pandoc_org,
        "latex": partial(by_program, ["pandoc", "--sandbox", "--mathjax", "--from=latex-latex_macros"]),
    }.get(markup)


def with_offered_words_changed(text: str, masked: str) -> str:
    letters = list(text)
    for word in WORD.finditer(masked):
        if text[word.end() - 1] == masked[word.end() - 1]:
            letters[word.end() - 1] = CHANGED
    return "".join(letters)


def add_document(score: Score, path: Path, reference: Callable[[str], Reading | None]) -> None:
    text, markup = path.read_text("utf-8", "replace"), format_of(path.name)
    if not score.files:
        mask(text, markup)  # The imports are not timed.
    started = time.process_time()
    masked = mask(text, markup)
    seconds = time.process_time() - started
    before = reference(text)
    after = before and reference(with_offered_words_changed(text, masked))
    if not before or not after:
        return
    prose = before.prose & words_of(COMMAND.sub(" ", text))  # A reference adds words, such as "Note".
    unread = words_of(COMMAND.sub(" ", with_offered_words_changed(text, masked)))
    score.files += 1
    score.seconds += seconds
    score.all_words += len(text.split())
    score.words += prose.total()
    score.code_characters += sum(len(word) * count for word, count in before.code.items())
    score.missed.update({(str(path), word): count for word, count in (prose & after.prose & unread).items()})
    score.offered.update({(str(path), word): count for word, count in (before.code - after.code).items()})


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folders", nargs="+", type=Path)
    parser.add_argument("--mkdocs", action="store_true", help="the Markdown is written for MkDocs")
    parser.add_argument("--markup", action="append", help="only this format")
    parser.add_argument("--files", type=int, help="at most so many of a format in a folder, evenly spread")
    parser.add_argument("--show", type=int, default=0, help="list so many words on which the two disagree")
    options = parser.parse_args()
    header(
        "folder",
        "format",
        "files",
        "prose words",
        "read, %",
        "letters of code",
        "offered",
        "ms / 50,000 words",
    )
    for folder in options.folders:
        by_markup = defaultdict(list)
        for path in sorted(folder.rglob("*")):
            if path.is_file() and reference_for(path, options.mkdocs):
                by_markup[format_of(path.name)].append(path)
        for markup in options.markup or by_markup:
            paths, score = by_markup[markup], Score()
            for path in paths[:: max(1, -(-len(paths) // options.files)) if options.files else 1]:
                add_document(score, path, reference_for(path, options.mkdocs))
            if score.words:
                report(folder, markup, score, options.show)


def report(folder: Path, markup: str, score: Score, show: int) -> None:
    share = f"{100 - 100 * score.missed.total() / score.words:.2f}"
    offered = sum(len(word) * count for (_, word), count in score.offered.items())
    speed = round(score.seconds / score.all_words * 50_000 * 1000)
    row(folder, markup, score.files, score.words, share, score.code_characters, offered, speed)
    for title, words in (("missed", score.missed), ("offered", score.offered)) if show else ():
        by_file = defaultdict(Counter)
        for (path, word), count in words.items():
            by_file[path][word] = count
        for path, counts in sorted(by_file.items(), key=lambda item: -item[1].total())[:show]:
            print(f"  {title} {counts.total()} in {path}:", *(word for word, _ in counts.most_common(14)))


if __name__ == "__main__":
    main()
