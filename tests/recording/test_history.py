"""The history file: many writers, killed writers, old formats, and the four axes."""

import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest
from support.histories import add_runs

from pytest_reliability import ReliabilityError, load
from pytest_reliability._recording.store import database, schema
from pytest_reliability._recording.store.runs import Store


def test_eight_processes_lose_no_run(suite):
    suite.write(
        "test_it.py",
        """
        import os, pathlib, time
        def test_all_finish_together():
            pathlib.Path(f"{os.getpid()}.ready").touch()
            deadline = time.monotonic() + 100
            while len(list(pathlib.Path().glob("*.ready"))) < 8 and time.monotonic() < deadline:
                time.sleep(0.01)
        """,
    )
    command = [sys.executable, "-m", "pytest", "--reliability-record", "-p", "no:cacheprovider"]
    processes = [subprocess.Popen(command, cwd=suite.path, stdout=subprocess.DEVNULL) for _ in range(8)]
    assert [process.wait() for process in processes] == [0] * 8
    assert len(suite.data().origin.runs) == 8


def test_a_process_killed_while_writing_leaves_earlier_runs_whole(tmp_path):
    path = add_runs(tmp_path / "h.db", [3, 2])
    size = path.stat().st_size
    script = f"""
import pathlib, time
from pytest_reliability._recording.store import database, runs as store
from pytest_reliability._recording import run as records
with database.writing(pathlib.Path({str(path)!r})) as connection:
    connection.execute("PRAGMA cache_size = 1")
    outcomes = {{f"test_{{n}}": 1 for n in range(20000)}}
    run = records.Run(uid="x", origin="", started=0, position=0, seconds=1, outcomes=outcomes)
    store.Store(connection).add_recorded(run)
    print("half way", flush=True)
    time.sleep(60)
"""
    with subprocess.Popen([sys.executable, "-c", script], stdout=subprocess.PIPE) as writer:
        writer.stdout.readline()
        writer.kill()
    assert path.stat().st_size > size, "the writer had not touched the file, so this proves nothing"
    assert (load(path).faults, len(load(path).origin.runs)) == (5, 2)
    assert load(add_runs(path, [1], first=2)).faults == 6


def test_the_raw_facts_are_kept(suite):
    suite.write("app.py", "def inner(): raise KeyError('k')")
    suite.tests("import app\ndef test_a(): app.inner()")
    suite.record()
    with database.reading(suite.history) as connection:
        ((failure,),) = (run.failures for run in Store(connection).runs())
    assert (failure.test, failure.exception) == ("test_it.py::test_a", "KeyError")
    assert [frame[:3] for frame in failure.frames] == [("test_it.py", "test_a", 3), ("app.py", "inner", 1)]


def test_a_history_of_format_1_opens_whole(tmp_path):
    """The dump was written by the first release, and must never be regenerated."""
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript(Path(__file__).with_name("format_1.sql").read_text(encoding="utf-8"))
    plan = {"design": "zero-failure", "maximum-rate": 0.1, "consumer-risk": 0.1, "tests": "*trials"}
    data = load(tmp_path / "old.db", demonstration=plan)
    assert sorted((fault.title, fault.status) for fault in data.details) == [
        ("APP-1", "fixed"),
        ("AssertionError in test_trials", "open"),
        ("KeyError in test_known", "known"),
    ]
    assert [run.executions for run in data.origin.runs] == [5, 5]
    assert (data.origin.attempts[-1].amount, data.origin.attempts[-1].failures) == (4, ((3, 2.5),))
    assert list(data.origin.variants.values()) == [{"a": False, "b": False}]


def test_a_later_format_migrates_on_writing_but_not_on_reading(tmp_path, monkeypatch):
    path = add_runs(tmp_path / "h.db", [3])
    before = path.read_bytes()
    monkeypatch.setattr(database, "MIGRATIONS", [*schema.MIGRATIONS, ("ALTER TABLE runs ADD COLUMN later TEXT",)])
    assert load(path).faults == 3
    assert path.read_bytes() == before
    assert load(add_runs(path, [1], first=1)).faults == 4
    with closing(sqlite3.connect(path)) as connection:
        assert connection.execute("SELECT count(*) FROM runs WHERE later IS NULL").fetchone() == (2,)


def test_another_programs_database_is_left_alone(tmp_path):
    with closing(sqlite3.connect(tmp_path / "other.db")) as connection:
        connection.execute("CREATE TABLE runs (x)")
    with pytest.raises(ReliabilityError, match="another program's"):
        add_runs(tmp_path / "other.db", [1])


@pytest.mark.parametrize(("axis", "step"), [("executions", 100), ("runs", 1), ("seconds", 5), ("days", 1)])
def test_the_four_axes(tmp_path, axis, step):
    data = load(add_runs(tmp_path / "h.db", [3, 0, 1]), axis=axis)
    assert data.times.tolist() == [step, 2 * step, 3 * step]
    assert data.counts.tolist() == [3, 0, 1]
    assert data.effort.tolist() == [100] * 3
    assert {name: part.faults for name, part in data.components().items()} == {"tests/a": 3, "tests/b": 1}


def test_shards_of_both_formats_merge_and_a_format_1_file_can_be_added_to(tmp_path, cli):
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript(Path(__file__).with_name("format_1.sql").read_text(encoding="utf-8"))
    before = load(tmp_path / "old.db").details
    assert cli("import", "old.db", add_runs(tmp_path / "new.db", [2]), "--history", "both.db").status == 0
    assert cli("import", "new.db", "--history", "old.db").status == 0
    merged = load(tmp_path / "both.db")
    assert (len(merged.origin.runs), len(merged.details)) == (3, len(before) + 2)
    assert load(tmp_path / "old.db").details == merged.details


def test_a_history_of_format_2_opens_whole(tmp_path):
    """Like the dump of format 1, it must never be regenerated."""
    with closing(sqlite3.connect(tmp_path / "old.db")) as connection:
        connection.executescript(Path(__file__).with_name("format_2.sql").read_text(encoding="utf-8"))
    data = load(tmp_path / "old.db")
    assert [(fault.title, fault.environments) for fault in data.details] == [("KeyError in test_a", ("linux",))]
    assert data.origin.set_aside == {"runs that were discarded": 1}
    assert "test_it.py::test_b ran in no shard" in data.origin.doubts[0]
