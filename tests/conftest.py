import io
import json
import os
from contextlib import redirect_stderr, redirect_stdout
from dataclasses import dataclass
from types import SimpleNamespace

import pytest
from hypothesis import Phase, settings
from support import SHARED
from support.repo import Repo
from support.server import Server
from support.suite import OTHER_PLUGINS, Suite

from pytest_reliability._cli import main
from pytest_reliability.sources import _client as client

settings.register_profile(
    "quick", derandomize=True, deadline=None, database=None, max_examples=25, phases=[Phase.generate]
)
settings.load_profile("quick")

for name in ("OMP_NUM_THREADS", "OPENBLAS_NUM_THREADS"):
    os.environ.setdefault(name, "1")


@pytest.fixture(autouse=True)
def plain_environment(monkeypatch, tmp_path):
    """No test may see the real CI's variables or a developer's tokens, or write into the checkout."""
    for name in list(os.environ):
        if name.upper().startswith(("GITHUB_", "GH_", "JIRA_", "CI_", "GIT_", "GITLAB_")) or name.upper().endswith(
            "_PROXY"
        ):
            monkeypatch.delenv(name)
    monkeypatch.delenv("CI", raising=False)
    monkeypatch.setenv("PYTEST_ADDOPTS", OTHER_PLUGINS)
    monkeypatch.setenv("XDG_CACHE_HOME", str(tmp_path / ".cache"))
    monkeypatch.chdir(tmp_path)


@pytest.fixture
def shared():
    if not SHARED.is_dir():
        pytest.skip("needs the reference data in ../shared")
    return SHARED


@pytest.fixture
def suite(pytester):
    return Suite(pytester)


@dataclass
class Outcome:
    status: int
    out: str
    err: str

    @property
    def json(self):
        return json.loads(self.out, parse_constant=lambda name: pytest.fail(f"{name} is not strict JSON"))


@pytest.fixture
def cli():
    def run(*arguments):
        out, err = io.StringIO(), io.StringIO()
        with redirect_stdout(out), redirect_stderr(err):
            status = main([str(argument) for argument in arguments])
        assert "internal error" not in err.getvalue()
        return Outcome(status, out.getvalue(), err.getvalue())

    return run


@pytest.fixture
def write(tmp_path):
    def write_file(content, name="data.csv", encoding="utf-8"):
        path = tmp_path / name
        path.parent.mkdir(parents=True, exist_ok=True)
        path.write_bytes(content if isinstance(content, bytes) else content.encode(encoding))
        return path

    return write_file


@pytest.fixture
def serve():
    servers = []

    def start(answer, context=None):
        servers.append(Server(answer, context))
        return servers[-1]

    yield start
    for server in servers:
        server.close()


@pytest.fixture
def waits(monkeypatch):
    """The pauses that the client would have made."""
    asked = []
    monkeypatch.setattr(client, "time", SimpleNamespace(sleep=asked.append, monotonic=client.time.monotonic))
    return asked


@pytest.fixture
def repo(tmp_path):
    return Repo(tmp_path / "repo")
