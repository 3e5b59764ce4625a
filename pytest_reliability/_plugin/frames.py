"""An exception as plain facts: its type, its message and its stack, with paths that survive another checkout."""

import os
import sysconfig
import traceback
from collections.abc import Iterator
from pathlib import Path
from types import FrameType
from typing import Any

from pytest_reliability._base.text import clean, environment_secrets, excerpt, redact
from pytest_reliability._recording.git.revision import repository_root

_INSTALL_FOLDERS = ("site-packages", "dist-packages")
_RUNNER = ("_pytest/", "pluggy/", "pytest_reliability/")
_KEPT_OF_EACH_KIND = 20
_MOST_IN_A_GROUP = 50


class Describer:
    def __init__(self, root: Path, temporary: Path | None) -> None:
        self._root = root.resolve()
        self._repository = repository_root(self._root) or self._root
        standard = Path(sysconfig.get_path("stdlib")).resolve()
        outside = (standard, Path(__file__).resolve().parents[1], temporary and temporary.resolve())
        self._outside = [folder for folder in outside if folder and not self._root.is_relative_to(folder)]
        self._places: dict[str, tuple[str, bool]] = {}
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
        if isinstance(error, SyntaxError) and isinstance(error.filename, str):
            path, in_project = self._place(error.filename)
            if in_project and path.endswith(".py"):
                frames.append([path, "<module>", error.lineno or 0, "project"])
        yield error, frames

    def _frame(self, frame: FrameType, line: int) -> list[Any]:
        path, in_project = self._place(frame.f_code.co_filename)
        role = "library"
        if in_project:
            hidden = frame.f_locals.get("__tracebackhide__", frame.f_globals.get("__tracebackhide__"))
            role = "hidden" if hidden is True or callable(hidden) else "project"
        return [path, clean(frame.f_code.co_qualname), line or 0, role]

    def _place(self, filename: str) -> tuple[str, bool]:
        if filename not in self._places:
            path, in_project = self._locate(filename)
            self._places[filename] = clean(path), in_project
        return self._places[filename]

    def _locate(self, filename: str) -> tuple[str, bool]:
        if filename.startswith("<"):
            return "<generated>", False
        path = (self._root / filename).resolve()
        installed = [index for index, part in enumerate(path.parts) if part in _INSTALL_FOLDERS]
        if installed and len(self._root.parts) * path.is_relative_to(self._root) <= installed[-1]:
            # Under tox the project itself runs from site-packages.
            module = "/".join(path.parts[installed[-1] + 1 :])
            source = next((name for name in (module, f"src/{module}") if (self._root / name).is_file()), None)
            return source or module, source is not None
        if any(path.is_relative_to(folder) for folder in self._outside):
            return path.name, False
        if path.is_relative_to(self._repository) and (Path(filename).is_absolute() or path.exists()):
            return Path(os.path.relpath(path, self._root)).as_posix(), True
        return path.name, False

    @staticmethod
    def _trimmed(frames: list[list[Any]]) -> list[list[Any]]:
        ours = [index for index, frame in enumerate(frames) if frame[3] != "library"]
        theirs = [
            index
            for index, frame in enumerate(frames)
            if frame[3] == "library" and not frame[0].startswith(_RUNNER) and (not ours or index > ours[0])
        ]
        return [frames[index] for index in sorted(ours[-_KEPT_OF_EACH_KIND:] + theirs[-_KEPT_OF_EACH_KIND:])]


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
