"""What was released keeps working. The files in released/ are as that release had them."""

import inspect
import tomllib
from pathlib import Path

import pytest
from support.plugins import install, run
from support.states import STATES

import pytest_reliability
from pytest_reliability._cli.parser import build_parser

FOLDER = Path(__file__).parent / "released"
RELEASED = tomllib.loads((FOLDER / "interface.toml").read_text(encoding="utf-8"))


def test_names_and_attributes():
    assert set(RELEASED["names"].split()) <= set(pytest_reliability.__all__)
    for name, attributes in RELEASED["attributes"].items():
        kind = getattr(pytest_reliability, name)
        assert set(attributes.split()) <= {*dir(kind), *getattr(kind, "__dataclass_fields__", ())}, name
    origin = pytest_reliability.load("example:tohma").origin
    assert [name for name in RELEASED["origin"].split() if not hasattr(origin, name)] == []


def test_arguments_keep_their_names_and_order():
    for name, arguments in RELEASED["arguments"].items():
        found = pytest_reliability
        for part in name.split("."):
            found = getattr(found, part)
        now = [argument for argument in inspect.signature(found).parameters if argument != "self"]
        assert now[: len(arguments.split())] == arguments.split(), name


@pytest.mark.parametrize("command", RELEASED["flags"])
def test_flags(command, capsys):
    with pytest.raises(SystemExit):
        build_parser().parse_args([*command.split(), "--help"])
    assert set(RELEASED["flags"][command].split()) <= set(capsys.readouterr().out.replace(",", " ").split())


def test_json_keys(cli, tmp_path_factory, monkeypatch):
    seen = {}

    def walk(value, place):
        for item in value if isinstance(value, list) else [value]:
            for key, inner in item.items() if isinstance(item, dict) else ():
                seen.setdefault(place, set()).add(key)
                walk(inner, f"{place}.{key}".lstrip("."))

    for state in STATES.values():
        monkeypatch.chdir(folder := tmp_path_factory.mktemp("state"))
        walk(cli("report", *state(folder), "--json", "-").json, "")
    lost = {place: set(keys.split()) - seen.get(place, set()) for place, keys in RELEASED["json"].items()}
    assert {place: keys for place, keys in lost.items() if keys} == {}


def test_its_example_plugin_and_a_template_written_for_it(tmp_path, write):
    install(tmp_path, "old", (FOLDER / "example_plugin.py").read_text(encoding="utf-8"))
    blocks = RELEASED["blocks"].split()
    override = "".join(
        f"{{% block {name} %}}{{{{ super() }}}}[{name} {{{{ report.data.faults }}}}]{{% endblock %}}" for name in blocks
    )
    write("{% extends 'builtin/report.html' %}" + override, "templates/report.html")
    tally = write("xxxxx\nxxx\nxx\nx\n\n", "days.tally")
    page = run(tmp_path, "report", tally, "--templates", "templates", "--html", "-").stdout
    assert [text for text in ("tanh", "Sign-off", *(f"[{name} 11]" for name in blocks)) if text not in page] == []
