"""Limiting the analysis to one release: the `since` and `until` settings."""

import math
from dataclasses import replace
from datetime import UTC, datetime, timedelta

import numpy as np

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.words import count
from pytest_reliability._settings.keys import Settings

from .failure_data import FailureData
from .lookback import in_days

_DAY = timedelta(days=1)


def as_date(text: str, *, end_of_day: bool = False) -> datetime | None:
    """An ISO date or 'today', in UTC unless it gives a zone. None for anything else."""
    if text.lower() in ("today", "now"):
        return datetime.now(UTC)
    try:
        moment = datetime.fromisoformat(text) if text[4:5] == "-" else None
    except ValueError:
        return None
    if moment is None:
        return None
    moment = moment if moment.tzinfo else moment.replace(tzinfo=UTC)
    now = datetime.now(UTC)
    return min(moment + _DAY, now) if end_of_day and len(text) == 10 and moment < now else moment


def last_seen(data: FailureData) -> datetime | None:
    """When the observation ended. A repeated run adds no testing, but is still the latest news."""
    return data.recorded.runs[-1].finished if data.recorded.runs else data.date_at(data.end)


def windowed(data: FailureData, settings: Settings) -> FailureData:
    notes = []
    if settings.until is not None:
        whole, time = data, _place(data, "until", settings.until)
        data = data.until(time) if time <= data.end else _extended(data, time, settings.until)
        if whole.lookback and (moment := as_date(settings.until, end_of_day=True)):
            # The date may lie before the first fault or after the last, where the axis cannot place it.
            data = replace(data, lookback=whole.lookback.until(in_days(moment)))
        notes.append(f"The observation ends at {settings.until}.")
    if settings.since is not None:
        time = _place(data, "since", settings.since)
        if time >= data.end > 0:
            raise ReliabilityError(f"{data.origin.name} has nothing after {settings.since}. Give an earlier 'since'.")
        whole, data = data, data.since(min(time, data.end))
        skipped = whole.end - data.end
        # The axis starts a tick before the moment that was asked for.
        start = data.origin.start and data.origin.start + timedelta(milliseconds=1)
        start = as_date(settings.since) or start if data.recorded.runs else start
        where = f"on {start:%Y-%m-%d}" if start else f"after {count(skipped, data.unit)}"
        notes.append(f"The analysis starts {where}, leaving out {count(whole.faults - data.faults, 'faults')}.")
    return data.with_notes(*notes) if notes else data


def _place(data: FailureData, key: str, text: str) -> float:
    moment = as_date(text, end_of_day=key == "until")
    if moment is not None and key == "until" and moment > datetime.now(UTC):
        raise ReliabilityError(f"until is {text}, in the future. Time not yet observed is no evidence.")
    if moment is not None and data.recorded.runs:
        return max((run.end for run in data.recorded.runs if run.finished < moment), default=0)
    if moment is not None and data.origin.start is not None:
        # A tick earlier, so that a fault at the very moment falls on the later side.
        return max(0.0, (moment - data.origin.start - timedelta(microseconds=key == "since")) / _DAY)
    try:
        place = float(text)
    except ValueError:
        place = math.nan
    if not 0 <= place < math.inf:
        dated = data.origin.start or data.recorded.runs
        forms = f"a date such as 2026-03-01, {'a git tag, ' * (key == 'since')}or a place" if dated else "a place"
        raise ReliabilityError(
            f"{key} is '{text}', which means nothing for {data.origin.name}. "
            f"Give {forms} on its axis, from 0 to {data.end:g} {data.unit}."
        )
    return place


def _extended(data: FailureData, time: float, asked: str) -> FailureData:
    """The user says that the observation went on, with no further fault."""
    if data.recorded.runs:
        raise ReliabilityError(f"until is {asked}, but the recorded runs end at {data.end:g} {data.unit}.")
    if data.origin.start and time > (datetime.now(UTC) - data.origin.start) / _DAY + 1:
        raise ReliabilityError(
            f"until is {asked}: that many days from the start is in the future. Give a date, YYYY-MM-DD."
        )
    if data.counts is None:
        return replace(data, end=time)
    times, counts = np.append(data.times, time), np.append(data.counts, 0)
    return replace(data, times=times, counts=counts, effort=None, covariates={}, end=time)
