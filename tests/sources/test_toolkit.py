"""A third party's source can do whatever a built-in one can."""

import json
from pathlib import Path

import pytest
from support.plugins import install, run

from pytest_reliability import FailureData, Fault, Source, check_source

PLUGIN = """
def read(location, settings):
    origin = Origin(notes=("Scaled.",), doubts=("A week is missing.",) * settings.options["torn"])
    return FailureData.from_counts([settings.options["scale"]] * 2, origin=origin)

def results(path, settings):
    outcomes = {name: FAILED if name.isupper() else PASSED for name in path.read_text().split()}
    return ImportedRun(started=iso_moment("2026-01-01"), outcomes=outcomes)

@hookimpl
def reliability_sources(): return [Source("mine", read, ".Mine", {"scale": 1, "torn": False})]

@hookimpl
def reliability_importers(): return [Importer("words", lambda path: path.suffix == ".words", results)]
"""


def test_settings_notes_doubts_and_a_suffix(tmp_path, write):
    install(tmp_path, "mine", PLUGIN)
    write("[sources.mine]\nscale = 2", "reliability.toml")
    result = run(tmp_path, "gate", write("x", "a.mine"), "--options", "torn=true", "--min-mtbf", "1e-9", "--json", "-")
    found = json.loads(result.stdout)
    assert (result.returncode, found["data"]["faults"], found["doubts"]) == (3, 4, ["A week is missing."])
    assert found["data"]["notes"] == ["Scaled."]
    assert "Did you mean 'scale'?" in run(tmp_path, "report", "mine:", "--options", "scales=2").stderr


def test_test_results_can_be_imported(tmp_path, write, cli):
    install(tmp_path, "mine", PLUGIN)
    assert run(tmp_path, "import", write("one TWO three", "run.words")).returncode == 0
    found = cli("report", "--json", "-").json
    assert (found["data"]["executions"], found["open_faults"]) == (3, 1)


@pytest.mark.parametrize(
    ("name", "read", "complaint"),
    [
        ("x", lambda *given: FailureData.from_counts([1]), "cannot stand before a colon"),
        ("mine", lambda *given: FailureData.from_counts([1]), "reads an empty file with no error"),
        ("mine", lambda path, _: FailureData.from_counts([int(Path(path).read_bytes())]), "crashes on a missing file"),
        ("mine", lambda *given: FailureData.from_counts([2], details=[Fault(found=1)]), "counts 2 faults"),
        ("mine", lambda *given: FailureData.from_counts([1], details=[Fault(found=1, title="hush-hush")]), "a secret"),
    ],
    ids=range(5),
)
def test_the_authors_check_catches_a_flawed_source(write, monkeypatch, name, read, complaint):
    monkeypatch.setenv("MY_TOKEN", "hush-hush")
    with pytest.raises(AssertionError, match=complaint):
        check_source(Source(name, read), write("3"))
