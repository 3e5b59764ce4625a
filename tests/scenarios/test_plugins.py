"""Situations that users of other pytest reporting tools ran into, and what a user expects of this one."""

NONE_OPEN = "--max-open-faults=0"
APP = """
def add(a, b):
    return a + b

def double(x):
    return x * 2
"""
TESTS = """
import app

def test_add():
    assert app.add(2, 3) == 5

def test_double():
    assert app.double(4) == 8
"""


def start(project, files=None, plugins=(), run=True):
    """A first commit, with a green run. Only the named plugins are loaded, since some of them clash."""
    project.env["PYTEST_DISABLE_PLUGIN_AUTOLOAD"] = "1"
    project.env["PYTEST_ADDOPTS"] = " ".join(f"-p {name}" for name in ("reliability", *plugins))
    project.write({"app.py": APP, "tests/test_app.py": TESTS, **(files or {})})
    project.commit()
    if run:
        project.run()


def change(project, old, new):
    project.edit("app.py", old, new)
    project.commit()


def ended(done, status, text):
    """Make sure that the run ended as the scenario meant."""
    if done.returncode != status or text not in done.stdout + done.stderr:
        raise RuntimeError(f"expected exit {status} and {text!r}:\n{done.stdout}{done.stderr}")


# A wrong "ready"


def test_exit_then_teardown_error(project):
    """A red run that ends in pytest.exit and a fixture's failing cleanup does not leave the gate ready."""
    device = """
        import os
        import pytest

        @pytest.fixture
        def device():
            yield
            if os.environ.get("UNPLUGGED"):
                raise OSError("cannot close the device")

        def test_reading():
            assert not os.environ.get("UNPLUGGED")

        def test_writing(device):
            if os.environ.get("UNPLUGGED"):
                pytest.exit("the device is gone")
    """
    start(project, {"tests/test_device.py": device})
    done = project.pytest(env={"UNPLUGGED": "1"})
    ended(done, 1, "..F")
    ended(done, 1, "cannot close the device")
    assert project.gate(NONE_OPEN) != 0


def test_conftest_import_error(project):
    """After a run that could not import conftest.py, the gate does not pass on the green run before it."""
    project.install({"toolkit.py": "def connect(): ...\n"})
    start(project, {"tests/conftest.py": "from toolkit import connect\n"})
    project.install({"toolkit.py": "def open_connection(): ...\n"})
    ended(project.pytest(), 4, "ImportError while loading conftest")
    assert project.gate(NONE_OPEN) != 0


def test_split_group_missing(project):
    """The gate does not pass while tests that pytest-split deselected have run in no group at this revision."""
    tests = "import app\n" + "".join(f"def test_{n}():\n    assert app.add({n}, 1) == {n + 1}\n" for n in range(7))
    tests += "def test_double():\n    assert app.double(4) == 8\n"
    start(project, {"tests/test_app.py": tests}, ["pytest-split"])
    change(project, "x * 2", "x * 3")
    for group in (1, 2, 3):
        project.run("--splits=4", f"--group={group}")
    verdict = project.gate(NONE_OPEN)
    project.run("--splits=4", "--group=4", failed=1)
    assert verdict != 0


def test_repeat_buys_effort(project):
    """Repeating unchanged tests with pytest-repeat adds no effort, so it cannot pass a min-mtbf gate."""
    start(project, plugins=["repeat"])
    before = project.effort(), project.gate("--min-mtbf=30")
    project.run("--count=50")
    assert (project.effort(), project.gate("--min-mtbf=30")) == before


def test_flaky_decorator(project):
    """A test that fails and then passes under the flaky package's decorator is one flaky fault."""
    tests = """
        from flaky import flaky

        attempts = []

        @flaky(max_runs=3)
        def test_second_time_lucky():
            attempts.append(1)
            assert len(attempts) > 1
    """
    start(project, {"tests/test_luck.py": tests}, ["flaky"])
    assert project.counts() == {"faults": 1, "open": 1, "regressed": 0, "flaky": 1}


# A wrong count


def test_repeat_fault_closes(project):
    """A fault that was seen under pytest-repeat is closed when its test passes in a plain run of the repaired code."""
    start(project, plugins=["repeat"])
    change(project, "a + b", "a - b")
    project.run("--count=2", failed=2)
    change(project, "a - b", "a + b")
    project.run()
    assert project.counts() == {"faults": 1, "open": 0, "regressed": 0, "flaky": 0}


def test_bdd_unnamed_steps(project):
    """Two bugs that fail two different pytest-bdd steps are two faults, though both step functions are named _."""
    feature = """
        Feature: Arithmetic
          Scenario: Adding
            Then adding works
          Scenario: Doubling
            Then doubling works
    """
    steps = """
        import app
        from pytest_bdd import scenarios, then

        scenarios("app.feature")

        @then("adding works")
        def _():
            assert app.add(2, 3) == 5

        @then("doubling works")
        def _():
            assert app.double(4) == 8
    """
    start(project, {"tests/app.feature": feature, "tests/test_app.py": steps}, ["pytest-bdd"])
    change(project, "a + b", "a - b")
    project.run(failed=1)
    change(project, "x * 2", "x * 3")
    project.run(failed=2)
    assert project.counts() == {"faults": 2, "open": 2, "regressed": 0, "flaky": 0}


def test_patched_realpath(project):
    """One raising bug is one fault, though the first test that it fails has patched os.path.realpath."""
    patched = """
        import app

        def test_behind_a_link(monkeypatch):
            monkeypatch.setattr("os.path.realpath", lambda path, **options: "/srv/data")
            assert app.add(1, 1) == 2
    """
    start(project, {"tests/test_a_link.py": patched})
    change(project, "a + b", "{}[a]")
    project.run(failed=2)
    assert [fault["title"] for fault in project.report()["faults"]] == ["KeyError in add"]
