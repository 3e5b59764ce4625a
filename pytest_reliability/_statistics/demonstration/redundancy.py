"""Several implementations of one function, run on the same inputs."""

import math
from collections import Counter
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from functools import reduce

import numpy as np

from pytest_reliability._base.words import count, percent

from .laws import Binomial

_SIGNIFICANT = 0.05


@dataclass(frozen=True)
class Implementation:
    name: str
    failures: int
    failure_rate: float


@dataclass(frozen=True)
class Compared:
    observed: float
    if_independent: float


@dataclass(frozen=True)
class Votes:
    """The inputs on which this many implementations failed."""

    failed: int
    masked: int  # the majority was right
    lost: int


@dataclass(frozen=True)
class Redundancy:
    inputs: int
    inputs_left_out: int  # not run on every implementation
    implementations: tuple[Implementation, ...]
    inputs_by_failures: tuple[Compared, ...]  # on which 0, 1, 2… implementations failed
    votes: tuple[Votes, ...]
    together: Compared  # inputs on which two or more failed
    z: float | None  # Knight and Leveson's
    p_value: float  # the exact binomial tail
    majority_vote: Compared  # failure rates
    recovery_block: Compared
    catch_rate: float

    @property
    def sentence(self) -> str:
        seen = (
            f"Two or more implementations failed on {self.together.observed:,.0f} of {count(self.inputs, 'inputs')}; "
            f"independent ones would on about {self.together.if_independent:.3g}."
        )
        if self.p_value >= _SIGNIFICANT:
            return f"{seen} Chance can explain that, which does not prove them independent."
        odds = percent(self.p_value, 2)
        return f"{seen} They fail together more than chance allows: it would give as many {odds} of the time."


def compare(results: Mapping[str, Mapping[str, bool]], catch_rate: float) -> Redundancy | None:
    """Knight and Leveson's z = (X − nP)/√(nP(1 − P)), with P the chance that independent versions fail together.

    `results` says, for each input, which implementations failed. None without two to compare.
    """
    sets = Counter(frozenset(row) for row in results.values() if len(row) > 1)
    if not sets:
        return None
    usual = sets.most_common(1)[0][0]
    rows = [row for row in results.values() if row.keys() == usual]
    names = list(rows[0])
    failed = np.array([[row[name] for name in names] for row in rows])
    inputs, rates = len(rows), failed.mean(axis=0)
    observed = np.bincount(failed.sum(axis=1), minlength=len(names) + 1)
    expected = reduce(np.convolve, ([1 - rate, rate] for rate in rates), np.ones(1))
    together, joint = int(observed[2:].sum()), min(float(expected[2:].sum()), 1)
    half = math.ceil(len(names) / 2)
    return Redundancy(
        inputs=inputs,
        inputs_left_out=len(results) - inputs,
        implementations=tuple(
            Implementation(name, int(failures), float(failures / inputs))
            for name, failures in zip(names, failed.sum(axis=0), strict=True)
        ),
        inputs_by_failures=tuple(Compared(int(n), float(p * inputs)) for n, p in zip(observed, expected, strict=True)),
        votes=tuple(Votes(k, n * (k < half), n * (k >= half)) for k, n in enumerate(observed.tolist())),
        together=Compared(together, inputs * joint),
        z=(together - inputs * joint) / math.sqrt(inputs * joint * (1 - joint)) if 0 < joint < 1 else None,
        p_value=float(Binomial().more_than(together - 1, inputs, joint)) if together else 1.0,
        majority_vote=Compared(float(observed[half:].sum() / inputs), float(expected[half:].sum())),
        recovery_block=Compared(
            _block_failure(failed.cumprod(axis=1).mean(axis=0).tolist(), catch_rate),
            _block_failure(rates.cumprod().tolist(), catch_rate),
        ),
        catch_rate=catch_rate,
    )


def _block_failure(first_few_fail: Sequence[float], caught: float) -> float:
    """A wrong result slips past the check at some stage, or every version fails and is caught."""
    slips = sum(share * caught**stage * (1 - caught) for stage, share in enumerate(first_few_fail))
    return slips + first_few_fail[-1] * caught ** len(first_few_fail)
