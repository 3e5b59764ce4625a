"""Against servers on loopback that behave as Jira is documented to. No live service is used."""

import base64
import re
from datetime import UTC, datetime, timedelta

import pytest
from pytest import approx

from pytest_reliability import ReliabilityError, load

TOKEN, SOURCE, START = "jira-secret-token", "jira:project = APP", datetime(2026, 1, 1, 8, tzinfo=UTC)


def issue(number):
    fields = {
        "created": f"2026-01-{number + 1:02}T10:00:00.000+0200",
        "issuetype": {"name": "Story" if number == 3 else "Bug"},
        "status": {"name": "Erledigt?", "statusCategory": {"key": "done" if number % 2 else "new"}},
        "resolution": {"name": "Duplicate"} if number == 5 else None,
        "priority": {"name": "High"},
        "components": [{"name": "core"}],
    }
    return {"id": str(number), "key": f"APP-{number}", "fields": fields}


ISSUES = [issue(number) for number in range(10)]


def cloud(request):
    if request.path.endswith("/serverInfo"):
        return {"deploymentType": "CLOUD"}
    if not request.path.endswith("/rest/api/3/search/jql"):
        return 410, {"errorMessages": ["removed"]}, {}
    start = int(request.query.get("nextPageToken", 0))
    page = ISSUES[start : start + 3]
    page = page if "created" in request.query.get("fields", "") else [{"id": one["id"]} for one in page]
    return {"issues": page, "isLast": start >= 7} | ({"nextPageToken": str(start + 3)} if start < 7 else {})


def data_center(request, window=99, past_it=None):
    if request.path == "/jira/rest/api/2/serverInfo":
        return {"deploymentType": "Server"}
    if request.path != "/jira/rest/api/2/search":
        return 404, b"", {}
    after = re.search(r"\) AND created >= (\d+) ORDER", request.query["jql"])
    found = [
        one for n, one in enumerate(ISSUES) if not after or (START + timedelta(n)).timestamp() * 1000 >= int(after[1])
    ]
    start = int(request.query["startAt"])
    if start >= window:
        return past_it or {"total": len(found), "issues": []}
    return {"startAt": start, "maxResults": 2, "total": len(found), "issues": found[start : start + 2]}


@pytest.fixture
def site(serve, monkeypatch, waits):
    def start(answer, email=None):
        server = serve(answer)
        monkeypatch.setenv("JIRA_URL", f"{server.url}/jira")
        monkeypatch.setenv("JIRA_API_TOKEN", TOKEN)
        if email:
            monkeypatch.setenv("JIRA_EMAIL", email)
        return server

    return start


def searching(answer, otherwise=cloud):
    return lambda request: answer if "search" in request.path else otherwise(request)


def test_cloud(site):
    server = site(cloud, "me@example.invalid")
    data = load(SOURCE)
    assert (data.faults, data.origin.set_aside) == (8, {"tickets that are not bugs": 1, "duplicates": 1})
    fault = data.details[0]
    assert (fault.found_on, fault.severity, fault.component, fault.is_open) == (START, "High", "core", True)
    assert (fault.url, data.details[1].is_open) == (f"{server.url}/jira/browse/APP-0", False)
    credential = base64.b64encode(f"me@example.invalid:{TOKEN}".encode()).decode()
    assert {request.headers["Authorization"] for request in server.requests} == {f"Basic {credential}"}


def test_data_center_gets_a_bearer_token_and_a_stable_order(site):
    server = site(data_center)
    assert load('jira:summary ~ "order by \\" x" Order By priority').faults == 8
    assert server.requests[-1].query["jql"] == 'summary ~ "order by \\" x" ORDER BY created ASC, key ASC'
    assert server.requests[-1].headers["Authorization"] == f"Bearer {TOKEN}"


def test_cloud_is_told_by_its_retired_search_and_a_long_query_is_posted(site):
    server = site(lambda request: (404, b"", {}) if "serverInfo" in request.path else cloud(request))
    assert load(SOURCE + " OR key = APP-1" * 200).faults == 8
    assert server.requests[-1].method == "POST"


