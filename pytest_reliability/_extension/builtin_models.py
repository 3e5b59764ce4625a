"""The built-in models. They register through the same hook as anyone else's."""

from pytest_reliability._statistics.fitting.engine import Family
from pytest_reliability._statistics.fitting.result import Model
from pytest_reliability._statistics.models import intervals, least_squares, lifetimes, simple, truncated, two_rates
from pytest_reliability._statistics.models.covariate import Covariate
from pytest_reliability._statistics.models.effort import TestingEffort
from pytest_reliability._statistics.models.hypergeometric import Hypergeometric
from pytest_reliability._statistics.models.littlewood_verrall import LittlewoodVerrall

from .hooks import hookimpl


@hookimpl
def reliability_models() -> list[Model]:
    return [
        Family("exponential", simple.Exponential()),
        Family("modified-exponential", two_rates.ModifiedExponential()),
        Family("delayed-s", simple.DelayedS()),
        Family("inflection-s", truncated.InflectionS()),
        TestingEffort(),
        Family("musa-okumoto", simple.MusaOkumoto()),
        Family("testing-domain", two_rates.TestingDomain()),
        two_rates.ImperfectDebugging(),
        Family("gamma", lifetimes.Gamma()),
        Family("weibull", lifetimes.Weibull()),
        Family("lognormal", lifetimes.Lognormal()),
        Family("log-logistic", lifetimes.LogLogistic()),
        Family("frechet", lifetimes.Frechet()),
        Family("pareto", lifetimes.Pareto()),
        Family("truncated-normal", truncated.TruncatedNormal()),
        Family("gompertz", truncated.Gompertz()),
        Family("truncated-gumbel-min", truncated.TruncatedGumbelMin()),
        Family("power-law", simple.PowerLaw()),
        Family("constant-rate", simple.ConstantRate()),
        intervals.IntervalModel("jelinski-moranda", 2, intervals.jelinski_moranda),
        intervals.IntervalModel("geometric", 2, intervals.geometric),
        LittlewoodVerrall(),
        intervals.Littlewood(),
        least_squares.LOGISTIC_CURVE,
        least_squares.GOMPERTZ_CURVE,
        Hypergeometric(),
        Covariate(),
    ]
