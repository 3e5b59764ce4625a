"""One issue as GitHub, the gh command, GitLab or Jira writes it in JSON."""

from collections.abc import Iterable, Mapping
from datetime import UTC, datetime
from typing import Any

from pytest_reliability import ReliabilityError
from pytest_reliability.sources import Ticket, excerpt, is_done_status, is_resolution, iso_moment

from .._reading.moments import moment_of
from .state import is_still_open

JIRA_FIELDS = (
    "created updated resolutiondate issuetype status resolution priority labels summary components fixVersions versions"
).split()
_OTHER_KEYS = (
    "id key self fields statusCategory name number iid title labels state state_reason stateReason type issueType "
    "created_at createdAt closed_at closedAt updated_at updatedAt milestone html_url web_url url pull_request "
    "released releaseDate"
).split()
KEYS = frozenset([*JIRA_FIELDS, *_OTHER_KEYS])


def from_github(issue: Mapping[str, Any], place: str) -> Ticket:
    key = f"#{number}" if (number := _first(issue, "number", "iid")) is not None else ""
    created = _moment(_first(issue, "created_at", "createdAt"), f"{place} {key}".strip())
    if created is None:
        raise ReliabilityError(
            f"{place} {key} has no creation date. With gh, export --json "
            "number,title,createdAt,closedAt,state,stateReason,issueType,labels,milestone,url."
        )
    state, reason = _name(issue.get("state")).lower(), _name(_first(issue, "state_reason", "stateReason"))
    closed = _moment(_first(issue, "closed_at", "closedAt"), f"{place} {key}")
    milestone = issue.get("milestone")
    numbered = [f"#{milestone['number']}"] if isinstance(milestone, dict) and "number" in milestone else []
    url = _name(_first(issue, "html_url", "web_url", "url"))
    is_open = (
        not (state == "merged" or is_done_status(state))
        if state
        else not closed
        if {"closed_at", "closedAt"} & issue.keys()
        else None
    )
    return Ticket(
        created=created,
        key=key,
        title=_name(issue.get("title"))[:400],
        type=_name(_first(issue, "type", "issueType")),
        labels=_names(issue.get("labels")),
        resolution=reason.lower().replace("_", " ") if is_resolution(reason) and not is_open else "",
        is_open=is_open,
        closed=closed,
        updated=_moment(_first(issue, "updated_at", "updatedAt"), f"{place} {key}"),
        milestones=(*_names([milestone]), *numbered),
        url=url,
        is_pull_request=issue.get("pull_request") is not None or url.rpartition("/")[0].endswith("/pull"),
    )


def from_jira(issue: Mapping[str, Any], place: str, site: str | None = None) -> Ticket:
    key, fields = _name(_first(issue, "key", "id")), issue.get("fields")
    created = _moment(fields.get("created"), f"{place} {key}") if isinstance(fields, dict) else None
    if created is None or not isinstance(fields, dict):
        raise ReliabilityError(f"{place} {key} has no creation date. Ask Jira for fields={','.join(JIRA_FIELDS)}.")
    status, resolution = fields.get("status"), _name(fields.get("resolution"))
    category = status.get("statusCategory") if isinstance(status, dict) else None
    stage = category.get("key") if isinstance(category, dict) else None
    closed = _moment(fields.get("resolutiondate"), f"{place} {key}")
    is_open = None
    if stage in ("new", "indeterminate", "done"):
        is_open = stage != "done"
    elif fields.keys() & {"status", "resolution", "resolutiondate"}:
        is_open = is_still_open(_name(status), resolution, closed is not None)
    site = site or _name(issue.get("self")).partition("/rest/api/")[0]
    return Ticket(
        created=created,
        key=key,
        title=_name(fields.get("summary"))[:400],
        type=_name(fields.get("issuetype")),
        labels=_names(fields.get("labels")),
        status=_name(status),
        resolution=resolution if is_resolution(resolution) else "",
        is_open=is_open,
        closed=closed,
        updated=_moment(fields.get("updated"), f"{place} {key}"),
        severity=_name(fields.get("priority")),
        component=next(iter(_names(fields.get("components"))), ""),
        milestones=_names(fields.get("fixVersions")) + _names(fields.get("versions")),
        affects=_names(fields.get("versions")),
        url=f"{site}/browse/{key}" if site else "",
    )


def versions_in(issue: Mapping[str, Any]) -> list[Any]:
    """Jira repeats each version's dates in every ticket that names it."""
    named = (issue["fields"].get(key) for key in ("versions", "fixVersions"))
    return [version for versions in named if isinstance(versions, list) for version in versions]


def dated_versions(versions: Iterable[Any]) -> dict[str, datetime]:
    """Of Jira's. A planned date that passed with no release says nothing."""
    dated = {}
    for version in versions:
        day = iso_moment(str(version.get("releaseDate"))) if isinstance(version, dict) else None
        if day and (version.get("released") is not False or day > datetime.now(UTC)):
            dated[_name(version)] = day
    return dated


def _first(issue: Mapping[str, Any], *keys: str) -> Any:
    return next((issue[key] for key in keys if issue.get(key) not in (None, "")), None)


def _name(value: object) -> str:
    if isinstance(value, dict):
        value = _first(value, "name", "title")
    return str(value).strip() if isinstance(value, str | int) else ""


def _names(values: object) -> tuple[str, ...]:
    listed = values if isinstance(values, list) else [values]
    return tuple(filter(None, map(_name, listed)))


def _moment(value: object, place: str) -> datetime | None:
    if not value or str(value).startswith("0001-"):  # how gh writes "never"
        return None
    moment = moment_of(str(value))
    if moment is None:
        shown = excerpt(str(value), 60)
        raise ReliabilityError(f"{place}: '{shown}' is not a date that can be read. Write it as 2026-03-01T14:30:00Z.")
    return moment
