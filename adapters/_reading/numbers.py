"""Columns of numbers, with the decimal mark settled from the whole file."""

import math
import re
import unicodedata

import numpy as np
from numpy.typing import NDArray

from pytest_reliability.sources import folded

from .columns import COVARIATE, Columns
from .vocabulary import NUMERIC, words

Array = NDArray[np.float64]
_SPACING = re.compile(r"(?<=\d)[ '’\u00a0\u202f\u2009](?=\d{3}(?!\d))|^['+]")
_GROUPED = {mark: re.compile(rf"-?[1-9]\d{{0,2}}(?:{re.escape(mark)}\d{{3}})+") for mark in ".,"}
_PLAIN = re.compile(r"-?(?:\d+\.?\d*|\.\d+)(?:[eE][-+]?\d+)?")
_OTHER = {".": ",", ",": "."}
_WHOLE = ("count", "cumulative", "number")
_YES, _NO = words("true|yes|y|failed|fail"), words("false|no|n|passed|pass")


class Numbers:
    def __init__(self, columns: Columns, decimal: str | None) -> None:
        self._columns = columns
        self._mark = {"point": ".", "comma": ","}[decimal] if decimal else _evident_mark(columns)

    def read(self, role: str, empty: float | None = None) -> Array:
        """`empty` stands in for an empty cell, which is otherwise refused."""
        columns = self._columns
        values = np.array(
            [
                empty if not cell and empty is not None else self._value(role, index)
                for index, cell in enumerate(columns.cells[role])
            ]
        )
        for index in np.flatnonzero(values < 0)[:1]:
            raise columns.refusal(role, index, "is negative. Correct it, or remove the row.")
        for index in np.flatnonzero(values % 1 if role in _WHOLE else ())[:1]:
            raise columns.refusal(
                role, index, "is not a whole number. Correct it, or name the right column with --columns."
            )
        return values

    def _value(self, role: str, index: int) -> float:
        cell = _SPACING.sub("", unicodedata.normalize("NFKC", self._columns.cells[role][index])).replace("−", "-")
        if role == "failed" and folded(cell) in _YES | _NO:
            return float(folded(cell) in _YES)
        mark = self._mark or self._only_reading(role, index, cell)
        whole, point, fraction = cell.partition(mark)
        if _GROUPED[_OTHER[mark]].fullmatch(whole):
            whole = whole.replace(_OTHER[mark], "")
        text = f"{whole}.{fraction}" if point else whole
        if _OTHER[mark] in whole or not _PLAIN.fullmatch(text) or not math.fabs(float(text)) < 1e100:
            raise self._columns.refusal(role, index, "is not a number. Correct it, or remove the row.")
        return float(text)

    def _only_reading(self, role: str, index: int, cell: str) -> str:
        """Nothing in the file settles it, and 1,234 could be either. A point is decimal except among semicolons."""
        mark = "," if "," in cell else "."
        if not _GROUPED[mark].fullmatch(cell):
            return "."
        if role in _WHOLE and not cell.endswith("000"):
            return _OTHER[mark]
        if mark == "." and self._columns.separator != ";":
            return "."
        raise self._columns.refusal(
            role,
            index,
            "could have a decimal mark or a thousands mark. Give --decimal point or --decimal comma.",
        )


def _evident_mark(columns: Columns) -> str | None:
    for role in (*NUMERIC, *(role for role in columns.cells if role.startswith(COVARIATE))):
        for cell in columns.cells.get(role, ()):
            marks = [char for char in cell if char in ".,"]
            if not marks or not re.fullmatch(r"[-+\d.,eE '’\u00a0\u202f]+", cell):
                continue
            if not _GROUPED[marks[-1]].fullmatch(cell):
                return marks[-1]
            if len(marks) > 1:
                return _OTHER[marks[-1]]
    return None
