"""One pass over the first-parent line, carried on from where the cache left off."""

import sys
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import astuple, dataclass, field, replace
from itertools import islice
from typing import Any, NamedTuple, Self

from pytest_reliability._base.text import environment_secrets, excerpt, redact
from pytest_reliability._settings.keys import Settings

from . import cache
from .commits import Arrival, arrivals
from .fixes import Fix, FixFinder
from .lines import File, Tree
from .partial import missing_paths
from .patches import patches
from .paths import Paths
from .repository import Objects, Repository, Unreadable

# The cache stops this many commits short, so that it outlives an amended commit or a change of branch.
_TIP = 20
_QUIET_BELOW = 200  # commits; fewer are read before a progress bar could be seen
_SAME_ISSUE_DAYS = 90


class Change(NamedTuple):
    """One commit of the first-parent line."""

    commit: str
    time: int
    is_mute: bool
    new_lines: Sequence[Sequence[int]]  # the number of each source file whose code changed, and its new lines
    sizes: Sequence[tuple[int, int, str]]  # as Tree.apply gives them


@dataclass
class Past:
    changes: list[Change] = field(default_factory=list)
    fixes: list[Fix] = field(default_factory=list)
    tree: Tree = field(default_factory=Tree)
    repeated: int = 0  # fixes that were applied again
    unread: list[str] = field(default_factory=list)  # files whose content a partial clone lacks

    def packed(self) -> list[Any]:
        files = {path: [f.number, f.births, f.turns.hex(), f.is_generated] for path, f in self.tree.files.items()}
        return [self.changes, [astuple(fix) for fix in self.fixes], files, self.tree.names, self.repeated]

    @classmethod
    def unpacked(cls, packed: list[Any]) -> Self:
        changes, fixes, files, names, repeated = packed
        tree = Tree({path: File(f[0], f[1], bytes.fromhex(f[2]), f[3]) for path, f in files.items()}, names)
        return cls([Change(*change) for change in changes], [Fix(*fix) for fix in fixes], tree, repeated)


def read_past(repository: Repository, objects: Objects, settings: Settings) -> Past:
    attributes = objects.file_at(repository.head, ".gitattributes").decode(errors="replace")
    paths = Paths(settings.source_paths, repository.prefix, attributes)
    try:
        return _read(repository, objects, settings, paths, attributes, [])
    except Unreadable:
        if not (unread := missing_paths(repository, objects, paths)):
            raise
        past = _read(repository, objects, settings, paths, attributes, unread)
        return replace(past, unread=[path for path in unread if paths.kind(path) == "source"])


def _read(
    repository: Repository, objects: Objects, settings: Settings, paths: Paths, attributes: str, unread: list[str]
) -> Past:
    rules = (settings.fix_pattern, settings.count_commits, settings.ignore_commits)
    place = cache.place_for(str(repository.common), repository.prefix, settings.source_paths, attributes, unread, rules)
    # A shallow clone's past changes as it is deepened, under the same hashes.
    packed = None if repository.is_shallow else cache.recall(place)
    past = Past.unpacked(packed) if packed else Past()
    new = arrivals(objects, repository.head, past.changes[-1].commit) if past.changes else None
    if new is None:
        past, new = Past(), arrivals(objects, repository.head, None) or []
    reader = _Reader(past, FixFinder(*rules))
    for left in _shown(reader.read(new, objects, paths, unread), len(new)):
        if left == _TIP and not repository.is_shallow:
            cache.keep(place, past.packed())
    return past


class _Reader:
    def __init__(self, past: Past, finder: FixFinder) -> None:
        self._past, self._finder, self._secrets = past, finder, environment_secrets()
        self._marked = {mark: fix.found for fix in past.fixes for mark in fix.marks}

    def read(self, new: list[Arrival], objects: Objects, paths: Paths, unread: list[str]) -> Iterator[int]:
        """After each commit, how many are left."""
        past, finder = self._past, self._finder
        needed = [[*finder.worth_reading(arrival), arrival.commit] for arrival in new]
        pairs = [" ".join([commit.id, *commit.parents[:1]]) for commits in needed for commit in commits]
        stream = patches(objects, pairs, paths, unread)
        for done, (arrival, commits) in enumerate(zip(new, needed, strict=True), 1):
            commit, number = arrival.commit, len(past.changes)
            read = dict(zip((commit.id for commit in commits), islice(stream, len(commits)), strict=True))
            edits, sizes = past.tree.apply(read[commit.id], number)
            new_lines: dict[int, int] = {}
            for edit in edits:
                if not edit.is_restyled:
                    new_lines[edit.file] = new_lines.get(edit.file, 0) + edit.new_lines
            told = [c for branch in arrival.branches for c in branch.commits] or [commit]
            is_mute = all(finder.claim(c).is_mute for c in told) and not finder.claim(commit).why
            past.changes.append(Change(commit.id, commit.time, is_mute, list(new_lines.items()), sizes))
            for fix in finder.fixes(arrival, number, edits, read):
                self._add(fix)
            yield len(new) - done

    def _add(self, fix: Fix) -> None:
        past = self._past

        def was_fixed(mark: str) -> bool:
            # An issue that is closed again much later has come back, and counts again.
            seconds = past.changes[fix.found].time - past.changes[self._marked[mark]].time
            return not mark.startswith("#") or seconds < _SAME_ISSUE_DAYS * 86400

        if any(mark in self._marked and was_fixed(mark) for mark in fix.marks):
            past.repeated += 1
            return
        self._marked |= dict.fromkeys(fix.marks, fix.found)
        past.fixes.append(replace(fix, title=excerpt(redact(fix.title, self._secrets), 200)))


def _shown(steps: Iterable[int], total: int) -> Iterable[int]:
    if total < _QUIET_BELOW or not sys.stderr.isatty():
        return steps
    from tqdm import tqdm

    return tqdm(steps, "Reading the git history", total, leave=False, unit=" commits")
