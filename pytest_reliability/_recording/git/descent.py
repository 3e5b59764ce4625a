"""Which commits descend from which, and which were squashed or rebased onto the line that is checked out."""

import re
from collections.abc import Collection, Iterable, Iterator

from pytest_reliability._base.text import digest

from .repository import Objects

_LONGEST_BRANCH = 50  # commits
_MOST_SEARCHED = 2000
_CHANGED_LINE = re.compile(rb"^[-+].*", re.MULTILINE)


class Descent:
    """`commits` are those that will be asked about. Git must have them all."""

    def __init__(self, objects: Objects, head: str, commits: Collection[str]) -> None:
        self._objects = objects
        rows = objects.read("rev-list", "--topo-order", "--parents", "--stdin", given=[head, *commits]).decode()
        # Children come before their parents.
        self.parents = {commit: parents for commit, *parents in map(str.split, rows.splitlines())}
        self.children: dict[str, list[str]] = {}
        self.line = {head}
        for commit, parents in self.parents.items():
            self.line.update(parents if commit in self.line else ())
            for parent in parents:
                self.children.setdefault(parent, []).append(commit)
        self._beyond = {head}
        for commit in reversed(self.parents):
            if not self._beyond.isdisjoint(self.parents[commit]):
                self._beyond.add(commit)
        self._beyond.remove(head)

    def is_beyond_head(self, commit: str) -> bool:
        return commit in self._beyond

    def ancestors(self, commits: Iterable[str]) -> tuple[dict[str, int], dict[str, int]]:
        """A bit for each of these commits; and for every commit, the bits of itself and its ancestors."""
        bits = {commit: 1 << index for index, commit in enumerate(dict.fromkeys(commits)) if commit in self.parents}
        masks: dict[str, int] = {}
        for commit in reversed(self.parents):
            mask = bits.get(commit, 0)
            for parent in self.parents[commit]:
                mask |= masks.get(parent, 0)
            masks[commit] = mask
        return bits, masks

    def landings(self, tips: Iterable[str]) -> dict[str, str]:
        """For each commit of a branch that was squashed or rebased onto the line, the commit there that took it in."""
        branches = {tip: found for tip in tips if not self.is_beyond_head(tip) and (found := self._branch(tip))}
        if not branches:
            return {}
        forks = {fork for _, fork in branches.values()}
        recent = self._objects.read(
            "rev-list", "--no-merges", f"-{_MOST_SEARCHED}", "--stdin", given=self._since(forks)
        )
        own = [commit for commit in recent.decode().split() if self.parents[commit]]
        steps = [(self.parents[commit][0], commit) for commits, _ in branches.values() for commit in commits]
        whole = [(fork, tip) for tip, (_, fork) in branches.items()]
        patches = dict(self._patches(list(dict.fromkeys([*((self.parents[c][0], c) for c in own), *steps, *whole]))))
        landed = {patch: commit for commit in own if (patch := patches[self.parents[commit][0], commit])}
        found_on_line: dict[str, str] = {}
        for tip, (commits, fork) in branches.items():
            rebased = [landed.get(patch) for c in commits if (patch := patches[self.parents[c][0], c])]
            if landing := landed.get(patches[fork, tip]) or (rebased and all(rebased) and rebased[0]):
                found_on_line |= dict.fromkeys(commits, landing)
        return found_on_line

    def _since(self, forks: set[str]) -> list[str]:
        head = next(commit for commit in self.parents if commit in self.line)
        return [head, "^" + next(commit for commit in reversed(self.parents) if commit in forks)]

    def _branch(self, tip: str) -> tuple[list[str], str] | None:
        """Its own commits, latest first, and the last commit of the line that it has."""
        commits, fork = list[str](), None
        while tip not in self.line:
            if not self.parents.get(tip) or len(commits) == _LONGEST_BRANCH:
                return None
            commits.append(tip)
            fork = fork or next((parent for parent in self.parents[tip][1:] if parent in self.line), None)
            tip = self.parents[tip][0]
        return (commits, fork or tip) if commits else None

    def _patches(self, pairs: list[tuple[str, str]]) -> Iterator[tuple[tuple[str, str], str]]:
        """A digest of the lines that each pair of commits differs by, wherever in their files. Empty for none."""
        asked = ("diff-tree", "--stdin", "--always", "-r", "-p", "-U0", "--no-renames", "--format=%x01")
        output = b"\n" + self._objects.read(*asked, given=[f"{later} {earlier}" for earlier, later in pairs])
        for pair, patch in zip(pairs, output.split(b"\n\x01")[1:], strict=True):
            lines = _CHANGED_LINE.findall(patch)
            yield pair, digest(repr(lines), 24) if lines else ""
