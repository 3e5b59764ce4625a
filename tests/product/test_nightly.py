"""The workflows that `init` writes, played step by step over simulated nights against a real remote."""

import os
import shutil
import subprocess
import sysconfig
from itertools import count

import pytest
import yaml
from support.suite import git

pytestmark = pytest.mark.skipif(not shutil.which("bash"), reason="the workflows' commands need bash")


class Service:
    """Runs each job in a fresh clone, with nothing cached. pip is a stand-in, since all is installed already."""

    def __init__(self, folder):
        self.folder, self.numbers, self.artifacts = folder, count(), {}
        (folder / "bin").mkdir()
        (folder / "bin/pip").write_text("#!/bin/sh\n", encoding="utf-8")
        (folder / "bin/pip").chmod(0o755)
        self.path = os.pathsep.join([str(folder / "bin"), sysconfig.get_path("scripts"), os.environ["PATH"]])

    def machine(self):
        machine = self.folder / f"machine-{next(self.numbers)}"
        git(self.folder, "clone", "remote.git", machine / "checkout")
        return machine

    def passes(self, script, machine, variables):
        variables = os.environ | variables | {"PATH": self.path}
        return not subprocess.run(["bash", "-ec", script], cwd=machine / "checkout", env=variables).returncode


class GitHub(Service):
    def play(self, night, attempt, lost):
        workflow = yaml.safe_load((self.folder / "work/.github/workflows/reliability.yml").read_bytes())
        variables = workflow["env"] | {"GITHUB_RUN_ID": str(night), "GITHUB_RUN_ATTEMPT": str(attempt)}
        test, gate = workflow["jobs"].values()
        assert gate["if"] == "${{ !cancelled() }}"
        for matrix in test["strategy"]["matrix"]["include"]:
            if matrix["tests"] != lost:
                self.job(test, night, variables | {"SHARD": matrix["shard"], "TESTS": matrix["tests"]})
        return self.job(gate, night, variables)

    def job(self, job, night, variables):
        machine, is_green = self.machine(), True
        variables = variables | {"RUNNER_TEMP": str(machine), "GITHUB_STEP_SUMMARY": str(machine / "step.md")}
        kept = self.artifacts.setdefault(night, {})
        for step in job["steps"]:
            path = machine / step.get("with", {}).get("path", "").removeprefix("${{ runner.temp }}/")
            if not (is_green or step.get("if")):
                continue
            if "run" in step:
                is_green &= self.passes(step["run"], machine, variables)
            elif "upload" in step["uses"] and path.is_dir():
                kept[variables["SHARD"]] = path
            elif "download" in step["uses"]:
                for artifact in kept.values():
                    shutil.copytree(artifact, path, dirs_exist_ok=True)
        return is_green, machine / "step.md"


class GitLab(Service):
    def play(self, night, attempt, lost):
        jobs = yaml.safe_load((self.folder / "work/.gitlab/reliability.yml").read_bytes())
        common, kept = jobs.pop(".reliability")["variables"], self.artifacts.setdefault(night, {})
        for name, job in jobs.items():
            if job.get("variables", {}).get("TESTS", "") == lost:
                continue
            machine = self.machine()
            checkout = machine / "checkout"
            for artifact in filter(None, map(kept.get, job.get("dependencies", ()))):
                shutil.copytree(artifact, checkout / ".reliability/shards", dirs_exist_ok=True)
            about = {"CI_PROJECT_DIR": str(checkout), "CI_PIPELINE_ID": str(night), "CI_JOB_ID": machine.name}
            is_green = self.passes("\n".join(job["script"]), machine, common | job.get("variables", {}) | about)
            assert job["artifacts"]["when"] == "always"
            kept[name] = checkout / job["artifacts"]["paths"][0]
        return is_green, checkout / ".reliability/summary.md"


@pytest.mark.parametrize(("host", "kind"), [("github", GitHub), ("gitlab", GitLab)])
def test_nights(tmp_path, write, cli, monkeypatch, host, kind):
    work, service = tmp_path / "work", kind(tmp_path)
    git(tmp_path, "init", "--bare", "-b", "main", "remote.git")
    git(tmp_path, "clone", "remote.git", work)
    git(work, "checkout", "-B", "main")
    write("[pytest]\npythonpath = .\naddopts = -p no:hypothesispytest", "work/pytest.ini")
    for shard in ("unit", "slow"):
        write(f"import app\ndef test_it(): assert app.{shard}()", f"work/tests/{shard}/test_{shard}.py")
    git(work, "commit", "--allow-empty", "-m", "Start")
    monkeypatch.chdir(work)
    assert cli("init", "--ci", host, "--shards", "tests/unit", "tests/slow").status == 0

    def night(number, *, red=False, lost=None, attempt=1):
        write(f"def unit(): return {number * (not red)}\ndef slow(): return {number}", "work/app.py")
        if attempt == 1:
            for step in (("add", "."), ("commit", "-m", "Change the app"), ("push", "origin", "main")):
                git(work, *step)
        return service.play(number, attempt, lost)

    def kept():
        assert cli("history", "pull", "--history", tmp_path / "copy.db").status == 0
        found = cli("report", tmp_path / "copy.db", "--json", "-").json["data"]
        return found["faults"], found["end"]

    is_green, summary = night(1)
    assert is_green
    assert "Ready to ship" in summary.read_text(encoding="utf-8")
    is_green, summary = night(2, red=True)
    assert not is_green
    assert "Not ready to ship" in summary.read_text(encoding="utf-8")
    assert not night(3, lost="tests/unit")[0]
    assert night(3, attempt=2)[0]
    assert kept() == (1, 6)
