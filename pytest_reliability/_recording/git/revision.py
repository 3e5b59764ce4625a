"""Which version of the code is under test."""

import hashlib
import os
import subprocess
from collections.abc import Collection, Iterator
from pathlib import Path, PurePosixPath

GIT, NAMED = "git:", "name:"

# An untracked file counts only if it is source. Logs and reports change with every run,
# and would make a loop over unchanged code look like new testing.
_CODE_SUFFIXES = frozenset(
    ".py .pyi .pyx .pxd .c .cc .cpp .h .hpp .rs .go .java .kt .cs .rb .js .jsx .ts .tsx .sh .sql .proto".split()
)
_SOURCE_SUFFIXES = _CODE_SUFFIXES | set(".toml .ini .cfg .yaml .yml .j2 .jinja .jinja2 .feature".split())
_GENERATED = frozenset(
    ".reliability .pytest_cache .hypothesis .tox .nox .coverage __pycache__ site-packages node_modules "
    "htmlcov reliability-report.html".split()
)
_FIELDS_BEFORE_PATH = {"1": 8, "u": 10, "?": 1}


def repository_root(folder: Path) -> Path | None:
    return next((parent for parent in (folder, *folder.parents) if (parent / ".git").exists()), None)


def current_revision(root: Path, outputs: Collection[Path] = ()) -> str | None:
    """The commit, plus a digest of any uncommitted change. None outside git. `outputs` are no change."""
    top = repository_root(root)
    if top is None or (top != root and _git(root, "check-ignore", ".") is not None):
        return None
    status = _status(top)
    if status is None:
        # In a container, git often refuses a checkout that another user owns.
        commit = os.environ.get("GITHUB_SHA") or os.environ.get("CI_COMMIT_SHA")
        return GIT + commit if commit else None
    entries = status.split("\0")
    commit = next(entry.split()[-1] for entry in entries if entry.startswith("# branch.oid"))
    ignored = {path.resolve() for path in outputs}
    changes = [
        f"{name}\0{_fingerprint(top / name)}"
        for name in sorted(set(_changed_files(entries)))
        if ignored.isdisjoint(((top / name).resolve(), *(top / name).resolve().parents))
    ]
    if not changes:
        return GIT + commit
    return f"{GIT}{commit}+{hashlib.sha256(os.fsencode(chr(0).join(changes))).hexdigest()[:12]}"


def edited_since(root: Path, moment: float) -> str | None:
    """A file of code with an uncommitted change made after that time. Settings are not code."""
    top = repository_root(root)
    for name in _changed_files((_status(top) or "").split("\0")) if top else ():
        path = (top or root) / name
        if path.suffix in _CODE_SUFFIXES and path.is_file() and path.stat().st_mtime > moment:
            return name
    return None


def commit_of(revision: str | None) -> str | None:
    return revision.removeprefix(GIT).partition("+")[0] if revision and revision.startswith(GIT) else None


def label_of(revision: str | None) -> str | None:
    commit = commit_of(revision)
    if revision is None or commit is None:
        return revision and revision.removeprefix(NAMED)
    return commit[:9] + (f" with changes {revision[-12:-8]}" if "+" in revision else "")


def resolve_tag(root: Path, name: str) -> tuple[str, float] | None:
    """The commit that a tag or branch names, and when it was made."""
    line = _git(root, "log", "-1", "--format=%H %ct", "--end-of-options", f"{name}^{{commit}}", "--")
    if not line:
        return None
    commit, seconds = line.split()[-2:]
    return commit, float(seconds)


def current_ci_run() -> str | None:
    """What the shards of one CI run have in common."""
    if run := os.environ.get("GITHUB_RUN_ID"):
        return f"github:{run}:{os.environ.get('GITHUB_RUN_ATTEMPT', 1)}"
    pipeline = os.environ.get("CI_PIPELINE_ID")
    return f"gitlab:{pipeline}" if pipeline else None


def _status(top: Path) -> str | None:
    return _git(top, "status", "--porcelain=v2", "--branch", "-z", "--untracked-files=all", "--no-renames")


def _changed_files(entries: list[str]) -> Iterator[str]:
    for entry in entries:
        if entry[:1] in _FIELDS_BEFORE_PATH:
            name = entry.split(" ", _FIELDS_BEFORE_PATH[entry[0]])[-1]
            path = PurePosixPath(name)
            if _GENERATED.isdisjoint(path.parts) and (entry[0] != "?" or path.suffix in _SOURCE_SUFFIXES):
                yield name


def _fingerprint(path: Path) -> str:
    try:
        if path.is_symlink():
            return str(path.readlink())
        if path.is_dir():
            return str(current_revision(path)) if (path / ".git").exists() else "folder"
        with path.open("rb") as file:
            return hashlib.file_digest(file, "sha256").hexdigest()
    except OSError:
        return "gone"


def _git(folder: Path, *arguments: str) -> str | None:
    try:
        done = subprocess.run(
            ["git", "--no-optional-locks", *arguments],
            cwd=folder,
            stdin=subprocess.DEVNULL,
            capture_output=True,
            timeout=60,
            check=False,
        )
    except (OSError, ValueError, subprocess.TimeoutExpired):
        return None
    return os.fsdecode(done.stdout) if done.returncode == 0 else None
