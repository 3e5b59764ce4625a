"""Memory and time for large simulated exports and JUnit files."""

import json
import statistics
import tempfile
from datetime import datetime, timedelta
from pathlib import Path

from measuring import in_new_process, show

SETUP = "from pytest_reliability import load\nload('example:tohma')"


def dates(tickets):
    return ((n, datetime(2020, 1, 1) + timedelta(days=2000 * (n / tickets) ** 2)) for n in range(tickets))


def jira_csv(tickets):
    yield "Summary,Issue key,Issue Type,Status,Resolution,Priority,Created,Resolved,Labels,Description\n"
    for n, day in dates(tickets):
        created, resolved = (f"{moment:%d/%b/%y %I:%M %p}" for moment in (day, day + timedelta(days=3)))
        yield f'Crash {n},APP-{n},Bug,Done,Fixed,High,{created},{resolved},core,"{"Steps to repeat. " * 30}"\n'


def gh_json(tickets):
    for n, day in dates(tickets):
        issue = {"number": n, "title": f"Crash {n}", "createdAt": f"{day:%Y-%m-%dT%H:%M:%SZ}", "state": "CLOSED"}
        more = {"labels": [{"name": "bug"}], "body": "Steps to repeat. " * 30}
        yield ("," if n else "[") + json.dumps(issue | more)
    yield "]"


def junit(cases):
    yield '<testsuites><testsuite name="pytest" timestamp="2026-01-01T00:00:00+00:00">\n'
    for n in range(cases):
        trace = f"def test_{n}():\n&gt;   assert f()\nE   assert 0\n\ntests/test_{n % 300}.py:3: AssertionError"
        inside = f'<failure message="assert 0">{trace}</failure>' if n % 50 == 0 else ""
        attributes = f'classname="tests.unit.test_{n % 300}" name="test_case_{n}[x]" time="0.001"'
        yield f"<testcase {attributes}>{inside}<system-out>{'log line ' * 10}</system-out></testcase>\n"
    yield "</testsuite></testsuites>"


def main():
    with tempfile.TemporaryDirectory() as folder:
        for make, size, suffix in ((jira_csv, 100_000, "csv"), (gh_json, 100_000, "json"), (junit, 480_000, "xml")):
            paths = [Path(folder, f"{rows}.{suffix}") for rows in (size // 10, size)]
            for path in paths:
                with path.open("w", encoding="utf-8") as file:
                    file.writelines(make(int(path.stem)))
            tenth, whole = (f"load({str(path)!r})" for path in paths)
            # The short job runs before and after each long one, so that both meet the same spells of noise.
            runs = [in_new_process(SETUP, work, repeats=1) for work in (tenth, tenth, whole, tenth, tenth) * 3]
            large, memory = map(statistics.mean, zip(*runs[2::5], strict=True))
            small = statistics.mean(run[0] for index, run in enumerate(runs) if index % 5 != 2)
            print(f"{make.__name__}: {size:,} rows, {paths[1].stat().st_size / 1e6:.0f} MB, {large:.1f} s")
            show("  MB of memory", memory, most=500)
            show("  time against a tenth of it", large / small, most=12)


if __name__ == "__main__":
    main()
