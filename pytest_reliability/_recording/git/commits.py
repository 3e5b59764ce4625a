"""Commits, and the branches that each merge brought to the first-parent line."""

import re
from collections.abc import Iterator
from dataclasses import dataclass, field

from .repository import Objects

_BOT = re.compile(
    r"\[bot\]|[-_ ]bot\b|^bot\b|\b(?:dependabot|renovate|greenkeeper|pre-commit-ci|github-actions)\b", re.I
)
_LONGEST_MESSAGE = 4000


@dataclass(frozen=True, slots=True)
class Commit:
    id: str
    parents: list[str]
    time: int  # the committer's
    by_bot: bool  # all that is kept of the author
    message: str


@dataclass(frozen=True, slots=True)
class Branch:
    merge: Commit
    commits: list[Commit] = field(default_factory=list)  # oldest first, without merges


@dataclass(frozen=True, slots=True)
class Arrival:
    """One commit of the first-parent line. For a merge, `branches` are its own and those merged within it."""

    commit: Commit
    branches: list[Branch]


def arrivals(objects: Objects, head: str, after: str | None) -> list[Arrival] | None:
    """Oldest first. None if `after` is not on the first-parent line of `head`."""
    unclaimed = {commit.id: commit for commit in _commits(objects, [head, *([f"^{after}"] if after else [])])}
    line = _claim_line(head, unclaimed)
    if after and (line[0].parents[:1] if line else [head]) != [after]:
        return None
    return [Arrival(commit, list(_branches(commit, unclaimed))) for commit in line]


def _commits(objects: Objects, revisions: list[str]) -> Iterator[Commit]:
    rest = b""
    for block in objects.stream("log", "-z", "--ignore-missing", "--format=%H %P%n%ct%n%an%n%B", *revisions, "--"):
        *records, rest = (rest + block).split(b"\0")
        for record in records:
            ids, time, author, message = _decoded(record[:_LONGEST_MESSAGE]).split("\n", 3)
            own, *parents = ids.split()
            yield Commit(own, parents, int(time) if time.isdigit() else 0, bool(_BOT.search(author)), message.strip())


def _decoded(record: bytes) -> str:
    try:
        return record.decode()
    except UnicodeDecodeError as error:
        # Old tools wrote Latin-1 without saying so. An error at the very end is only where the record was cut.
        return record.decode("utf-8" if error.end == len(record) else "cp1252", "replace")


def _claim_line(tip: str, unclaimed: dict[str, Commit]) -> list[Commit]:
    line = []
    while commit := unclaimed.pop(tip, None):
        line.append(commit)
        tip = commit.parents[0] if commit.parents else ""
    return line[::-1]


def _branches(merge: Commit, unclaimed: dict[str, Commit]) -> Iterator[Branch]:
    waiting = [merge]
    while waiting:
        merge = waiting.pop()
        for parent in merge.parents[1:]:
            line = _claim_line(parent, unclaimed)
            waiting += [commit for commit in reversed(line) if commit.parents[1:]]
            if own := [commit for commit in line if not commit.parents[1:]]:
                yield Branch(merge, own)
