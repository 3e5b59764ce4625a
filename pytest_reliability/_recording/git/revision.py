"""Which version of the code is under test."""

import hashlib
import os
import subprocess
from collections.abc import Collection, Iterator, Mapping
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path, PurePosixPath
from typing import NamedTuple

from pytest_reliability._base.text import clean, from_environment
from pytest_reliability._recording.run import Code

from .code import is_code, meaning

GIT, NAMED = "git:", "name:"

# An untracked file counts only if it is source. Logs and reports change with every run,
# and would make a loop over unchanged code look like new testing.
PROGRAM_SUFFIXES = frozenset(
    ".py .pyi .pyx .pxd .c .cc .cpp .h .hpp .rs .go .java .kt .cs .rb .js .jsx .ts .tsx .sh .sql .proto".split()
)
_SOURCE_SUFFIXES = PROGRAM_SUFFIXES | set(".toml .ini .cfg .yaml .yml .j2 .jinja .jinja2 .feature".split())
_MOST_BYTES_PARSED, _MOST_UNTRACKED = 400_000, 200
_GENERATED = frozenset(
    ".reliability .pytest_cache .hypothesis .tox .nox .coverage __pycache__ site-packages node_modules "
    "htmlcov reliability-report.html".split()
)
_FIELDS_BEFORE_PATH = {"1": 8, "u": 10, "?": 1}


def repository_root(folder: Path) -> Path | None:
    return next((parent for parent in (folder, *folder.parents) if (parent / ".git").exists()), None)


class Checkout(NamedTuple):
    revision: str | None = None  # the commit, plus a digest of any uncommitted change to the code
    code: Code | None = None


def code_folder(root: Path) -> Path:
    """Where pytest's root is the folder of tests, the code is beside it."""
    return root.parent if root.name in ("test", "tests", "testing") and not (root / ".git").exists() else root


def current_checkout(root: Path, outputs: Collection[Path] = ()) -> Checkout:
    """Empty outside git. `outputs` are no change."""
    folder = code_folder(root)
    top = repository_root(folder)
    if top is None or (top != folder and _git(folder, "check-ignore", ".") is not None):
        return Checkout()
    prefix = "".join(f"{part}/" for part in folder.relative_to(top).parts)
    with ThreadPoolExecutor(1) as pool:
        asked = ("status", "--porcelain=v2", "--branch", "-z", "--untracked-files=all", "--no-renames", ".")
        pending = pool.submit(_git, folder, *asked)
        files = _committed_code(folder, prefix)
    if (status := pending.result()) is None:
        # In a container, git often refuses a checkout that another user owns.
        commit = from_environment("GITHUB_SHA", "CI_COMMIT_SHA")
        return Checkout(commit and GIT + commit)
    entries = status.split("\0")
    commit, branch = (next(e for e in entries if e.startswith(f"# branch.{key}")).split()[2] for key in ("oid", "head"))
    ignored = {path.resolve() for path in outputs}
    changed = {
        name: is_source
        for name, is_source in sorted(_changed_files(entries))
        if is_code(name.removeprefix(prefix))
        and not any(path == top / name or path in (top / name).parents for path in ignored)
    }
    edits = dict(_edits(top, [name for name, is_source in changed.items() if is_source], len(commit)))
    code = Code(
        commit,
        _ci_branch() if branch == "(detached)" else clean(branch),
        _fingerprint(files | {name: blob for name, (blob, _) in edits.items()}),
        edits,
        tuple(name for name, is_source in changed.items() if not is_source)[:_MOST_UNTRACKED],
    )
    suffix = f"+{_fingerprint({name: blob or 'gone' for name, (blob, _) in edits.items()})[:12]}" if edits else ""
    return Checkout(f"{GIT}{commit}{suffix}", code)


def blob_id(content: bytes, length: int) -> str:
    """As git would name it, in a repository whose hashes have this length."""
    return hashlib.new("sha256" if length == 64 else "sha1", b"blob %d\0%b" % (len(content), content)).hexdigest()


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


def _ci_branch() -> str | None:
    """A pull request goes by its number, since a fork's branch may be called main."""
    request = from_environment("CI_MERGE_REQUEST_IID")
    name = f"!{request}" if request else from_environment("GITHUB_REF_NAME", "CI_COMMIT_REF_NAME")
    return name and clean(name)


def _committed_code(folder: Path, prefix: str) -> dict[str, str]:
    """Each file's blob id."""
    rows = (row.partition("\t") for row in (_git(folder, "ls-tree", "-r", "-z", "HEAD") or "").split("\0")[:-1])
    return {
        prefix + name: about.rpartition(" ")[2]
        for about, _, name in rows
        if (name.endswith(".py") and not name.startswith((".", "doc", "ci/"))) or is_code(name)
    }


def _changed_files(entries: list[str]) -> Iterator[tuple[str, bool]]:
    """Each with whether it surely belongs to the project."""
    for entry in entries:
        if entry[:1] in _FIELDS_BEFORE_PATH:
            name = entry.split(" ", _FIELDS_BEFORE_PATH[entry[0]])[-1]
            path = PurePosixPath(name)
            if _GENERATED.isdisjoint(path.parts):
                yield name, entry[0] != "?" or path.suffix in _SOURCE_SUFFIXES


def _edits(top: Path, names: list[str], hash_length: int) -> Iterator[tuple[str, tuple[str, str]]]:
    room = _MOST_BYTES_PARSED
    for name in names:
        path = top / name
        try:
            if path.is_symlink():
                content = os.fsencode(path.readlink())
            else:
                content = (
                    str(current_checkout(path).revision).encode() if (path / ".git").exists() else path.read_bytes()
                )
        except OSError:
            yield name, ("", "")
            continue
        blob, room = blob_id(content, hash_length), room - len(content)
        yield name, (blob, meaning(name, content) if room > 0 else blob)


def _fingerprint(blobs: Mapping[str, str]) -> str:
    listed = "\0".join(f"{name} {blobs[name]}" for name in sorted(blobs) if blobs[name])
    return hashlib.sha256(os.fsencode(listed)).hexdigest()[:24]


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