def test_a_scoped_token_links_to_the_site_and_not_to_the_gateway(site, monkeypatch):
    server = site(lambda request: {"baseUrl": "https://x.example"} if "serverInfo" in request.path else cloud(request))
    monkeypatch.setenv("JIRA_URL", f"{server.url}/ex/jira/123")
    assert load(SOURCE).details[0].url == "https://x.example/browse/APP-0"


@pytest.mark.parametrize("past_it", [None, (500, b"", {})], ids=["empty pages", "500"])
def test_a_result_window_is_crossed_by_date(site, past_it):
    site(lambda request: data_center(request, 4, past_it))
    assert load(SOURCE).faults == 8


@pytest.mark.parametrize(
    ("server", "message"),
    [
        (searching({"issues": ISSUES[:2], "nextPageToken": "same"}), "loop"),
        (searching({"issues": [], "nextPageToken": "same"}), "loop"),
        (searching({"issues": ISSUES[:2], "isLast": False}), "there is more"),
        (searching({"issues": ISSUES[:2], "warnings": ["results truncated"]}), "truncated"),
        (searching({"issues": [{"id": "1"}]}), "no creation date"),
        (searching({"issues": ISSUES[:2], "total": 10}, data_center), "counts 10 tickets"),
        (searching((400, {"errorMessages": ["Unbounded JQL"]}, {})), "Unbounded JQL.*Correct the query"),
        (searching((403, {}, {})), "Browse Projects"),
        (searching((200, {"issues": []}, {"X-Seraph-LoginReason": "AUTHENTICATED_FAILED"})), "has expired"),
        (searching({"issues": []}, lambda r: (401, b"", {}) if "myself" in r.path else cloud(r)), "has expired"),
    ],
    ids=range(10),
)
def test_trouble_is_an_error_and_never_a_shorter_history(site, server, message):
    site(server)
    with pytest.raises(ReliabilityError, match=message):
        load(SOURCE)


def test_a_refused_login_is_never_retried(site):
    server = site(lambda request: (401, b"", {}))
    with pytest.raises(ReliabilityError, match="refused the login"):
        load(SOURCE)
    assert len(server.requests) == 1


def test_a_wrong_is_last_does_not_stop_the_paging(site):
    site(lambda request: cloud(request) | {"isLast": True})
    assert load(SOURCE).faults == 8


def test_bare_words_that_find_nothing_pass_no_gate(site, cli):
    site(searching({"issues": [], "isLast": True}))
    assert cli("gate", "jira:app", "--max-open-faults", 0).status == 3


def test_jiras_rate_limit_gives_an_iso_time(site, waits):
    reset = (datetime.now(UTC) + timedelta(seconds=20)).isoformat()
    queue = [(429, {}, {"X-RateLimit-Reset": reset}), (503, {}, {"Retry-After": 3})]
    site(lambda request: queue.pop(0) if queue else cloud(request))
    assert load(SOURCE).faults == 8
    assert waits == [approx(16, abs=5), 3]


@pytest.mark.parametrize(
    ("variable", "value", "message"),
    [
        ("JIRA_URL", "", "Set JIRA_URL"),
        ("JIRA_URL", "ftp://me:pw@x", "no password"),
        ("JIRA_API_TOKEN", "a\nb", "Copy it"),
    ],
)
def test_bad_settings_are_never_sent(site, monkeypatch, variable, value, message):
    server = site(cloud)
    monkeypatch.setenv(variable, value)
    with pytest.raises(ReliabilityError, match=message):
        load(SOURCE)
    assert server.requests == []


def test_a_release_is_the_affected_version_with_jiras_date(site):
    issues = [issue(n) for n in range(3)]
    for one, field in zip(issues, ("versions", "fixVersions", "versions"), strict=True):
        one["fields"][field] = [{"name": "2.1.3"}]
    versions = [{"name": "2.1.0", "released": True, "releaseDate": "2025-12-24"}]
    site(searching({"issues": issues}, lambda request: versions if "/project/APP/" in request.path else cloud(request)))
    data = load(SOURCE, release="2.1")
    assert [fault.id for fault in data.details] == ["APP-0", "APP-2"]
    assert "2.1 is dated 2025-12-24" in " ".join(data.origin.notes)
