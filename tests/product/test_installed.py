"""Installed for real, into a new environment outside the checkout."""

import json
import shutil
import subprocess
import sys
import sysconfig
import venv
from pathlib import Path

import pytest
from support import ROOT
from support.suite import git


def run(*command, check=True):
    result = subprocess.run(list(map(str, command)), capture_output=True, encoding="utf-8")
    assert not (check and result.returncode), result.stdout + result.stderr
    return result.stdout


class Environment:
    """It borrows this environment's libraries, so nothing is downloaded, but not the editable install."""

    def __init__(self, folder):
        venv.create(folder, symlinks=sys.platform != "win32")
        paths = sysconfig.get_paths("venv", {"base": folder, "platbase": folder})
        self.scripts = Path(paths["scripts"])
        Path(paths["purelib"], "borrowed.pth").write_text(sysconfig.get_path("purelib"), encoding="utf-8")

    def install(self, what):
        self.python(
            "-m", "pip", "install", "--no-index", "--no-deps", "--no-build-isolation", "--ignore-installed", what
        )

    def python(self, *arguments, check=True):
        return run(self.scripts / "python", *arguments, check=check)


@pytest.fixture
def source(tmp_path):
    unwanted = shutil.ignore_patterns(".*", "build", "dist", "*.egg-info", "__pycache__", "*venv*")
    return shutil.copytree(ROOT, tmp_path / "source", ignore=unwanted)


@pytest.mark.parametrize("how", ["wheel", "git"])
def test_the_main_job_runs(source, tmp_path, write, monkeypatch, how):
    environment = Environment(tmp_path / "env")
    if how == "wheel":
        run(sys.executable, "-m", "build", "--no-isolation", "--outdir", "dist", source)
        environment.install(next(Path("dist").glob("*.whl")))
    else:
        for step in (["init"], ["add", "."], ["commit", "-m", "all"]):
            git(source, *step)
        environment.install(f"git+{source.as_uri()}")
    monkeypatch.delenv("PYTHONDONTWRITEBYTECODE", raising=False)
    monkeypatch.chdir(write("def test_a(): assert 0", "project/test_it.py").parent)
    assert "1 distinct fault" in environment.python("-m", "pytest", "--reliability-report", check=False)
    assert Path("reliability-report.html").is_file()
    assert not list(tmp_path.glob("env/**/_statistics/**/*-pytest-*.pyc")), "pytest rewrote our modules"
    assert "481 distinct faults" in run(environment.scripts / "pytest-reliability", "report", "example:tohma")
    every_module = (
        "import importlib.util, pkgutil, pytest_reliability as p\n"
        "assert not importlib.util.find_spec('adapters') and not importlib.util.find_spec('templates')\n"
        "found = pkgutil.walk_packages(p.__path__, 'pytest_reliability.')\n"
        "print(p.__file__, len([importlib.import_module(module.name) for module in found]))"
    )
    home, modules = environment.python("-c", every_module).rsplit(maxsplit=1)
    assert Path(home).is_relative_to(tmp_path / "env")
    assert int(modules) + 1 == sum(
        len(list((source / top).rglob("*.py"))) for top in ("pytest_reliability", "adapters", "templates")
    )


def test_the_example_plugin(source, tmp_path, write):
    environment = Environment(tmp_path / "env")
    environment.install(source)
    environment.install(source / "examples/plugin")
    listed = [line.split() for line in environment.python("-m", "pytest_reliability", "models").splitlines()]
    assert ["tanh", "reliability-example-plugin"] in listed
    assert ["tally", "reliability-example-plugin"] in listed
    tally = write("".join("x" * count + "\n" for count in (9, 9, 8, 7, 5, 4, 2, 1, 1, 0, 1, 0, 0)), "days.tally")
    found = json.loads(
        environment.python("-m", "pytest_reliability", "report", tally, "--json", "-", "--html", "r.html")
    )
    (tanh,) = (model for model in found["models"] if model["name"] == "tanh")
    assert (found["data"]["faults"], tanh["rank"]) == (47, 1)
    assert tanh["weight"] > 0.01
    assert all(text in Path("r.html").read_text(encoding="utf-8") for text in ("tanh", "Sign-off"))
    assert "1 passed" in environment.python("-m", "pytest", source / "examples/plugin/test_model.py")


def test_the_gitlab_example(source, tmp_path, serve, monkeypatch):
    def gitlab(request):
        if (request.path, request.headers["Authorization"]) != (
            "/api/v4/projects/acme%2Fapp/issues",
            "Bearer my-token",
        ):
            return 404, {"message": "404 Project Not Found"}, {}
        page = int(request.query.get("page", 1))
        labels = [["bug"], ["feature"], ["bug", "duplicate"], ["type::bug"]][page - 1]
        state = "closed" if "duplicate" in labels else "opened"
        issue = {"iid": page, "title": "t", "labels": labels, "state": state, "web_url": "https://example.org"}
        link = {"Link": f'<{server.url}{request.path}?page={page + 1}>; rel="next"'} if page < 4 else {}
        return 200, [issue | {"created_at": f"2026-01-0{page}T10:00:00.000Z"}], link | {"X-Total": 4}

    server, environment = serve(gitlab), Environment(tmp_path / "env")
    environment.install(source)
    environment.install(source / "examples/gitlab")
    monkeypatch.setenv("GITLAB_TOKEN", "my-token")
    report = ("report", "gitlab:acme/app", "--options", f"url={server.url}", "--json", "-")
    found = json.loads(environment.python("-m", "pytest_reliability", *report))
    assert (found["open_faults"], found["data"]["set_aside"]) == (2, {"tickets that are not bugs": 1, "duplicates": 1})
    check = f"check_source(GITLAB, 'acme/app', options={{'url': '{server.url}'}})"
    environment.python("-c", f"from reliability_gitlab import GITLAB; from pytest_reliability import *; {check}")
    assert len((source / "examples/gitlab/reliability_gitlab.py").read_bytes().splitlines()) < 60
