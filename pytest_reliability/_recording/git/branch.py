"""A branch of a remote as a set of files that only grows. The checkout, its index and its branches are untouched."""

import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

from pytest_reliability._base.errors import ReliabilityError
from pytest_reliability._base.text import environment_secrets, excerpt, redact, without_credentials

_NO_SUCH_BRANCH = 2  # of git ls-remote --exit-code
_SECONDS = 600
_AUTHOR = {
    f"GIT_{role}_{part}": value
    for role in ("AUTHOR", "COMMITTER")
    for part, value in (("NAME", "pytest-reliability"), ("EMAIL", "pytest-reliability@localhost"))
}


class Refused(ReliabilityError):
    """The remote did not take a push. Another job may have been first."""


@dataclass(frozen=True)
class Branch:
    folder: Path  # of the checkout, whose credentials are used
    remote: str
    name: str

    def __str__(self) -> str:
        return f"the branch {excerpt(self.name)} of {excerpt(without_credentials(self.remote))}"

    def tip(self) -> str | None:
        """Fetched. None only if the remote answers that there is no such branch."""
        listed = self._run("ls-remote", "--exit-code", "--", self.remote, self._ref)
        if listed.returncode == _NO_SUCH_BRANCH:
            return None
        commit = self._output(listed).split()[0].decode()
        # No ref is written, so two jobs in one checkout cannot get in each other's way.
        self._git("fetch", "--quiet", "--no-tags", "--no-write-fetch-head", "--refmap=", "--", self.remote, self._ref)
        return commit

    def files(self, commit: str) -> dict[str, str]:
        """Each name with its object's id."""
        rows = self._git("ls-tree", "--full-tree", "-z", commit).decode(errors="replace").split("\0")[:-1]
        return {name: about.split()[2] for about, _, name in (row.partition("\t") for row in rows)}

    def content(self, blob: str) -> bytes:
        return self._git("cat-file", "blob", blob)

    def add(self, parent: str | None, files: dict[str, bytes], message: str) -> None:
        """Never forced, so it fails if the branch has moved on from `parent`."""
        blobs = {name: self._text("hash-object", "-w", "--stdin", given=content) for name, content in files.items()}
        entries = (self.files(parent) if parent else {}) | blobs
        tree = self._text(
            "mktree", given="".join(f"100644 blob {id}\t{name}\n" for name, id in entries.items()).encode()
        )
        commit = self._text("commit-tree", "--no-gpg-sign", "-m", message, *(("-p", parent) if parent else ()), tree)
        pushed = self._run("push", "--quiet", "--no-verify", "--", self.remote, f"{commit}:{self._ref}")
        if pushed.returncode:
            raise Refused(
                f"Git cannot push to {self} ({_said(pushed)}). The history here is whole. Grant 'contents: write' on "
                "GitHub, or on GitLab let the job token push, and see that no rule protects the branch."
            )

    @property
    def _ref(self) -> str:
        return f"refs/heads/{self.name}"

    def _text(self, *arguments: str, given: bytes = b"") -> str:
        return self._git(*arguments, given=given).decode().strip()

    def _git(self, *arguments: str, given: bytes = b"") -> bytes:
        return self._output(self._run(*arguments, given=given))

    def _output(self, done: subprocess.CompletedProcess[bytes]) -> bytes:
        if done.returncode:
            raise ReliabilityError(f"Git cannot read {self} ({_said(done)}). Check that 'git fetch' works here.")
        return done.stdout

    def _run(self, *arguments: str, given: bytes = b"") -> subprocess.CompletedProcess[bytes]:
        environment = os.environ | _AUTHOR | {"GIT_TERMINAL_PROMPT": "0"}
        try:
            return subprocess.run(
                ["git", *arguments],
                cwd=self.folder,
                env=environment,
                input=given,
                capture_output=True,
                timeout=_SECONDS,
                check=False,
            )
        except (OSError, subprocess.TimeoutExpired) as error:
            cause = error.strerror if isinstance(error, OSError) else "it did not answer"
            raise ReliabilityError(f"Git cannot reach {self}: {cause}. Check that 'git fetch' works here.") from None


def _said(done: subprocess.CompletedProcess[bytes]) -> str:
    return excerpt(without_credentials(redact(done.stderr.decode(errors="replace"), environment_secrets())), 300)
