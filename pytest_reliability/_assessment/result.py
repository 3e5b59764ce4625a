"""The assessment. Its fields are the keys of the JSON, and what a report's template is given."""

from collections.abc import Callable
from dataclasses import dataclass, field
from typing import Any

from pytest_reliability._base.strict_json import plain
from pytest_reliability._data.fault import Fault
from pytest_reliability._statistics.demonstration.redundancy import Redundancy
from pytest_reliability._statistics.forecast.backtest import PastForecast

from .answers import Answers
from .covariates import Covariates
from .demonstration import Demonstration
from .escaped import Escaped
from .facts import Changes, DataSummary, Fixing
from .gate import Verdict
from .hot_spots import HotSpot, WhereToTest
from .models import Breakdown, ModelResult
from .overview import Overview
from .pace import FurtherTesting
from .ranges import Forecast, NewFaults, Range, Residual
from .series import Series
from .study import Study
from .targets import Target


@dataclass(frozen=True)
class TrendSummary:
    laplace_factor: float
    dispersion: float
    chance_limit: float  # a factor further from zero than this is more than chance
    direction: str
    since_peak: float  # the factor of what came after the peak


@dataclass(frozen=True)
class CheapestRelease(Range):
    """The further testing after which more would cost more than it saves."""

    likely: FurtherTesting | None


@dataclass(frozen=True, kw_only=True)
class Assessment:
    """What `assess` found. It is immutable, and docs/json.md describes each field.

    Each estimate has a `lower`, a `median` and an `upper`, any of which is None where the data set no bound.

    >>> from pytest_reliability import assess, load
    >>> assessment = assess(load("example:tohma"))
    >>> assessment.verdict, assessment.data.faults, assessment.to_dict()["schema"]
    ('no-targets', 481, 1)
    """

    schema: int = 1
    verdict: Verdict
    confidence: float
    one_decision: bool
    overview: Overview
    answers: Answers
    doubts: tuple[str, ...]
    targets: tuple[Target, ...]
    data: DataSummary
    forecast: NewFaults | None
    residual: Residual | None
    escaped: Escaped | None
    where_to_test: WhereToTest | None
    hot_spots: tuple[HotSpot, ...] | None = field(repr=False)
    failure_rate: Range | None
    mtbf: Range | None
    reliability: Forecast | None
    open_faults: int | None
    fixing: Fixing | None
    cheapest_release: CheapestRelease | None
    trend: TrendSummary | None
    changes: Changes | None
    backtest: tuple[PastForecast, ...]
    demonstration: Demonstration | None
    redundancy: Redundancy | None
    pinned_model: str | None
    study: Study | None
    covariates: Covariates | None
    models: tuple[ModelResult, ...] = field(repr=False)
    phases: Breakdown | None
    components: Breakdown | None
    faults: tuple[Fault, ...] = field(repr=False)
    problems: tuple[str, ...]
    # Only the HTML report needs the charts' curves, and they take as long as all the rest.
    _series: Callable[[], Series] = field(repr=False, compare=False)

    def to_dict(self) -> dict[str, Any]:
        """Strict JSON: no NaN and no Infinity."""
        return dict(plain(self))
