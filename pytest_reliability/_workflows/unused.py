"""One settings file serves every source. This names the settings that the source in hand has no use for."""

from collections.abc import Iterator

from pytest_reliability._data.failure_data import FailureData
from pytest_reliability._settings.keys import Settings
from pytest_reliability._settings.schema import key_of

RUNS = "test runs"
_GIT, _TRACKER, _EXPORT, _TABLE, _EXAMPLE = "a git history", "a tracker", "a file of tickets", "a table", "an example"
_KINDS = {RUNS: RUNS, "git": _GIT, "github": _TRACKER, "jira": _TRACKER, "example": _EXAMPLE}
_USED_BY = {
    "axis fresh_inputs closed_faults fix_commits revision environment implementations": {RUNS},
    "fix_pattern source_paths count_commits ignore_commits measure_code coverage_file": {RUNS, _GIT},
    "labels types all_tickets closed_statuses milestone release releases": {_TRACKER, _EXPORT},
    "snapshot ca_bundle": {_TRACKER},
    "whole_export": {_EXPORT},
    "sheet columns date_order decimal": {_EXPORT, _TABLE},
    "encoding": {RUNS, _TRACKER, _EXPORT, _TABLE},
    "covariates": {_TABLE},
    "unit": {_TABLE, _EXAMPLE},
    "options": set(),
}


def unused_settings(data: FailureData, reader: str, settings: Settings) -> Iterator[str]:
    """A note, if there are any. Only its author knows what a plugin's source uses."""
    is_export = (
        data.origin.start is not None
        and all(fault.found_on for fault in data.details)
        and (data.details or not data.faults)
    )
    kind = _KINDS.get(reader) or ((_EXPORT if is_export else _TABLE) if reader == "file" else None)
    usual = Settings()
    unused = [
        key_of(name)
        for names, kinds in _USED_BY.items()
        for name in names.split()
        if kind and kind not in kinds and getattr(settings, name) != getattr(usual, name)
    ]
    if unused:
        yield f"Not used, since this source is {kind}: {', '.join(unused)}."
    if kind == _TABLE and settings.unit and data.origin.start:
        yield "Not used, since this table has dates: unit."
