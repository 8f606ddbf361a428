"""What a writer has taught the predictor, in SQLite. docs/formats.md describes it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager, suppress
from pathlib import Path
from threading import Lock
from typing import Any, NamedTuple

from corpora.reading.sources import StrPath
from corpora.support.errors import InputError, describe_os_error
from igtree.lexicons.contents import Contents
from igtree.lexicons.forgetting import Unwanted, as_digests, digests_of
from igtree.lexicons.lexicon import Counts

FILE_NAME = "profile.sqlite"
VERSION = 2
_APPLICATION_ID = 0x69677472
_WAIT_MS = 60_000
_STALE = -1  # As a data version. SQLite's own changes only when another connection writes.
_PRIMARY_CODE = 0xFF  # The bits of an extended error code that give its kind.
_CREATING = Lock()
_SCHEMA = (
    "CREATE TABLE forms (form TEXT PRIMARY KEY, uses INTEGER NOT NULL, starts INTEGER NOT NULL)"
    " WITHOUT ROWID",
    "CREATE TABLE bigrams (previous TEXT, word TEXT, uses INTEGER NOT NULL, PRIMARY KEY (previous, word))"
    " WITHOUT ROWID",
    "CREATE TABLE sentences (id INTEGER PRIMARY KEY AUTOINCREMENT, tokens TEXT NOT NULL)",
    "CREATE TABLE forgotten (word TEXT PRIMARY KEY) WITHOUT ROWID",
    "CREATE TABLE state (revision INTEGER NOT NULL)",
    "INSERT INTO state VALUES (0)",
    f"PRAGMA application_id = {_APPLICATION_ID}",
    f"PRAGMA user_version = {VERSION}",
)


class _Progress(NamedTuple):
    """How far a profile has come."""

    revision: int  # It rises with every change other than the learning of sentences.
    last_sentence: int


def default_folder() -> Path:
    import platformdirs

    return platformdirs.user_data_path("igtree", appauthor=False) / "profile"


class Profile:
    """Each change is one transaction. Several processes may share a profile; threads need a lock."""

    def __init__(self, folder: StrPath | None) -> None:
        self.name = ":memory:" if folder is None else _created(Path(folder))
        self._seen: _Progress | None = None  # At the last call of `news`.
        self._data_version = _STALE
        with self._errors():
            self._db = sqlite3.connect(
                self.name, timeout=_WAIT_MS / 1000, isolation_level=None, check_same_thread=False
            )
            self._db.execute("PRAGMA secure_delete = ON")  # A forgotten word leaves no trace in free pages.
            self._db.execute("PRAGMA temp_store = MEMORY")  # Nor in the copy that VACUUM makes.
        try:
            self._check()
        except InputError:
            self.close()
            raise

    def close(self) -> None:
        self._db.close()

    def add(self, contents: Contents, *, replayable: bool) -> None:
        """`replayable` says that the counts are just those of the sentences."""
        with self._transaction("IMMEDIATE") as db:
            was_upgraded = self._upgrade()
            self._insert(contents)
            if not replayable:
                db.execute("UPDATE state SET revision = revision + 1")
        self._data_version = _STALE
        if was_upgraded:
            self._compact()

    def forget(self, unwanted: Unwanted) -> None:
        with self._transaction("IMMEDIATE") as db:
            self._upgrade()
            kept = unwanted.erased_from(self._contents())
            for table in ("forms", "bigrams", "sentences", "forgotten"):
                db.execute(f"DELETE FROM {table}")
            self._insert(kept)
            db.execute("UPDATE state SET revision = revision + 1")
        self._data_version = _STALE
        self._compact()

    def _insert(self, contents: Contents) -> None:
        db = self._db
        forms, bigrams = contents.counts
        db.executemany(
            "INSERT INTO forms VALUES (?, ?, ?) ON CONFLICT (form) DO UPDATE"
            " SET uses = uses + excluded.uses, starts = starts + excluded.starts",
            forms,
        )
        db.executemany(
            "INSERT INTO bigrams VALUES (?, ?, ?) ON CONFLICT (previous, word) DO UPDATE"
            " SET uses = uses + excluded.uses",
            sorted(bigrams),
        )
        db.executemany("INSERT INTO sentences (tokens) VALUES (?)", zip(contents.sentences))
        if self._column("SELECT 1 FROM forgotten LIMIT 1"):
            db.executemany("DELETE FROM forgotten WHERE word = ?", zip(digests_of(contents.counts)))
        db.executemany("INSERT OR IGNORE INTO forgotten VALUES (?)", zip(contents.forgotten))

    def _upgrade(self) -> bool:
        """From version 1, which kept forgotten words readable. Returns whether that was needed.

        It waits for the first change, so that reading a profile never writes to it.
        """
        if self._column("PRAGMA user_version") == [VERSION]:
            return False
        digests = self._contents().forgotten
        self._db.execute("DELETE FROM forgotten")
        self._db.executemany("INSERT INTO forgotten VALUES (?)", zip(digests))
        self._db.execute(f"PRAGMA user_version = {VERSION}")
        return True

    def _compact(self) -> None:
        """Rewrite the file: a row that SQLite has moved can leave a copy in the slack of a page."""
        with self._errors():
            self._db.execute("VACUUM")

    def contents(self) -> Contents:
        with self._transaction("DEFERRED"):
            return self._contents()

    def news(self) -> Contents | list[str] | None:
        """What has changed since the last call: nothing, only these new sentences, or anything."""
        if self._data_version != _STALE and not self._has_changed():
            return None
        with self._transaction("DEFERRED") as db:
            query = "SELECT revision, (SELECT coalesce(max(id), 0) FROM sentences) FROM state"
            row = db.execute(query).fetchone()
            if row is None:
                raise self._damaged("it has lost its state")
            before, now = self._seen, _Progress(*row)
            if before is None or before.revision != now.revision:
                news: Contents | list[str] = self._contents()
            else:
                query = "SELECT tokens FROM sentences WHERE id > ? ORDER BY id"
                news = self._column(query, before.last_sentence)
            self._seen = now
            self._data_version = self._column("PRAGMA data_version")[0]
            return news

    def _has_changed(self) -> bool:
        """A keystroke must not wait for another process to finish writing."""
        try:
            self._db.execute("PRAGMA busy_timeout = 0")
            return bool(self._column("PRAGMA data_version")[0] != self._data_version)
        except sqlite3.Error:
            return False

    def _contents(self) -> Contents:
        forms = self._db.execute("SELECT * FROM forms").fetchall()
        bigrams = self._db.execute("SELECT * FROM bigrams").fetchall()
        sentences = self._column("SELECT tokens FROM sentences ORDER BY id")
        contents = Contents(Counts(forms, bigrams), sentences, self._column("SELECT word FROM forgotten"))
        if not contents.is_sound():
            raise self._damaged("it holds a value of the wrong kind")
        return contents._replace(forgotten=as_digests(contents.forgotten))

    def _column(self, query: str, *values: object) -> list[Any]:
        return [row[0] for row in self._db.execute(query, values)]

    def _check(self) -> None:
        with self._transaction("DEFERRED"):
            is_new = not self._column("PRAGMA page_count")[0]
        with self._transaction("IMMEDIATE" if is_new else "DEFERRED") as db:
            # Another process may have made the tables in between.
            if is_new and not self._column("SELECT 1 FROM sqlite_master"):
                for statement in _SCHEMA:
                    db.execute(statement)
            if self._column("PRAGMA application_id") != [_APPLICATION_ID]:
                raise InputError(f"{self.name}: is not an igtree profile; it is left as it is")
            if (version := self._column("PRAGMA user_version")[0]) > VERSION:
                raise InputError(
                    f"{self.name}: has version {version}, newer than this igtree reads; upgrade igtree"
                )
            if self._column("PRAGMA quick_check(1)") != ["ok"]:
                raise self._damaged("its pages are inconsistent")

    @contextmanager
    def _transaction(self, kind: str) -> Iterator[sqlite3.Connection]:
        with self._errors(), self._db:
            self._db.execute(f"PRAGMA busy_timeout = {_WAIT_MS}")
            self._db.execute(f"BEGIN {kind}")
            yield self._db

    @contextmanager
    def _errors(self) -> Iterator[None]:
        try:
            yield
        except (sqlite3.Error, UnicodeDecodeError) as error:
            code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & _PRIMARY_CODE
            damage = code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
            if damage and not isinstance(error, sqlite3.ProgrammingError):
                raise self._damaged(str(error)[:100]) from None
            raise InputError(f"{self.name}: cannot use the profile: {describe_os_error(error)}") from None

    def _damaged(self, problem: str) -> InputError:
        return InputError(
            f"{self.name}: the profile is damaged ({problem}), and is left as it is; restore or move it"
        )


def _created(folder: Path) -> str:
    """An existing file is not opened: closing any descriptor of it drops this process's locks on it."""
    path = folder / FILE_NAME
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: is a file, but a profile is a folder")
        folder.mkdir(0o700, parents=True, exist_ok=True)
        with _CREATING, suppress(FileExistsError):
            os.close(os.open(path, os.O_CREAT | os.O_EXCL | os.O_WRONLY, 0o600))
        size = path.stat().st_size
    except (OSError, ValueError) as error:
        raise InputError(f"{folder}: cannot keep a profile here: {describe_os_error(error)}") from None
    if size == 1:  # SQLite would take it for an empty file, and write over it.
        raise InputError(f"{path}: the profile is damaged (it is cut short), and is left as it is")
    return str(path)
