"""The example workflows' own commands, played over several simulated nights."""

import os
import shutil
import subprocess
import sysconfig

import pytest
import yaml
from support import ROOT
from support.suite import git

pytestmark = pytest.mark.skipif(not shutil.which("bash"), reason="the workflows' commands need bash")


def github():
    """The shards, their commands, the gate's commands with whether each always runs, and whether the cache is saved."""
    jobs = yaml.safe_load((ROOT / "examples/ci/github.yml").read_text(encoding="utf-8"))["jobs"]
    test, gate = ([(step["run"], step.get("if")) for step in job["steps"] if "run" in step] for job in jobs.values())
    keeping = [
        step
        for job in jobs.values()
        for step in job["steps"]
        if "save" in step.get("uses", "") or "upload" in step.get("uses", "")
    ]
    return jobs["test"]["strategy"]["matrix"]["shard"], test, gate, all(step["if"] == "always()" for step in keeping)


def gitlab():
    test, gate = yaml.safe_load((ROOT / "examples/ci/gitlab.yml").read_text(encoding="utf-8")).values()
    commands = ([(line, None) for line in job["script"]] for job in (test, gate))
    return (
        test["parallel"]["matrix"][0]["SHARD"],
        *commands,
        gate["cache"]["when"] == test["artifacts"]["when"] == "always",
    )


@pytest.mark.parametrize(("workflow", "run_id"), [(github, "GITHUB_RUN_ID"), (gitlab, "CI_PIPELINE_ID")])
def test_nights(tmp_path, write, cli, workflow, run_id):
    shards, test_commands, gate_commands, keeps_on_failure = workflow()
    assert keeps_on_failure
    cache, repository = tmp_path / "cache", write("max-open-faults = 0", "repository/reliability.toml").parent
    write("[pytest]\naddopts = -p no:hypothesispytest", "repository/pytest.ini")
    git(repository, "init")

    def checkout(name):
        git(tmp_path, "clone", repository, name)
        return tmp_path / name

    def play(commands, folder, **variables):
        variables = os.environ | variables | {"PATH": sysconfig.get_path("scripts") + os.pathsep + os.environ["PATH"]}
        status = 0
        for command, condition in commands:
            if not command.startswith("pip ") and (status == 0 or condition == "always()"):
                done = subprocess.run(["bash", "-ec", command], cwd=folder, env=variables, capture_output=True)
                status = status or done.returncode
        return status

    def night(number, *, broken=False, lost_shard=None):
        for shard in shards:
            write(
                f"def test_it(): assert {number * (not broken or shard != 'unit')}",
                f"repository/tests/{shard}/test_{shard}.py",
            )
        git(repository, "add", ".")
        git(repository, "commit", "--allow-empty", "-m", "change")
        variables = {run_id: str(number), "GITHUB_STEP_SUMMARY": str(tmp_path / "step-summary.md")}
        folder = checkout(f"{number}-gate")
        for shard in set(shards) - {lost_shard}:
            tested = checkout(f"{number}-{shard}")
            play(test_commands, tested, SHARD=shard, **variables)
            shutil.copytree(tested / "shards", folder / "shards", dirs_exist_ok=True)
        if cache.exists():
            shutil.copytree(cache, folder / ".reliability")
        status = play(gate_commands, folder, **variables)
        shutil.copytree(folder / ".reliability", cache, dirs_exist_ok=True)
        return status

    assert [night(1, broken=True), night(2), night(3), night(4), night(5, broken=True), night(6)] == [3, 3, 3, 3, 1, 0]
    found = cli("report", cache / "history.db", "--json", "-").json["data"]
    assert (found["runs"], found["executions"], found["faults"]) == (6, 12, 2)
    assert night(7, lost_shard="unit") != 0
    shutil.rmtree(cache)
    assert night(8) == 3
    assert "may have been lost" in (tmp_path / "8-gate/summary.md").read_text(encoding="utf-8")
