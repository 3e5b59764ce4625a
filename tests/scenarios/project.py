"""A tiny git project, driven only through git, pytest and the pytest-reliability command."""

import json
import os
import re
import subprocess
import sys
import sysconfig
from pathlib import Path
from textwrap import dedent

COMMAND = Path(sysconfig.get_path("scripts")) / "pytest-reliability"
PYPROJECT = "[tool.pytest.ini_options]\n"
_CLEARED = re.compile(r"CI$|CI_|GITHUB_|GITLAB_|GIT_|PYTEST_|TOX_|FORCE_COLOR$|PY_COLORS$")


class Project:
    """A step that does not go as the scenario meant raises RuntimeError, so only a wrong answer fails an assertion."""

    def __init__(self, root):
        self.root = root
        self.env = {name: value for name, value in os.environ.items() if not _CLEARED.match(name)}
        self.env |= {"GIT_CONFIG_GLOBAL": os.devnull, "GIT_CONFIG_NOSYSTEM": "1", "PYTHONDONTWRITEBYTECODE": "1"}
        # Loading no other plugin halves the time.
        self.env |= {"PYTEST_DISABLE_PLUGIN_AUTOLOAD": "1", "PYTEST_ADDOPTS": "-p reliability -p timeout"}
        self.write({"pyproject.toml": PYPROJECT, ".gitignore": "__pycache__/\n"})
        self.git("init", "--initial-branch=main")
        self.git("config", "user.name", "Developer")
        self.git("config", "user.email", "developer@example.invalid")

    def write(self, files):
        for name, text in files.items():
            path = self.root / name
            path.parent.mkdir(parents=True, exist_ok=True)
            path.write_text(dedent(text).lstrip("\n"), encoding="utf-8")

    def edit(self, name, old, new):
        text = (self.root / name).read_text(encoding="utf-8")
        if old not in text:
            raise RuntimeError(f"{name} does not contain {old!r}")
        self.write({name: text.replace(old, new)})

    def append(self, name, text):
        self.write({name: (self.root / name).read_text(encoding="utf-8") + dedent(text)})

    def install(self, files):
        """Put modules in a site-packages folder outside the repository."""
        self.write({f"../site-packages/{name}": text for name, text in files.items()})
        folders = [str(self.root.parent / "site-packages"), self.env.get("PYTHONPATH")]
        self.env["PYTHONPATH"] = os.pathsep.join(filter(None, folders))

    def git(self, *args):
        self._call(["git", *args], allowed={0})

    def commit(self, message="change"):
        self.git("add", "--all")
        self.git("commit", "--message", message)

    def checkout(self, branch, new=False):
        self.git("checkout", *(["-b"] if new else []), branch)

    def pytest(self, *args, cwd=".", env=None):
        """Record a run, however it ends."""
        return self._call([sys.executable, "-m", "pytest", "-q", "--reliability-record", *args], cwd, env)

    def run(self, *args, failed=0, cwd=".", env=None):
        """Record a run in which exactly that many tests fail."""
        done = self.pytest(*args, cwd=cwd, env=env)
        seen = len(re.findall(r"^(?:FAILED|ERROR) ", done.stdout, re.MULTILINE))
        if (done.returncode, seen) != (min(failed, 1), failed):
            raise RuntimeError(f"expected {failed} failed tests:\n{done.stdout}{done.stderr}")

    def commit_and_run(self, message="change", **options):
        self.commit(message)
        self.run(**options)

    def report(self, *args, cwd="."):
        return json.loads(self._call([COMMAND, "report", *args, "--json", "-"], cwd, allowed={0}).stdout)

    def effort(self, cwd="."):
        return self.report(cwd=cwd)["data"]["end"]

    def counts(self, *args):
        """How many faults there are, and how many of them are open, regressed and flaky."""
        report = self.report(*args)
        flags = {flag: sum(fault[flag] for fault in report["faults"]) for flag in ("regressed", "flaky")}
        return {"faults": report["data"]["faults"], "open": report["open_faults"], **flags}

    def gate(self, *args):
        """The exit code: 0 for ready, 1 for not ready, 3 for insufficient evidence."""
        done = self._call([COMMAND, "gate", *args, "--json", "-"], allowed={0, 1, 3})
        json.loads(done.stdout)  # a crash also exits with 1, but gives no JSON
        return done.returncode

    def _call(self, command, cwd=".", env=None, allowed=None):
        options = {"stdin": subprocess.DEVNULL, "capture_output": True, "encoding": "utf-8", "timeout": 120}
        done = subprocess.run(command, cwd=self.root / cwd, env=self.env | (env or {}), check=False, **options)
        if allowed and done.returncode not in allowed:
            raise RuntimeError(f"{command} exited with {done.returncode}:\n{done.stdout}{done.stderr}")
        return done
