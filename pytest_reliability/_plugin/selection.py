"""Which tests a run was meant to have, and which it left out."""

import re
from collections.abc import Callable, Sequence
from contextlib import suppress
from typing import Any

import pytest

from pytest_reliability._recording.run import Scope

_REPEATERS = ("__pytest_repeat", "__flakefinder", "_pytest_repeat")
_SHARDING_OPTIONS = ("splits", "test-group-count", "test_group_count", "testmon", "picked")


def plain_id(item: pytest.Item) -> str:
    """The id that the test has in a run without the plugins that repeat or group it."""
    nodeid, callspec = item.nodeid, getattr(item, "callspec", None)
    if "@" in nodeid and item.get_closest_marker("xdist_group") and nodeid.rfind("@") > nodeid.rfind("]"):
        nodeid = nodeid.rpartition("@")[0]
    for name, step in callspec.params.items() if callspec else ():
        if name.startswith(_REPEATERS) and isinstance(step, int):
            own = rf"{step + 1}-\d+" if "repeat" in name else str(step)
            nodeid = re.sub(rf"\[{own}\]$|-{own}(?=\]$)|(?<=\[){own}-(?!.*-{own}\]$)", "", nodeid, count=1)
    return nodeid


def left_out(config: pytest.Config, collected: Sequence[pytest.Item], kept: Sequence[pytest.Item]) -> list[str]:
    """Apart from what the project's own addopts never select."""
    if len(kept) >= len(collected):
        return []
    chosen, is_standing = set(kept), _standing_exclusion(config.getini("addopts"))
    return sorted({plain_id(item) for item in collected if item not in chosen and not is_standing(item)})


def scope_of(config: pytest.Config, some_left_out: bool) -> Scope:
    option, standing = config.option, config.getini("addopts")
    # --lf can skip whole files without deselecting anything.
    if any("::" in argument for argument in config.args) or getattr(option, "lf", False):
        return "narrowed"
    if not some_left_out:
        return "whole"
    asked = [option.keyword, option.markexpr, *(getattr(option, "deselect", None) or ())]
    is_asked = any(value and value not in _values(standing, "-k", "-m", "--deselect") for value in asked)
    is_sharded = (
        any(getattr(option, name, None) for name in (*_SHARDING_OPTIONS, "stepwise"))
        or getattr(option, "num_shards", 1) > 1
    )
    hooks = config.pluginmanager.hook.pytest_collection_modifyitems.get_hookimpls()
    is_by_conftest = any(hook.plugin_name.endswith("conftest.py") for hook in hooks)
    return "filtered" if is_by_conftest and not (is_asked or is_sharded) else "selected"


def is_by_path(config: pytest.Config) -> bool:
    standing = config.getini("addopts")
    named = config.args if config.args_source != pytest.Config.ArgsSource.TESTPATHS else []
    ignored = [*(config.getoption("ignore", None) or ()), *(config.getoption("ignore_glob", None) or ())]
    whole = {
        config.rootpath,
        *(config.rootpath / path for path in config.getini("testpaths")[:1] if not config.getini("testpaths")[1:]),
    }
    return any(path not in standing and config.invocation_params.dir / path not in whole for path in named) or any(
        path not in _values(standing, "--ignore", "--ignore-glob") for path in ignored
    )


def _values(arguments: list[str], *flags: str) -> list[str]:
    found = []
    for argument, following in zip(arguments, [*arguments[1:], ""], strict=False):
        for flag in flags:
            if argument == flag:
                found.append(following)
            elif argument.startswith(f"{flag}=" if flag.startswith("--") else flag):
                found.append(argument.removeprefix(flag).removeprefix("="))
    return found


def _standing_exclusion(addopts: list[str]) -> Callable[[pytest.Item], bool]:
    prefixes = tuple(_values(addopts, "--deselect"))
    selected: list[Callable[[pytest.Item], bool]] = []
    # pytest has no public way to apply an expression. If this one goes, those tests count as left out.
    with suppress(Exception):
        from _pytest import mark

        private: Any = mark
        for text in filter(None, _values(addopts, "-k")[-1:]):
            by_name = private.Expression.compile(text)
            selected.append(lambda item: by_name.evaluate(private.KeywordMatcher.from_item(item)))  # noqa: B023
        for text in filter(None, _values(addopts, "-m")[-1:]):
            by_mark = private.Expression.compile(text)
            selected.append(lambda item: by_mark.evaluate(_marks(private.MarkMatcher, item)))  # noqa: B023
    return lambda item: item.nodeid.startswith(prefixes) or not all(selects(item) for selects in selected)


def _marks(matcher: Any, item: pytest.Item) -> Any:
    return matcher.from_item(item) if hasattr(matcher, "from_item") else matcher.from_markers(item.iter_markers())
