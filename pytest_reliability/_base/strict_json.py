"""Values as strict JSON."""

import dataclasses
import math
from collections.abc import Mapping
from datetime import date
from functools import cache
from typing import Any


def plain(value: Any) -> Any:
    """A dataclass becomes its public fields and properties. A number that is not finite becomes None."""
    if value is None or isinstance(value, str | int):
        return value
    if isinstance(value, float):
        return float(value) if math.isfinite(value) else None
    if isinstance(value, date):
        return value.isoformat()
    if isinstance(value, Mapping):
        return {str(key): plain(item) for key, item in value.items()}
    if isinstance(value, list | tuple):
        return [plain(item) for item in value]
    if hasattr(value, "item"):  # one of numpy's numbers
        return plain(value.item())
    return {name: plain(getattr(value, name)) for name in _public_names(type(value))}  # type: ignore[arg-type]


@cache
def _public_names(kind: type) -> list[str]:
    properties = [name for name, member in vars(kind).items() if isinstance(member, property)]
    return [name for name in (*(field.name for field in dataclasses.fields(kind)), *properties) if name[0] != "_"]
