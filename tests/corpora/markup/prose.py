from corpora.markup.formats import mask
from corpora.markup.masks import BREAK, PLACEHOLDER
from corpora.tokens.tokenizer import Tokenizer


def prose(text, markup):
    """The tokens that are read, with | between paragraphs and X for a placeholder.

    They must be the same whatever the line ends.
    """
    readings = set()
    for saved in (text, text.replace("\n", "\r\n"), text.replace("\n", "\r")):
        masked = mask(saved, markup)
        assert len(masked) == len(saved)
        paragraphs = (" ".join(Tokenizer().split(paragraph)) for paragraph in masked.split(BREAK))
        readings.add(" | ".join(filter(None, paragraphs)).replace(PLACEHOLDER, "X"))
    assert len(readings) == 1
    return readings.pop()
