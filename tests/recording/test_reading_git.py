"""Clones, caches and configurations that must not change the answer, or must say that they do."""

import os

import pytest
from support.repo import AUTHOR, code


def escaped(cli, path, *flags):
    return cli("gate", f"git:{path}", "--json", "-", "--max-escaped-faults", 1000, *flags)


@pytest.mark.parametrize(
    ("history", "clone", "cause"),
    [
        ({}, ["--depth", "100"], "fetch-depth: 0"),
        ({"weeks": 20}, [], "too short"),
        ({"feature": "wip", "fix": "update"}, [], "tells nothing"),
        ({"feature": "wip"}, [], "tells nothing"),
    ],
)
def test_silence_is_not_reliability(repo, cli, history, clone, cause):
    repo.simulate(**history)
    repo.git("clone", *clone, repo.path.as_uri(), "../clone")
    result = escaped(cli, "clone")
    assert (result.status, result.json["escaped"]) == (3, None)
    assert cause in result.json["targets"][0]["sentence"]


def test_a_partial_clone_downloads_nothing(repo, cli, tmp_path):
    repo.simulate(30)
    repo.git("config", "uploadpack.allowFilter", "true")
    repo.git("clone", "--filter=blob:none", repo.path.as_uri(), "../clone")
    before = sorted((tmp_path / "clone/.git/objects").rglob("*"))
    result = escaped(cli, "clone")
    assert (result.status, "without --filter" in result.err) == (2, True)
    assert sorted((tmp_path / "clone/.git/objects").rglob("*")) == before


@pytest.mark.parametrize(
    ("variables", "message"),
    [({}, "no commits"), ({"PATH": ""}, "Install it"), ({"GIT_TEST_ASSUME_DIFFERENT_OWNER": "1"}, "safe.directory")],
)
def test_a_repository_that_cannot_be_read(repo, cli, monkeypatch, variables, message):
    for name, value in (variables | {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1"}).items():
        monkeypatch.setenv(name, value)
    result = escaped(cli, repo.path)
    assert (result.status, message in result.err) == (2, True)


def test_the_users_configuration_changes_nothing_and_runs_nothing(repo, tmp_path, monkeypatch):
    repo.simulate(30)
    repo.commit("Add attributes", {".gitattributes": "*.py diff=mine"})
    plain = repo.data().details
    for key in ("diff.external", "diff.mine.textconv", "core.pager", "gpg.program", "core.fsmonitor"):
        repo.git("config", key, f"touch {tmp_path / 'ran'}")
    for key, value in (("color.ui", "always"), ("log.showSignature", "true"), ("diff.noprefix", "true")):
        repo.git("config", key, value)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / "another"))
    assert repo.data().details == plain != ()
    assert not (tmp_path / "ran").exists()


def test_the_cache_never_gives_a_stale_answer(repo, tmp_path, monkeypatch):
    repo.simulate(60)

    def is_fresh():
        cached = repo.data().details
        with monkeypatch.context() as patch:
            patch.setenv("XDG_CACHE_HOME", str(tmp_path / os.urandom(4).hex()))
            return cached == repo.data().details

    assert is_fresh()
    kept = list((tmp_path / ".cache").rglob("git-*"))
    assert kept
    repo.commit("Fix part 0 again", {"app/part_0.py": code(7)})
    assert is_fresh()
    repo.git("reset", "--hard", "HEAD~40")
    repo.commit("Fix part 1 instead", {"app/part_1.py": code(7)})
    assert is_fresh()
    for path in kept:
        path.write_bytes(path.read_bytes()[:-9] + b"damage")
    assert is_fresh()


def test_text_stays_text_and_authors_stay_out(repo, cli, tmp_path):
    repo.simulate(30)
    name = 'app/é "<b>.py'
    repo.commit("Add it", {name: code(1)})
    (repo.path / name).write_text(code(2), encoding="utf-8")
    repo.git("commit", "-a", "-F", "-", given=b"Fix <script>caf\xe9\x1b[2J")
    result = cli("report", f"git:{repo.path}", "--json", "-", "--html", "r.html")
    page = (tmp_path / "r.html").read_text(encoding="utf-8")
    assert (result.json["faults"][0]["title"], result.json["faults"][0]["files"]) == ("Fix <script>café", [name])
    assert "<script>" not in page
    assert AUTHOR not in page + result.out
