"""Files with no header: CASRE's two forms, and a plain list of dates."""

from collections.abc import Sequence

from pytest_reliability import ReliabilityError

from .._reading.columns import Positions
from .._reading.dates import looks_like_date
from .._reading.grid import Row

_HIGHEST_SEVERITY = 9
_USUAL_COUNT = 100


def roles_of(name: str, rows: Sequence[Row]) -> tuple[Positions, str]:
    table = [cells[: max(i + 1 for i, cell in enumerate(cells) if cell)] for _, cells in rows]
    if looks_like_date(table[0][0]) and len(table[0]) == 1:
        return {"date": [0]}, "The file has no header."
    if looks_like_date(table[0][0]) and len(table[0]) == 2 and table[0][1].isdigit():
        return {"date": [0], "count": [1]}, "The file has no header."
    try:
        numbered, *others = zip(*([float(cell.replace(",", ".")) for cell in cells] for cells in table), strict=False)
    except ValueError:
        numbered, others = (), []
    if len(others) >= 2 and len(set(numbered)) == len(numbered) and all(n.is_integer() for n in numbered):
        second, third = others[:2]
        # CASRE's forms: period, count and length, or else failure, interval and severity.
        could_be_severity = len(others) == 2 and all(n.is_integer() and 1 <= n <= _HIGHEST_SEVERITY for n in third)
        whole = all(n.is_integer() for n in second)
        if could_be_severity and not whole:
            return {
                "number": [0],
                "interval": [1],
                "severity": [2],
            }, "The file has no header: it is in CASRE's form."
        if whole and (not could_be_severity or (len(set(third)) == 1 and max(second) <= _USUAL_COUNT)):
            note = (
                "The file has no header, and was taken for CASRE's period number, count and period length. "
                "If it lists times between failures, give --columns interval=2."
            )
            return {"number": [0], "count": [1], "length": [2]}, note
    last = min(len(table[0]), 2)
    raise ReliabilityError(
        f"{name} has no header, and its numbers could be times between failures, failure times or counts. "
        f"Say which, with --columns interval={last}, --columns time={last} or --columns count={last}"
        + (
            " --columns length=3."
            if len(table[0]) > 2
            else " (and --columns time=1 for the periods)."
            if last > 1
            else "."
        )
    )
