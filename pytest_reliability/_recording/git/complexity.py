"""The classical measures of Python source. It is only parsed, never imported or run."""

import ast
import warnings
from collections import Counter
from collections.abc import Iterator, Mapping
from contextlib import suppress
from typing import Any

from pytest_reliability._data.source_files import Complexity

from . import cache
from .repository import Objects, Repository

_LARGEST_BYTES = 1 << 20


def measure(
    repository: Repository, objects: Objects, wanted: Mapping[str, list[str]], in_full: set[str]
) -> dict[str, dict[str, Complexity]]:
    """For each commit, the `wanted` paths that parse. Halstead's and Myers's are slow, so only `in_full` have them."""
    place = cache.place_for("complexity", str(repository.common), repository.prefix)
    before: dict[str, Any] = cache.recall(place) or {}
    known, result = {}, {}
    with objects.reader() as read:
        for commit, paths in wanted.items():
            found = {}
            for path, blob in _python_files(objects, commit, repository.prefix, set(paths)):
                key = blob + "+" * (commit in in_full)
                if key not in known:
                    is_cached = key in before
                    known[key] = (
                        before[key] if is_cached else _measured((read(blob) or ("", b""))[1], commit in in_full)
                    )
                found[path] = known[key]
            result[commit] = _with_calls({path: facts for path, facts in found.items() if facts})
    if known.keys() != before.keys():
        cache.keep(place, known)
    return result


def _python_files(objects: Objects, commit: str, prefix: str, paths: set[str]) -> Iterator[tuple[str, str]]:
    for entry in objects.read("ls-tree", "-r", "-z", commit).decode(errors="surrogateescape").split("\0"):
        about, _, path = entry.partition("\t")
        if path.endswith(".py") and path.startswith(prefix) and path.removeprefix(prefix) in paths:
            yield path.removeprefix(prefix), about.split()[2]


def _measured(source: bytes, in_full: bool) -> list[Any] | None:
    """The cyclomatic number, the volume, the names that it defines and those that it calls."""
    from radon.metrics import h_visit_ast
    from radon.visitors import ComplexityVisitor

    with suppress(Exception), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        if 0 < len(source) <= _LARGEST_BYTES:
            tree = ast.parse(source)
            cyclomatic = ComplexityVisitor.from_ast(tree).total_complexity
            if not in_full:
                return [cyclomatic, None, [], {}]
            called = (node.func for node in ast.walk(tree) if isinstance(node, ast.Call))
            calls = Counter(getattr(function, "id", getattr(function, "attr", "")) for function in called)
            defined = sorted({node.name for node in tree.body if isinstance(getattr(node, "name", None), str)})  # type: ignore[attr-defined]
            return [cyclomatic, round(h_visit_ast(tree).total.volume, 1), defined, dict(calls)]
    return None


def _with_calls(files: Mapping[str, list[Any]]) -> dict[str, Complexity]:
    """Calls are matched by name alone."""
    everywhere: Counter[str] = Counter()
    for *_, calls in files.values():
        everywhere.update(calls)
    return {
        path: Complexity(
            cyclomatic, volume, None if volume is None else sum(everywhere[n] - calls.get(n, 0) for n in defined)
        )
        for path, (cyclomatic, volume, defined, calls) in files.items()
    }
