"""A real git repository, with runs that are written straight into its history to save starting pytest."""

import time
from dataclasses import replace

from pytest_reliability import assess, load
from pytest_reliability._recording.git.revision import current_checkout
from pytest_reliability._recording.run import FAILED, PASSED, Failure, Frame, Run
from pytest_reliability._recording.store import database
from pytest_reliability._recording.store.runs import Store

FUNCTIONS = 4


class Team:
    """Function n, in its own file, is broken while its value is negative. Below -50, only in the environment 'old'."""

    def __init__(self, repo):
        self.repo, self.git, self.runs = repo, repo.git, []
        self.history, self._start = repo.path / ".reliability/history.db", time.time() - 5000
        tests = "".join(f"def test_{n}():\n    assert f{n}()\n" for n in range(FUNCTIONS))
        repo.commit("Start", {f"f{n}.py": _source(n, 1) for n in range(FUNCTIONS)} | {"test_it.py": tests})

    def edit(self, function, value):
        (self.repo.path / f"f{function}.py").write_text(_source(function, value), encoding="utf-8")

    def change(self, function, value, message="Tune it"):
        self.edit(function, value)
        return self.repo.commit(message, {})

    def run(self, environment="new", **facts):
        values = [int((self.repo.path / f"f{n}.py").read_text(encoding="utf-8").split()[-1]) for n in range(FUNCTIONS)]
        red = [n for n, value in enumerate(values) if value < 0 and (value > -50 or environment == "old")]
        revision, code = current_checkout(self.repo.path)
        moment = self._start + 10 * len(self.runs)
        run = Run(
            uid=f"{len(self.runs):08}",
            origin="team",
            started=moment,
            position=moment,
            seconds=1,
            revision=revision,
            code=code,
            environment=environment,
            outcomes={f"test_it.py::test_{n}": FAILED if n in red else PASSED for n in range(FUNCTIONS)},
            failures=tuple(
                Failure(
                    f"test_it.py::test_{n}",
                    "call",
                    "AssertionError",
                    "",
                    (Frame("test_it.py", f"test_{n}", 1, "project", "s"),),
                )
                for n in red
            ),
        )
        self.runs.append(replace(run, **facts))
        with database.writing(self.history) as connection:
            Store(connection).add(self.runs[-1])
        return self.runs[-1]

    def judged(self, **targets):
        return assess(load(self.history), **(targets or {"max_open_faults": 0}))

    def statuses(self):
        return sorted(fault.status for fault in load(self.history).details)


def _source(function, value):
    return f"def f{function}():\n    return {value}\n"
