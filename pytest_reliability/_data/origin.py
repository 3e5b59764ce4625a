"""Where failure data came from."""

from collections.abc import Mapping
from dataclasses import dataclass, field
from datetime import datetime
from typing import TYPE_CHECKING

from .recorded import Recorded


@dataclass(frozen=True, kw_only=True)
class Origin:
    """Where failure data came from, and how they were read. Every output shows it.

    Attributes:
        name: What to call the source.
        notes: Sentences on how the input was understood.
        set_aside: For each rule that left something out, how many.
        doubts: Sentences on why the data may be incomplete or stale, each with its remedy. Any of them stops a gate.
        start: Where the axis is calendar days, the moment of day 0.
        lists_only_fixed: The source learns of a fault only from its fix, so it cannot tell how many are open.

    >>> Origin(name="log.txt", doubts=("The last line is cut off. Copy the file again.",)).name
    'log.txt'
    """

    name: str = "the given data"
    notes: tuple[str, ...] = ()
    set_aside: Mapping[str, int] = field(default_factory=dict)
    doubts: tuple[str, ...] = ()
    start: datetime | None = None
    lists_only_fixed: bool = False
    _recorded: Recorded = field(default_factory=Recorded, repr=False, compare=False)

    if not TYPE_CHECKING:

        def __getattr__(self, name: str) -> object:
            # Users' programs may read the fields of `FailureData.recorded` here. Hidden from mypy, so that ours cannot.
            if name in Recorded.__dataclass_fields__:
                return getattr(self._recorded, name)
            raise AttributeError(name)
