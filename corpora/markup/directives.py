"""Which named blocks hold prose. Sphinx, MyST and Org let anyone add more, so a stranger's text decides."""

import re

_ADMONITIONS = (
    r"admonition|attention|caution|danger|error|hint|important|note|seealso|tip|todo|warning|impl-detail"
)
_TITLED = (
    r"topic|sidebar|rubric|centered|(list-|flat-|csv-)?table|margin|dropdown|collapse|details|toggle"
    r"|(grid-item-)?card|(group-|md-)?tab(-item)?|exercise"
)
_VERSIONED = re.compile(r"version-?(added|changed|removed|deprecated)|deprecated(-removed)?")
_OPENS_WITH_PROSE = re.compile(f"{_ADMONITIONS}|{_TITLED}")
_HOLDS_PROSE = re.compile(
    r"figure(-md)?|epigraph|highlights|pull-quote|quote|verse|center|abstract|compound|container|div|only"
    r"|ifconfig|glossary|hlist|(md-)?tab(s|-set)|grid(-item)?|line-block|(rst-|css)?class|solution|proof"
    r"|describe|object|option|cmdoption|envvar|confval|setting|event|(current)?module|data|exception"
    r"|function|(class|static)?method|attribute|property|decorator|type"
    r"|auto(module|class|function|method|attribute|data|exception|property|decorator)"
    r"|(py|c|cpp|js|rst|std|prf):[\w:-]+"
)
_HOLDS_CODE = re.compile(
    r"code|literal|source|src|verbatim|listing|highlight$|example$|export|raw|math|test|python|console|prompt"
    r"|terminal|shell|output|exec|jupyter|plot|graph|mermaid|uml|tikz|toctree|include|summary|production"
    r"|^(index|meta|r|julia|ojs|bash|sh|sql|tt|cmd)$|tt$"
)
_SENTENCE = re.compile(r"\s*(?:[A-Z][a-z']+|[AI]),?(?:\s+[\w'’`*:(),-]+){2}[^{};=]*[.?!:](?:\s|$)")
_SAMPLE = 400


def opens_with_prose(name: str) -> bool:
    """Whether what follows the name on its own line is a title or the first sentence."""
    return bool(_OPENS_WITH_PROSE.fullmatch(name.lower()))


def opens_with_version(name: str) -> bool:
    """Whether a version number follows the name, and prose follows that."""
    return bool(_VERSIONED.fullmatch(name.lower()))


def holds_prose(name: str, body: str) -> bool:
    """`body` may be only the beginning."""
    if opens_with_prose(name) or opens_with_version(name) or _HOLDS_PROSE.fullmatch(name.lower()):
        return True
    return not _HOLDS_CODE.search(name.lower()) and bool(_SENTENCE.match(body[:_SAMPLE]))
