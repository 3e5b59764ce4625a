from dataclasses import fields

import pytest

from pytest_reliability import Settings
from pytest_reliability._settings.keywords import LoadSettings


@pytest.mark.parametrize(
    ("name", "heading"), [("pyproject.toml", "[tool.pytest-reliability]"), ("reliability.toml", "")]
)
def test_settings_are_found_from_a_subfolder_and_flags_win(cli, write, tmp_path, monkeypatch, name, heading):
    write(f"{heading}\nhorizon = 7\nconfidence = 0.8\nmarkdown = 'out/r.md'", name)
    monkeypatch.chdir(write("", "sub/file").parent)
    found = cli("report", "example:tohma", "--json", "-", "--horizon", 9).json
    assert (found["forecast"]["horizon"], found["confidence"]) == (9, 0.8)
    assert (tmp_path / "out/r.md").is_file()


@pytest.mark.parametrize(
    ("text", "message"),
    [
        ("horizn = 7", "unknown setting 'horizn'. Did you mean 'horizon'?"),
        ("confidence = 90", "confidence is 90, but must be a number from 0.5 to 0.999"),
        ("horizon = nan", "must be a number above 0"),
        ("horizon = ", "line 1"),
        ("[demonstration]\ntarget-mtfb = 1", "Did you mean 'target-mtbf'?"),
    ],
)
def test_a_bad_setting_names_the_file_and_the_remedy(cli, write, text, message):
    write(text + "\n", "reliability.toml")
    result = cli("report", "example:tohma")
    assert result.status == 2
    assert "reliability.toml" in result.err
    assert message in result.err


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ([], "There is no history"),
        (["nothing.csv"], "There is no file"),
        (["example:toma"], "Did you mean 'tohma'?"),
        (["githb:a/b"], "Did you mean 'github'?"),
        (["example:tohma", "--model", "wiebull"], "Did you mean 'weibull'?"),
        (["example:tohma", "--since", "2026-01-01"], "from 0 to 111"),
        (["example:tohma", "--cost-of-testing", 1], "needs both"),
    ],
)
def test_bad_usage_is_explained(cli, arguments, message):
    result = cli("report", *arguments)
    assert result.status == 2
    assert message in result.err


def test_every_setting_is_a_typed_keyword():
    assert set(LoadSettings.__annotations__) == {field.name for field in fields(Settings)}
