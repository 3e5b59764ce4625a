"""Can we ship, and if not, how much more testing?

PYTEST_DONT_REWRITE
"""

from typing import TYPE_CHECKING as _TYPE_CHECKING

from pytest_reliability._base.lazy import lazy_names as _lazy_names

if _TYPE_CHECKING:
    from pytest_reliability._assessment.result import Assessment
    from pytest_reliability._base.errors import ReliabilityError
    from pytest_reliability._data.failure_data import FailureData
    from pytest_reliability._data.fault import Fault
    from pytest_reliability._extension.hooks import Section, Source, hookimpl
    from pytest_reliability._extension.model_check import check_model
    from pytest_reliability._extension.source_check import check_source
    from pytest_reliability._settings.keys import Settings
    from pytest_reliability._statistics.demonstration.plan import Plan
    from pytest_reliability._statistics.fitting.formula import NHPPModel
    from pytest_reliability._statistics.fitting.result import Fit, Model
    from pytest_reliability._workflows.api import assess, load
    from pytest_reliability._workflows.fitting import diagnose, fit, fit_components, fit_phases
    from pytest_reliability._workflows.planning import plan_time, plan_trials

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
    "check_source",
    "diagnose",
    "fit",
    "fit_components",
    "fit_phases",
    "hookimpl",
    "load",
    "plan_time",
    "plan_trials",
]

if not _TYPE_CHECKING:
    __getattr__ = _lazy_names(
        __name__,
        {
            "_assessment.result": "Assessment",
            "_base.errors": "ReliabilityError",
            "_data.failure_data": "FailureData",
            "_data.fault": "Fault",
            "_extension.hooks": "Section Source hookimpl",
            "_extension.model_check": "check_model",
            "_extension.source_check": "check_source",
            "_settings.keys": "Settings",
            "_statistics.demonstration.plan": "Plan",
            "_statistics.fitting.formula": "NHPPModel",
            "_statistics.fitting.result": "Fit Model",
            "_workflows.api": "assess load",
            "_workflows.fitting": "diagnose fit fit_components fit_phases",
            "_workflows.planning": "plan_time plan_trials",
        },
    )

    def __dir__() -> list[str]:
        return list(__all__)
