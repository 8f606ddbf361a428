"""A profile as JSON, to move it or to read it."""

import json

from corpora.reading.sources import StrPath, find_sources
from corpora.support.errors import InputError
from igtree.lexicons.contents import Contents
from igtree.lexicons.forgetting import as_digests
from igtree.lexicons.lexicon import Counts
from igtree.lexicons.profile import VERSION

_PARTS = ("forms", "bigrams", "sentences", "forgotten")


def exported(contents: Contents) -> bytes:
    export = {
        "igtree_profile": VERSION,
        "forms": contents.counts.forms,
        "bigrams": contents.counts.bigrams,
        "sentences": contents.sentences,
        "forgotten": contents.forgotten,
    }
    return json.dumps(export, ensure_ascii=False).encode() + b"\n"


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
            return contents._replace(forgotten=as_digests(forgotten)).without_secrets()
    except json.JSONDecodeError as error:
        raise InputError(
            f"{path}: line {error.lineno}: is not an exported profile; for text, use `igtree profile learn`"
        ) from None
    except (ValueError, LookupError, TypeError, RecursionError):
        pass
    raise InputError(f"{path}: is not a profile that this igtree or an earlier one exported")
