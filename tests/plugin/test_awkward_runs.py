"""What users of other reporting plugins have run into."""

import pytest

workers = pytest.mark.parametrize("workers", ["0", "2"])


def test_a_worker_crash_is_a_fault_without_the_workers_name(suite):
    suite.tests("import os\ndef test_a(): os._exit(1)\ndef test_b(): pass")
    suite.record("-n", "1")
    suite.record("-n", "2")
    assert suite.faults() == [("WorkerCrash in test_a", "open")]
    assert "crashed" in suite.data().origin.doubts[0]


@workers
def test_a_pass_on_a_rerun_is_one_execution_and_one_flaky_fault(suite, workers):
    suite.tests("""
        tries = []
        def test_a():
            tries.append(1)
            assert len(tries) == 3
        def test_b(): raise KeyError
    """)
    suite.record("--reruns=2", "-n", workers)
    assert suite.faults() == [("AssertionError in test_a", "flaky"), ("KeyError in test_b", "new")]
    assert suite.executions() == 2


@pytest.mark.skipif(not hasattr(pytest, "Subtests"), reason="subtests came with pytest 9")
@pytest.mark.parametrize("flags", [(), ("-n", "2"), ("-p", "no:terminal"), ("--reruns=1",)], ids=" ".join)
def test_subtests_give_their_faults_to_one_execution(suite, flags):
    suite.tests("""
        import unittest
        def test_fixture(subtests):
            for n in range(4):
                with subtests.test(n=n):
                    assert n < 2
        class TestOld(unittest.TestCase):
            def test_unit(self):
                for n in range(4):
                    with self.subTest(n=n):
                        {0: 0}[n]
    """)
    suite.record(*flags)
    assert suite.faults() == [("AssertionError in test_fixture", "new"), ("KeyError in TestOld.test_unit", "new")]
    assert suite.executions() == 2


def test_the_report_flag_eats_no_path_and_no_output_replaces_a_test(suite):
    suite.tests("def test_a(): pass")
    suite.write("test_other.py", "def test_b(): pass")
    suite.run("--reliability-report", "test_it.py").assert_outcomes(passed=1)
    result = suite.run("--reliability-html", "test_it.py")
    assert result.ret == 0
    result.stdout.fnmatch_lines(["error: *test_it.py is an input*"])
    assert "def test_a" in (suite.path / "test_it.py").read_text(encoding="utf-8")


def test_teardown_errors_are_known_by_where_they_were_raised(suite):
    source = """
        @pytest.fixture(scope="module", autouse=True)
        def wide():
            yield
            raise OSError
        def test_a(): pass
        def test_b(): assert 0
    """
    suite.tests(source)
    suite.record()
    suite.record("-k", "test_a")
    assert suite.faults() == [("AssertionError in test_b", "open"), ("OSError in wide", "open")]
    assert suite.executions() == 3


@pytest.mark.parametrize(("workers", "status"), [("0", 2), ("2", 1)])
def test_a_collection_error_is_a_fault_and_the_run_is_not_clean(suite, workers, status):
    suite.write("app.py", "1 / 0")
    suite.write("test_one.py", "import app\ndef test_a(): pass")
    suite.write("test_two.py", "import app\ndef test_b(): pass")
    suite.tests("def test_c(): pass")
    assert suite.record("-n", workers).ret == status
    assert [title for title, _ in suite.faults()] == ["ZeroDivisionError in app.py"]
    assert "incomplete" in suite.data().origin.doubts[0]
    suite.write("app.py", "")
    suite.record()
    assert suite.faults() == [("ZeroDivisionError in app.py", "fixed")]


@pytest.mark.parametrize(
    ("second", "flags", "executions"),
    [
        ("raise KeyboardInterrupt", (), 1),
        ("pytest.exit('enough', 0)", (), 1),
        ("assert 0", ("-x",), 2),
        ("", ("-k", "_a"), 1),
    ],
)
def test_a_partial_run_keeps_its_results_and_cannot_pass(suite, cli, second, flags, executions):
    suite.tests(f"def test_a(): pass\ndef test_b(): {second or 'pass'}\ndef test_c(): pass")
    suite.record(*flags, revision="1")
    assert suite.executions() == executions
    assert cli("gate", "--max-open-faults", 9).status == 3
    suite.record("-k", "test_a", revision="1")
    assert cli("gate", "--max-open-faults", 9).status == 3


