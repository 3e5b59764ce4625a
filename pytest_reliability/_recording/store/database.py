"""Opening a history file safely: one transaction, a checked version, and errors that name the remedy."""

import sqlite3
from collections.abc import Iterator
from contextlib import closing, contextmanager
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._settings.keys import DEFAULT_HISTORY

from .schema import APPLICATION_ID, MIGRATIONS

_BUSY_SECONDS = 60


class Damaged(Exception):
    """The file opens, but what it holds makes no sense."""


@contextmanager
def writing(path: Path) -> Iterator[sqlite3.Connection]:
    """One write transaction, which also creates or migrates the tables."""
    with _explained(path):
        _make_folder(path.parent)
        with closing(_connect(path)) as connection:
            connection.execute("BEGIN IMMEDIATE")
            _migrate(connection, _checked_version(connection, path))
            yield connection
            connection.execute("COMMIT")


@contextmanager
def reading(path: Path) -> Iterator[sqlite3.Connection]:
    """A private, migrated copy in memory, so that a long analysis never blocks a test run."""
    with _explained(path), scratch(migrated=False) as copy:
        path.stat()  # connecting would create a missing file
        # Not read-only: SQLite must be able to roll back what a killed writer left.
        with closing(_connect(path)) as connection:
            connection.execute("BEGIN")
            version = _checked_version(connection, path)
            connection.backup(copy)
        _migrate(copy, version)
        yield copy


@contextmanager
def scratch(migrated: bool = True) -> Iterator[sqlite3.Connection]:
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        if migrated:
            _migrate(connection, 0)
        yield connection


def _connect(path: Path) -> sqlite3.Connection:
    return sqlite3.connect(path, timeout=_BUSY_SECONDS, isolation_level=None)


def _make_folder(folder: Path) -> None:
    is_new = not folder.exists()
    folder.mkdir(parents=True, exist_ok=True)
    if is_new and folder.name == DEFAULT_HISTORY.parent.name:
        (folder / ".gitignore").write_text("*\n", encoding="utf-8")


def _checked_version(connection: sqlite3.Connection, path: Path) -> int:
    application, version, tables = connection.execute(
        "SELECT *, (SELECT count(*) FROM sqlite_master) FROM pragma_application_id, pragma_user_version"
    ).fetchone()
    if application != APPLICATION_ID and (application or version or tables):
        raise ReliabilityError(
            f"{path} is another program's database, and was left untouched. Name a different history file."
        )
    if version > len(MIGRATIONS):
        raise ReliabilityError(
            f"{path} has format version {version}, newer than this release reads ({len(MIGRATIONS)}), "
            "and was left untouched. Upgrade pytest-reliability."
        )
    (finding,) = connection.execute("PRAGMA quick_check(1)").fetchone()
    if finding != "ok":
        raise Damaged(finding.splitlines()[-1])
    return int(version)


def _migrate(connection: sqlite3.Connection, version: int) -> None:
    for reached, statements in enumerate(MIGRATIONS[version:], version + 1):
        for statement in statements:
            connection.execute(statement)
        connection.execute(f"PRAGMA application_id = {APPLICATION_ID}")
        connection.execute(f"PRAGMA user_version = {reached}")


@contextmanager
def _explained(path: Path) -> Iterator[None]:
    try:
        yield
    except (sqlite3.DatabaseError, Damaged, OSError) as error:
        code = getattr(error, "sqlite_errorname", "")
        if code.startswith(("SQLITE_BUSY", "SQLITE_LOCKED")):
            problem = f"stayed locked for {_BUSY_SECONDS} seconds. Close the program that holds it and try again"
        elif isinstance(error, OSError) or code.startswith(
            ("SQLITE_CANTOPEN", "SQLITE_READONLY", "SQLITE_FULL", "SQLITE_IOERR", "SQLITE_PERM")
        ):
            problem = f"cannot be used ({error}). Check the path, its permissions and the free space"
        else:
            problem = (
                f"is damaged or is not a history ({error}), and was left untouched. "
                "Restore it from a backup, or move it aside to start a new one"
            )
        raise ReliabilityError(f"The history {path} {problem}.") from None
