"""What a writer has taught the predictor, in SQLite. docs/formats.md describes it."""

import os
import sqlite3
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import NamedTuple

from corpora.errors import InputError, describe_os_error
from corpora.sources import StrPath
from igtree.entry.lexicon import Counts

FILE_NAME = "profile.sqlite"
VERSION = 1
_APPLICATION_ID = 0x69677472
_WAIT_MS = 60_000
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


class Contents(NamedTuple):
    counts: Counts
    sentences: list[str]  # Tokens with spaces between them, oldest first.
    forgotten: list[str]

    def is_sound(self) -> bool:
        def is_count(value: object, least: int = 1) -> bool:
            return type(value) is int and least <= value < 2**53

        return (
            all(
                type(form) is str and is_count(uses) and is_count(starts, 0)
                for form, uses, starts in self.counts.forms
            )
            and all(
                type(one) is type(other) is str and is_count(uses) for one, other, uses in self.counts.bigrams
            )
            and all(type(text) is str for text in (*self.sentences, *self.forgotten))
        )


def default_folder() -> Path:
    import platformdirs

    return platformdirs.user_data_path("igtree", appauthor=False) / "profile"


class Profile:
    """Each change is one transaction. Several processes may share a profile; threads need a lock."""

    def __init__(self, folder: StrPath | None) -> None:
        self.name = ":memory:" if folder is None else _created(Path(folder))
        self._seen: tuple[int, int] | None = None  # The revision, and the last sentence that was read.
        self._data_version = -1
        with self._errors():
            self._db = sqlite3.connect(
                self.name, timeout=_WAIT_MS / 1000, isolation_level=None, check_same_thread=False
            )
            self._db.execute("PRAGMA secure_delete = ON")  # A forgotten word leaves no trace in free pages.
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
            db.executemany("DELETE FROM forgotten WHERE word = ?", zip(form.lower() for form, *_ in forms))
            db.executemany("INSERT OR IGNORE INTO forgotten VALUES (?)", zip(contents.forgotten))
            if not replayable:
                db.execute("UPDATE state SET revision = revision + 1")
        self._data_version = -1

    def forget(self, word: str) -> None:
        with self._transaction("IMMEDIATE") as db:
            db.create_function("lowered", 1, str.lower)  # SQLite's own knows only ASCII.
            db.execute("DELETE FROM forms WHERE lowered(form) = ?", [word])
            db.execute("DELETE FROM bigrams WHERE ? IN (previous, word)", [word])
            db.execute("DELETE FROM sentences WHERE instr(' ' || lowered(tokens) || ' ', ?)", [f" {word} "])
            db.execute("INSERT OR IGNORE INTO forgotten VALUES (?)", [word])
            db.execute("UPDATE state SET revision = revision + 1")
        self._data_version = -1

    def contents(self) -> Contents:
        with self._transaction("DEFERRED"):
            return self._contents()

    def news(self) -> Contents | list[str] | None:
        """What has changed since the last call: nothing, only these new sentences, or anything."""
        if self._data_version >= 0 and not self._has_changed():
            return None
        with self._transaction("DEFERRED") as db:
            query = "SELECT revision, (SELECT coalesce(max(id), 0) FROM sentences) FROM state"
            before, now = self._seen, db.execute(query).fetchone()
            if now is None:
                raise self._damaged("it has lost its state")
            if before is None or before[0] != now[0]:
                news: Contents | list[str] = self._contents()
            else:
                news = self._column("SELECT tokens FROM sentences WHERE id > ? ORDER BY id", before[1])
            self._seen, self._data_version = now, self._column("PRAGMA data_version")[0]
            return news

    def _has_changed(self) -> bool:
        """A keystroke must not wait for another process to finish writing."""
        try:
            self._db.execute("PRAGMA busy_timeout = 0")
            return bool(self._column("PRAGMA data_version")[0] != self._data_version)
        except sqlite3.Error:
            return False

    def _contents(self) -> Contents:
        counts = Counts(*(self._db.execute(f"SELECT * FROM {table}").fetchall() for table in Counts._fields))
        sentences = self._column("SELECT tokens FROM sentences ORDER BY id")
        if not (
            contents := Contents(counts, sentences, self._column("SELECT word FROM forgotten"))
        ).is_sound():
            raise self._damaged("it holds a value of the wrong kind")
        return contents

    def _column(self, query: str, *values: object) -> list:  # type: ignore[type-arg]
        return [row[0] for row in self._db.execute(query, values)]

    def _check(self) -> None:
        with self._transaction("DEFERRED"):
            is_new = not self._column("PRAGMA page_count")[0]
        with self._transaction("IMMEDIATE" if is_new else "DEFERRED") as db:
            for statement in _SCHEMA if is_new and not self._column("SELECT 1 FROM sqlite_master") else ():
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
            code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_ERROR) & 0xFF
            damage = code in (sqlite3.SQLITE_CORRUPT, sqlite3.SQLITE_NOTADB, sqlite3.SQLITE_ERROR)
            if damage and not isinstance(error, sqlite3.ProgrammingError):
                raise self._damaged(str(error)[:100]) from None
            raise InputError(f"{self.name}: cannot use the profile: {describe_os_error(error)}") from None

    def _damaged(self, problem: str) -> InputError:
        return InputError(
            f"{self.name}: the profile is damaged ({problem}), and is left as it is; restore or move it"
        )


def _created(folder: Path) -> str:
    path = folder / FILE_NAME
    try:
        if folder.exists() and not folder.is_dir():
            raise InputError(f"{folder}: is a file, but a profile is a folder")
        folder.mkdir(0o700, parents=True, exist_ok=True)
        if not path.exists():
            os.close(os.open(path, os.O_CREAT | os.O_WRONLY, 0o600))
        with path.open("rb") as stream:
            head = stream.read(16)
    except (OSError, ValueError) as error:
        raise InputError(f"{folder}: cannot keep a profile here: {describe_os_error(error)}") from None
    if len(head) == 1:  # SQLite would take it for an empty file, and write over it.
        raise InputError(f"{path}: the profile is damaged (it is cut short), and is left as it is")
    return str(path)
