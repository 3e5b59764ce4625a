"""What `init` needs to know: how the project installs, where it is hosted, and where this tool came from."""

import json
import re
import shlex
import sys
import tomllib
from importlib.metadata import distributions
from pathlib import Path
from typing import Any
from urllib.parse import urlsplit
from urllib.request import url2pathname

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import without_credentials
from pytest_reliability._recording.git.repository import Repository

_FOR_TESTS = ("test", "tests", "testing", "dev")
_REQUIREMENTS = ("requirements-{}.txt", "requirements_{}.txt", "{}-requirements.txt", "requirements/{}.txt")


def host_of(repository: Repository, top: Path) -> str:
    remote = repository.ask("remote", "get-url", "origin").lower()
    named = next((host for host in ("github", "gitlab") if re.match(rf"(?:\w+://)?[^/]*{host}", remote)), None)
    return named or ("gitlab" if (top / ".gitlab-ci.yml").exists() and not (top / ".github").exists() else "github")


def install_command(root: Path) -> str:
    """For the project with what its tests need, and this tool."""
    document, wanted = _pyproject(root), []
    project = document.get("project", {})
    extra = next((name for name in _FOR_TESTS if name in project.get("optional-dependencies", {})), None)
    group = next((name for name in _FOR_TESTS if name in document.get("dependency-groups", {})), None)
    if project or "build-system" in document or (root / "setup.py").exists():
        wanted += ["-e", f".[{extra}]" if extra else "."]
    listed = (pattern.format(name) for name in _FOR_TESTS for pattern in _REQUIREMENTS)
    for_tests = next((name for name in listed if (root / name).is_file()), None)
    for name in filter(None, ["requirements.txt" * (root / "requirements.txt").is_file(), for_tests]):
        wanted += ["-r", name]
    wanted += ["--group", group] if group else []
    upgrade = "pip install --upgrade pip && " * bool(group)  # --group is newer than some Pythons' pip
    return f'{upgrade}pip install {shlex.join(wanted)}{" " * bool(wanted)}"$RELIABILITY_PACKAGE"'


def python_version() -> str:
    """The one that the project is known to work with."""
    return f"{sys.version_info.major}.{sys.version_info.minor}"


def stage_for_tests(top: Path) -> str:
    """A GitLab pipeline that lists its own stages may have none called test."""
    path = top / ".gitlab-ci.yml"
    text = path.read_text(encoding="utf-8", errors="replace") if path.is_file() else ""
    listed = re.search(r"^stages:((?:.*\n?)(?:[ \t#-].*\n?|\n)*)", text, re.MULTILINE)
    stages = re.findall(r"\w[\w-]*", re.sub("#.*", "", listed[1])) if listed else []
    return "test" if "test" in stages or not stages else stages[-1]


def origin_of_this_tool() -> str:
    """As pip takes it. The bare name will not do: on a public index it could be anybody's."""
    # In a checkout, the build's own metadata may come first, and has no such record.
    records = (found.read_text("direct_url.json") for found in distributions(name="pytest-reliability"))
    recorded = json.loads(next(filter(None, records), "{}"))
    if "url" not in recorded:
        raise ReliabilityError(
            "This installation does not say where it came from, so nothing was written. "
            "Give --install-from with what pip should install, such as git+https://HOST/PATH@TAG."
        )
    url, control = without_credentials(recorded["url"]), recorded.get("vcs_info")
    within = f"#subdirectory={recorded['subdirectory']}" if recorded.get("subdirectory") else ""
    if control:
        return f"{control['vcs']}+{url}@{control['commit_id']}{within}"
    return url2pathname(urlsplit(url).path) if url.startswith("file:") else url + within


def _pyproject(root: Path) -> dict[str, Any]:
    try:
        return tomllib.loads((root / "pyproject.toml").read_text(encoding="utf-8-sig"))
    except (OSError, ValueError):
        return {}
