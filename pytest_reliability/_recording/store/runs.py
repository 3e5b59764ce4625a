"""Adding runs to a history and reading them back."""

import sqlite3
import struct
import zlib
from collections.abc import Iterator
from dataclasses import replace
from functools import cached_property
from itertools import islice

from pytest_reliability._recording.run import UNFINISHED, Run

from .database import Damaged
from .packing import Unpacker, pack, pack_code, unpack_code

_HEAD = "uid origin started position seconds revision ci_run scope problem environment command by_path toggled".split()
_COLUMNS = ", ".join(_HEAD)


class Store:
    """The runs in one open connection."""

    def __init__(self, connection: sqlite3.Connection) -> None:
        self._connection = connection

    def add_recorded(self, run: Run) -> None:
        """Add a run made here, or finish one that had begun. It sorts after earlier ones, whatever the clock says."""
        origin, latest = self._connection.execute(
            "SELECT origin, (SELECT max(position) FROM runs WHERE runs.origin = about.origin AND uid != ?) FROM about",
            (run.uid,),
        ).fetchone()
        position = run.started if latest is None else max(run.started, latest + 0.001)
        self.add(replace(run, origin=origin, position=position))

    def add(self, run: Run) -> bool:
        """False if the run was already there. Of two copies, the finished one and the later discard or restore win."""
        known = self._connection.execute("SELECT problem, toggled FROM runs WHERE uid = ?", (run.uid,)).fetchone()
        if known:
            run = replace(run, toggled=max(run.toggled, known[1]))
            if known[0] != UNFINISHED or run.problem == UNFINISHED:
                self._connection.execute("UPDATE runs SET toggled = ? WHERE uid = ?", (run.toggled, run.uid))
                return False
        row = (*(getattr(run, column) for column in _HEAD), pack_code(run.code), *self._packed(run))
        columns, marks = f"{_COLUMNS}, code, tests, outcomes, details", ", ".join("?" * len(row))
        self._connection.execute(f"INSERT OR REPLACE INTO runs ({columns}) VALUES ({marks})", row)
        return True

    def withdraw(self, uid: str) -> bool:
        """Take back the mark of a run that began and turned out to have no tests. True if no run is left."""
        self._connection.execute("DELETE FROM runs WHERE uid = ? AND problem = ?", (uid, UNFINISHED))
        return not self._connection.execute("SELECT 1 FROM runs").fetchone()

    def note_problem(self, uid: str, problem: str) -> None:
        self._connection.execute(
            "UPDATE runs SET problem = ? WHERE uid = ? AND (problem IS NULL OR problem = ?)", (problem, uid, UNFINISHED)
        )

    def toggle(self, uid: str) -> None:
        self._connection.execute("UPDATE runs SET toggled = toggled + 1 WHERE uid = ?", (uid,))

    def heads(self) -> list[Run]:
        """Every run in order, without its tests and details."""
        rows = self._connection.execute(f"SELECT code, {_COLUMNS} FROM runs ORDER BY position, uid")
        try:
            return [Run(code=unpack_code(code), **dict(zip(_HEAD, row, strict=True))) for code, *row in rows]
        except (ValueError, TypeError, AttributeError) as error:
            raise Damaged(str(error)) from error

    def filled(self, head: Run, *, outcomes: bool = True) -> Run:
        tests, codes, details = self._connection.execute(
            "SELECT tests, outcomes, details FROM runs WHERE uid = ?", (head.uid,)
        ).fetchone()
        try:
            found = self._unpacker.outcomes(tests, codes) if outcomes else {}
            return replace(head, outcomes=found, **self._unpacker.details(details))
        except (zlib.error, struct.error, ValueError, KeyError, TypeError) as error:
            raise Damaged(f"run {head.uid}: {error}") from error

    def runs(self) -> Iterator[Run]:
        return map(self.filled, self.heads())

    @cached_property
    def _unpacker(self) -> Unpacker:
        return Unpacker(dict(self._connection.execute("SELECT id, text FROM texts")))

    @cached_property
    def _text_ids(self) -> dict[str, int]:
        return dict(self._connection.execute("SELECT text, id FROM texts"))

    def _packed(self, run: Run) -> tuple[bytes, bytes, bytes]:
        """Also stores the texts that are new. None is ever removed, so their ids count up from 1."""
        ids, known = self._text_ids, len(self._text_ids)
        blobs = pack(run, lambda text: ids.setdefault(text, len(ids) + 1))
        self._connection.executemany("INSERT INTO texts (text, id) VALUES (?, ?)", islice(ids.items(), known, None))
        return blobs
