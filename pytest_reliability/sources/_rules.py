"""A ticket is not a fault: choosing those that are, and counting what each rule removed."""

from collections import Counter
from collections.abc import Callable, Iterator, Sequence
from dataclasses import replace
from datetime import UTC, datetime, time, timedelta
from functools import cache, lru_cache

import numpy as np

from pytest_reliability._base.dates import is_in_the_future
from pytest_reliability._base.errors import ReliabilityError, suggest
from pytest_reliability._base.text import excerpt, folded
from pytest_reliability._data import doubts
from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._data.fault import Fault
from pytest_reliability._data.origin import Origin
from pytest_reliability._settings.keys import Settings

from . import _terms as terms
from ._releases import one_release
from ._ticket import Ticket, TicketBatch

_DAY = timedelta(days=1)
_Rule = Callable[[Ticket], bool]


def ticket_data(batch: TicketBatch, settings: Settings) -> FailureData:
    """The bugs among these tickets, against days since the first.

    Pull requests, other kinds of ticket, duplicates and rejected reports are set aside and counted.
    The user's `labels`, `types`, `all-tickets`, `milestone` and `release` apply.
    Tickets with no bug among them raise a doubt.

    >>> from pytest_reliability.sources import iso_moment
    >>> kinds = {"1": "Bug", "2": "Story", "4": "Bug"}
    >>> tickets = [Ticket(key=n, type=kind, created=iso_moment(f"2026-03-0{n}T10:00")) for n, kind in kinds.items()]
    >>> data = ticket_data(TicketBatch(name="my tracker", tickets=tickets), Settings())
    >>> data.faults, data.end, dict(data.origin.set_aside)
    (2, 3.0, {'tickets that are not bugs': 1})
    """
    # A ticket that comes twice, from overlapping pages or joined exports, counts once.
    distinct = list(
        {(ticket.key or index, ticket.created): ticket for index, ticket in enumerate(batch.tickets)}.values()
    )
    if closed := set(map(folded, settings.closed_statuses)):
        distinct = [replace(t, is_open=False) if folded(t.status) in closed else t for t in distinct]
    is_bug, how = _bug_rule(batch, distinct, settings)
    rejects = _dismissed_as(cache(terms.is_rejection))
    rules: dict[str, _Rule] = {
        "pull requests": lambda ticket: ticket.is_pull_request,
        "tickets of other milestones": _milestone_rule(batch, distinct, settings),
        "tickets that are not bugs": lambda ticket: not is_bug(ticket),
        "duplicates": _dismissed_as(cache(terms.is_duplicate)),
        "rejected reports": lambda ticket: (
            rejects(ticket) or (not ticket.is_open and terms.is_rejecting_resolution(ticket.resolution))
        ),
    }
    set_aside = Counter({"repeated rows": len(batch.tickets) - len(distinct)})
    bugs = []
    for ticket in distinct:
        if rule := next((name for name, removes in rules.items() if removes(ticket)), None):
            set_aside[rule] += 1
        else:
            bugs.append(ticket)
    bugs.sort(key=lambda ticket: (ticket.created, ticket.key))
    dates = [date for ticket in distinct for date in (ticket.created, ticket.closed, ticket.updated) if date]
    last = max([*dates, *filter(None, [batch.fetched])], default=datetime.now(UTC))
    all_doubts = (*batch.doubts, *_doubts(distinct, bugs, last))
    release = one_release(batch, bugs, last, settings) if settings.release and bugs else None
    if release:
        bugs, set_aside, how = release.bugs, set_aside + release.set_aside, " ".join([how, *release.notes])
    start = bugs[0].created if bugs else last
    origin = Origin(
        name=batch.name,
        notes=(*batch.notes, how, *_notes(batch, bugs, last)),
        set_aside=+set_aside,
        doubts=all_doubts,
        start=start,
    )
    if bugs and not batch.fetched and all(ticket.created.time() == time() for ticket in distinct):
        data = _daily(bugs, start, last, origin)
    else:
        data = _timed(bugs, start, last, origin)
    return replace(data, lookback=release.history) if release else data


def _timed(bugs: Sequence[Ticket], start: datetime, last: datetime, origin: Origin) -> FailureData:
    faults = tuple(_fault(bug, lambda moment: (moment - start) / _DAY) for bug in bugs)
    times = [fault.found or 0 for fault in faults]
    return FailureData.from_times(times, (last - start) / _DAY, unit="days", details=faults, origin=origin)


def _daily(bugs: Sequence[Ticket], start: datetime, last: datetime, origin: Origin) -> FailureData:
    """Dates without a time of day are counts, not failures that all struck at midnight."""
    faults = tuple(_fault(bug, lambda moment: (moment - start).days + 1.0) for bug in bugs)
    counts = np.bincount([int(fault.found or 0) for fault in faults], minlength=(last - start).days + 2)[1:]
    return FailureData.from_counts(counts, unit="days", details=faults, origin=origin)


