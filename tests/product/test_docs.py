"""The commands and snippets in the docs run, and the reference pages are complete."""

import doctest
import re
import shlex
import subprocess
import sys
from dataclasses import fields

import pytest
from support import ROOT
from support.histories import GROWING, add_runs

import pytest_reliability
from pytest_reliability import sources
from pytest_reliability._cli.parser import build_parser
from pytest_reliability._extension.registry import registry
from pytest_reliability._settings.demonstration import Request
from pytest_reliability._settings.project import open_project

PAGES = {path.name: path.read_text(encoding="utf-8") for path in sorted((*ROOT.glob("*.md"), *ROOT.glob("docs/*.md")))}
BLOCKS = [
    pytest.param(text, language, code, id=f"{name}-{number}")
    for name, text in PAGES.items()
    for number, (language, code) in enumerate(re.findall(r"```(sh|python|toml)\n(.*?)```", text, re.DOTALL))
]
# The packaging tests and .ci/run do what these do.
SETTING_UP = ("pip", "make", "python", "gh", "export")


@pytest.mark.parametrize(("page", "language", "code"), BLOCKS)
def test_a_block_runs(page, language, code, write, cli, tmp_path, request):
    write("[pytest]\naddopts = -p no:hypothesispytest", "pytest.ini")
    write("def test_it(): pass", "test_it.py")
    write("interval\n" + "".join(f"{n * n // 4 + 1}\n" for n in range(60)), "failures.csv")
    write("Woche;Ausfälle\n1;4\n2;1\n", "weekly.csv")
    write("count,execution_hours,review_hours\n8,5,4\n6,2,20\n7,6,1\n3,2,5\n4,5,9\n1,1,2\n2,4,3\n1,3,3\n", "effort.csv")
    write('<testsuite name="s"><testcase classname="a" name="b"/></testsuite>', "results/one.xml")
    add_runs(tmp_path / ".reliability/history.db", GROWING)
    if language == "toml":
        write(code, "pyproject.toml")
        assert open_project(tmp_path).problems == ()
    elif language == "python":
        write(code + "\ndef test_it(): pass", "test_snippet.py")
        result = subprocess.run(
            [sys.executable, "-m", "pytest", "--strict-markers", "test_snippet.py"], capture_output=True
        )
        assert result.returncode == 0, result.stdout.decode()
    else:
        if "git:" in code:
            request.getfixturevalue("repo").simulate(40)
            code = code.replace("git:.", "git:repo")
        write("".join(re.findall(r"```toml\n(.*?)```", page, re.DOTALL)), "pyproject.toml")
        for program, *arguments in (shlex.split(line, comments=True) for line in code.splitlines() if line):
            assert program in SETTING_UP or command_works(program, arguments, cli), arguments


def command_works(program, arguments, cli):
    if program == "pytest":
        return subprocess.run([sys.executable, "-m", "pytest", *arguments], capture_output=True).returncode == 0
    if any(argument.startswith(("github:", "jira:", "gitlab:")) for argument in arguments):  # no live service is used
        return program == "pytest-reliability" and build_parser().parse_args(arguments).command
    return program == "pytest-reliability" and cli(*arguments).status != 2


@pytest.mark.parametrize(
    "public",
    [getattr(home, name) for home in (pytest_reliability, sources) for name in home.__all__ if not name.isupper()],
    ids=lambda public: getattr(public, "__name__", "hookimpl"),
)
def test_the_example_in_a_docstring_is_right(public):
    namespace = vars(sys.modules[public.__module__]) if hasattr(public, "__name__") else {}
    example = doctest.DocTestParser().get_doctest(public.__doc__, dict(namespace), "docstring", None, 0)
    assert doctest.DocTestRunner().run(example).failed == 0


def test_every_link_leads_to_a_file():
    links = [(name, link) for name, text in PAGES.items() for link in re.findall(r"\]\((?!https:)([^)#]+)", text)]
    assert [
        link for name, link in links if not (ROOT / ("" if (ROOT / name).exists() else "docs") / link).exists()
    ] == []


@pytest.mark.parametrize(
    ("page", "names"),
    [
        ("settings.md", [field.name.replace("_", "-") for field in fields(pytest_reliability.Settings)]),
        ("demonstration.md", [field.name.replace("_", "-") for field in fields(Request)]),
        ("models.md", list(registry().models.items)),
        ("python.md", pytest_reliability.__all__),
        ("toolkit.md", sources.__all__),
        ("json.md", [field.name for field in fields(pytest_reliability.Assessment) if field.name[0] != "_"]),
    ],
    ids=range(6),
)
def test_the_reference_is_complete(page, names):
    assert [name for name in names if not re.search(rf"`{name}[`(.]", PAGES[page])] == []


def test_nothing_is_public_by_accident():
    folders = (ROOT / "pytest_reliability", ROOT / "adapters")
    public = {path.name for folder in folders for path in folder.iterdir() if not path.name.startswith("_")}
    assert public == {"py.typed", "example_data", "sources"}
    assert dir(pytest_reliability) == sorted(pytest_reliability.__all__)
