"""Finding a project's root and reading its settings file."""

import tomllib
from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from pytest_reliability._base.errors import ReliabilityError

from .keys import DEFAULT_HISTORY, Settings
from .schema import checked

STANDARD_OUTPUT = Path("-")
_ROOT_MARKS = (
    "reliability.toml",
    "pyproject.toml",
    "pytest.ini",
    "pytest.toml",
    "tox.ini",
    "setup.cfg",
    "setup.py",
)


@dataclass(frozen=True)
class Project:
    """A root directory and its settings, with every path absolute."""

    root: Path
    settings: Settings = Settings()  # noqa: RUF009 (immutable)
    # Kept rather than raised, so that a typing mistake does not cost a test run its record.
    problems: tuple[str, ...] = ()

    @property
    def history(self) -> Path:
        return self.settings.history or self.root / DEFAULT_HISTORY

    def updated(self, given: Mapping[str, Any], place: str, folder: Path) -> Self:
        """With further settings, whose paths are relative to `folder`."""
        accepted: dict[str, Any] = {}
        problems = list(self.problems)
        for name, value in given.items():
            try:
                accepted |= checked(Settings, {name: value}, place)
            except ReliabilityError as error:
                problems.append(str(error))
        for name, value in accepted.items():
            if isinstance(value, Path) and value != STANDARD_OUTPUT:
                accepted[name] = folder / value
        return replace(self, settings=replace(self.settings, **accepted), problems=tuple(problems))

    def valid(self) -> Self:
        if self.problems:
            raise ReliabilityError(" ".join(self.problems))
        return self


def find_root(start: Path) -> Path:
    """The folder that pytest would take as its root directory, near enough."""
    for folder in (start, *start.parents):
        if any((folder / mark).exists() for mark in (DEFAULT_HISTORY, *_ROOT_MARKS, ".git")):
            return folder
    return start


def open_project(root: Path) -> Project:
    """Read the nearest settings file at or above `root`, within its repository."""
    try:
        for folder in (root, *root.parents):
            found = _settings_in(folder)
            if found:
                return Project(root).updated(found[1], str(found[0]), folder)
            if (folder / ".git").exists() or (folder / "pyproject.toml").exists():
                break
    except ReliabilityError as error:
        return Project(root, problems=(str(error),))
    return Project(root)


def _settings_in(folder: Path) -> tuple[Path, Mapping[str, Any]] | None:
    own, shared = folder / "reliability.toml", folder / "pyproject.toml"
    section = _section(shared, _read(shared)) if shared.is_file() else None
    if not own.is_file():
        return None if section is None else (shared, section)
    if section:
        raise ReliabilityError(f"Both {own} and {shared} hold settings. Keep them in one of the two.")
    document = _read(own)
    nested = _section(own, document)
    return own, document if nested is None else {
        **nested,
        **{k: v for k, v in document.items() if k != "tool"},
    }


def _section(path: Path, document: Mapping[str, Any]) -> Mapping[str, Any] | None:
    tools = document.get("tool")
    if not isinstance(tools, dict):
        return None
    section = tools.get("pytest-reliability", tools.get("pytest_reliability"))
    if section is not None and not isinstance(section, dict):
        raise ReliabilityError(f"{path}: write the settings under the heading [tool.pytest-reliability].")
    return section


def _read(path: Path) -> dict[str, Any]:
    try:
        raw = path.read_bytes()
        return tomllib.loads(raw.decode("utf-16" if raw[:2] in (b"\xff\xfe", b"\xfe\xff") else "utf-8-sig"))
    except UnicodeDecodeError as error:
        raise ReliabilityError(f"{path}: byte {error.start} is not UTF-8. Save the file as UTF-8.") from None
    except (tomllib.TOMLDecodeError, OSError) as error:
        raise ReliabilityError(f"{path} cannot be read: {error}. Correct the file.") from None
