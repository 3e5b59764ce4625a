import itertools
import os

import pytest
from support.histories import add_runs

from pytest_reliability import load

SUITE = """
import app
tries = []
@pytest.fixture
def leaky():
    yield
    raise OSError
@pytest.mark.parametrize("n", range(3))
def test_parse(n): app.Parser().parse(n)
class TestIt:
    def test_twice(self, leaky): assert 0
def test_fine(): pass
def test_skipped(): pytest.skip()
"""
APP = "class Parser:\n    def parse(self, n):\n        raise ValueError(n)\n"


def junit(*cases, stamp="2026-01-01T00:00:00Z"):
    return f'<testsuite name="s" timestamp="{stamp}">{"".join(cases)}</testsuite>'


def case(name, inside="", classname="com.acme.AppTest", more=""):
    return f'<testcase classname="{classname}" name="{name}" {more}>{inside}</testcase>'


def summary(path=None):
    data = load(path)
    return sorted((fault.title, fault.status) for fault in data.details), [run.executions for run in data.origin.runs]


@pytest.mark.parametrize("style", ["auto", "short", "native"])
def test_pytests_own_junit_gives_the_faults_that_recording_does(suite, style):
    suite.write("app.py", APP)
    suite.tests(SUITE)
    suite.run("--junitxml=out.xml", f"--tb={style}")
    titles = ["AssertionError in test_twice", "OSError in leaky", "ValueError in parse"]
    assert summary("out.xml") == ([(title, "new") for title in titles], [5])


def test_a_run_both_recorded_and_imported_counts_once(suite, cli):
    suite.write("app.py", APP)
    suite.tests(SUITE)
    suite.record("--junitxml=same.xml")
    recorded = summary()
    cli("import", "same.xml")
    assert summary() == recorded
    suite.run("--junitxml=later.xml")
    cli("import", "later.xml")
    assert summary() == ([(title, "open") for title, _ in recorded[0]], [5, 5])


def test_an_empty_case_from_a_rerun_is_no_pass(suite):
    suite.tests("tries = []\ndef test_a():\n    tries.append(1)\n    assert len(tries) > 1\ndef test_b(): assert 0")
    suite.run("--junitxml=out.xml", "--reruns=2")
    faults, executions = summary("out.xml")
    # Older versions of pytest leave the failed tries out of the file altogether.
    shows_tries = (suite.path / "out.xml").read_text(encoding="utf-8").count("<testcase") > 2
    assert (sorted(status for _, status in faults), executions) == (["flaky"] * shows_tries + ["new"], [2])


def test_a_collection_error_is_a_fault_in_an_incomplete_run(suite, cli):
    suite.tests("import nowhere")
    suite.run("--junitxml=out.xml")
    data = load("out.xml")
    assert [fault.title for fault in data.details] == ["ModuleNotFoundError: 'nowhere'"]
    assert "incomplete" in data.origin.doubts[0]
    suite.tests("def test_a(): pass")
    suite.run("--junitxml=mended.xml")
    cli("import", "out.xml", "mended.xml")
    assert summary() == ([("ModuleNotFoundError: 'nowhere'", "fixed")], [0, 1])


def test_an_interrupted_run_and_failed_trials_show_in_pytests_junit(suite):
    suite.tests("""
        def test_a(reliability):
            with reliability.trial(): assert 0
        def test_b(): raise KeyboardInterrupt
    """)
    suite.run("--junitxml=out.xml")
    assert summary("out.xml") == ([("FailedTrials in test_a", "new")], [1])
    assert "interrupted" in load("out.xml").origin.doubts[0]


def test_local_time_east_of_greenwich_is_not_taken_for_the_future(write):
    path = write(junit(case("a"), stamp="2021-03-07T13:59:00"), "out.xml")
    os.utime(path, (1615093200, 1615093200))
    assert f"{load(path).origin.runs[0].finished:%H:%M}" == "04:59"


def test_order_and_repetition_do_not_matter_and_shards_make_one_run(write, cli, tmp_path):
    files = [
        write(junit(case("a", "<failure/>")), "night1-a.xml"),
        write(junit(case("b"), stamp="2026-01-01T00:03:00Z"), "night1-b.xml"),
        write(junit(case("a"), case("b"), stamp="2026-01-02T00:00:00Z"), "night2.xml"),
    ]
    for number, order in enumerate(itertools.permutations(files)):
        for path in (*order, *order):
            assert cli("import", path, "--history", f"{number}.db").status == 0
        assert summary(tmp_path / f"{number}.db") == ([("Failure in a", "fixed")], [2, 2])


