import os
import subprocess
import sys

import pytest
from pytest import approx
from support.histories import add_runs

from pytest_reliability import assess, load

PLAIN = "def plain(given):\n" + "".join(f"    given = given + {n}\n" for n in range(19))
BRANCHY = "def branchy(given):\n" + "".join(f"    if given == {n}: return {n}\n" for n in range(19))


def troubled(value):
    return "def troubled(given):\n" + "".join(f"    given += plain({n}) * {value * (n == 3)}\n" for n in range(19))


@pytest.fixture
def project(repo):
    """Five files of 20 lines. Every fix is in one of them, which is renamed halfway."""
    others = {
        "app/plain.py": PLAIN,
        "app/branchy.py": BRANCHY,
        "app/broken.py": "def (\n" * 20,
        "web/ui.js": "f();\n" * 20,
    }
    repo.commit("Start", others | {"app/old.py": troubled(0), "app/gone.py": PLAIN * 3, "README.md": "words"})
    repo.git("rm", "-q", "app/gone.py")
    for number in range(1, 15):
        if number == 7:
            repo.git("mv", "app/old.py", "app/new.py")
            repo.commit("Rename it", {})
        repo.commit(f"Fix wrong sum {number}", {f"app/{'old' if number < 7 else 'new'}.py": troubled(number)}, days=80)
    return repo


def test_every_source_file_is_ranked_and_they_add_up_to_the_escaped_faults(project, cli):
    result = cli("report", "git:repo", "--json", "-")
    spots, where = result.json["hot_spots"], result.json["where_to_test"]
    assert [spot["path"] for spot in spots[:2]] == ["app/new.py", "app/branchy.py"]
    assert [spot["lines"] for spot in spots] == [20] * 5
    assert sum(spot["expected_faults"] for spot in spots) == approx(result.json["escaped"]["median"])
    assert "9 fixes in two years" in spots[0]["reason"]
    assert "Where to test next:\n  app/new.py" in result.err
    assert [part["path"] for part in where["components"]] == ["app", "web"]
    assert [check["caught"] for check in where["checks"]][1:] == [1, 1]


def test_the_measures(project):
    spots = {spot.path: spot for spot in assess(project.data()).hot_spots}
    assert (spots["app/plain.py"].cyclomatic, spots["app/branchy.py"].cyclomatic) == (1, 20)
    assert (spots["app/plain.py"].calls, spots["app/branchy.py"].calls) == (19, 0)
    # 19 additions: 57 operators and operands, of 21 different ones.
    assert spots["app/plain.py"].halstead_volume == approx(57 * 4.392, abs=0.1)
    assert spots["app/broken.py"].cyclomatic is spots["web/ui.js"].cyclomatic is None


def test_the_code_is_never_run_and_beside_test_runs_not_even_parsed(project, tmp_path, monkeypatch):
    project.commit("Add a trap", {"app/trap.py": f"open({str(tmp_path / 'ran')!r}, 'w')"})
    assert assess(project.data()).hot_spots
    assert not (tmp_path / "ran").exists()
    monkeypatch.chdir(project.path)
    add_runs(project.path / ".reliability/history.db", [0])
    assert {spot.cyclomatic for spot in assess(load()).hot_spots} == {None}
    assert 20 in {spot.cyclomatic for spot in assess(load(measure_code=True)).hot_spots}


def test_an_earlier_date_shows_the_files_of_then_and_a_folder_only_its_own(project):
    assert assess(project.data(until="2020-12-01")).hot_spots[0].path == "app/old.py"
    assert [spot.path for spot in assess(project.data("web")).hot_spots] == ["ui.js"]
    assert assess(load("example:tohma")).hot_spots is None


def test_coverage_shows_the_risky_files_that_tests_reach_least(project, write):
    write("from app import branchy, new, plain\nplain.plain(1)\nbranchy.branchy(3)", "repo/use.py")
    subprocess.run([sys.executable, "-m", "coverage", "run", "use.py"], cwd=project.path, check=True)
    where = assess(project.data()).where_to_test
    assert [(spot.path, spot.coverage) for spot in where.least_reached] == [("app/new.py", 1 / 20)]
    os.utime(project.path / ".coverage", (0, 0))
    assert "is older" in " ".join(project.data().origin.notes)
    write("not a database", "repo/.coverage")
    assert ".coverage was not read" in " ".join(project.data().origin.notes)
