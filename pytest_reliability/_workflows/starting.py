"""The command `init`: settings and a nightly workflow. It overwrites nothing."""

import json
import re
from collections.abc import Iterator, Sequence
from importlib.resources import files
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.files import write_whole
from pytest_reliability._base.text import clean, without_credentials
from pytest_reliability._recording.counting.neighbours import tests_beside
from pytest_reliability._recording.git.repository import Repository
from pytest_reliability._settings.project import Project, open_project

from . import project_facts
from .publishing import has_targets

_SETTINGS = """\
# The nightly gate passes when every target here is met.
max-open-faults = 0

# Once you have read a report, add a limit on the faults that users will find in the next year:
# max-escaped-faults = 20
"""
_PUBLISHED = (
    "The history is kept in the branch reliability-history. It holds test names and failure messages, "
    "which a public repository would publish."
)
_TO_GRANT = {
    "github": "The gate's job asks for 'contents: write' on GITHUB_TOKEN; no other token is needed. If a ruleset "
    "covers all branches, exempt reliability-history. It runs nightly, or now from the Actions tab.",
    "gitlab": "In Settings > CI/CD > Job token permissions, turn on 'Allow Git push requests to the repository', and "
    "add a nightly schedule in Build > Pipeline schedules.",
}


def start(root: Path, host: str | None, package: str | None, shards: Sequence[str]) -> list[str]:
    """What was done, and what is left to the user."""
    repository, project = Repository.at(root), open_project(root).valid()
    top = root.parents[repository.prefix.count("/") - 1] if repository.prefix else root
    host, package = host or project_facts.host_of(repository, top), package or project_facts.origin_of_this_tool()
    if without_credentials(package) != package:
        raise ReliabilityError("--install-from holds a password, which would be committed. Give the address alone.")
    for name in (name for name in shards if not (root / name).exists()):
        raise ReliabilityError(f"--shards: there is no {clean(name)} in {root}. Name folders or files of tests.")
    for name in tests_beside(root, shards):
        if not any((root / name).is_relative_to(root / shard) for shard in shards):
            raise ReliabilityError(f"--shards: {clean(name)} is in no shard, so it would never run. Name it too.")
    is_local = Path(package).is_absolute() or package.startswith(("file:", "git+file:"))
    if is_local and Path(package).is_relative_to(root):
        package, is_local = f"./{Path(package).relative_to(root).as_posix()}", False
    workflow = _workflow(host, root, top, package, shards)
    said = [*_write_settings(project, top), *_write_workflow(host, top, workflow)]
    if is_local:
        said.append(
            f"warning: the workflow installs this tool from {clean(package)}, which a hosted runner cannot reach. "
            "Set RELIABILITY_PACKAGE in it to a git address or a wheel in the repository."
        )
    return [*said, "", "Commit these files to the default branch and push.", _TO_GRANT[host], _PUBLISHED]


def _write_settings(project: Project, top: Path) -> Iterator[str]:
    path = project.root / "reliability.toml"
    if not path.exists() and project == Project(project.root):
        write_whole(path, _SETTINGS)
        yield f"Wrote {path.relative_to(top)}, with the target max-open-faults = 0."
    elif has_targets(project.settings):
        yield "Kept your settings, which have a target."
    else:
        yield "Kept your settings. They have no target, which the gate needs: add max-open-faults = 0."


def _write_workflow(host: str, top: Path, text: str) -> Iterator[str]:
    name = ".github/workflows/reliability.yml" if host == "github" else ".gitlab/reliability.yml"
    if (top / name).exists() or (top / name).is_symlink():
        yield f"Kept {name}, which was already there."
    else:
        write_whole(top / name, text)
        yield f"Wrote {name}. Check that its 'pip install' line gives your tests all that they need."
    main = top / ".gitlab-ci.yml"
    if host == "gitlab" and not main.exists():
        write_whole(main, f"include:\n  - local: {name}\n")
        yield f"Wrote {main.name}, which includes it."
    elif host == "gitlab" and name not in main.read_text(encoding="utf-8", errors="replace"):
        yield f"Kept {main.name}. Add '- local: {name}' to it, under 'include:'."


def _workflow(host: str, root: Path, top: Path, package: str, shards: Sequence[str]) -> str:
    from jinja2 import Template

    names = [f"{number}-{re.sub(r'[^A-Za-z0-9]+', '-', path).strip('-')}" for number, path in enumerate(shards, 1)]
    jobs = list(zip(names, shards, strict=True)) or [("all", "")]
    texts = {
        "package": package,
        "folder": root.relative_to(top).as_posix(),
        "python": project_facts.python_version(),
        "image": f"python:{project_facts.python_version()}",
        "stage": project_facts.stage_for_tests(top),
        "install": f'cd "$PROJECT" && {project_facts.install_command(root)}',
    }
    # Other marks than Jinja's own, which GitHub uses too.
    template: Template = Template(
        files("pytest_reliability.templates").joinpath(f"{host}.yml").read_text(encoding="utf-8"),
        *("<%", "%>", "<<", ">>", "<#", "#>"),
        trim_blocks=True,
        keep_trailing_newline=True,
    )
    return template.render(
        {key: _quoted(text) for key, text in texts.items()},
        shards=[(_quoted(name), _quoted(path)) for name, path in jobs],
        files=" ".join(f"{name}.db" for name, _ in jobs),
    )


def _quoted(text: str) -> str:
    """For YAML."""
    return json.dumps(text) if "'" in text or not text.isprintable() else f"'{text}'"
