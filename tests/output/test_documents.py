import os
import subprocess
import sys

import pytest
from support.states import STATES

from pytest_reliability import FailureData, Fault, assess
from pytest_reliability._output import html, markdown


def test_the_json_has_the_promised_keys(cli, tmp_path):
    found = cli("report", *STATES["ready"](tmp_path), "--json", "-", "--horizon", 300).json
    assert (found["schema"], found["verdict"], found["forecast"]["horizon"]) == (1, "ready", 300)
    assert found["data"].items() >= {"faults": 60, "end": 2400, "runs": 24, "executions": 2400}.items()
    assert found["models"][0].keys() >= {"name", "status", "log_likelihood", "aic", "parameters", "total_faults"}
    assert found["residual"].keys() & found["forecast"].keys() == {"lower", "median", "upper"}
    assert not (tmp_path / "reliability-report.html").exists()


def test_markdown_keeps_users_text_as_text(cli, tmp_path):
    text = cli("report", *STATES["tickets"](tmp_path), "--markdown", "-").out
    assert text.startswith("## ❌ Not ready to ship")
    assert not any(live in text for live in ("<img", "<script", "[x](", "@you", "http://x"))
    rows = [line for line in text.splitlines() if "img" in line and line.startswith("|")]
    assert {row.replace("\\|", "").count("|") for row in rows} == {5}


def test_control_codes_reach_no_terminal(cli, write):
    result = cli("report", write("Type,Created\nBug \x1b[2J\x07,2026-01-01\n"), "--json", "out.json")
    assert "'Bug \\x07'" in result.out
    assert "\x1b" not in result.out


def test_very_many_faults_make_a_small_report():
    faults = [
        Fault(found=n, title="<" * 300, message="&" * 300, is_open=True, component=str(n)) for n in range(1, 3001)
    ]
    found = assess(FailureData.from_counts([1] * 3000, details=faults))
    assert len(html.render(found, [], None).encode()) < 2_000_000
    assert len(markdown.render(found)) < 65_536


def test_a_template_can_be_overridden_or_extended(cli, write):
    write(
        "{% extends 'builtin/report.html' %}{% block footer %}Acme {{ report.data.faults }}{% endblock %}",
        "t/report.html",
    )
    write("<p>No models, thanks</p>", "t/models.html")
    page = cli("report", "example:sys1", "--templates", "t", "--html", "-").out
    assert all(text in page for text in ("Acme 136", "No models, thanks", "Can we ship?"))
    write("{% if %}", "t/models.html")
    result = cli("report", "example:sys1", "--templates", "t", "--json", "-", "--html", "r.html")
    assert (result.status, result.json["data"]["faults"]) == (2, 136)
    assert "models.html, line 1" in result.err


@pytest.mark.parametrize(
    ("flags", "message"),
    [
        (["--json", "data.txt"], "is an input"),
        (["--json", "-", "--html", "-"], "same place"),
        (["--html", "."], "written"),
    ],
)
def test_outputs_that_would_lose_something_are_refused(cli, write, flags, message):
    source = write("interval\n1\n", "data.txt")
    result = cli("report", source, *flags)
    assert result.status == 2
    assert message in result.err
    assert source.read_text(encoding="utf-8") == "interval\n1\n"


@pytest.mark.skipif(sys.platform == "win32", reason="needs /dev/stdin")
def test_a_table_can_be_piped_in_and_a_pinned_model_is_flagged():
    command = [sys.executable, "-m", "pytest_reliability", "report", "/dev/stdin", "--model", "gamma"]
    result = subprocess.run(command, input=b"count\n" + b"1\n" * 9000, capture_output=True, check=True)
    assert b"9,000 distinct faults" in result.stdout
    assert b"only if the one chosen model, gamma, is right" in result.stdout


def test_no_utf_8_locale_is_assumed(write, tmp_path):
    source = write("Résumé,Type de ticket,Création\nÉcran 日本,Bug,12/déc./25 9:00 AM\n")
    ascii_only = {"LC_ALL": "C", "PYTHONUTF8": "0", "PYTHONCOERCECLOCALE": "0", "PYTHONWARNDEFAULTENCODING": "1"}
    command = [sys.executable, "-m", "pytest_reliability", "report", source, "--html", "r.html", "--markdown", "-"]
    result = subprocess.run(command, env=os.environ | ascii_only, capture_output=True, check=True)
    assert result.stdout.decode("utf-8").startswith("## 📋")
    assert b"EncodingWarning" not in result.stderr
    assert "Écran 日本" in (tmp_path / "r.html").read_text(encoding="utf-8")
