"""Reading a repository's objects, out of reach of its configuration and the user's."""

import os
import shutil
import subprocess
import tempfile
from collections.abc import Callable, Iterator, Sequence
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import clean, excerpt

_BLOCK = 1 << 20
_SHA256_LENGTH = 64
# Git treats a larger file as binary, which bounds the memory that one diff takes.
_SCRATCH_CONFIG = "[core]\nbare = true\nquotePath = false\nbigFileThreshold = 2m\nrepositoryFormatVersion = 1\n"


class Unreadable(ReliabilityError):
    """Git cannot give this history. The message has the cause and the remedy."""


@dataclass(frozen=True)
class Repository:
    folder: Path  # the one that was asked for
    prefix: str  # that folder within the repository, such as "packages/api/"; empty for all of it
    common: Path  # the git directory that holds the objects
    head: str
    is_shallow: bool

    @classmethod
    def at(cls, folder: Path) -> "Repository":
        if not folder.is_dir():
            raise Unreadable(f"There is no folder {clean(str(folder))}. Name a checkout or a bare repository.")
        asked = ("--git-common-dir", "--show-prefix", "--is-shallow-repository", "--verify", "-q", "HEAD^{commit}")
        done = _run(["rev-parse", *asked], folder, _environment())
        lines = os.fsdecode(done.stdout).split("\n")
        if done.returncode == 0:
            return cls(folder, lines[1], (folder / lines[0]).resolve(), lines[3], lines[2] == "true")
        name, said = clean(str(folder)), done.stderr.decode(errors="replace")
        if "safe.directory" in said:
            raise Unreadable(
                f"Git refuses {name} because another user owns it. If you trust it, add the top of the repository "
                "with 'git config --global --add safe.directory PATH'."
            )
        if "not a git repository" in said:
            raise Unreadable(f"{name} is not in a git repository. Use a clone of the project, with its history.")
        if done.returncode == 1:
            raise Unreadable(f"{name} has no commits on its current branch. Commit, or check out a branch that has.")
        raise Unreadable(f"Git cannot read {name}: {excerpt(said, 200)}. Check that 'git log' works there.")

    def ask(self, *arguments: str) -> str:
        """For refs and settings, which only the repository itself has. Empty if git has no answer."""
        return _run(arguments, self.folder, _environment()).stdout.decode(errors="replace")

    @contextmanager
    def objects(self) -> Iterator["Objects"]:
        """An empty repository that borrows these objects: it has no filters to run and no remote to fetch from."""
        with tempfile.TemporaryDirectory(prefix="pytest-reliability-") as name:
            scratch, hashes = Path(name), "sha256" if len(self.head) == _SHA256_LENGTH else "sha1"
            (scratch / "refs").mkdir()
            (scratch / "HEAD").write_bytes(b"ref: refs/heads/none\n")
            (scratch / "config").write_bytes(f"{_SCRATCH_CONFIG}[extensions]\nobjectFormat = {hashes}\n".encode())
            if self.is_shallow:
                shutil.copy(self.common / "shallow", scratch)
            environment = {key: value for key, value in _environment().items() if not key.startswith("GIT_")} | {
                "GIT_DIR": name,
                "GIT_OBJECT_DIRECTORY": str(self.common / "objects"),
                "GIT_CONFIG_NOSYSTEM": "1",
                "GIT_ATTR_NOSYSTEM": "1",
                "GIT_FLUSH": "0",
                "HOME": name,
                "XDG_CONFIG_HOME": name,
            }
            yield Objects(clean(str(self.folder)), scratch, environment)


@dataclass(frozen=True)
class Objects:
    name: str
    _scratch: Path
    _environment: dict[str, str]

    def read(self, *arguments: str, given: Sequence[str] = ()) -> bytes:
        return b"".join(self.stream(*arguments, given=given))

    def file_at(self, commit: str, path: str) -> bytes:
        """Empty if there is none."""
        return _run(["cat-file", "blob", f"{commit}:{path}"], self._scratch, self._environment).stdout

    @contextmanager
    def reader(self) -> Iterator[Callable[[str], tuple[str, bytes] | None]]:
        """A function from the name of an object to its id and content, with one process for them all."""
        pipes: dict[str, Any] = {"stdin": subprocess.PIPE, "stdout": subprocess.PIPE, "stderr": subprocess.DEVNULL}
        environment = self._environment | {"GIT_FLUSH": "1"}
        with subprocess.Popen(["git", "cat-file", "--batch"], cwd=self._scratch, env=environment, **pipes) as process:

            def read(name: str) -> tuple[str, bytes] | None:
                assert process.stdin and process.stdout
                process.stdin.write(os.fsencode(name.replace("\n", " ")) + b"\n")
                process.stdin.flush()
                found = process.stdout.readline().split()
                if len(found) != 3 or not found[2].isdigit():
                    return None
                return found[0].decode(), process.stdout.read(int(found[2]) + 1)[:-1]

            yield read

    def stream(self, *arguments: str, given: Sequence[str] = ()) -> Iterator[bytes]:
        """Git's output in blocks, with `given` as the lines of its input."""
        # Files, not pipes: a pipe that nobody serves would stall git.
        with tempfile.TemporaryFile() as lines, tempfile.TemporaryFile() as errors:
            lines.write("".join(f"{line}\n" for line in given).encode(errors="surrogateescape"))
            lines.seek(0)
            with subprocess.Popen(
                ["git", *arguments],
                cwd=self._scratch,
                env=self._environment,
                stdin=lines,
                stdout=subprocess.PIPE,
                stderr=errors,
                bufsize=0,
                pipesize=_BLOCK,  # so that git runs ahead while we parse
            ) as process:
                assert process.stdout
                while block := process.stdout.read(_BLOCK):
                    yield block
            if process.returncode:
                errors.seek(0)
                said = excerpt(errors.read().decode(errors="replace"), 200)
                raise Unreadable(
                    f"Git cannot read the history of {self.name} ({said}). "
                    "Clone it again, whole: without --filter or --depth."
                )


def _environment() -> dict[str, str]:
    """Inside a git hook, variables such as GIT_DIR would point at another repository."""
    kept = ("GIT_CONFIG", "GIT_CEILING", "GIT_TEST")
    theirs = {key: value for key, value in os.environ.items() if not key.startswith("GIT_") or key.startswith(kept)}
    return theirs | {
        "LC_ALL": "C",
        "GIT_NO_LAZY_FETCH": "1",
        "GIT_ALLOW_PROTOCOL": "none",
        "GIT_NO_REPLACE_OBJECTS": "1",
    }


def _run(arguments: Sequence[str], folder: Path, environment: dict[str, str]) -> subprocess.CompletedProcess[bytes]:
    try:
        return subprocess.run(
            ["git", *arguments], cwd=folder, env=environment, stdin=subprocess.DEVNULL, capture_output=True, check=False
        )
    except OSError as error:
        raise Unreadable(f"Git cannot be run ({error.strerror}). Install it, and put it on the PATH.") from None
