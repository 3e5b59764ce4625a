"""Finding the highest point of a function of a few coordinates: a scan, then Newton's method.

The function takes many points at once, so the Python loop runs a few times and numpy does the rest.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cache, cached_property
from itertools import combinations

import numpy as np

from pytest_reliability._data.failure_data import Array

Objective = Callable[[Array], Array]  # points, one to a row, to a value each; -inf where there is none

_STENCIL_STEP = 1e-3
_LONGEST_STEP = 2.5
_TRUSTED_STEP = 0.25
_TOLERANCE = 1e-6
_MOST_STEPS = 150
# Lengths tried along the steep directions and along the flattest. Long ones reach a far edge in few steps.
_LENGTHS = np.array(
    [[1, 1], [1, 2], [1, 4], [1, 0.4], [1, 0.1], [2, 2], [0.5, 0.5], [0.15, 0.15], [0.02, 0.02]], dtype=float
)


@dataclass(frozen=True)
class Axis:
    """One coordinate: where to scan, and how far the search may go."""

    scan: tuple[float, float, int]
    low: float
    high: float


@dataclass(frozen=True)
class Peak:
    point: Array
    value: float
    settled: bool = True  # False if the value was still rising steeply when the search had to stop


@dataclass(frozen=True)
class Space:
    axes: tuple[Axis, ...]

    @cached_property
    def low(self) -> Array:
        return np.array([axis.low for axis in self.axes], dtype=float)

    @cached_property
    def high(self) -> Array:
        return np.array([axis.high for axis in self.axes], dtype=float)

    @cached_property
    def grid(self) -> Array:
        lines = np.meshgrid(*(np.linspace(*axis.scan) for axis in self.axes), indexing="ij")
        return np.stack([line.ravel() for line in lines], axis=1)

    @cached_property
    def neighbours(self) -> np.ndarray:
        """For each grid point, the indices of the points around it."""
        shape = np.array([axis.scan[2] for axis in self.axes])
        cells = np.indices(tuple(shape)).reshape(len(shape), -1)
        offsets = np.indices((3,) * len(shape)).reshape(len(shape), -1) - 1
        around = np.clip(cells[:, :, None] + offsets[:, None, :], 0, (shape - 1)[:, None, None])
        return np.asarray(np.ravel_multi_index(tuple(around), tuple(shape)))


def maximise(objective: Objective, space: Space, rough: Objective | None = None, starts: int = 3) -> Peak:
    """`rough` is a cheap stand-in for the objective, good enough to choose where to start."""
    if not space.axes:
        return Peak(np.empty(0), float(objective(np.empty((1, 0)))[0]))
    heights = (rough or objective)(space.grid)
    hills = np.flatnonzero(heights >= heights[space.neighbours].max(axis=1))
    hills = hills[np.argsort(-heights[hills], kind="stable")[:starts]]
    peaks = [_climb(objective, space, space.grid[hills[0]])]
    for hill in hills[1:]:
        if heights[hill] > heights[hills[0]] - starts or not np.isfinite(peaks[0].value):
            peaks.append(_climb(objective, space, space.grid[hill]))
    return _off_the_plateau(objective, space, max(peaks, key=lambda peak: peak.value))


def _off_the_plateau(objective: Objective, space: Space, peak: Peak) -> Peak:
    """Far out, the slope is too faint to feel. Look back along the way for anything higher."""
    for index, axis in enumerate(space.axes):
        edge = min(max(peak.point[index], axis.scan[0]), axis.scan[1])
        if abs(edge - peak.point[index]) > 2:
            points = np.tile(peak.point, (5, 1))
            points[:, index] = edge + np.sign(peak.point[index] - edge) * np.array([-1.0, 1, 3, 5, 7])
            values = objective(points.clip(space.low, space.high))
            if values.max() > peak.value + _TOLERANCE:
                peak = _climb(objective, space, points[values.argmax()].clip(space.low, space.high))
    return peak


def _climb(objective: Objective, space: Space, point: Array) -> Peak:
    size = len(point)
    offsets, weights = _stencil(size)
    best, trusting = Peak(point, -np.inf, settled=False), True
    for _ in range(_MOST_STEPS):
        values = objective(point + offsets)
        if values[0] < best.value:
            point, trusting = best.point, False
            continue
        best = Peak(point, float(values[0]), settled=False)
        if not np.isfinite(values.sum()):
            return best
        derivatives = weights @ (values - values[0])
        slope, curvature = derivatives[:size], derivatives[size:].reshape(size, size)
        blocked = np.where(slope > 0, point >= space.high, point <= space.low)
        settled = True
        if blocked.any():
            settled = bool(np.abs(slope[blocked]).max() < 0.1)
            slope = np.where(blocked, 0, slope)
            curvature = np.where(blocked | blocked[:, None], 0, curvature) - 1e12 * np.diag(blocked)
        bends, directions = np.linalg.eigh(curvature)
        rises = slope @ directions
        moves = (rises / np.maximum(np.abs(bends), 1e-9)).clip(-_LONGEST_STEP, _LONGEST_STEP)
        longest, step = np.abs(moves).max(), directions @ moves
        if rises @ moves < _TOLERANCE:
            last = (point + step).clip(space.low, space.high) if longest < 0.01 else point
            return Peak(last, best.value, settled)
        if trusting and longest < _TRUSTED_STEP and bends[-1] < 0:
            point = (point + step).clip(space.low, space.high)
            continue
        flattest = directions[:, -1] * moves[-1]
        tried = (point + _LENGTHS @ np.array([step - flattest, flattest])).clip(space.low, space.high)
        values = objective(tried)
        if not values.max() > best.value + _TOLERANCE / 10:
            return Peak(point, best.value, settled)
        point, trusting = tried[values.argmax()], True
    return best


@cache
def _stencil(size: int) -> tuple[Array, Array]:
    """Offsets around a point, and the weights that turn the values there into slope and curvature."""
    unit = np.eye(size)
    pairs = list(combinations(range(size), 2))
    half = np.array([*unit, *(unit[i] + unit[j] for i, j in pairs)])
    offsets = np.vstack([np.zeros(size), half, -half])
    picks = np.eye(len(offsets))
    ahead, behind = picks[1 : len(half) + 1], picks[len(half) + 1 :]
    second = ahead + behind
    curvature = np.zeros((size, size, len(offsets)))
    curvature[range(size), range(size)] = second[:size]
    for row, (i, j) in enumerate(pairs, size):
        curvature[i, j] = curvature[j, i] = (second[row] - second[i] - second[j]) / 2
    slope = (ahead - behind)[:size] / (2 * _STENCIL_STEP)
    return offsets * _STENCIL_STEP, np.vstack([slope, curvature.reshape(size * size, -1) / _STENCIL_STEP**2])


def finite_or_lowest(values: Array) -> Array:
    return np.where(np.isfinite(values), values, -np.inf)


def in_blocks(objective: Objective, width: int) -> Objective:
    """The same function, taking few enough points at a time that `width` values for each stay in cache."""
    rows = max(1, 20_000 // max(width, 1))
    return lambda points: np.concatenate([objective(points[i : i + rows]) for i in range(0, len(points), rows)])
