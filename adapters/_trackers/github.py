"""The source `github:OWNER/REPO`, on github.com or Enterprise Server."""

import re
from collections.abc import Iterator
from datetime import datetime
from typing import Any
from urllib.parse import quote

from pytest_reliability import FailureData, ReliabilityError, Settings
from pytest_reliability.sources import Client, Reply, TicketPages, excerpt, from_environment, iso_moment

from .._tickets.records import from_github

_REPOSITORY = re.compile(r"([\w-][\w.-]*/(?!\.\.?/?$)[\w.-]+?)(?:\.git)?/?", re.ASCII)
_MOST_RELEASE_PAGES = 10  # newest first; GitHub serves no more
_HEADERS = {"Accept": "application/vnd.github+json", "X-GitHub-Api-Version": "2022-11-28"}
# Oldest first, so that an issue filed meanwhile does not shift the pages.
_EVERY_ISSUE = {"state": "all", "sort": "created", "direction": "asc", "per_page": 100}


def read(location: str, settings: Settings) -> FailureData:
    match = _REPOSITORY.fullmatch(location.strip())
    if not match:
        raise ReliabilityError("Name a repository as github:OWNER/REPO. For Enterprise Server, set GITHUB_API_URL.")
    name, token = f"github:{match[1]}", from_environment("GITHUB_TOKEN", "GH_TOKEN")
    base = from_environment("GITHUB_API_URL") or "https://api.github.com"
    labels, types = ((), ()) if settings.all_tickets else (settings.labels, settings.types)
    # Several labels in one request would mean all of them, so each gets its own. A comma cannot be escaped.
    queries = [*({"labels": label} for label in labels), *({"type": kind} for kind in types)]
    if any("," in label for label in labels):
        queries = []
    client = Client(base, settings, named_by="GITHUB_API_URL", token=token, headers=_HEADERS)
    with client, TicketPages(name, [token]) as pages:
        repository = f"{client.base}/repos/{match[1]}"
        for query in queries or [{}]:
            if not _read_issues(client, repository, query, pages):
                _explain_silence(client, repository, query.get("labels"), name)
        releases = tuple(_releases(client, repository, pages)) if settings.release else ()
    notes = ("Read from GitHub's issues.",)
    return pages.failure_data(settings, notes=notes, labels=labels, types=types, releases=releases)


def _releases(client: Client, repository: str, pages: TicketPages) -> Iterator[tuple[str, datetime]]:
    """None where the token may read issues alone: the dates then come from a table or from tags."""
    reply = client.send(f"{repository}/releases", {"per_page": 100})
    if reply.status in (403, 404):
        return
    for _ in range(_MOST_RELEASE_PAGES):
        page = _body(reply, pages.name)
        if not isinstance(page, list) or not all(isinstance(release, dict) for release in page):
            raise pages.incomplete("a reply is not a list of releases")
        for release in page:
            published = iso_moment(str(release.get("published_at")))
            if published and not release.get("draft") and not release.get("prerelease"):
                yield str(release.get("tag_name")), published
        if reply.next_url is None:
            return
        reply = client.send(reply.next_url)


def _read_issues(client: Client, repository: str, query: dict[str, str], pages: TicketPages) -> int:
    pages.begin_query()
    reply, issues = client.send(f"{repository}/issues", {**_EVERY_ISSUE, **query}), 0
    while True:
        page = _body(reply, pages.name)
        if not isinstance(page, list) or not all(isinstance(issue, dict) and "number" in issue for issue in page):
            raise pages.incomplete("a reply is not a list of issues")
        tickets = [from_github(issue, f"{pages.name}, issue") for issue in page]
        pages.add(tickets, reply.next_url)
        issues += sum(not ticket.is_pull_request for ticket in tickets)
        if reply.next_url is None:
            return issues
        reply = client.send(reply.next_url)


def _explain_silence(client: Client, repository: str, label: str | None, name: str) -> None:
    """GitHub answers a mistyped label, and a repository with issues turned off, with an empty list."""
    about = client.send(repository).body
    if isinstance(about, dict) and about.get("has_issues") is False:
        raise ReliabilityError(f"{name} has issues turned off. Name the repository or tracker that holds its bugs.")
    if label and client.send(f"{repository}/labels/{quote(label, safe='')}").status == 404:
        raise ReliabilityError(f"{name} has no label '{excerpt(label)}'. Check the spelling in --labels.")


def _body(reply: Reply, name: str) -> Any:
    if reply.status == 200:
        return reply.body
    permission = excerpt(reply.headers.get("X-Accepted-GitHub-Permissions") or "issues=read", 80)
    remedies = {
        401: "The token is wrong or has expired. Set GITHUB_TOKEN to a current one.",
        403: f"The token lacks a permission. Grant it {permission} (in a workflow: 'issues: read').",
        404: "Check the name. A private repository needs a GITHUB_TOKEN that can see it; "
        "on Enterprise Server, GITHUB_API_URL ends in /api/v3.",
        410: "The repository has issues turned off. Name the one that holds its bugs.",
    }
    remedy = remedies.get(reply.status, "Nothing was read. Check the labels and types asked for.")
    said = f" ({reply.message})" if reply.message else ""
    raise ReliabilityError(f"{name}: GitHub answered {reply.status}{said}. {remedy}")