def _fault(ticket: Ticket, place: Callable[[datetime], float]) -> Fault:
    fixed_on = max(ticket.closed, ticket.created) if ticket.closed and not ticket.is_open else None
    component, severity = _sorted_under(ticket.component, ticket.severity, tuple(ticket.labels))
    return Fault(
        found=place(ticket.created),
        title=excerpt(ticket.title, 200),
        id=excerpt(ticket.key, 60),
        is_open=ticket.is_open,
        fixed=place(fixed_on) if fixed_on else None,
        found_on=ticket.created,
        fixed_on=fixed_on,
        component=component,
        severity=severity,
        damage=ticket.damage,
        url=excerpt(ticket.url, 1000) or None,
    )


@lru_cache(4096)
def _sorted_under(component: str, severity: str, labels: tuple[str, ...]) -> tuple[str | None, str | None]:
    return (
        excerpt(component or terms.component_in(labels), 80) or None,
        excerpt(severity or terms.severity_in(labels), 40) or None,
    )


def _dismissed_as(means: Callable[[str], bool]) -> _Rule:
    """Nothing dismisses an open ticket: its resolution is stale, and its label is still a proposal."""
    return lambda ticket: not ticket.is_open and any(map(means, (ticket.resolution, ticket.status, *ticket.labels)))


def _bug_rule(batch: TicketBatch, tickets: Sequence[Ticket], settings: Settings) -> tuple[_Rule, str]:
    chosen = (settings.labels, settings.types) if settings.labels or settings.types else (batch.labels, batch.types)
    if settings.all_tickets:
        return lambda ticket: True, "Tickets of any type or label were counted."
    issues = [ticket for ticket in tickets if not ticket.is_pull_request]
    labels, types = (
        {label for t in issues for label in t.labels},
        set(filter(terms.is_type, {t.type for t in issues})),
    )
    if any(chosen):
        wanted_labels, wanted_types = (set(map(folded, names)) for names in chosen)
        labels, types = (
            {n for n in labels if folded(n) in wanted_labels},
            {n for n in types if folded(n) in wanted_types},
        )
    elif not labels and not types:
        return lambda ticket: True, "No ticket has a type or a label, so each was counted as a fault."
    else:
        labels, types = set(filter(terms.is_bug, labels)), set(filter(terms.is_bug, types))
    named = [
        f"{kind} '{excerpt(n, 40)}'" for kind, names in (("type", types), ("label", labels)) for n in sorted(names)
    ]
    unseen = [name for name in (*chosen[0], *chosen[1]) if folded(name) not in set(map(folded, labels | types))]
    how = f"Counted as bugs: {', '.join(named[:12])}." if named else "No type or label marks a bug."
    return (
        lambda ticket: ticket.type in types or not labels.isdisjoint(ticket.labels),
        how + "".join(f" No ticket has '{excerpt(name, 40)}'." for name in unseen),
    )


def _milestone_rule(batch: TicketBatch, tickets: Sequence[Ticket], settings: Settings) -> _Rule:
    wanted = settings.milestone or batch.milestone
    if wanted is None:
        return lambda ticket: False
    known = {name for ticket in tickets for name in ticket.milestones}
    matching = {name for name in known if name.casefold() in (wanted.casefold(), f"#{wanted}")}
    if not matching:
        hint = suggest(wanted, (excerpt(name, 40) for name in known)) if known else "Export that column too."
        raise ReliabilityError(f"No ticket in {batch.name} has the milestone or version '{wanted}'. {hint}")
    return lambda ticket: matching.isdisjoint(ticket.milestones)


def _notes(batch: TicketBatch, bugs: Sequence[Ticket], last: datetime) -> Iterator[str]:
    # A tracker's own word for "rejected" may be unknown to us, so show what was let through.
    resolutions = Counter(bug.resolution for bug in bugs if bug.resolution)
    if resolutions:
        listed = ", ".join(f"{excerpt(name, 40)} ({n:,})" for name, n in sorted(resolutions.items())[:12])
        yield f"Resolutions among the faults counted: {listed}."
    statuses = {bug.status for bug in bugs if bug.is_open and bug.status}
    if unknown := sorted(status for status in statuses if not terms.is_open_status(status)):
        listed = ", ".join(f"'{excerpt(status, 40)}'" for status in unknown[:12])
        yield f"Bugs with the status {listed} count as open. If one means closed, give --closed-statuses."
    if bugs:
        ending = "when the tracker was read" if batch.fetched else "the last date in the file"
        yield f"Time runs from the first bug, {bugs[0].created:%Y-%m-%d %H:%M}, to {last:%Y-%m-%d %H:%M}, {ending}."


def _doubts(tickets: Sequence[Ticket], bugs: Sequence[Ticket], last: datetime) -> Iterator[str]:
    if not tickets:
        yield doubts.NO_TICKETS
    elif not bugs:
        seen = Counter(name for ticket in tickets for name in (ticket.type, *ticket.labels) if name)
        listed = ", ".join(f"'{excerpt(name, 40)}'" for name, _ in seen.most_common(8))
        yield doubts.no_bugs(listed)
    if is_in_the_future(last):
        yield doubts.ticket_in_the_future(last)
