"""Can we ship, and if not, how much more testing?

PYTEST_DONT_REWRITE
"""

from importlib import import_module as _import_module
from typing import TYPE_CHECKING as _TYPE_CHECKING

if _TYPE_CHECKING:
    from ._api import assess, diagnose, fit, fit_components, fit_phases, load, plan_time, plan_trials
    from ._assessment.result import Assessment
    from ._conformance import check_model
    from ._data.details import Fault
    from ._data.failure_data import FailureData
    from ._demonstration.plan import Plan
    from ._errors import ReliabilityError
    from ._fitting.formula import NHPPModel
    from ._fitting.result import Fit, Model
    from ._hooks import Section, Source, hookimpl
    from ._settings.keys import Settings

__all__ = [
    "Assessment",
    "FailureData",
    "Fault",
    "Fit",
    "Model",
    "NHPPModel",
    "Plan",
    "ReliabilityError",
    "Section",
    "Settings",
    "Source",
    "assess",
    "check_model",
    "diagnose",
    "fit",
    "fit_components",
    "fit_phases",
    "hookimpl",
    "load",
    "plan_time",
    "plan_trials",
]

# pytest imports this package in every run, so a name is loaded only when it is asked for.
_HOMES = {
    "Assessment": "_assessment.result",
    "FailureData": "_data.failure_data",
    "Fault": "_data.details",
    "Fit": "_fitting.result",
    "Model": "_fitting.result",
    "NHPPModel": "_fitting.formula",
    "Plan": "_demonstration.plan",
    "ReliabilityError": "_errors",
    "Section": "_hooks",
    "Settings": "_settings.keys",
    "Source": "_hooks",
    "check_model": "_conformance",
    "hookimpl": "_hooks",
}

if not _TYPE_CHECKING:

    def __getattr__(name: str) -> object:
        if name not in __all__:
            raise AttributeError(f"module {__name__!r} has no attribute {name!r}")
        return getattr(_import_module(f"{__name__}.{_HOMES.get(name, '_api')}"), name)

    def __dir__() -> list[str]:
        return list(__all__)
