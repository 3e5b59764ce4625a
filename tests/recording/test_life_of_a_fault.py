"""Fixed, regressed, flaky and known faults, and what counts as more testing."""

from support.suite import git

from pytest_reliability import assess

SWITCHED = "import os\ndef test_a(): assert not os.path.exists('broken')\ndef test_b(): pass"


def record(suite, revision, *flags, broken):
    (suite.path / "broken").touch() if broken else (suite.path / "broken").unlink(missing_ok=True)
    suite.record(*flags, revision=revision)
    return sorted(status for _, status in suite.faults())


def test_a_fault_is_fixed_at_a_later_revision_and_counts_again_if_it_returns(suite):
    suite.tests(SWITCHED)
    assert record(suite, "1", broken=True) == ["new"]
    assert record(suite, "2", "-k", "test_b", broken=False) == ["open"]
    assert record(suite, "3", broken=False) == ["fixed"]
    assert record(suite, "4", broken=True) == ["fixed", "regressed"]
    assert suite.data().faults == 2


def test_a_fix_that_was_thrown_away_does_not_count(suite):
    suite.tests(SWITCHED)
    record(suite, "1", broken=True)
    assert record(suite, "1 with a fix", broken=False) == ["fixed"]
    assert record(suite, "1", "-k", "test_b", broken=True) == ["open"]


def test_only_pytests_own_unexpected_success_is_a_pass(suite):
    suite.tests("""
        import unittest
        def test_a(): pytest.fail("Unexpected success: the bad password worked")
        class TestOld(unittest.TestCase):
            @unittest.expectedFailure
            def test_b(self): pass
    """)
    suite.record()
    assert suite.faults() == [("Failed in test_a", "new")]


def test_failing_and_passing_at_one_revision_is_flaky_and_counts_once(suite):
    suite.tests(SWITCHED)
    for revision, broken in (("1", True), ("1", False), ("2", False), ("3", True)):
        statuses = record(suite, revision, broken=broken)
    assert statuses == ["flaky"]
    assert suite.data().faults == 1


def test_skips_are_no_evidence_and_an_expected_failure_is_a_known_fault(suite):
    suite.tests("def test_a(): assert 0")
    suite.record()
    suite.tests("""
        def test_a(): pytest.skip()
        @pytest.mark.xfail
        def test_b(): raise KeyError
        @pytest.mark.xfail(strict=True)
        def test_c(): pass
    """)
    suite.record()
    assert suite.faults() == [("AssertionError in test_a", "open"), ("KeyError in test_b", "known")]
    assert suite.executions() == 3


def test_a_fault_whose_tests_are_gone_stays_open_until_it_is_closed(suite):
    suite.tests("def test_a(): assert 0")
    suite.record()
    suite.tests("def test_b(): pass")
    suite.record()
    (fault,) = suite.data().details
    assert fault.is_open
    assert suite.data(closed_faults=[fault.id]).details[0].status == "fixed"


def test_a_revision_is_the_commit_plus_any_uncommitted_change(suite):
    suite.tests("def test_a(): open('log.txt', 'a').write('x')\ndef test_b(): pass")
    suite.commit()
    suite.record()
    suite.run("--reliability-report", "--reliability-json=out.json", "--junitxml=out.xml")
    assert suite.data().end == 2
    suite.write("app.py", "x = 1")
    suite.record()
    suite.record()
    data = suite.data()
    assert data.end == 4
    assert data.origin.set_aside == {"repeats of a test at an unchanged revision": 4}
    assert suite.data(fresh_inputs=True).end == 8


def test_fresh_input_counts_again(suite):
    suite.tests("""
        from hypothesis import given, settings, strategies
        @pytest.mark.reliability(fresh=True)
        def test_marked(): pass
        @settings(max_examples=2, database=None)
        @given(strategies.integers())
        def test_drawn(n): pass
        @settings(max_examples=2, derandomize=True)
        @given(strategies.integers())
        def test_drawn_the_same_each_time(n): pass
        def test_plain(): pass
    """)
    suite.record(revision="1")
    suite.record(revision="1").stdout.fnmatch_lines(["Hypothesis is derandomized*"])
    assert suite.data().end == 4 + 2


def test_since_a_tag_and_a_checkout_that_has_moved_on(suite, cli):
    for number, body in enumerate(("assert 0", "raise KeyError")):
        suite.tests(f"def test_a(): {body}")
        suite.commit()
        git(suite.path, "tag", f"v{number}")
        suite.record()
    assert cli("report", "--since", "v1", "--json", "-").json["data"]["faults"] == 1
    suite.write("reliability.toml", "max-open-faults = 5")
    assert cli("gate").status == 0
    suite.tests("def test_a(): pass")
    assert "test_it.py has been edited since" in cli("gate").out
    suite.commit()
    stale = cli("gate", "--until", "today")
    assert stale.status == 3
    assert "the code is now at" in stale.out


def test_a_green_first_day_invents_no_estimate(suite):
    suite.tests("def test_a(): pass")
    result = suite.run("--reliability-report")
    assert result.ret == 0
    result.stdout.fnmatch_lines(["*Too early to estimate*", "Report: file://*reliability-report.html"])
    found = assess(suite.data()).to_dict()
    assert (found["forecast"], found["residual"], found["verdict"]) == (None, None, "no-targets")
    assert not any(model["total_faults"] for model in found["models"])
    assert "Keep recording" in (suite.path / "reliability-report.html").read_text(encoding="utf-8")