def test_last_failed_alone_cannot_pass(suite, cli):
    suite.tests("def test_a(): pass\ndef test_b(): assert 0")
    suite.record()
    suite.tests("def test_a(): pass\ndef test_b(): pass")
    suite.record("--lf")
    assert suite.faults() == [("AssertionError in test_b", "fixed")]
    assert cli("gate", "--max-open-faults", 0).status == 3


@pytest.mark.parametrize("freeze", ["freezegun.freeze_time('1999-01-01')", "time_machine.travel(0, tick=False)"])
def test_frozen_clocks_falsify_nothing(suite, freeze):
    suite.tests(f"import freezegun, time_machine\ndef test_a(): {freeze}.start()")
    suite.record()
    data = suite.data(axis="seconds")
    assert 0 < data.end < 120
    assert not data.origin.doubts


def test_a_test_that_changes_directory_moves_nothing(suite):
    suite.tests("import os\ndef test_a(tmp_path):\n    os.chdir(tmp_path)\n    assert 0")
    suite.run("--reliability-html=out/page.html")
    assert (suite.path / "out" / "page.html").is_file()
    assert suite.data().details[0].location == "test_it.py:5"


def test_odd_text_huge_ids_and_secrets_are_cleaned(suite, monkeypatch):
    monkeypatch.setenv("SERVICE_TOKEN", "s3cret-value-123")
    suite.tests(r"""
        import os
        def test_a(): raise ValueError("\ud800 \0 \x1b[31mred <script> " + os.environ["SERVICE_TOKEN"] + "y" * 10**5)
        @pytest.mark.parametrize("text", ["x" * 30000 + "a", "x" * 30000 + "b"])
        def test_b(text): raise KeyError
    """)
    assert suite.run("--reliability-report", "--tb=no", "-rN").ret == 1
    assert suite.executions() == 3
    assert suite.data().details[0].message.startswith(r"\ud800 \x00 red <script> ***y")
    page = (suite.path / "reliability-report.html").read_bytes()
    assert b"&lt;script&gt;" in page
    assert b"s3cret" not in page + suite.history.read_bytes()
    assert len(page) + suite.history.stat().st_size < 80_000


def test_a_secret_that_pytest_shortened_is_masked_too(suite, monkeypatch):
    monkeypatch.setenv("SERVICE_TOKEN", "ABCDEFGHIJKLMNOPQRSTUVWXYZ01234567890123")
    suite.tests("import os\ndef test_a(): assert os.environ['SERVICE_TOKEN'] == 'x'")
    suite.record()
    assert suite.data().details[0].message.startswith("assert '***...***' == 'x'")


def test_a_report_that_xdist_loses_leaves_the_run_incomplete(suite):
    suite.tests(r"def test_a(): raise ValueError('\ud800')")
    suite.record("-n", "1", "--tb=short")
    data = suite.data()
    assert data.origin.doubts or data.faults == 1


@workers
def test_shards_are_whole_only_together(suite, cli, workers):
    suite.write("pytest.ini", "[pytest]\nmarkers =\n a\n slow\naddopts = -m 'not slow'")
    suite.tests("@pytest.mark.a\ndef test_a(): pass\ndef test_b(): pass\n@pytest.mark.slow\ndef test_c(): pass")
    statuses = []
    for shard in ("a", "not a and not slow"):
        suite.record("-m", shard, "-n", workers, revision="1")
        statuses.append(cli("gate", "--max-open-faults", 0).status)
    assert statuses == [3, 0]


def test_what_a_conftest_always_leaves_out_is_no_part_of_the_suite(suite, cli):
    suite.write("conftest.py", "def pytest_collection_modifyitems(items): del items[1:]")
    suite.tests("def test_a(): pass\ndef test_b(): pass")
    suite.record()
    assert cli("gate", "--max-open-faults", 0).status == 0
