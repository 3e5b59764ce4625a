"""The source `jira:JQL`, on Cloud or Data Center."""

import base64
import re
from collections import Counter
from dataclasses import dataclass, field
from datetime import datetime
from typing import Any
from urllib.parse import quote

from pytest_reliability import FailureData, ReliabilityError, Settings
from pytest_reliability.sources import Client, Reply, ServerFailed, Ticket, TicketPages, excerpt, from_environment

from .._tickets.records import JIRA_FIELDS, dated_versions, from_jira, versions_in

_QUOTED_OR_ORDER = re.compile(r""""(?:[^"\\]|\\.)*"|'(?:[^'\\]|\\.)*'|(\border\s+by\b)""", re.IGNORECASE)
_LONGEST_GET = 1000  # characters of JQL
_MOST_PROJECTS = 10
_BAD_LOGINS = ("AUTHENTICATED_FAILED", "AUTHENTICATION_DENIED")
_LOGIN_REMEDY = (
    "The token is wrong or has expired. Cloud needs JIRA_EMAIL and JIRA_API_TOKEN (for a scoped token, JIRA_URL is "
    "https://api.atlassian.com/ex/jira/CLOUD-ID). Data Center needs JIRA_API_TOKEN alone."
)


def read(jql: str, settings: Settings) -> FailureData:
    base, email, token = map(from_environment, ("JIRA_URL", "JIRA_EMAIL", "JIRA_API_TOKEN"))
    condition = _without_order(jql)
    if not condition:
        raise ReliabilityError("Give a query that picks the tickets, as in jira:'project = APP'.")
    if not base:
        raise ReliabilityError("Set JIRA_URL to your site, such as https://example.atlassian.net.")
    if email and not token:
        raise ReliabilityError("JIRA_EMAIL is set but JIRA_API_TOKEN is not. Set it, or unset both to read as a guest.")
    credential = base64.b64encode(f"{email}:{token}".encode()).decode() if email else token
    secrets, scheme = (credential, token), "Basic" if email else "Bearer"
    client = Client(base, settings, named_by="JIRA_URL", token=credential, scheme=scheme, secrets=secrets)
    with client, TicketPages(f"jira:{client.safe(jql)}", secrets) as pages:
        search = _Search.at(client, pages)
        if search.is_cloud or not search.by_offset(condition):
            search.by_token(condition)
        if token and not pages.tickets:
            search.check_login()
        if settings.release:
            search.read_versions()
    visible = "this account" if token else "a guest"
    note = f"Read from Jira, which leaves out tickets that {visible} may not see."
    return pages.failure_data(settings, notes=(note,), releases=tuple(search.releases.items()))


def _without_order(jql: str) -> str:
    order = next((match for match in _QUOTED_OR_ORDER.finditer(jql) if match[1]), None)
    return (jql[: order.start()] if order else jql).strip()


