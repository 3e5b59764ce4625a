"""When a test stops, and the exact chance that it stops by accepting."""

import math
from dataclasses import dataclass
from typing import NamedTuple

import numpy as np
from scipy.special import gammainc

from pytest_reliability._data.failure_data import Array

from .laws import Law


@dataclass(frozen=True)
class Rule:
    """Run for `length`, and accept on at most `max_failures` with at most `max_damage` in all.

    A sequential rule may stop sooner. With k failures it accepts on reaching
    `accept_at[k]`, and it rejects if the k-th failure comes by `reject_by[k]`.
    """

    length: float
    max_failures: int
    max_damage: float | None = None
    accept_at: tuple[float, ...] = ()
    reject_by: tuple[float, ...] = ()

    def accepts_at(self, failures: int) -> float:
        if failures > self.max_failures:
            return math.inf
        return self.accept_at[failures] if self.accept_at else self.length

    def rejects(self, failures: int, place: float) -> bool:
        return failures > self.max_failures or bool(self.reject_by and place <= self.reject_by[failures])


class Chances(NamedTuple):
    accepted: float
    rejected: float  # kept apart, since 1 − accepted loses a tiny risk
    mean_length: float | None = None  # of a sequential test


def chances(law: Law, rule: Rule, rate: float, mean_damage: float | None = None) -> Chances:
    """P(accept) = Σ P(i failures)·GammaCDF(max_damage; i, mean_damage), for i up to max_failures."""
    if rule.accept_at:
        return _sequential(law, rule, rate)
    if rule.max_damage is None or mean_damage is None:
        counts = rule.max_failures, rule.length, rate
        return Chances(float(law.at_most(*counts)), float(law.more_than(*counts)))
    tolerable = within_damage(rule.max_failures, np.array(rule.max_damage), mean_damage)
    accepted = float(law.exactly(np.arange(rule.max_failures + 1), rule.length, rate) @ tolerable)
    return Chances(accepted, 1 - accepted)


def within_damage(max_failures: int, limits: Array, mean_damage: float) -> Array:
    """For each limit, the chance that 0, 1, 2… failures stay within it."""
    failures = np.arange(max_failures + 1)
    return np.where(failures > 0, gammainc(np.maximum(failures, 1), limits[..., None] / mean_damage), 1)


def _sequential(law: Law, rule: Rule, rate: float) -> Chances:
    """Carries the distribution of the failures so far from one corner of the boundaries to the next."""
    accept_at, reject_by = np.array(rule.accept_at), np.append(rule.reject_by, np.inf)
    corners = np.unique(np.concatenate([accept_at, reject_by]))
    running, fewest, reached = np.ones(1), 0, 0.0
    accepted = rejected = failures = 0.0
    for corner in corners[(corners > 0) & (corners <= rule.length)]:
        fatal = int(np.searchsorted(reject_by, corner))
        room = np.arange(fatal - fewest)
        lost = float(running @ law.more_than(room[::-1][: len(running)], corner - reached, rate))
        running = np.convolve(running, law.exactly(room, corner - reached, rate))[: len(room)]
        done = int(np.searchsorted(accept_at, corner, side="right")) - fewest
        accepted, rejected = accepted + running[:done].sum(), rejected + lost
        failures += lost * fatal + float(running[:done] @ (fewest + room[:done]))
        running, fewest, reached = running[done:], fewest + done, corner
        if not len(running):
            break
    # Wald's identity: the mean failures are the rate times the mean length.
    return Chances(float(accepted), rejected, float(failures / rate))
