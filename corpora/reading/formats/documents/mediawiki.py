"""MediaWiki's XML dumps: the last revision of each article."""

import re
from collections import defaultdict
from collections.abc import Iterator

from corpora.reading.files import CorpusFile
from corpora.reading.formats.xml_events import xml_events

_START = re.compile(r"\s*(?:<\?xml[^<>]*>\s*)?(?:<!--.*?-->\s*)?<mediawiki[\s>]", re.DOTALL)
_ARTICLES = "0"  # The namespace.
_KEPT = ("title", "ns", "model", "text", "namespace")


def recognises(file: CorpusFile) -> bool:
    return bool(_START.match(file.opening))


def read(file: CorpusFile) -> Iterator[str]:
    from corpora.reading.formats.documents.wikitext import Wikitext

    wikitext = Wikitext()
    page: dict[str, list[str]] = defaultdict(list)  # The text of the latest element with each tag.
    for event in xml_events(file.name, file.blocks):
        if event.kind == "text" and event.tag in _KEPT:
            page[event.tag].append(event.text)
        elif event.kind == "start" and event.tag == "page":
            page.clear()
        elif event.kind == "start" and event.tag in (*_KEPT, "redirect"):
            page[event.tag] = []
        elif event.kind == "end" and event.tag == "namespace":
            wikitext.add_namespace("".join(page["namespace"]))
        elif event.kind == "end" and event.tag == "page":
            fields = {tag: "".join(pieces) for tag, pieces in page.items()}
            is_in_articles = fields.get("ns", _ARTICLES).strip() == _ARTICLES
            is_article = is_in_articles and not wikitext.has_namespace(fields.get("title", ""))
            if is_article and "redirect" not in fields and fields.get("model", "wikitext") == "wikitext":
                yield wikitext.prose(fields.get("text", "")) + "\n"
