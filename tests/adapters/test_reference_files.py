"""Files as users bring them, with the right result for each."""

import pytest

from pytest_reliability import ReliabilityError, load


@pytest.mark.parametrize(
    ("name", "faults", "first", "last"),
    [
        ("jira-semicolon.csv", 3, "2017-09-30 17:20", "2017-11-29 00:14"),
        ("jira-fr.csv", 3, "2025-12-12 09:00", "2026-02-19 19:31"),
        ("jira-resaved.csv", 2, "2017-02-03 09:10", "2017-02-16 15:26"),
        ("gh-utf16.json", 2, "2026-04-29 09:28", "2026-05-09 10:00"),
    ],
)
def test_exports(shared, name, faults, first, last):
    data = load(shared / "inputs/trackers" / name)
    assert data.faults == faults
    assert [f"{data.details[index].found_on:%Y-%m-%d %H:%M}" for index in (0, -1)] == [first, last]
    assert name != "gh-utf16.json" or [fault.id for fault in data.details] == ["#1", "#4"]


@pytest.mark.parametrize(
    ("name", "remedy"), [("jira-ambiguous.csv", "--date-order"), ("bugzilla-no-opendate.csv", "opendate.*columnlist")]
)
def test_refused_exports(shared, name, remedy):
    with pytest.raises(ReliabilityError, match=f"{name}.*{remedy}"):
        load(shared / "inputs/trackers" / name)


@pytest.mark.parametrize(
    ("name", "expected"),
    [
        ("sfrat-fn-if-ft.csv", (136, 136, 88682, True)),
        ("sfrat-t-cfc-fc.csv", (136, 28, 88682, False)),
        ("casre-counts.dat", (24, 10, 10, False)),
    ],
)
def test_tables(shared, name, expected):
    data = load(shared / "inputs/tables" / name)
    assert (data.faults, len(data.times), data.end, data.counts is None) == expected


@pytest.mark.parametrize(
    ("name", "cases", "skipped", "faults"),
    [
        ("pytest-naive-time.xml", 5, 1, 1),
        ("pytest-zoned-time.xml", 10, 2, 2),
        ("jest-junit.xml", 6, 1, 4),
        ("testng.xml", 2, 1, 1),
        ("surefire-flaky.xml", 1, 0, 1),
        ("surefire-rerun.xml", 1, 0, 1),
        ("comma-time-nested.xml", 8, 0, 0),
        ("go-junit-report.xml", 5, 0, 3),
    ],
)
def test_junit(shared, cli, name, cases, skipped, faults):
    assert cli("import", shared / "inputs/junit" / name).status == 0
    found = cli("report", "--json", "-").json
    assert (found["data"]["executions"], found["data"]["faults"]) == (cases - skipped, faults)
    assert any(fault["flaky"] for fault in found["faults"]) == ("flaky" in name)
