"""Declaring a setting once, so that its check, its flag and its help cannot drift apart."""

import dataclasses
from collections.abc import Mapping
from typing import Any

from pytest_reliability._base.errors import ReliabilityError, suggest
from pytest_reliability._base.text import excerpt

from .values import Check


def setting(check: Check, group: str, metavar: str, help: str, default: Any = None) -> Any:
    metadata = {"check": check, "group": group, "metavar": metavar, "help": help}
    if default == {}:
        return dataclasses.field(default_factory=dict, hash=False, metadata=metadata)
    return dataclasses.field(default=default, metadata=metadata)


def key_of(name: str) -> str:
    return name.replace("_", "-")


def checked(schema: type, given: Mapping[str, Any], place: str) -> dict[str, Any]:
    """The given values by field name, each checked. `place` says where they came from."""
    fields = {key_of(field.name): field for field in dataclasses.fields(schema)}
    result = {}
    for name, value in given.items():
        field = fields.get(key_of(name))
        if field is None:
            raise ReliabilityError(f"{place}: unknown setting '{name}'. {suggest(key_of(name), fields)}")
        if value is None:
            continue
        try:
            result[field.name] = field.metadata["check"](value)
        except ReliabilityError as within:
            raise ReliabilityError(f"{place}: {within}") from None
        except ValueError as expected:
            shown = excerpt(repr(value), 60)
            raise ReliabilityError(f"{place}: {key_of(name)} is {shown}, but must be {expected}.") from None
    return result
