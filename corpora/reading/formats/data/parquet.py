"""Parquet, read with pyarrow."""

from collections.abc import Iterator

from corpora.reading.files import CorpusFile, Message
from corpora.reading.formats.data.fields import Batch, read_records
from corpora.support.errors import InputError, NotTextError
from corpora.support.extras import require_extra

_BATCH_ROWS = 256
_BUFFER_BYTES = 1 << 20  # Without a buffer, pyarrow reads a whole column of a row group at once.


def recognises(file: CorpusFile) -> bool:
    return file.head.startswith(b"PAR1") and (file.suffix == ".parquet" or b"\0" in file.head[:256])


def read(file: CorpusFile) -> Iterator[str | Message]:
    require_extra("parquet", f"{file.name}: reading Parquet")
    return read_records(file, _batches(file), "Parquet", "column")


def _batches(file: CorpusFile) -> Iterator[Batch]:
    import pyarrow
    import pyarrow.parquet

    try:
        with pyarrow.parquet.ParquetFile(
            file.seekable(), buffer_size=_BUFFER_BYTES, pre_buffer=False
        ) as table:
            columns = [column.name for column in table.schema_arrow if "string" in str(column.type)]
            if not columns:
                raise NotTextError(f"{file.name}: no column holds strings")
            for batch in table.iter_batches(_BATCH_ROWS, columns=columns, use_threads=False):
                yield batch.to_pylist(maps_as_pydicts="lossy")
    except InputError:
        raise
    except (pyarrow.ArrowException, OSError, ValueError) as error:
        raise NotTextError(f"{file.name}: is not a readable Parquet file ({str(error).strip()})") from None
