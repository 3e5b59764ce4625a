"""An exception as plain facts: its type, its message and its stack, with paths that survive another checkout.

A test may have patched os.path or the whole file system, so paths are only compared as text here.
"""

import sysconfig
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import FrameType
from typing import Any

from pytest_reliability._base.text import clean, environment_secrets, excerpt, redact
from pytest_reliability._recording.git.revision import repository_root

INSTALLED = "installed"  # the role of a frame that may be a copy of the project's own source
_INSTALL_FOLDERS = ("site-packages", "dist-packages")
_RUNNER = ("_pytest/", "pluggy/", "pytest_reliability/")
_KEPT_OF_EACH_KIND = 30
_MOST_IN_A_GROUP = 50

_Parts = tuple[str, ...]


class Describer:
    def __init__(self, root: Path, temporary: Path | None) -> None:
        # A folder may be reached through a link, so each is known by both its names.
        self._roots = [(_parts(str(one)), _parts(str(repository_root(one) or one))) for one in (root, root.resolve())]
        outside = (Path(sysconfig.get_path("stdlib")), Path(__file__).parents[1], temporary and temporary.absolute())
        folders = [_parts(str(name)) for one in outside if one for name in (one, one.resolve())]
        self._outside = [folder for folder in folders if not any(_is_in(root, folder) for root, _ in self._roots)]
        self._places: dict[str, tuple[str, str]] = {}
        self._secrets = environment_secrets()

    def describe(self, error: BaseException) -> list[dict[str, Any]]:
        """One description for each exception that `error` stands for."""
        # Tests may set secrets of their own, or clear the environment.
        secrets = self._secrets + environment_secrets()
        return [
            {
                "exception": clean(type(leaf).__name__),
                "message": excerpt(redact(_message(leaf), secrets)),
                "frames": self._trimmed(frames),
            }
            for (leaf, frames), _ in zip(self._leaves(error, []), range(_MOST_IN_A_GROUP), strict=False)
        ]

    def _leaves(self, error: BaseException, outer: list[list[Any]]) -> Iterator[tuple[BaseException, list[Any]]]:
        frames = outer + [self._frame(frame, line) for frame, line in traceback.walk_tb(error.__traceback__)]
        wrapped = _wrapped(error)
        if wrapped:
            for inner in wrapped:
                yield from self._leaves(inner, frames)
            return
        if isinstance(error, SyntaxError) and isinstance(error.filename, str) and error.filename.endswith(".py"):
            path, role = self._place(error.filename)
            frames.append([path, "<module>", error.lineno or 0, role])
        yield error, frames

    def _frame(self, frame: FrameType, line: int) -> list[Any]:
        path, role = self._place(frame.f_code.co_filename)
        if role != "library":
            hidden = frame.f_locals.get("__tracebackhide__", frame.f_globals.get("__tracebackhide__"))
            if hidden is True or callable(hidden):
                role = "hidden" if role == "project" else "library"
        return [path, clean(frame.f_code.co_qualname), line or 0, role]

    def _place(self, filename: str) -> tuple[str, str]:
        if filename not in self._places:
            path, role = self._locate(filename)
            self._places[filename] = clean(path), role
        return self._places[filename]

    def _locate(self, filename: str) -> tuple[str, str]:
        path = _parts(filename)
        if filename.startswith("<") or not path:
            return "<generated>", "library"
        if not filename.startswith(("/", "\\")) and filename[1:2] != ":":
            return "/".join(path), INSTALLED
        depth = max((len(root) for root, _ in self._roots if _is_in(path, root)), default=0)
        if installed := [index for index, part in enumerate(path) if part in _INSTALL_FOLDERS and index >= depth]:
            return "/".join(path[installed[-1] + 1 :]), INSTALLED
        for root, top in () if any(_is_in(path, folder) for folder in self._outside) else self._roots:
            if _is_in(path, top):
                shared = max(size for size in range(len(root) + 1) if path[:size] == root[:size])
                return "/".join(("..",) * (len(root) - shared) + path[shared:]), "project"
        return path[-1], "library"

    @staticmethod
    def _trimmed(frames: list[list[Any]]) -> list[list[Any]]:
        ours = [index for index, frame in enumerate(frames) if frame[3] in ("project", "hidden")]
        theirs = [
            index
            for index, frame in enumerate(frames)
            if index not in ours and not frame[0].startswith(_RUNNER) and (not ours or index > ours[0])
        ]
        kept = {*ours[:1], *ours[-_KEPT_OF_EACH_KIND:], *theirs[:5], *theirs[-_KEPT_OF_EACH_KIND:]}
        return [frames[index] for index in sorted(kept)]


def _parts(path: str) -> _Parts:
    parts: list[str] = []
    for part in path.replace("\\", "/").split("/"):
        if part == ".." and parts and parts[-1] != "..":
            parts.pop()
        elif part not in ("", "."):
            parts.append(part)
    return tuple(parts)


def _is_in(path: _Parts, folder: _Parts) -> bool:
    return path[: len(folder)] == folder


def _wrapped(error: BaseException) -> list[BaseException]:
    """What pytest, doctest or an exception group has wrapped."""
    if isinstance(error, BaseExceptionGroup):
        return list(error.exceptions)
    name = type(error).__name__
    if name in ("CollectError", "ConftestImportFailure") and error.__cause__:
        return [error.__cause__]
    if name == "UnexpectedException" and hasattr(error, "exc_info"):
        return [error.exc_info[1]]
    return []


def _message(error: BaseException) -> str:
    if type(error).__name__ == "FixtureLookupError":
        return f"fixture {getattr(error, 'argname', '')!r} not found"
    try:
        return str(error)
    except Exception:
        return "(the message cannot be printed)"
