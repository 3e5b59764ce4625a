"""What differs between two states of the code, committed or not."""

import os
from collections.abc import Callable, Iterable, Iterator
from contextlib import suppress
from dataclasses import dataclass
from functools import lru_cache
from itertools import islice
from pathlib import Path
from typing import NamedTuple

from pytest_reliability._recording.run import Code

from .code import WHOLE_FILE, Unit, is_code, may_be_data, meaning, surely_differs, units
from .repository import Objects, Unreadable
from .revision import blob_id

_MOST_FILES_TRACED = 60


class _Version(NamedTuple):
    blob: str  # empty where there is no file
    meaning: str | None = None  # where it was recorded


class ChangedUnit(NamedTuple):
    path: str  # within the project
    name: str
    old: Unit | None
    new: Unit | None


@dataclass(frozen=True)
class _Difference:
    blobs: dict[str, tuple[str, str]]
    lines: dict[str, int]


class Changes:
    """Each question gives None where git lacks one of the commits."""

    def __init__(
        self, objects: Objects, read: Callable[[str], tuple[str, bytes] | None], top: Path, prefix: str
    ) -> None:
        self._objects, self._read, self._top, self._prefix = objects, read, top, prefix
        self._differences: dict[tuple[str, str], _Difference] = {}
        self._units = lru_cache(500)(self._units_of)
        self.has = lru_cache(None)(lambda commit: commit.isalnum() and read(f"{commit}^{{commit}}") is not None)

    def prepare(self, pairs: Iterable[tuple[str, str]]) -> None:
        """Compare many pairs of commits in one process."""
        new = [pair for pair in dict.fromkeys(pairs) if pair not in self._differences and all(map(self.has, pair))]
        asked = ("diff-tree", "--stdin", "--always", "-r", "-z", "--raw", "--numstat", "--no-renames", "--format=%x01")
        output = self._objects.read(*asked, given=[f"{later} {earlier}" for earlier, later in new]) if new else b""
        for pair, section in zip(new, os.fsdecode(output).split("\x01\0")[1:], strict=True):
            difference, fields = _Difference({}, {}), iter(section.lstrip("\n").split("\0")[:-1])
            for entry in fields:
                if entry.startswith(":"):
                    old, now = (blob if blob.strip("0") else "" for blob in entry.split()[2:4])
                    difference.blobs[next(fields)] = old, now
                else:
                    added, removed, path = entry.split("\t", 2)
                    difference.lines[path] = max(int(added), int(removed)) if added.isdigit() else 1
            self._differences[pair] = difference

    def files(self, old: Code, new: Code) -> Iterator[str] | None:
        """The files, within the project, whose meaning differs. They are compared only as they are asked for."""
        if (versions := self._versions(old, new)) is None:
            return None
        return (path.removeprefix(self._prefix) for path, pair in versions.items() if self._differ(path, *pair))

    def prose_in_use(self, old: str, new: str) -> str | None:
        """A text file that differs between two commits, and that the Python code names."""
        self.prepare([(old, new)])
        difference = self._differences.get((old, new))
        ours = (path for path in (difference.blobs if difference else ()) if path.startswith(self._prefix))
        for path in islice(filter(may_be_data, (path.removeprefix(self._prefix) for path in ours)), _MOST_FILES_TRACED):
            with suppress(Unreadable):  # which is also how git says that it found nothing
                if self._objects.read("grep", "-lF", "-e", path.rpartition("/")[2], new, "--", f"{self._prefix}*.py"):
                    return path
        return None

    def is_same(self, old: Code, new: Code) -> bool:
        if old.fingerprint and old.fingerprint == new.fingerprint:
            return True
        return (files := self.files(old, new)) is not None and next(files, None) is None

    def lines(self, old: Code, new: Code) -> int | None:
        if old.edits or new.edits or (versions := self._versions(old, new)) is None:
            return None
        return sum(self._differences[old.commit, new.commit].lines.get(path, 0) for path in versions)

    def units(self, old: Code, new: Code) -> list[ChangedUnit] | None:
        versions = self._versions(old, new)
        if versions is None or len(versions) > _MOST_FILES_TRACED:
            return None
        changed = []
        for path, pair in versions.items():
            before, after = (self._units(path, version.blob) for version in pair)
            changed += [
                ChangedUnit(path.removeprefix(self._prefix), name, before.get(name), after.get(name))
                for name in before | after
                if before.get(name) != after.get(name)
            ]
        return changed

    def units_in(self, code: Code, path: str) -> dict[str, Unit]:
        path = self._prefix + path
        return self._units(path, self._version(code, path, None).blob)

    def _versions(self, old: Code, new: Code) -> dict[str, tuple[_Version, _Version]] | None:
        self.prepare([(old.commit, new.commit)])
        if (difference := self._differences.get((old.commit, new.commit))) is None:
            return None
        # A data file that was there all along is no change when it is committed.
        paths = {*difference.blobs, *old.edits, *new.edits}.difference(old.untracked, new.untracked)
        ours = (path for path in paths if path.startswith(self._prefix) and is_code(path.removeprefix(self._prefix)))
        versions = {}
        for path in sorted(ours):
            before, after = difference.blobs.get(path, (None, None))
            pair = self._version(old, path, before), self._version(new, path, after)
            if pair[0].blob != pair[1].blob:
                versions[path] = pair
        return versions

    def _version(self, code: Code, path: str, committed: str | None) -> _Version:
        if path in code.edits:
            return _Version(*code.edits[path])
        return _Version((self._read(f"{code.commit}:{path}") or ("",))[0] if committed is None else committed)

    def _differ(self, path: str, old: _Version, new: _Version) -> bool:
        before, after = (self._content(path, version.blob) for version in (old, new))
        if before is not None and after is not None:
            return surely_differs(path, before, after) or meaning(path, before) != meaning(path, after)
        one, other = (
            meaning(path, content)
            if content is not None
            else version.blob
            if version.meaning is None
            else version.meaning
            for version, content in ((old, before), (new, after))
        )
        return one != other

    def _units_of(self, path: str, blob: str) -> dict[str, Unit]:
        content = self._content(path, blob)
        return {WHOLE_FILE: Unit(blob)} if content is None else units(path, content)

    def _content(self, path: str, blob: str) -> bytes | None:
        """From git; or from the checkout, if that is still what was tested."""
        if not blob or (found := self._read(blob)):
            return found[1] if blob and found else b""
        with suppress(OSError):
            content = (self._top / path).read_bytes()
            return content if blob_id(content, len(blob)) == blob else None
        return None
