"""A profile as JSON, to move it or to read it."""

import json

from corpora.errors import InputError
from corpora.sources import StrPath, find_sources
from igtree.entry.lexicon import Counts
from igtree.entry.profile import VERSION, Contents

_PARTS = ("forms", "bigrams", "sentences", "forgotten")


def exported(contents: Contents) -> bytes:
    parts = dict(zip(_PARTS, [*contents.counts, *contents[1:]], strict=True))
    return json.dumps({"igtree_profile": VERSION, **parts}, ensure_ascii=False).encode() + b"\n"


def read_export(path: StrPath) -> Contents:
    text = "".join(find_sources(path)[0].read())
    try:
        parsed = json.loads(text)
        forms, bigrams, sentences, forgotten = parts = [parsed[key] for key in _PARTS]
        contents = Contents(Counts(forms, bigrams), sentences, forgotten)
        exported(contents)  # Refuses halves of surrogate pairs.
        if (
            parsed["igtree_profile"] <= VERSION
            and all(type(each) is list for each in parts)
            and contents.is_sound()
        ):
            return contents
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}: line {error.lineno}: is not an exported profile; for text, use `igtree profile learn`"
        ) from None
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise InputError(f"{path}: is not a profile that this igtree or an earlier one exported")
