"""Against a server on loopback that behaves as GitHub is documented to. No live service is used."""

import ssl
import sys
import threading
import time

import pytest
import trustme
from pytest import approx

from pytest_reliability import ReliabilityError, load
from pytest_reliability.sources import _client as client

TOKEN, SOURCE = "ghp_secret_token_123", "github:acme/app"


def issue(number, *labels, **more):
    created = f"2026-01-{number:02}T10:00:00Z"
    return {"number": number, "title": "t", "created_at": created, "state": "open", "labels": list(labels), **more}


ISSUES = [
    *(issue(n, "bug", pull_request={}) for n in (1, 2, 3)),
    issue(
        4, {"name": "Bug"}, "area/ui", "P1", state="closed", closed_at="2026-01-06T10:00:00Z", html_url="https://x/4"
    ),
    issue(5, type={"name": "Bug"}, milestone={"number": 7, "title": "v2"}),
    issue(6, "bug", "duplicate", state="closed", state_reason="completed"),
    issue(7, "bug", state="closed", state_reason="not_planned"),
    issue(8, "crash", type=None),
    issue(9, "crash", "bug"),
]


def github(request, issues=ISSUES, about=None):
    query, path = request.query, request.path.removeprefix("/api/v3")
    if not request.headers["User-Agent"] or request.headers["X-GitHub-Api-Version"] != "2022-11-28":
        return 400, {"message": "bad headers"}, {}
    if path == "/repos/acme/app":
        return about or {"has_issues": True}
    if path not in ("/repos/acme/app/issues", "/repositories/1/issues"):
        return 404, {"message": "Not Found"}, {}
    if "page" in query and "after" not in query:
        return 422, {"message": "use cursor based pagination"}, {}
    wanted = set(filter(None, query.get("labels", "").split(",")))
    found = [
        one
        for one in issues
        if query.get("state", "open") in ("all", one["state"])
        and wanted <= {(label["name"] if isinstance(label, dict) else label).lower() for label in one["labels"]}
        and query.get("type", "") in ("", (one.get("type") or {}).get("name", "").lower())
    ]
    start = int(query.get("after", 0))
    rest = "&".join(f"{key}={value}" for key, value in (query | {"after": start + 3, "page": 2}).items())
    link = {"Link": f'<http://{request.headers["Host"]}/api/v3/repositories/1/issues?{rest}>; rel="next"'}
    return 200, found[start : start + 3], link if start + 3 < len(found) else {}


@pytest.fixture
def host(serve, monkeypatch, waits):
    def start(answer=github, context=None):
        server = serve(answer, context)
        monkeypatch.setenv("GITHUB_API_URL", f"{server.url}/api/v3/")
        monkeypatch.setenv("GH_TOKEN", TOKEN)
        return server

    return start


def first(*answers):
    """These answers, and then GitHub's."""
    queue = list(answers)
    return lambda request: queue.pop(0) if queue else github(request)


def ids(**settings):
    return [fault.id for fault in load(SOURCE, **settings).details]


def test_bugs_by_label_or_type_over_pages_that_may_hold_only_pull_requests(host):
    server = host()
    data = load(SOURCE)
    assert [fault.id for fault in data.details] == ["#4", "#5", "#9"]
    assert data.origin.set_aside == {
        "pull requests": 3,
        "duplicates": 1,
        "rejected reports": 1,
        "tickets that are not bugs": 1,
    }
    fault = data.details[0]
    assert (fault.status, fault.fixed, fault.component, fault.severity, fault.url) == (
        "fixed",
        2,
        "ui",
        "P1",
        "https://x/4",
    )
    assert data.date_at(data.end).timestamp() == approx(time.time(), abs=60)
    assert {request.headers["Authorization"] for request in server.requests} == {f"Bearer {TOKEN}"}


def test_several_labels_mean_any_of_them_and_dates_are_of_creation(host):
    host()
    assert ids(labels=["bug", "crash"]) == ["#4", "#8", "#9"]
    assert ids(types=["bug"]) == ids(milestone="v2") == ids(milestone="7") == ["#5"]
    assert load(SOURCE, since="2026-01-05", until="2026-01-08").faults == 1


def test_an_empty_list_is_explained(host, cli):
    host()
    with pytest.raises(ReliabilityError, match="has no label 'bgu'"):
        ids(labels="bgu")
    host(lambda request: github(request, [], {"has_issues": False}))
    with pytest.raises(ReliabilityError, match="issues turned off"):
        ids()
    host(lambda request: github(request, []))
    assert cli("gate", SOURCE, "--max-open-faults", 0).status == 3


