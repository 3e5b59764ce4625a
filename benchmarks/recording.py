"""What recording adds to a test run, and what a long history costs."""

import random
import statistics
import subprocess
import tempfile
from importlib.metadata import entry_points
from pathlib import Path

from measuring import in_new_process, python, seconds, show

from pytest_reliability._recording.run import FAILED, PASSED, Failure, Frame, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store

OTHER_PLUGINS = [f"-pno:{point.name}" for point in entry_points(group="pytest11") if point.name != "reliability"]


def overhead(folder):
    for module in range(50):
        tests = "".join(f"def test_{number}():\n    pass\n" for number in range(100))
        (folder / f"test_{module}.py").write_text(tests, encoding="utf-8")

    def run(*flags):
        return seconds(lambda: python("-m", "pytest", "-q", *OTHER_PLUGINS, *flags, cwd=folder))

    run()  # compiles the tests
    ratios = [run("--reliability-record") / run() for _ in range(41)]
    show("recording adds to 5,000 empty tests", statistics.median(ratios) - 1, most=0.05, form="{:.1%}")


def large_repository(folder):
    """What recording adds where git has 50,000 files to look at."""
    for number in range(50_000):
        path = folder / f"package_{number // 500}" / f"module_{number}.{('py', 'json', 'ts', 'md')[number % 4]}"
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_text(f"x = {number}\n", encoding="utf-8")
    (folder / "test_it.py").write_text("def test_it(): pass", encoding="utf-8")
    identity = ("-c", "user.name=benchmark", "-c", "user.email=benchmark@example.invalid", "-c", "gc.auto=0")
    for step in (["init", "-q"], ["add", "."], ["commit", "-qm", "all"], ["status", "-s"]):
        subprocess.run(["git", *identity, *step], cwd=folder, check=True)

    def run(*flags):
        return seconds(lambda: python("-m", "pytest", "-q", *OTHER_PLUGINS, "test_it.py", *flags, cwd=folder), 7)

    show("seconds that recording adds among 50,000 files", run("--reliability-record") - run(), most=0.3)


def simulated_history(path, runs):
    """10,000 tests in each run, in the order that several workers would finish them, with a few faults open."""
    generator = random.Random(0)
    tests = [f"tests/unit/test_module_{n // 50}.py::TestThing::test_case_{n % 50}[variant]" for n in range(10_000)]
    with database.writing(path) as connection:
        store = Store(connection)
        for number in range(runs):
            order = sorted(range(len(tests)), key=lambda n: n + 200 * generator.random())
            failures = tuple(
                Failure(
                    tests[n % 10_000], "call", "ValueError", f"bad {n}", (Frame("app.py", f"f{bug}", 1, "project"),)
                )
                for bug in range(int(10 * number**0.5), int(10 * (number + 3) ** 0.5))
                for n in range(20 * bug, 20 * bug + 20)
            )
            outcomes = {tests[n]: PASSED for n in order} | {failure.test: FAILED for failure in failures}
            time = 1.7e9 + 3600 * number
            facts = {"revision": f"name:{number}", "outcomes": outcomes, "failures": failures}
            store.add(Run(uid=str(number), origin="one", started=time, position=time, seconds=60, **facts))
    setup = "from pytest_reliability import assess, load\nload('example:tohma')"
    return in_new_process(setup, f"assess(load({str(path)!r}))", repeats=2)


def main():
    with tempfile.TemporaryDirectory() as name:
        folder = Path(name)
        overhead(folder)
        large_repository(folder / "large")
        (short, _), (long, memory) = (simulated_history(folder / f"{runs}.db", runs) for runs in (100, 1000))
        show("MB on disk for 1,000 runs of 10,000 tests", (folder / "1000.db").stat().st_size / 1e6, most=50)
        show("MB of memory to analyse them", memory, most=300)
        show(f"time against 100 runs ({long:.1f} s)", long / short, most=10)


if __name__ == "__main__":
    main()
