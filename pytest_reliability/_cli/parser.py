"""The commands and their flags. Each flag is made from its setting."""

import argparse
from collections.abc import Mapping
from dataclasses import fields
from typing import Any

from pytest_reliability._settings import values
from pytest_reliability._settings.demonstration import Request
from pytest_reliability._settings.keys import Settings
from pytest_reliability._settings.schema import key_of

_ASSESSING = {
    "output": "outputs ('-' is standard output)",
    "targets": "release targets",
    "evidence": "what counts as enough evidence",
    "analysis": "analysis",
    "models": "options of the models",
    "source": "what to read",
    "files": "how to read a file",
    "git": "how to read a git history",
    "history": "the history",
    "runs": "how to count test runs",
}
_TOTALS = {
    "tested": ("X", "the time or trials done"),
    "failures": ("N", "the failures in them"),
    "damage": ("D", "the damage that those did in all"),
}
_COMMA_SEPARATED = (
    "labels types closed_statuses phases closed_faults count_commits ignore_commits covariates effort_costs"
).split()
_PAIRS = (values.pairs, values.options, values.costs)


class _Version(argparse.Action):
    def __call__(self, parser: argparse.ArgumentParser, *given: Any, **more: Any) -> None:
        from importlib.metadata import version  # slow, and seldom wanted

        print(parser.prog, version("pytest-reliability"))
        parser.exit()


def build_parser() -> argparse.ArgumentParser:
    parser = argparse.ArgumentParser(
        prog="pytest-reliability",
        description="Can we ship, and if not, how much more testing?",
        allow_abbrev=False,
    )
    parser.add_argument("--version", action=_Version, nargs=0, default=argparse.SUPPRESS, help="show the version")
    commands = parser.add_subparsers(dest="command", required=True, metavar="COMMAND")
    for name, summary in (
        ("report", "assess a source, and write the HTML report unless other outputs are named"),
        ("gate", "judge the targets: exit 0 if ready, 1 if not, 2 on bad usage, 3 on insufficient evidence"),
    ):
        _add_assessing(_command(commands, name, summary))
    kinds = _command(commands, "plan", "design a demonstration test").add_subparsers(dest="kind", required=True)
    for kind, summary in (
        ("time", "a test that runs for a time"),
        ("trials", "a test of a number of trials"),
    ):
        plan = _command(kinds, kind, summary)
        _add_flags(plan, Request, {kind: "levels", "plan": "design"})
        plan.add_argument("--json", metavar="PATH", help="write the plan here; '-' is standard output")
    importing = _command(commands, "import", "add test results or other histories to the history")
    importing.add_argument(
        "files",
        nargs="+",
        metavar="FILE",
        help="test results ('models' lists the formats), a history, or a folder of them",
    )
    _add_flags(importing, Settings, {"history": "the history"})
    importing.add_argument("--revision", metavar="NAME", help="the revision that the files tested")
    importing.add_argument("--encoding", metavar="NAME", help="of files that do not declare theirs")
    runs = _command(commands, "runs", "list the recorded runs, set one aside, or bring it back")
    runs.add_argument("action", nargs="?", choices=("discard", "restore"), help="nothing is ever deleted")
    runs.add_argument("id", nargs="?", metavar="ID", help="from the list")
    _add_flags(runs, Settings, {"history": "the history"})
    kept = _command(commands, "history", "merge the history with a copy that is kept in a git branch")
    kept.add_argument("action", choices=("pull", "push"), help="each only ever adds")
    kept.add_argument("--remote", metavar="NAME", default="origin", help="a git remote or its address (default origin)")
    kept.add_argument("--branch", metavar="NAME", default="reliability-history", help="default: reliability-history")
    _add_flags(kept, Settings, {"history": "the history"})
    init = _command(commands, "init", "write settings and a nightly workflow for this project; it overwrites nothing")
    init.add_argument("--ci", choices=("github", "gitlab"), help="default: what the project uses")
    init.add_argument("--install-from", metavar="WHERE", help="what pip installs this tool from (default: as here)")
    init.add_argument("--shards", metavar="FOLDER", nargs="+", help="folders of tests, each to run in a job of its own")
    _command(commands, "models", "list the registered models, sources and importers, and their packages")
    return parser


def _command(commands: Any, name: str, summary: str) -> argparse.ArgumentParser:
    command: argparse.ArgumentParser = commands.add_parser(
        name, help=summary, description=f"{summary[0].upper()}{summary[1:]}.", allow_abbrev=False
    )
    return command


def _add_assessing(parser: argparse.ArgumentParser) -> None:
    parser.usage = "%(prog)s [SOURCE] [options]"
    parser.add_argument(
        "source",
        nargs="?",
        metavar="SOURCE",
        help="a file, git:PATH, github:OWNER/REPO, jira:JQL or example:NAME (default: the history of test runs)",
    )
    _add_flags(parser, Settings, _ASSESSING)
    totals = parser.add_argument_group("totals to judge the settings' demonstration plan on")
    for name, (metavar, meaning) in _TOTALS.items():
        totals.add_argument(f"--{name}", metavar=metavar, help=meaning)


def _add_flags(parser: argparse.ArgumentParser, schema: type, titles: Mapping[str, str]) -> None:
    for name, title in titles.items():
        group = parser.add_argument_group(title)
        for field in (field for field in fields(schema) if field.metadata["group"] == name):
            flag, about = f"--{key_of(field.name)}", field.metadata
            if about["check"] is values.switch:
                group.add_argument(flag, action=argparse.BooleanOptionalAction, help=about["help"])
            elif isinstance(about["check"], values.ListOf) or about["check"] in _PAIRS:
                split = (lambda text: text.split(",")) if field.name in _COMMA_SEPARATED else (lambda text: [text])
                meaning = f"{about['help']}; may be repeated"
                group.add_argument(flag, action="extend", type=split, metavar=about["metavar"], help=meaning)
            else:
                group.add_argument(flag, metavar=about["metavar"], help=about["help"])
