"""The files of tests that lie beside those that were named."""

from collections.abc import Iterable
from pathlib import Path, PurePosixPath


def tests_beside(root: Path, paths: Iterable[str]) -> list[str]:
    """Every file with one of pytest's usual names, in the folders of tests that hold these paths."""
    folders = set()
    for path in paths:
        parts = PurePosixPath(path).parts
        if depth := next((n for n, part in enumerate(parts, 1) if part in ("test", "tests", "testing")), 0):
            folders.add(root.joinpath(*parts[:depth]))
    found = (file for folder in folders if folder.is_relative_to(root) for file in folder.rglob("*test*.py"))
    usual = (file for file in found if file.name.startswith("test_") or file.name.endswith("_test.py"))
    return sorted(file.relative_to(root).as_posix() for file in usual)