@dataclass(frozen=True)
class _Search:
    client: Client
    pages: TicketPages
    is_cloud: bool
    site: str  # for links
    releases: dict[str, datetime] = field(default_factory=dict)

    @classmethod
    def at(cls, client: Client, pages: TicketPages) -> "_Search":
        reply = client.send(f"{client.base}/rest/api/2/serverInfo")
        _check_login(reply, pages.name)
        about = reply.body if reply.status == 200 and isinstance(reply.body, dict) else {}
        is_gateway = "/ex/jira/" in client.base
        is_cloud = is_gateway or str(about.get("deploymentType")).lower() == "cloud"
        return cls(
            client,
            pages,
            is_cloud,
            str(about.get("baseUrl") or client.base) if is_gateway else client.base,
        )

    def by_token(self, condition: str) -> None:
        self.pages.begin_query()
        paging: dict[str, Any] = {"maxResults": 1000}
        while True:
            page = self._page(self._ask("3/search/jql", condition, paging))
            token = page.get("nextPageToken") or None
            self.pages.add(self._tickets(page), token and str(token))
            if re.search(r"trunc|limit|incomplete", str(page.get("warnings")), re.IGNORECASE):
                raise self.pages.incomplete(f"Jira warns that {self.client.safe(page['warnings'])}")
            if token is None and page.get("isLast") is False:
                raise self.pages.incomplete("Jira says that there is more, but gives no way to it")
            if token is None:
                return
            paging["nextPageToken"] = token

    def by_offset(self, condition: str) -> bool:
        """False if this server has retired that search, as Cloud has."""
        first = self._ask("2/search", condition, {"startAt": 0, "maxResults": 1000})
        if first.status == 410:
            return False
        reply, query, total = first, condition, self._total(self._page(first))
        known = 0
        while not self._read_window(reply, query) and len(self.pages.tickets) > known:
            # The server pages no further than some window. Open another at the last ticket read.
            known = len(self.pages.tickets)
            latest = max(ticket.created.timestamp() for ticket in self.pages.tickets.values())
            query = f"({condition}) AND created >= {int(latest - 60) * 1000}"
            reply = self._ask("2/search", query, {"startAt": 0, "maxResults": 1000})
        if len(self.pages.tickets) < total:
            raise self.pages.incomplete(f"Jira counts {total:,} tickets and sent fewer")
        return True

    def read_versions(self) -> None:
        """Those that no ticket names, too. The tickets' own dates serve where the account may not list them."""
        projects = Counter(ticket.key.rpartition("-")[0] for ticket in self.pages.tickets.values())
        for project, _ in reversed(projects.most_common(_MOST_PROJECTS)):
            path = f"{3 if self.is_cloud else 2}/project/{quote(project, safe='')}/versions"
            reply = self.client.send(f"{self.client.base}/rest/api/{path}")
            if reply.status == 200 and isinstance(reply.body, list):
                self.releases.update(dated_versions(reply.body))

    def check_login(self) -> None:
        """With a bad token, a search runs as a guest and finds nothing."""
        version = 3 if self.is_cloud else 2
        _check_login(self.client.send(f"{self.client.base}/rest/api/{version}/myself"), self.pages.name)

    def _read_window(self, reply: Reply, query: str) -> bool:
        """Whether the query's last page was reached."""
        self.pages.begin_query()
        offset, total = 0, 0
        while (page := self._page(reply))["issues"]:
            if self._total(page) < total:
                raise self.pages.incomplete("tickets vanished meanwhile, which shifts the pages")
            offset, total = offset + len(page["issues"]), self._total(page)
            self.pages.add(self._tickets(page), str(offset) if offset < total else None)
            if offset >= total:
                return True
            try:
                reply = self._ask("2/search", query, {"startAt": offset, "maxResults": 1000})
            except ServerFailed:
                return False
        return offset >= self._total(page) and offset >= total

    def _ask(self, path: str, condition: str, paging: dict[str, Any]) -> Reply:
        url, jql = f"{self.client.base}/rest/api/{path}", f"{condition} ORDER BY created ASC, key ASC"
        if len(jql) > _LONGEST_GET:
            return self.client.send(url, body={"jql": jql, "fields": JIRA_FIELDS, **paging})
        return self.client.send(url, {"jql": jql, "fields": ",".join(JIRA_FIELDS), **paging})

    def _page(self, reply: Reply) -> dict[str, Any]:
        _check_login(reply, self.pages.name)
        if reply.status != 200:
            remedies = {
                400: "Correct the query. Jira also says this of a project that the account may not see.",
                403: "The account may not search. Give it the Browse Projects permission.",
            }
            said = f" ({reply.message})" if reply.message else ""
            remedy = remedies.get(reply.status, "Check JIRA_URL, including any path such as /jira.")
            raise ReliabilityError(f"{self.pages.name}: Jira answered {reply.status}{said}. {remedy}")
        issues = reply.body.get("issues") if isinstance(reply.body, dict) else None
        if not isinstance(issues, list) or not all(isinstance(issue, dict) for issue in issues):
            raise self.pages.incomplete("a reply is not a list of issues")
        return dict(reply.body)

    def _total(self, page: dict[str, Any]) -> int:
        if not isinstance(total := page.get("total"), int):
            raise self.pages.incomplete("a reply does not say how many tickets there are")
        return total

    def _tickets(self, page: dict[str, Any]) -> dict[str, Ticket]:
        place = f"{self.pages.name}, ticket"
        issues = page["issues"]
        tickets = {str(issue.get("id") or issue.get("key")): from_jira(issue, place, self.site) for issue in issues}
        self.releases.update(dated_versions(version for issue in issues for version in versions_in(issue)))
        return tickets


def _check_login(reply: Reply, name: str) -> None:
    reason = reply.headers.get("X-Seraph-LoginReason", "")
    if reply.status == 401 or any(bad in reason for bad in _BAD_LOGINS):
        raise ReliabilityError(f"{name}: Jira refused the login ({excerpt(reason or '401', 60)}). {_LOGIN_REMEDY}")
