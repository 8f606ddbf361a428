"""A whole Markdown or MDX document."""

import re

from corpora.markup.markdown.blocks import mask_blocks
from corpora.markup.markdown.extensions import mask_extensions
from corpora.markup.masks import comment, paragraph_break

# YAML, TOML and Hugo's JSON. A rule on the first line is told from YAML by the key that must follow.
_FRONT_MATTER = re.compile(
    r"""\s*+(?:---[ \t]*\n(?=\S|\s*+[\w"'-]+:\s).*?^(?:---|\.\.\.)"""
    r"""|\+\+\+[ \t]*\n.*?^\+\+\+|\{[ \t]*\n\s*+".*?^\})[ \t]*$""",
    re.MULTILINE | re.DOTALL,
)
_YAML_COMMENT = re.compile(r"^#.*", re.MULTILINE)


def mask_markdown(text: str) -> str:
    return _mask_document(text, is_mdx=False)


def mask_mdx(text: str) -> str:
    return _mask_document(text, is_mdx=True)


def _mask_document(text: str, *, is_mdx: bool) -> str:
    front = _FRONT_MATTER.match(text)
    start = front.end() if front else 0
    body = text[start:]
    masked = mask_extensions(body, mask_blocks(body, among_tags=is_mdx), is_mdx=is_mdx)
    return _mask_front_matter(text[:start]) + masked


def _mask_front_matter(text: str) -> str:
    pieces, at = [], 0
    for match in _YAML_COMMENT.finditer(text):
        pieces += [paragraph_break(match.start() - at), comment(len(match[0]))]
        at = match.end()
    return "".join(pieces) + paragraph_break(len(text) - at)