@pytest.mark.parametrize(
    ("answer", "message"),
    [
        ((401, {"message": f"Bad credentials {TOKEN}"}, {}), "wrong or has expired"),
        (
            (403, {"message": "Resource not accessible"}, {"X-Accepted-GitHub-Permissions": "issues=read"}),
            "issues=read",
        ),
        ((404, {}, {}), "private repository"),
        ((410, {}, {}), "issues turned off"),
        ((422, {"message": "large datasets"}, {}), "large datasets"),
        ((403, {}, {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": int(time.time()) + 9000}), "used up for another"),
        ((200, b"<html>Sign in</html>", {}), "web page"),
        ((200, {"items": []}, {}), "not a list"),
    ],
    ids=range(8),
)
def test_a_refusal_on_a_later_page_is_an_error_and_is_not_retried(host, cli, answer, message):
    server = host(lambda request: answer if "after" in request.query else github(request))
    result = cli("gate", SOURCE, "--max-open-faults", 99)
    assert (result.status, len(server.requests)) == (2, 2)
    assert message in result.err
    assert TOKEN not in result.err


def test_rate_limits_are_waited_out(host, waits):
    reset = {"X-RateLimit-Remaining": 0, "X-RateLimit-Reset": time.time() + 30}
    secondary = {"message": "You have exceeded a secondary rate limit"}
    host(first((429, {}, {"Retry-After": 7}), (403, {}, reset), (403, secondary, {}), (502, b"", {})))
    assert len(ids()) == 3
    assert waits == [7, approx(26, abs=5), 60, 4]


@pytest.mark.parametrize(
    "answer",
    [(500, b"", {}), (429, {}, {}), (200, b'[{"number"', {}), (200, b"[]", {"Content-Length": 99})],
    ids=range(4),
)
def test_retries_are_bounded_and_a_cut_short_reply_is_never_a_shorter_history(host, answer):
    server = host(lambda request: answer)
    with pytest.raises(ReliabilityError, match="each of 5 tries"):
        ids()
    assert len(server.requests) == 5


def test_a_server_that_hangs_times_out(host, monkeypatch):
    monkeypatch.setattr(client, "TIMEOUT", (5, 0.05))
    released = threading.Event()
    host(lambda request: released.wait(20))
    with pytest.raises(ReliabilityError, match="did not answer in time"):
        ids()
    released.set()


@pytest.mark.parametrize("fresh_cursors", [False, True])
def test_a_paging_loop_is_an_error(host, fresh_cursors):
    server = host(
        lambda request: (200, ISSUES, {"Link": f'<?after={len(server.requests) * fresh_cursors}>; rel="next"'})
    )
    with pytest.raises(ReliabilityError, match="loop"):
        ids()


def test_a_moved_repository_keeps_the_token_whatever_netrc_says(host, write, monkeypatch):
    monkeypatch.setenv("NETRC", str(write("machine 127.0.0.1 login other password other", "netrc")))
    server = host(first((301, {}, {"Location": "/api/v3/repositories/1/issues?state=all"})))
    assert len(ids()) == 3
    assert {request.headers["Authorization"] for request in server.requests} == {f"Bearer {TOKEN}"}


@pytest.mark.parametrize("how", ["redirect", "link"])
def test_the_token_goes_to_no_other_origin(host, serve, how):
    other = serve(github)
    host(
        first(
            (302, {}, {"Location": other.url})
            if how == "redirect"
            else (200, [], {"Link": f'<{other.url}>; rel="next"'})
        )
    )
    with pytest.raises(ReliabilityError, match="another server"):
        ids()
    assert other.requests == []


def test_a_custom_certificate_authority(host, tmp_path):
    authority, context = trustme.CA(), ssl.SSLContext(ssl.PROTOCOL_TLS_SERVER)
    authority.issue_cert("127.0.0.1").configure_cert(context)
    authority.cert_pem.write_to_path(tmp_path / "ca.pem")
    host(lambda request: ISSUES, context)
    with pytest.raises(ReliabilityError, match="--ca-bundle"):
        ids()
    assert len(ids(ca_bundle="ca.pem")) == 3


def test_a_proxy(host, serve, monkeypatch):
    direct, proxy = host(), serve(github)
    monkeypatch.setenv("http_proxy", proxy.url)
    assert len(ids()) == 3
    assert (len(direct.requests), len(proxy.requests)) == (0, 3)


def test_progress_shows_on_a_terminal_only(host, capsys, monkeypatch):
    host()
    ids()
    assert capsys.readouterr().err == ""
    monkeypatch.setattr(sys.stderr, "isatty", lambda: True)
    ids()
    assert "tickets" in capsys.readouterr().err


def test_a_snapshot_reproduces_the_report_offline(host, cli, tmp_path):
    server = host()
    live = cli("report", SOURCE, "--labels", "bug,crash", "--snapshot", "saved.json", "--json", "-")
    asked = len(server.requests)
    assert cli("report", "saved.json", "--json", "-").json == live.json
    assert len(server.requests) == asked
    assert TOKEN not in (tmp_path / "saved.json").read_text(encoding="utf-8")
    assert "holds only the tickets marked" in cli("report", "saved.json", "--labels", "other").err


@pytest.mark.parametrize("source", ["github:acme", "github:acme/../x", "github:acme/app?x=1", "github:acme/.."])
def test_a_bad_name_is_never_sent(host, source):
    server = host()
    with pytest.raises(ReliabilityError, match="OWNER/REPO"):
        load(source)
    assert server.requests == []


def test_a_release_by_label_milestone_or_date(host):
    issues = [
        issue(2, "bug"),
        issue(3, "bug", "affects-2.0"),
        issue(4, "bug", milestone={"number": 1, "title": "v2.0.1"}),
        issue(12, "bug", "python 3.12"),
        issue(13, "bug", "version: 1.0"),
    ]
    releases = [
        {"tag_name": "v2.1.0", "published_at": "2026-01-11T00:00:01Z", "prerelease": True},
        {"tag_name": "v2.0.0", "published_at": "2026-01-10T00:00:01Z"},
        {"tag_name": "v1.0.0", "published_at": "2026-01-01T00:00:01Z"},
    ]
    host(lambda request: releases if request.path.endswith("/releases") else github(request, issues))
    assert [fault.id for fault in load(SOURCE, release="2.0", snapshot="s.json").details] == ["#3", "#4", "#12"]
    assert [fault.id for fault in load("s.json", release="1.0").details] == ["#2", "#13"]
