"""The members of zip and tar archives, read in place and within limits."""

import lzma
import tarfile
import zipfile
import zlib
from collections import Counter
from collections.abc import Iterator
from pathlib import PurePosixPath

from corpora.reading.compression import as_stream, unpacked_blocks
from corpora.reading.encodings import is_tar
from corpora.reading.files import CorpusFile
from corpora.reading.sources import BLOCK_SIZE
from corpora.support.errors import InputError, NotTextError

MAX_NESTING = 3  # Archives inside each other, the outermost included.
MAX_EXPANSION = 200  # Times the size of the outermost file. Prose packs to a third or a fifth.
FREE_BYTES = 50_000_000  # Up to here, any expansion is allowed.
_MEMBER_BYTES = 1024  # What each member counts for besides its data, so that empty ones are limited too.
_ENCRYPTED = 1  # A bit of a zip entry's flags.
_ZIP_DAMAGE = (
    zipfile.BadZipFile,
    zlib.error,
    lzma.LZMAError,
    EOFError,
    NotImplementedError,
    OSError,
    ValueError,
)

Member = tuple[str, Iterator[bytes]]  # Its name, after the archive's, and its blocks.


class Expansion:
    """Counts what one file unpacks to, at each depth of nesting, and refuses it past the limit."""

    def __init__(self, name: str, size: int | None) -> None:
        self._name = name
        self._size = size or 0
        self._read = 0  # Stands in for the size of a pipe.
        self._unpacked: Counter[int] = Counter()

    def advance(self, packed: int) -> None:
        self._read += packed

    def expect(self, size: int, depth: int) -> None:
        """Refuse at once what an archive's own list says is too much. A pipe's size is not yet known."""
        if self._size:
            self._check(self._unpacked[depth] + size)

    def counted(self, blocks: Iterator[bytes], depth: int) -> Iterator[bytes]:
        self._unpacked[depth] += _MEMBER_BYTES
        self._check(self._unpacked[depth])
        for block in blocks:
            self._unpacked[depth] += len(block)
            self._check(self._unpacked[depth])
            yield block

    def _check(self, unpacked: int) -> None:
        if unpacked > max(FREE_BYTES, MAX_EXPANSION * max(self._size, self._read)):
            raise InputError(
                f"{self._name}: unpacks to too much: past {FREE_BYTES / 1e6:g} MB, the limit for an archive "
                f"is {MAX_EXPANSION} times its size; if you trust it, unpack it and name the folder"
            )


def is_archive(file: CorpusFile) -> bool:
    return file.is_zip or is_tar(file.head)


def members(file: CorpusFile, expansion: Expansion, depth: int) -> Iterator[Member]:
    """`depth` is how many archives are around this one. Each member must be read before the next is taken."""
    if depth >= MAX_NESTING:
        raise InputError(f"{file.name}: archives are nested too deeply: the limit is {MAX_NESTING}")
    if file.zip_holds("[Content_Types].xml") or file.zip_holds("META-INF/manifest.xml"):
        raise NotTextError(f"{file.name}: is an office document that is not read; save it as CSV or as text")
    listed = _zip_members if file.is_zip else _tar_members
    for name, blocks in listed(file, expansion, depth):
        yield name, expansion.counted(blocks, depth + 1)


def zip_blocks(file: CorpusFile, member: str | zipfile.ZipInfo) -> Iterator[bytes]:
    try:
        entry = file.zip.getinfo(member) if isinstance(member, str) else member
    except KeyError:
        raise NotTextError(f"{file.name}: lacks its part {member}") from None
    name = f"{file.name}/{entry.filename}"
    if entry.flag_bits & _ENCRYPTED:
        raise NotTextError(f"{name}: is encrypted")
    try:
        with file.zip.open(entry) as stream:
            yield from unpacked_blocks(name, stream, BLOCK_SIZE, id)
    except InputError:
        raise
    except _ZIP_DAMAGE as error:
        raise InputError(f"{name}: cannot be unpacked ({error})") from None


def package_parts(file: CorpusFile, names: list[str]) -> Iterator[Iterator[bytes]]:
    """The blocks of each of these parts of a document that is a zip file, within an archive's limits."""
    entries, wanted = file.zip.infolist(), set(names)
    # The offset of the index is the size of all that is before it, whatever the entries claim.
    expansion = Expansion(file.name, file.zip.start_dir)
    expansion.expect(sum(entry.file_size for entry in entries if entry.filename in wanted), depth=1)
    return (expansion.counted(zip_blocks(file, name), depth=1) for name in names)


def _zip_members(file: CorpusFile, expansion: Expansion, depth: int) -> Iterator[Member]:
    """In the order of a folder."""
    entries = [each for each in file.zip.infolist() if _is_visible(each.filename) and not each.is_dir()]
    expansion.expect(sum(entry.file_size for entry in entries), depth + 1)
    for entry in sorted(entries, key=lambda entry: entry.filename.split("/")):
        yield f"{file.name}/{entry.filename}", zip_blocks(file, entry)


def _tar_members(file: CorpusFile, expansion: Expansion, depth: int) -> Iterator[Member]:
    """In the order in which they were packed, since a tar file has no index."""
    stream = as_stream(file.blocks if depth else expansion.counted(file.blocks, depth))
    try:
        with tarfile.open(fileobj=stream, mode="r|", errors="replace") as archive:
            while entry := archive.next():
                vars(archive)["members"].clear()  # It would keep every entry.
                if entry.isfile() and _is_visible(entry.name):
                    expansion.expect(entry.size, depth + 1)
                    name = f"{file.name}/{entry.name.removeprefix('./')}"
                    yield name, _tar_blocks(name, archive, entry)
    except tarfile.TarError as error:
        raise InputError(f"{file.name}: the archive is damaged or cut short ({error})") from None
    while stream.read(BLOCK_SIZE):  # A compressor's checksum comes last.
        pass


def _tar_blocks(name: str, archive: tarfile.TarFile, entry: tarfile.TarInfo) -> Iterator[bytes]:
    try:
        if stream := archive.extractfile(entry):
            yield from unpacked_blocks(name, stream, BLOCK_SIZE, id)
    except (tarfile.TarError, OSError) as error:
        raise InputError(f"{name}: the archive is damaged or cut short ({error})") from None


def _is_visible(name: str) -> bool:
    parts = [part for part in PurePosixPath(name).parts if part != ".."]
    return bool(parts) and not any(part.startswith(".") or part == "__MACOSX" for part in parts)
