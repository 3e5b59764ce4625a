"""Keeping the history in a git branch, where it lasts and cannot shrink.

Each push adds one small history with the runs that the branch lacks. No file there is ever changed or removed.
"""

import hashlib
import random
import tempfile
import time
from dataclasses import dataclass, field
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import excerpt
from pytest_reliability._data import doubts
from pytest_reliability._recording.git.branch import Branch, Refused
from pytest_reliability._recording.run import UNFINISHED, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store
from pytest_reliability._settings.project import Project

from .importing import import_files

_MARK = "PYTEST-RELIABILITY"
_ABOUT = b"Test runs, kept by 'pytest-reliability history push'. Read them with 'pytest-reliability history pull'.\n"
_TRIES = 10


def pull(project: Project, branch: Branch) -> int | None:
    """How many runs were new. None if there is no such branch."""
    with tempfile.TemporaryDirectory() as folder:
        copy = _Copy(branch, Path(folder))
        if copy.update() is None:
            return None
        return import_files([folder], project).added


def push(project: Project, branch: Branch) -> int:
    """How many runs the branch lacked."""
    if not project.history.exists():
        raise ReliabilityError(doubts.no_history(project.history))
    with tempfile.TemporaryDirectory() as folder, database.reading(project.history) as connection:
        store, copy, refusal = Store(connection), _Copy(branch, Path(folder)), None
        tip = copy.update()
        for attempt in range(_TRIES):
            news = [head for head in store.heads() if copy.lacks(head)]
            if not news:
                return 0
            part = Path(folder, f"new-{attempt}")
            with database.writing(part) as written:
                target = Store(written)
                for head in news:
                    target.add(store.filled(head))
            content = part.read_bytes()
            files = {_MARK: _ABOUT, f"{hashlib.sha256(content).hexdigest()[:24]}.db": content}
            try:
                branch.add(tip, files, "Keep test runs [skip ci]")
                return len(news)
            except Refused as error:
                refusal = error
            time.sleep(random.random() * (attempt + 1) / 2)  # or two jobs would collide again
            if tip == (tip := copy.update()):  # nobody else pushed, so trying again is no use
                break
    assert refusal
    raise refusal


@dataclass
class _Copy:
    """The branch's files in a folder."""

    branch: Branch
    folder: Path
    _states: dict[str, tuple[int, bool]] = field(default_factory=dict)

    def update(self) -> str | None:
        tip = self.branch.tip()
        files = self.branch.files(tip) if tip else {}
        if tip and files.pop(_MARK, None) is None:
            raise ReliabilityError(f"{self.branch} holds other work, and was left untouched. Name a new --branch.")
        for name, blob in files.items():
            path = self.folder / f"{blob}.db"
            if name.endswith(".db") and not path.exists():
                path.write_bytes(self.branch.content(blob))
                self._note(path, name)
        return tip

    def lacks(self, head: Run) -> bool:
        return self._states.get(head.uid) != self._merged(head)

    def _note(self, path: Path, name: str) -> None:
        try:
            with database.reading(path) as connection:
                for head in Store(connection).heads():
                    self._states[head.uid] = self._merged(head)
        except ReliabilityError as error:
            raise ReliabilityError(str(error).replace(str(path), f"{excerpt(name)} in {self.branch}")) from None

    def _merged(self, head: Run) -> tuple[int, bool]:
        """All that can differ between two copies of a run: discards and restores, and whether it has ended."""
        toggled, has_ended = self._states.get(head.uid, (0, False))
        return max(toggled, head.toggled), has_ended or head.problem != UNFINISHED
