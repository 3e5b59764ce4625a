"""Third parties' plugins, sound and broken."""

import json
import math

import numpy as np
import pytest
from pytest import approx
from support.plugins import install, run

from pytest_reliability import NHPPModel, check_model, fit, load

BROKEN = {
    "unimportable": "import nowhere_at_all",
    "exits": "raise SystemExit(1)",
    "raises": "@hookimpl\ndef reliability_models(): 1 / 0",
    "nonsense": "@hookimpl\ndef reliability_models(): return [42]",
    "misspelt": "@hookimpl\ndef reliability_modles(): return []",
    "usurper": "@hookimpl\ndef reliability_models(): return [NHPPModel('gamma', {'a': 'rate'}, lambda t, a: a * t)]",
    "nan": "@hookimpl\ndef reliability_models(): return [NHPPModel('n', {'a': 'rate'}, lambda t, a: t * math.nan)]",
    "liar": "class M:\n name = 'm'\n def fit(s, d): return 5\n@hookimpl\ndef reliability_models(): return [M()]",
    "section": "@hookimpl\ndef reliability_sections(assessment): raise KeyError",
}


def test_broken_plugins_are_named_and_the_rest_carry_on(tmp_path, cli):
    for name, source in BROKEN.items():
        install(tmp_path, name, source)
    result = run(tmp_path, "report", "example:tohma", "--json", "-", "--html", "r.html")
    assert result.returncode == 0
    assert [name for name in BROKEN if f"{name}-plugin" not in result.stderr] == []
    assert "Traceback" not in result.stderr
    assert json.loads(result.stdout)["forecast"] == cli("report", "example:tohma", "--json", "-").json["forecast"]


def test_a_broken_source_is_named(tmp_path):
    install(tmp_path, "empty", "@hookimpl\ndef reliability_sources(): return [Source('void', lambda *given: None)]")
    result = run(tmp_path, "report", "void:x")
    assert result.returncode == 2
    assert "The source 'void' of empty-plugin failed" in result.stderr


@pytest.mark.parametrize("source", ["example:tohma", "example:sys1"])
@pytest.mark.parametrize("exp", [np.exp, math.exp], ids=["numpy", "math"])
def test_one_formula_is_enough(source, exp):
    mine = NHPPModel("mine", {"a": "faults", "b": "rate"}, lambda t, a, b: a * (1 - exp(-b * t)))
    ours, theirs = fit(load(source), "exponential"), fit(load(source), mine)
    assert theirs.parameters == approx(ours.parameters, rel=1e-3)
    assert (theirs.log_likelihood, theirs.total_faults) == approx((ours.log_likelihood, ours.total_faults), abs=0.01)


@pytest.mark.parametrize(
    ("more", "formula", "complaint"),
    [
        ({}, lambda t, a, b: a * (1.05 - np.exp(-b * t)), "does not start at zero"),
        ({}, lambda t, a, b: a * b * t * np.exp(-b * t), "fewer faults|falls"),
        ({}, lambda t, a, b: a * (1 - np.exp(-b * t)) * t / (t + 20), "depends on the time unit"),
        ({"c": "shape"}, lambda t, a, b, c: a * (1 - np.exp(-b * c * t)), "does not recover its parameter"),
        ({}, lambda t, a, b: a * undefined, "NameError"),  # noqa: F821
    ],
    ids=range(5),
)
def test_the_authors_check_catches_a_flawed_model(more, formula, complaint):
    with pytest.raises(AssertionError, match=complaint):
        check_model(NHPPModel("flawed", {"a": "faults", "b": "rate"} | more, formula))


def test_wrappers_and_ordering_work_as_in_pluggy(tmp_path):
    hook = "@hookimpl({})\ndef reliability_sections(assessment):\n {}"
    install(tmp_path, "a", hook.format("trylast=True", "return [Section('Comes last')]"))
    install(tmp_path, "b", hook.format("wrapper=True", "return [*(yield), [Section('Wrapped around')]]"))
    install(tmp_path, "c", hook.format("wrapper=True", "yield\n raise KeyError"))
    install(tmp_path, "d", hook.format("tryfirst=True", "return [Section('Comes first')]"))
    result = run(tmp_path, "report", "example:tohma", "--html", "-")
    assert (
        result.stdout.index("Comes first") < result.stdout.index("Comes last") < result.stdout.index("Wrapped around")
    )
    assert "c-plugin" in result.stderr
