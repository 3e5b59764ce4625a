import pytest
import yaml

WORKFLOW = ".github/workflows/reliability.yml"


@pytest.fixture
def project(repo, monkeypatch):
    settings = '[project]\nname = "app"\n[project.optional-dependencies]\ntests = ["pytest"]\n'
    repo.commit("Start", {"pyproject.toml": settings})
    monkeypatch.chdir(repo.path)
    return repo


def test_it_says_what_it_wrote_and_what_is_published(project, cli):
    result = cli("init", "--install-from", "git+https://example.invalid/tool@v1")
    assert all(words in result.out for words in (WORKFLOW, "reliability.toml", "contents: write", "would publish"))
    workflow = yaml.safe_load((project.path / WORKFLOW).read_bytes())
    assert workflow["env"]["RELIABILITY_PACKAGE"] == "git+https://example.invalid/tool@v1"
    assert any("'.[tests]'" in step.get("run", "") for step in workflow["jobs"]["test"]["steps"])


def test_it_overwrites_nothing(project, cli):
    mine = {WORKFLOW: "mine", ".gitlab-ci.yml": "stages: [build, check]", "reliability.toml": "min-mtbf = 5"}
    project.commit("Mine", mine)
    assert [cli("init", "--ci", host).status for host in ("github", "gitlab")] == [0, 0]
    assert {name: (project.path / name).read_text(encoding="utf-8") for name in mine} == mine
    jobs = yaml.safe_load((project.path / ".gitlab/reliability.yml").read_bytes())
    assert jobs["reliability-test-1"]["stage"] == "check"


def test_the_remote_tells_the_host(project, cli):
    project.git("remote", "add", "origin", "git@gitlab.example.invalid:team/app.git")
    assert "Job token" in cli("init").out


def test_a_password_is_never_written(project, cli):
    result = cli("init", "--install-from", "git+https://me:hunter2@example.invalid/tool")
    assert (result.status, "hunter2" in result.out + result.err) == (2, False)
    assert project.git("status", "--short") == ""


def test_shards_that_leave_a_file_out_are_refused(repo, cli, monkeypatch):
    repo.commit("Start", dict.fromkeys(["tests/u/test_a.py", "tests/v/test_b.py", "tests/test_c.py"], "x = 1"))
    monkeypatch.chdir(repo.path)
    result = cli("init", "--install-from", "a.whl", "--shards", "tests/u", "tests/v")
    assert (result.status, "tests/test_c.py is in no shard" in result.err) == (2, True)
    assert not (repo.path / ".github").exists()
