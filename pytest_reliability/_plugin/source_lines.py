"""Completing a traceback from the project's files, once the tests are over and their patches undone."""

import glob
from functools import cache
from pathlib import Path

from pytest_reliability._base.text import digest
from pytest_reliability._recording.git.paths import usual_kind
from pytest_reliability._recording.git.substance import without_layout
from pytest_reliability._recording.run import Frame

from .frames import INSTALLED

# Where a package's source lies, in a project of its own or in a workspace.
_LAYOUTS = ("", "src/", "lib/", "*/", "*/src/", "*/*/", "*/*/src/")


class SourceLines:
    def __init__(self, root: Path) -> None:
        self._root = root
        self._home, self._lines = cache(self._home_of), cache(self._lines_of)
        self.frame = cache(self._frame)

    def _frame(self, path: str, function: str, line: int, role: str) -> Frame:
        if role == INSTALLED:  # as under tox, where the project itself runs from site-packages
            home = self._home(path.partition("/")[0])
            is_ours = home is not None and self._lines(home + path)
            path, role = (f"{home}{path}", "project") if is_ours else (path, "library")
        text = b"".join(self._lines(path)[line - 1 : line]).partition(b"  #")[0] if role == "project" else b""
        return Frame(path, function, line, role, digest(repr(without_layout(text)), 8) if text else "")

    def _home_of(self, package: str) -> str | None:
        for layout in _LAYOUTS:
            for found in sorted(self._root.glob(layout + glob.escape(package))) if package != ".." else ():
                home = found.relative_to(self._root).as_posix().removesuffix(package)
                is_source = usual_kind(f"{home}x.py") == "source" and "site-packages" not in home
                if not home or (is_source and not (found.parent / "__init__.py").exists()):
                    return home
        return None

    def _lines_of(self, path: str) -> list[bytes]:
        try:
            return (self._root / path).read_bytes().splitlines()
        except (OSError, ValueError):
            return []
