"""What a test says about itself: its marker, Hypothesis, and the implementation it exercises."""

from typing import Any

import pytest

from pytest_reliability._base.errors import suggest
from pytest_reliability._base.text import clean
from pytest_reliability._settings import values

_ARGUMENTS: dict[str, values.Check] = {
    "fault": lambda name: clean(values.text(name)),
    "damage": values.non_negative,
    "fresh": values.switch,
    "ignore": values.switch,
}
_DERANDOMIZED = (
    "Hypothesis is derandomized here (its default in CI), so it draws the same inputs each time "
    "and its repeats add no testing. Use a profile with derandomize=False to have them count."
)


def marks_of(item: pytest.Item, implementations: str | None) -> dict[str, Any]:
    """Plain values only, since they travel from xdist workers. Empty for an ordinary test."""
    marks: dict[str, Any] = {}
    function = getattr(item, "obj", None)
    if getattr(function, "is_hypothesis_test", False) is True:
        if _is_derandomized(item, function):
            marks["notice"] = _DERANDOMIZED
        else:
            marks["fresh"] = True
    for marker in _markers(item):
        given = {"fault": marker.args[0], **marker.kwargs} if marker.args else marker.kwargs
        for name, value in given.items():
            if name not in _ARGUMENTS:
                marks["notice"] = f"{item.nodeid}: the marker has no '{name}'. {suggest(name, _ARGUMENTS)}"
            elif value is not None:
                try:
                    marks[name] = _ARGUMENTS[name](value)
                except ValueError as expected:
                    marks["notice"] = f"{item.nodeid}: the marker's {name} must be {expected}, and was left out."
    if implementations:
        marks |= _variant(item, implementations)
    return marks


def _markers(item: pytest.Item) -> list[pytest.Mark]:
    """The nearest last. Most tests have none at all, which is quick to see."""
    node: Any = item
    while node is not None and not node.own_markers:
        node = node.parent
    return [] if node is None else list(item.iter_markers("reliability"))[::-1]


def _is_derandomized(item: pytest.Item, function: Any) -> bool:
    settings = getattr(function, "_hypothesis_internal_use_settings", None)
    seeded = getattr(function, "_hypothesis_internal_use_seed", None) is not None
    return bool(getattr(settings, "derandomize", False) or seeded or item.config.getoption("hypothesis_seed", None))


def _variant(item: pytest.Item, parameter: str) -> dict[str, Any]:
    callspec = getattr(item, "callspec", None)
    if callspec is None or parameter not in callspec.params:
        return {}
    others = {name: value for name, value in sorted(callspec.params.items()) if name != parameter}
    case = ", ".join(f"{name}={_label(value, callspec.indices[name])}" for name, value in others.items())
    name = _label(callspec.params[parameter], callspec.indices[parameter])
    return {
        "variant": [name, f"{item.nodeid.partition('[')[0]}[{case}]"],
        "rank": callspec.indices[parameter],
    }


def _label(value: object, index: int) -> str:
    """A name that is the same in every process, unlike a repr with an address in it."""
    if isinstance(value, str):
        return value
    name = getattr(value, "__name__", None)
    if isinstance(name, str) and name != "<lambda>":
        module = getattr(value, "__module__", None)
        return f"{module.rpartition('.')[2]}.{name}" if isinstance(module, str) else name
    text = repr(value)
    return f"{type(value).__name__} {index + 1}" if " at 0x" in text else text
