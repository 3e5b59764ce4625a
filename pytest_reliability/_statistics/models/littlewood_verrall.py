"""Littlewood–Verrall: each interval's rate is Gamma(α, ψ(i)), so a fix probably helps, but may not."""

import math
from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pytest_reliability._data.failure_data import Array, FailureData
from pytest_reliability._statistics.fitting.result import Fit
from pytest_reliability._statistics.fitting.search import Axis

from .intervals import NO_MAXIMUM, Intervals, intervals_of, unsuitable
from .options import check_ahead, check_choice

# Coordinates: ln of ψ's geometric middle in mean intervals, and ln ln(ψ(n) / ψ(1)).
_LEVEL = Axis((-2, 6, 7), -12, 16)
_RISE = Axis((-2, 2.5, 7), -16, 3.5)


@dataclass(frozen=True)
class _Growth:
    """ψ(i) = β₁ + β₂·index(i), or the exponential of that."""

    index: Callable[[Array], Array]
    exponential: bool = False

    def log_psi(self, i: Array, n: int, points: Array) -> Array:
        first, last = self.index(np.array([1.0, n]))
        along, rise = (self.index(i) - first) / (last - first), np.exp(points[:, 1:])
        start = points[:, :1] - math.log(n) - rise / 2
        return np.asarray(start + (rise * along if self.exponential else np.log1p(np.expm1(rise) * along)))

    def betas(self, n: int, point: Array, end: float) -> dict[str, float]:
        ends = np.array([1.0, n])
        log_psi = self.log_psi(ends, n, point[None])[0] + math.log(end)
        values, (first, last) = log_psi if self.exponential else np.exp(log_psi), self.index(ends)
        slope = float(values[1] - values[0]) / (last - first)
        return {"beta1": values[0] - slope * first, "beta2": slope}


GROWTH = {
    "linear": _Growth(lambda i: i),
    "quadratic": _Growth(np.square),
    "exponential": _Growth(lambda i: i, exponential=True),
}


class LittlewoodVerrall:
    name = "littlewood-verrall"

    def fit(self, data: FailureData, growth: str = "best", estimate: str = "joint", ahead: int = 1) -> Fit:
        """`growth` names ψ, or how to choose it. `estimate` is "joint" or "predictive".

        The reliability is the Bayesian prediction for the interval that is `ahead` failures away.
        """
        check_choice("growth", growth, ("best", "cramer-von-mises", *GROWTH))
        check_choice("estimate", estimate, ("joint", "predictive"))
        check_ahead(ahead)
        if refusal := unsuitable(data, 3):
            return refusal
        names = [growth] if growth in GROWTH else GROWTH
        fits = [_fit(intervals_of(data), name, estimate == "joint", ahead) for name in names]
        if growth == "cramer-von-mises":
            return min((fit for _, fit in fits), key=lambda fit: fit.scores.get("cramer_von_mises", math.inf))
        return max(fits, key=lambda scored: scored[0])[1]


def _joint(x: Intervals, log_psi: Array) -> Array:
    """Σ ln[αψ^α/(x + ψ)^(α+1)], at the best α = n / Σ ln(1 + x/ψ) (Sandoh, 1990)."""
    n, terms = x.faults, np.log1p(x.lengths * np.exp(-log_psi))
    return np.asarray(n * np.log(n / terms.sum(axis=1)) - n - (log_psi + terms)[:, :-1].sum(axis=1))


def _predictive(x: Intervals, log_psi: Array) -> Array:
    """The product of the one-step predictive densities from the second interval on. It telescopes."""
    n, terms = x.faults, np.log1p(x.lengths * np.exp(-log_psi))
    densities = math.lgamma(n + 1) + 2 * np.log(terms[:, 0]) - (n + 1) * np.log(terms.sum(axis=1))
    # Times are shares of the observation, and there is one density fewer than there are faults.
    return np.asarray(densities - (log_psi + terms)[:, 1:-1].sum(axis=1) + math.log(x.data.end))


def _cramer_von_mises(x: Intervals, psi: Array) -> float:
    """1/(12n) + Σ (u₍ᵢ₎ − (2i − 1)/(2n))², of the predictive distribution at each interval from the second on."""
    eta = np.cumsum(np.log1p(x.lengths[:-1] / psi[: x.faults]))
    u = np.sort(1 - (eta[:-1] / eta[1:]) ** np.arange(2, x.faults + 1))
    return float(1 / (12 * len(u)) + np.sum((u - (np.arange(len(u)) + 0.5) / len(u)) ** 2))


def _fit(x: Intervals, name: str, joint: bool, ahead: int) -> tuple[float, Fit]:
    growth, n, end = GROWTH[name], x.faults, x.data.end
    score = _joint if joint else _predictive
    peak = x.best(lambda points: score(x, growth.log_psi(x.found + 1, n, points)), _LEVEL, _RISE)
    if not peak.settled:
        return -math.inf, NO_MAXIMUM
    psi = np.exp(growth.log_psi(np.arange(1.0, 4 * n + 1), n, peak.point[None])[0])
    eta = float(np.log1p(x.lengths / psi[: n + 1]).sum())
    coming = math.exp(growth.log_psi(np.array([n + ahead], dtype=float), n, peak.point[None])[0, 0])
    coming += x.lengths[-1] * (ahead == 1)
    # An interval's mean rate is α/ψ, so the curve gains one fault in each ψ/α.
    steps, counts = np.append(0, np.cumsum(psi * eta / n)), np.arange(4.0 * n + 1)
    return peak.value, Fit(
        status="converged",
        reason=f"With {name} growth, by {'joint' if joint else 'predictive'} likelihood. It has no finite total.",
        log_likelihood=peak.value if joint else None,
        parameters={"alpha": n / eta, **growth.betas(n, peak.point, end)},
        scores={"eta": eta, "cramer_von_mises": _cramer_von_mises(x, psi)}
        | ({} if joint else {"predictive_log_likelihood": peak.value}),
        mean_value=x.mean_value(
            lambda u: np.interp(u * steps[n], steps, counts),
            lambda u: (
                np.interp(steps[n] + u, steps, counts)
                - n
                + np.maximum(steps[n] + u - steps[-1], 0) * n / (eta * psi[-1])
            ),
        ),
        survival=lambda t: (eta / (eta + np.log1p(t / end / coming))) ** (n + 1),
    )
