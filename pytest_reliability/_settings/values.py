"""The kinds of value that a setting can have. Each check raises ValueError with what it expected."""

import datetime
import math
import os
import re
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

Check = Callable[[Any], Any]


def _number(expected: str, accepts: Callable[[float], bool]) -> Callable[[Any], float]:
    def check(value: Any) -> float:
        try:
            parsed = math.nan if isinstance(value, bool) else float(value)
        except (TypeError, ValueError, OverflowError):
            parsed = math.nan
        if not (math.isfinite(parsed) and accepts(parsed)):
            raise ValueError(expected)
        return parsed

    return check


positive = _number("a number above 0", lambda x: x > 0)
non_negative = _number("a number, 0 or more", lambda x: x >= 0)
probability = _number("a number between 0 and 1, not a percentage", lambda x: 0 < x < 1)
share = _number("a number from 0 to 1", lambda x: 0 <= x <= 1)
confidence = _number("a number from 0.5 to 0.999, such as 0.9", lambda x: 0.5 <= x <= 0.999)
risk = _number("a number from 1e-9 to below 0.5, such as 0.1", lambda x: 1e-9 <= x < 0.5)
days = _number("a number of days from 1 to 3650", lambda x: 1 <= x <= 3650)
_whole = _number("a whole number, 0 or more", lambda x: x >= 0 and x.is_integer())


def whole(value: Any) -> int:
    return int(_whole(value))


def counting(value: Any) -> int:
    return int(_number("a whole number from 1 to 10,000", lambda x: 1 <= x <= 10_000 and x.is_integer())(value))


def text(value: Any) -> str:
    if isinstance(value, bool) or not isinstance(value, str | int) or not str(value).strip():
        raise ValueError("some text")
    return str(value).strip()


def version(value: Any) -> str:
    if isinstance(value, float):  # 2.10 would be read as 2.1
        raise ValueError('text, in quotes: "2.10"')
    return text(value)


def commit(value: Any) -> str:
    if not re.fullmatch(r"[0-9a-fA-F]{7,64}", text(value)):
        raise ValueError("a commit's hash, or its first seven digits at least")
    return text(value).lower()


def pattern(value: Any) -> str:
    try:
        re.compile(text(value))
    except re.error as error:
        raise ValueError(f"a regular expression ({error})") from None
    return str(value)


def switch(value: Any) -> bool:
    if not isinstance(value, bool):
        raise ValueError("true or false")
    return value


def path(value: Any) -> Path:
    if not isinstance(value, str | os.PathLike) or not str(value) or "\0" in str(value):
        raise ValueError("a path")
    return Path(value).expanduser()


def moment(value: Any) -> str:
    """A date, a tag or a place on the axis. Only the data can tell which it is."""
    if isinstance(value, datetime.date):
        return value.isoformat()
    return repr(value) if isinstance(value, float) else text(value)


def one_of(*choices: str) -> Check:
    def check(value: Any) -> str:
        if not isinstance(value, str) or value.lower() not in choices:
            raise ValueError("one of " + ", ".join(choices))
        return value.lower()

    return check


class ListOf:
    """A list; a single value stands for a list of one."""

    def __init__(self, item: Check) -> None:
        self._item = item

    def __call__(self, value: Any) -> tuple[Any, ...]:
        many = isinstance(value, Iterable) and not isinstance(value, str | Mapping)
        return tuple(self._item(item) for item in (value if many else [value]))


def table(value: Any) -> Mapping[str, Any]:
    if not isinstance(value, Mapping):
        raise ValueError("a table")
    return dict(value)


def pairs(value: Any) -> Mapping[str, str]:
    """A table, or a list of ROLE=NAME."""
    if isinstance(value, Mapping):
        return {text(role): text(name) for role, name in value.items()}
    items = [item.partition("=") for item in ListOf(text)(value)]
    if not all(role and name for role, _, name in items):
        raise ValueError("ROLE=NAME, such as count=Bugs")
    return {role.strip(): name.strip() for role, _, name in items}


def costs(value: Any) -> Mapping[str, float]:
    """A table, or a list of NAME=COST."""
    try:
        return {name: positive(cost) for name, cost in options(value).items()}
    except ValueError:
        raise ValueError("NAME=COST, with a cost above 0") from None


def tables(value: Any) -> Mapping[str, Mapping[str, Any]]:
    if not isinstance(value, Mapping) or not all(isinstance(inner, Mapping) for inner in value.values()):
        raise ValueError("a table for each source, such as [tool.pytest-reliability.sources.gitlab]")
    return {name: dict(inner) for name, inner in value.items()}


def options(value: Any) -> Mapping[str, Any]:
    """A table, or a list of NAME=VALUE."""
    try:
        return table(value) if isinstance(value, Mapping) else pairs(value)
    except ValueError:
        raise ValueError("NAME=VALUE") from None


def like(default: object) -> Check:
    """The check for a value of the same kind as this one. From the command line, every value comes as text."""
    if isinstance(default, bool):
        return lambda value: switch({"true": True, "false": False}.get(str(value).lower(), value))
    if isinstance(default, int):
        return lambda value: int(_number("a whole number", float.is_integer)(value))
    if isinstance(default, float):
        return _number("a number", math.isfinite)
    if isinstance(default, tuple | list):
        return lambda value: ListOf(text)(value.split(",") if isinstance(value, str) else value)
    return text
