"""One SQLite file with every result, and the scorings behind them. Rows are only ever added."""

import datetime
import hashlib
import sqlite3
from collections.abc import Iterator, Mapping
from contextlib import closing, contextmanager
from dataclasses import astuple, dataclass
from pathlib import Path

import msgspec

from ...scoring import InputError
from .records import Action, Revision, Run

FILE_NAME = "ledger.sqlite"
_APPLICATION_ID = int.from_bytes(b"EPCL")
_WAIT_SECONDS = 60
_TABLES = {
    "contents": "key TEXT PRIMARY KEY, content BLOB NOT NULL",
    "runs": "id INTEGER PRIMARY KEY, quarter TEXT NOT NULL, revision INTEGER NOT NULL, reason TEXT NOT NULL, "
    "computed TEXT NOT NULL, document TEXT NOT NULL",
    "actions": "id INTEGER PRIMARY KEY, quarter TEXT NOT NULL, scorer TEXT NOT NULL, parameter TEXT NOT NULL, "
    "date TEXT NOT NULL, text TEXT NOT NULL, UNIQUE (quarter, scorer, parameter, date, text)",
    # A closed revision sees only the runs and actions up to these.
    "closings": "run INTEGER PRIMARY KEY REFERENCES runs, date TEXT NOT NULL, last_run INTEGER NOT NULL, "
    "last_action INTEGER NOT NULL",
}
# The statements that take a ledger from each version to the next. The first makes version 1.
_MIGRATIONS = (
    (
        *(f"CREATE TABLE {name} ({columns})" for name, columns in _TABLES.items()),
        *(
            f"CREATE TRIGGER no_{verb}_{name} BEFORE {verb} ON {name} BEGIN SELECT RAISE(ABORT, 'rows are kept'); END"
            for name in _TABLES
            for verb in ("update", "delete")
        ),
        f"PRAGMA application_id = {_APPLICATION_ID}",
    ),
)
_NO_LIMIT = 2**62


@dataclass(frozen=True)
class Entry:
    id: int
    run: Run
    revision: Revision
    last_run: int
    last_action: int


@contextmanager
def opened(path: Path, writing: bool = False) -> Iterator["Ledger"]:
    """One transaction: all of it is kept, or none. A second writer waits for the first."""
    try:
        target = path if writing or path.exists() else ":memory:"
        with closing(sqlite3.connect(target, timeout=_WAIT_SECONDS, isolation_level=None)) as connection:
            connection.execute("PRAGMA synchronous = FULL")
            is_current = connection.execute("PRAGMA user_version").fetchone()[0] == len(_MIGRATIONS)
            connection.execute("BEGIN" if is_current and not writing else "BEGIN IMMEDIATE")
            _migrate(connection, path)
            yield Ledger(connection)
            connection.execute("COMMIT")
    except sqlite3.OperationalError as error:
        cure = "Close any program that has it open, and check your access and the free space."
        raise InputError(f"{path} cannot be used ({error}). {cure}") from None
    except (sqlite3.DatabaseError, msgspec.MsgspecError) as error:
        raise InputError(f"{path} is damaged, or no ledger ({error}). Restore it from a backup.") from None


def _migrate(connection: sqlite3.Connection, path: Path) -> None:
    version, owner = (connection.execute(f"PRAGMA {name}").fetchone()[0] for name in ("user_version", "application_id"))
    if owner != _APPLICATION_ID and connection.execute("SELECT 1 FROM sqlite_master").fetchone():
        raise InputError(f"{path} is another program's database. Move it away, or restore the ledger from a backup.")
    if version > len(_MIGRATIONS):
        raise InputError(
            f"{path} is in schema version {version}, and this Epochal reads {len(_MIGRATIONS)}. Upgrade Epochal."
        )
    for number, statements in enumerate(_MIGRATIONS[version:], start=version + 1):
        for statement in (*statements, f"PRAGMA user_version = {number}"):
            connection.execute(statement)


class Ledger:
    def __init__(self, connection: sqlite3.Connection) -> None:
        self._execute = connection.execute

    def quarters(self) -> list[str]:
        return [quarter for (quarter,) in self._execute("SELECT DISTINCT quarter FROM runs ORDER BY quarter")]

    def entry(self, quarter: str, revision: int | None = None, up_to: int = _NO_LIMIT) -> Entry | None:
        """The quarter's last run, of that revision or of any, among the runs `up_to` that id."""
        row = self._execute(
            "SELECT id, document, revision, reason, computed, date, last_run, last_action FROM runs "
            "LEFT JOIN closings ON run = id WHERE quarter = ? AND revision = coalesce(?, revision) AND id <= ? "
            "ORDER BY id DESC",
            (quarter, revision, up_to),
        ).fetchone()
        if row is None:
            return None
        limits = (_NO_LIMIT if limit is None else limit for limit in row[6:])
        return Entry(row[0], msgspec.json.decode(row[1], type=Run), Revision(*row[2:6]), *limits)

    def revisions(self, quarter: str, up_to: int) -> tuple[Revision, ...]:
        rows = self._execute(
            "SELECT revision, reason, computed, date, max(id) FROM runs LEFT JOIN closings ON run = id "
            "WHERE quarter = ? AND revision <= ? GROUP BY revision ORDER BY revision",
            (quarter, up_to),
        )
        return tuple(Revision(*row[:4]) for row in rows)

    def actions(self, quarter: str, up_to: int = _NO_LIMIT) -> tuple[Action, ...]:
        query = "SELECT scorer, parameter, date, text FROM actions WHERE quarter = ? AND id <= ? ORDER BY date, id"
        return tuple(Action(*row) for row in self._execute(query, (quarter, up_to)))

    def content(self, key: str) -> bytes | None:
        """None if it is missing, or is no longer what its key says."""
        row = self._execute("SELECT content FROM contents WHERE key = ?", (key,)).fetchone()
        return row[0] if row and isinstance(row[0], bytes) and hashlib.sha256(row[0]).hexdigest() == key else None

    def add_run(self, run: Run, contents: Mapping[str, bytes], revision: int, reason: str) -> None:
        for item in contents.items():
            self._execute("INSERT OR IGNORE INTO contents VALUES (?, ?)", item)
        values = run.quarter, revision, reason, datetime.date.today().isoformat(), msgspec.json.encode(run).decode()
        self._execute("INSERT INTO runs VALUES (NULL, ?, ?, ?, ?, ?)", values)

    def add_action(self, quarter: str, action: Action) -> None:
        self._execute("INSERT OR IGNORE INTO actions VALUES (NULL, ?, ?, ?, ?, ?)", (quarter, *astuple(action)))

    def close(self, entry: Entry) -> None:
        self._execute(
            "INSERT OR IGNORE INTO closings "
            "VALUES (?, ?, (SELECT max(id) FROM runs), (SELECT coalesce(max(id), 0) FROM actions))",
            (entry.id, datetime.date.today().isoformat()),
        )
