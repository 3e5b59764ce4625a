"""A repository's releases, and the address of its commits."""

import re
from typing import NamedTuple

from .repository import Objects, Repository

_RELEASE = re.compile(r"(?:(.*?)[-_/@])??[vV]?\d+(?:\.\d+)+(?:[.-]?(?i:final|release))?|[vV]\d+")
_REMOTE = re.compile(
    r"(?:(https?)://(?:[^/]*@)?([\w.:-]+)/|ssh://(?:[^/]*@)?([\w.-]+)(?::\d+)?/|[\w.-]+@([\w.-]+):)([\w./~-]+?)(?:\.git)?/?"
)


class Tag(NamedTuple):
    name: str
    commit: str
    time: int  # of that commit


def release_tags(repository: Repository) -> list[Tag]:
    """Those named as a final release is, oldest first. In a monorepo, the folder's own if it has any."""
    columns = "%(refname:strip=2) %(*objectname) %(*committerdate:unix) %(objectname) %(committerdate:unix)"
    rows = (line.split() for line in repository.ask("for-each-ref", f"--format={columns}", "refs/tags").splitlines())
    tags = [
        Tag(row[0], row[1], int(row[2])) for row in rows if row[2:] and row[2].isdigit() and _RELEASE.fullmatch(row[0])
    ]
    folder = repository.prefix.rstrip("/").rpartition("/")[2]
    own = [tag for tag in tags if folder and folder in tag.name]
    return sorted(own or tags, key=lambda tag: (tag.time, list(map(int, re.findall(r"\d+", tag.name)))))


def branching_points(objects: Objects, tags: list[Tag], line: list[str]) -> dict[Tag, int]:
    """Where each tag's code left the first-parent `line`, since releases are often tagged on branches of their own."""
    numbers = {commit: number for number, commit in enumerate(line)}
    parents = {}
    if aside := [tag.commit for tag in tags if tag.commit not in numbers]:
        asked = ("rev-list", "--first-parent", "--parents", "--ignore-missing", "--stdin")
        rows = map(str.split, objects.read(*asked, given=aside).decode().splitlines())
        parents = {row[0]: row[1] for row in rows if row[1:]}
    points = {}
    for tag in tags:
        commit = tag.commit
        while commit not in numbers and commit in parents:
            commit = parents[commit]
        # What descends from the last commit was released later.
        if commit in numbers and (commit != line[-1] or commit == tag.commit):
            points[tag] = numbers[commit]
    return points


def commit_address(repository: Repository) -> str | None:
    """What comes before a hash in a link, without any login that the remote's address holds."""
    remote = _REMOTE.fullmatch(repository.ask("config", "--get", "remote.origin.url").strip())
    if not remote:
        return None
    host = remote[2] or remote[3] or remote[4]
    return f"{remote[1] or 'https'}://{host}/{remote[5]}/{'commits' if host == 'bitbucket.org' else 'commit'}/"
