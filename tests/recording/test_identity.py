"""Which failures are one fault."""

import hashlib
import shutil

import pytest

BROKEN = "def parse(text):\n    raise ValueError(f'{text} at {object()}')\n"
FORTY_AND_ONE = """
import app

@pytest.mark.parametrize("n", range(40))
def test_parse(n, tmp_path):
    app.parse(tmp_path / str(n))

def test_other():
    assert 1 == 2
"""


@pytest.mark.parametrize("workers", ["0", "2"])
def test_forty_failures_in_one_function_and_one_assertion_stay_two_faults(suite, workers):
    for shift in range(3):
        suite.write("app.py", "\n" * shift + BROKEN)
        suite.tests("\n" * shift + FORTY_AND_ONE)
        suite.record("-n", workers, "--tb=no").assert_outcomes(failed=41)
    assert suite.faults() == [("AssertionError in test_other", "open"), ("ValueError in parse", "open")]
    assert sorted(fault.strikes for fault in suite.data().details) == [3, 120]
    assert suite.executions() == 123


def test_identity_survives_another_checkout_folder(suite, tmp_path, monkeypatch):
    suite.write("app.py", BROKEN)
    suite.tests("import app\ndef test_it(): app.parse(1)")
    suite.record()
    monkeypatch.chdir(shutil.copytree(suite.path, tmp_path / "elsewhere"))
    suite.record(f"--reliability-history={suite.history}")
    assert suite.faults() == [("ValueError in parse", "open")]


def test_the_innermost_project_frame_decides_not_the_library(suite):
    suite.write("app.py", "import json\ndef first(): json.loads('{')\ndef second(): json.loads('{')")
    suite.tests("import app\ndef test_a(): app.first()\ndef test_b(): app.second()\ndef test_c(): app.first()")
    suite.record()
    assert [title for title, _ in suite.faults()] == ["JSONDecodeError in first", "JSONDecodeError in second"]


def test_a_broken_fixture_and_a_changed_signature_are_one_fault_each(suite):
    suite.write("app.py", "def area(width, height): return width * height")
    suite.tests("""
        import app
        @pytest.fixture
        def db(): raise OSError("down")
        def test_a(db): pass
        def test_b(db): pass
        def test_c(): app.area(1)
        def test_d(): app.area(2)
    """)
    suite.record()
    assert [title for title, _ in suite.faults()] == ["OSError in db", "TypeError: area()"]


def test_a_hidden_helper_leaves_each_test_its_own_fault(suite):
    suite.tests("""
        def check(x):
            __tracebackhide__ = True
            assert x
        def test_a(): check(0)
        def test_b(): check(0)
    """)
    suite.record()
    assert [title for title, _ in suite.faults()] == ["AssertionError in test_a", "AssertionError in test_b"]


def test_the_marker_names_a_fault_gives_damage_and_leaves_tests_out(suite):
    suite.tests("""
        @pytest.mark.reliability(fault="APP-7", damage=3)
        def test_a(): assert 0
        @pytest.mark.reliability("APP-7")
        def test_b(): raise KeyError
        @pytest.mark.reliability(ignore=True)
        def test_c(): assert 0
        @pytest.mark.reliability(fualt="x")
        def test_d(): pass
    """)
    result = suite.record("--strict-markers")
    result.assert_outcomes(failed=3, passed=1)
    result.stdout.fnmatch_lines(["*no 'fualt'. Did you mean 'fault'?"])
    assert [(fault.title, fault.damage) for fault in suite.data().details] == [("APP-7", 3)]
    assert suite.executions() == 3


def test_naming_a_fault_later_does_not_count_it_again(suite):
    suite.tests("def test_a(): assert 0")
    suite.record()
    suite.tests("@pytest.mark.reliability(fault='APP-7')\ndef test_a(): assert 0")
    suite.record()
    assert suite.faults() == [("APP-7", "open")]


def test_an_id_from_the_first_release_still_closes_its_fault(suite):
    suite.tests("def check(x): assert x\ndef test_a(): check(0)\ndef test_b(): check(0)")
    suite.record()
    suite.tests("def test_c(): pass")
    suite.record()
    released_id = hashlib.sha256(b"AssertionError\0test_it.py\0check").hexdigest()[:8]
    assert [fault.is_open for fault in suite.data().details] == [True, True]
    assert [fault.is_open for fault in suite.data(closed_faults=released_id).details] == [False, False]


def test_a_fault_survives_a_moved_file_and_a_renamed_function(suite):
    for module, function in (("app", "parse"), ("core", "parse"), ("core", "read")):
        suite.write(f"{module}.py", BROKEN.replace("parse", function))
        suite.tests(f"import {module}\ndef test_it(): {module}.{function}(1)")
        suite.record()
    assert suite.faults() == [("ValueError in read", "open")]


def test_many_assertions_that_fail_once_and_pass_on_the_same_code_are_one_outage(suite, monkeypatch):
    suite.tests("import os\n" + "".join(f"def test_{n}(): assert os.environ['UP']\n" for n in range(6)))
    for up in ("", "yes"):
        monkeypatch.setenv("UP", up)
        suite.record(revision="1")
    assert [status for _, status in suite.faults()] == ["fixed"]
