"""One distinct fault, as a source describes it."""

from dataclasses import dataclass
from datetime import datetime


@dataclass(frozen=True, kw_only=True, slots=True)
class Fault:
    """One distinct fault. A source gives what it knows; only `found` is required.

    Attributes:
        found, fixed: Places on the data's axis, in its unit. `found` is None for a fault from
            before the observation began, which is listed but not modelled.
        found_on, fixed_on: The same as moments, with a time zone.
        title, id, url: How people know it. The report links only to http and https addresses.
        is_open: None where the source does not say whether faults get fixed.
        component, severity: Free text. Faults are grouped by component.
        damage: What one failure costs, in any unit, for a demonstration test.
        location, message, tests: Where it struck, what it said, and the first few tests that it failed.
        strikes: How many times a test failed because of it.
        new: It was first seen in the latest run.
        regressed: It came back after a fix.
        flaky: It both failed and passed on the same code.
        known: Its test is marked as an expected failure.
        environments: Those in which its tests failed.
        in_progress: It has shown only on code that is not committed.
        introduced_on: When it came into the code.
        commits, files, why: For a fault that git shows: the full hashes of its fix, the source files that the fix
            changed, and why it was taken for one.

    >>> Fault(found=3.5, title="Totals are rounded twice", is_open=True).status
    'open'
    """

    found: float | None
    title: str = ""
    id: str = ""
    is_open: bool | None = None
    fixed: float | None = None
    found_on: datetime | None = None
    fixed_on: datetime | None = None
    component: str | None = None
    severity: str | None = None
    damage: float | None = None
    url: str | None = None
    location: str | None = None
    message: str | None = None
    tests: tuple[str, ...] = ()
    strikes: int = 1
    new: bool = False
    regressed: bool = False
    flaky: bool = False
    known: bool = False
    introduced_on: datetime | None = None
    commits: tuple[str, ...] = ()
    files: tuple[str, ...] = ()
    why: str | None = None
    environments: tuple[str, ...] = ()
    in_progress: bool = False

    @property
    def status(self) -> str:
        """One of new, open, regressed, known, flaky and fixed; or found, where `is_open` is None."""
        if self.flaky:
            return "flaky"
        if not self.is_open:
            return "found" if self.is_open is None else "fixed"
        return "known" if self.known else "regressed" if self.regressed else "new" if self.new else "open"