def test_histories_merge(cli, tmp_path):
    one, two = add_runs(tmp_path / "one.db", [2, 1], days_ago=2), add_runs(tmp_path / "two.db", [3, 0], first=2)
    cli("import", two, one)
    assert "4 already there" in cli("import", one, two).out
    assert load().counts.tolist() == [2, 1, 3, 0]


def test_shards_share_a_ci_run_but_a_second_pytest_in_one_job_is_a_run_of_its_own(suite, cli, monkeypatch):
    monkeypatch.setenv("CI_PIPELINE_ID", "7")
    suite.tests("def test_a(): pass\ndef test_b(): pass")
    for shard in "ab":
        suite.record("-k", f"test_{shard}", f"--reliability-history=shards/{shard}.db")
    cli("import", "shards")
    assert summary()[1] == [2]
    suite.record()
    suite.record()
    assert summary()[1] == [4, 2]


JAVA = """<error type="java.lang.NullPointerException">java.lang.NullPointerException
\tat java.base/java.util.Objects.requireNonNull(Objects.java:1)
\tat com.acme.Cart.total(Cart.java:LINE)
\tat com.acme.AppTest.NAME(AppTest.java:9)</error>"""


@pytest.mark.parametrize(
    ("cases", "expected"),
    [
        (
            [case(name, JAVA.replace("NAME", name).replace("LINE", str(len(name)))) for name in ("a", "bb")],
            ([("NullPointerException in total", "new")], [2]),
        ),
        ([case("retried", "<failure/>"), case("retried")], ([("Failure in retried", "flaky")], [1])),
        ([junit(case("browser", "<failure/>")), junit(case("browser"))], ([("Failure in browser", "new")], [2])),
        ([case("a", more='status="disabled"'), case("b", more='status="run" time="2,503.1"')], ([], [1])),
        ([case(name, "<failure/>", "pkg") for name in ("TestA", "TestA/x")], ([("Failure in TestA/x", "new")], [2])),
        ([case("a", more='status="fail"')], ([("Failure in a", "new")], [1])),
        (['<error type="Boom"/>', case("a")], ([("Boom in s", "new")], [1])),
        ([case("a", "<failure>\x1b[31mred&#27;[0m&#0;</failure>")], ([("Failure in a", "new")], [1])),
    ],
    ids=["java", "gradle", "playwright", "ctest", "go", "status", "suite error", "control codes"],
)
def test_dialects(write, cases, expected):
    assert summary(write(junit(*cases), "out.xml")) == expected


@pytest.mark.parametrize(
    ("stamp", "hour"),
    [
        ("2021-03-07T10:36:56 UTC", 10),
        ("2021-03-07T 10:33:25Z", 10),
        ("2021-03-07T12:00:00+02:00", 10),
        ("0001-01-01T00:00:00Z", 5),
    ],
)
def test_timestamps_or_else_the_files_own_time(write, stamp, hour):
    path = write(junit(case("a"), stamp=stamp), "out.xml", "utf-16")
    os.utime(path, (1615093200, 1615093200))
    assert f"{load(path).origin.runs[0].finished:%Y-%m-%d %H}" == f"2021-03-07 {hour:02}"


@pytest.mark.parametrize(
    ("text", "message"),
    [
        (junit(case("a"))[:-20], "line 1: the XML is broken or cut short"),
        ('<!DOCTYPE t [<!ENTITY a "aa"><!ENTITY b "&a;&a;">]><testsuite name="&b;"/>', "entities"),
        ('<!DOCTYPE t [<!ENTITY a SYSTEM "good.xml">]><testsuite>&a;</testsuite>', "entities"),
        ("<testsuite>" * 5000, "limit of 100 levels"),
        ("<project/>", "neither JUnit XML nor a history"),
        ("", "empty"),
    ],
    ids=range(6),
)
def test_one_bad_file_imports_nothing(write, cli, tmp_path, text, message):
    result = cli("import", write(junit(case("a")), "good.xml"), write(text, "bad.xml"))
    assert result.status == 2
    assert "bad.xml" in result.err
    assert message in result.err
    assert not (tmp_path / ".reliability").exists()


def test_a_file_with_no_tests_is_no_run(write, cli):
    assert "holds no tests" in cli("import", write(junit(), "none.xml")).err
    assert cli("gate", "none.xml", "--max-open-faults", 0).status == 3
