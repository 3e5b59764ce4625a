"""Every setting."""

from collections.abc import Mapping
from dataclasses import dataclass, replace
from pathlib import Path
from typing import Any, Self

from . import values
from .demonstration import Request
from .schema import checked, setting

DEFAULT_HISTORY = Path(".reliability", "history.db")
DEFAULT_HTML = Path("reliability-report.html")

HAZARD_NAMES = (
    "best geometric negative_binomial_2 discrete_weibull_2 discrete_weibull_3 s_distribution truncated_logistic "
    "ifr_salvia_bollinger ifr_generalised_salvia_bollinger"
).split()

_texts = values.ListOf(values.text)


def _hazard(value: Any) -> Any:
    return values.one_of(*HAZARD_NAMES)(str(value).replace("-", "_"))


def _request(value: Any) -> Request:
    return Request.of(values.table(value), "demonstration")


@dataclass(frozen=True, kw_only=True)
class Settings:
    """The settings in force, with underscores for hyphens. docs/settings.md describes each field.

    A source receives one. Its `options` then hold that source's own settings, checked and with their defaults.

    >>> Settings().confidence
    0.9
    """

    history: Path | None = setting(values.path, "history", "PATH", "the history of test runs")
    revision: str | None = setting(values.text, "recording", "NAME", "the revision under test, in place of git's")
    environment: str | None = setting(values.text, "recording", "NAME", "in place of the Python version and the system")
    implementations: str | None = setting(
        values.text, "recording", "NAME", "the test parameter that selects among redundant implementations"
    )

    axis: str = setting(
        values.one_of("executions", "runs", "seconds", "days"),
        "runs",
        "AXIS",
        "what measures testing: executions, runs, seconds or days",
        "executions",
    )
    fresh_inputs: bool = setting(
        values.switch, "runs", "", "every test draws fresh input, so repeats count as testing", False
    )
    closed_faults: tuple[str, ...] = setting(
        _texts, "runs", "ID", "a fault to treat as fixed because its tests are gone", ()
    )

    since: str | None = setting(
        values.moment, "source", "WHEN", "start at this date, git tag, named revision or place on the axis"
    )
    until: str | None = setting(values.moment, "source", "WHEN", "end the observation here; 'today' is allowed")
    unit: str | None = setting(values.text, "source", "NAME", "what a table's time is measured in, such as hours")
    labels: tuple[str, ...] = setting(_texts, "source", "LABEL", "a label that marks a ticket as a bug", ())
    types: tuple[str, ...] = setting(_texts, "source", "TYPE", "an issue type that marks a ticket as a bug", ())
    all_tickets: bool = setting(values.switch, "source", "", "count tickets of any type or label", False)
    closed_statuses: tuple[str, ...] = setting(_texts, "source", "STATUS", "a status of yours that means closed", ())
    milestone: str | None = setting(values.text, "source", "NAME", "only tickets of this milestone or version")
    snapshot: Path | None = setting(values.path, "source", "PATH", "save what a tracker sent, to report offline")
    ca_bundle: Path | None = setting(values.path, "source", "PATH", "certificates to trust for a tracker")

    options: Mapping[str, Any] = setting(values.options, "source", "NAME=VALUE", "a setting of the source's own", {})
    sources: Mapping[str, Mapping[str, Any]] = setting(values.tables, "tables", "", "each source's own settings", {})

    release: str | None = setting(values.version, "source", "NAME", "judge this release, by the bugs that affect it")
    releases: Path | None = setting(values.path, "source", "FILE", "a table of versions and their release dates")

    fix_commits: bool = setting(values.switch, "git", "", "read the project's git history beside its test runs", True)
    fix_pattern: str | None = setting(
        values.pattern, "git", "REGEX", "what a fix's message says, in place of our rules"
    )
    source_paths: tuple[str, ...] = setting(
        _texts, "git", "PATH", "a folder or glob that holds source; !PATH excludes", ()
    )
    count_commits: tuple[str, ...] = setting(
        values.ListOf(values.commit), "git", "HASH", "a commit to count as a fix", ()
    )
    ignore_commits: tuple[str, ...] = setting(
        values.ListOf(values.commit), "git", "HASH", "a commit that is no fix", ()
    )

    measure_code: bool | None = setting(
        values.switch, "git", "", "measure the complexity of Python files (default: only for git:PATH)"
    )
    coverage_file: Path | None = setting(values.path, "git", "PATH", "coverage.py's data (default: .coverage)")

    covariates: tuple[str, ...] = setting(_texts, "files", "COLUMN", "a column that holds one kind of effort", ())
    encoding: str | None = setting(values.text, "files", "NAME", "a file's text encoding, such as cp1251")
    sheet: str | None = setting(values.text, "files", "NAME", "the workbook sheet to read")
    columns: Mapping[str, str] | None = setting(
        values.pairs, "files", "ROLE=NAME", "what a column holds; NAME is its header or its number"
    )
    whole_export: bool = setting(values.switch, "files", "", "an export is whole, though it looks cut short", False)
    date_order: str | None = setting(
        values.one_of("dmy", "mdy", "ymd"), "files", "ORDER", "how to read 01/02/03: dmy, mdy or ymd"
    )
    decimal: str | None = setting(
        values.one_of("point", "comma"), "files", "MARK", "the decimal mark in a table: point or comma"
    )

    horizon: float | None = setting(
        values.positive, "analysis", "X", "how much further testing to forecast (default: a quarter of that done)"
    )
    escape_days: float = setting(
        values.days, "analysis", "N", "how far ahead escaped faults are counted (default 365)", 365
    )
    confidence: float = setting(values.confidence, "analysis", "C", "of ranges and targets (default 0.9)", 0.9)
    model: str | None = setting(values.text, "analysis", "NAME", "rely on this one model, not on all combined")
    phases: tuple[float, ...] = setting(
        values.ListOf(values.positive), "analysis", "TIME", "also analyse the phases before and after this time", ()
    )
    by_component: bool = setting(values.switch, "analysis", "", "also fit each component on its own", False)
    cost_of_testing: float | None = setting(values.positive, "analysis", "COST", "of one unit of testing")
    cost_before_release: float | None = setting(values.non_negative, "analysis", "COST", "of a fault found in testing")
    cost_after_release: float | None = setting(values.positive, "analysis", "COST", "of a fault found by users")
    catch_rate: float = setting(
        values.share, "analysis", "C", "share of wrong results a recovery block's check catches (default 0.9)", 0.9
    )

    growth: str | None = setting(
        values.one_of("best", "cramer-von-mises", "linear", "quadratic", "exponential"),
        "models",
        "NAME",
        "littlewood-verrall: linear, quadratic or exponential; or chosen as best, or by cramer-von-mises",
    )
    estimate: str | None = setting(
        values.one_of("joint", "predictive"), "models", "NAME", "littlewood-verrall: joint or predictive"
    )
    ahead: int | None = setting(values.counting, "models", "K", "littlewood(-verrall): predict this many failures on")
    error: str | None = setting(
        values.one_of("squared", "absolute"), "models", "NAME", "hypergeometric: squared or absolute"
    )
    effort: str | None = setting(
        values.one_of("fitted", "observed"), "models", "NAME", "testing-effort: fitted or observed"
    )
    hazard: str | None = setting(_hazard, "models", "NAME", "covariate: one of " + ", ".join(HAZARD_NAMES))
    effort_costs: Mapping[str, float] = setting(
        values.costs, "analysis", "COLUMN=COST", "of one unit of a covariate (default 1)", {}
    )
    effort_budget: float | None = setting(values.positive, "analysis", "COST", "to allocate among the covariates")
    faults_wanted: float | None = setting(values.positive, "analysis", "N", "to find the least budget for")

    max_residual_faults: float | None = setting(
        values.non_negative, "targets", "N", "at most this many faults not yet found"
    )
    max_escaped_faults: float | None = setting(
        values.non_negative, "targets", "N", "at most this many faults in today's code that will come to light"
    )
    max_new_faults: float | None = setting(values.non_negative, "targets", "N", "at most this many within the horizon")
    min_mtbf: float | None = setting(values.positive, "targets", "X", "at least this much testing per new fault")
    min_reliability: float | None = setting(
        values.probability, "targets", "R", "at least this chance of no new fault within the horizon"
    )
    max_open_faults: int | None = setting(values.whole, "targets", "N", "at most this many known, unfixed faults")
    max_age_days: float | None = setting(
        values.positive, "evidence", "DAYS", "older evidence is stale (default: 7 for test runs, else no limit)"
    )
    one_decision: bool = setting(
        values.switch, "evidence", "", "the gate is asked once, not every night, so a looser bound will do", False
    )
    min_runs: int = setting(values.whole, "evidence", "N", "a history of fewer runs is too little evidence", 1)
    demonstration: Request | None = setting(_request, "tables", "", "a demonstration test's plan")

    html: Path | None = setting(values.path, "output", "PATH", "write the HTML report here")
    json: Path | None = setting(values.path, "output", "PATH", "write the JSON here")
    markdown: Path | None = setting(values.path, "output", "PATH", "write a Markdown summary here")
    templates: Path | None = setting(values.path, "output", "DIR", "templates that override the report's own")

    def updated(self, given: Mapping[str, Any], place: str) -> Self:
        """With these values, each checked. `place` says in an error where they came from."""
        return replace(self, **checked(Settings, given, place))
