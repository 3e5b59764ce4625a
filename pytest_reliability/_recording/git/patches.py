"""Git's diffs, without context, as they stream by."""

import codecs
import re
from collections.abc import Iterable, Iterator, Sequence
from dataclasses import dataclass, field

from .paths import Paths
from .repository import Objects

_HUNK = re.compile(rb"\n@@ -(\d+)(,0)?[^\n]*")
_NAMES = re.compile(rb"^(?:(--- a/|rename from )|\+\+\+ b/|rename to )(.*?)\t?$", re.MULTILINE)
_QUOTED = re.compile(rb'^(--- |\+\+\+ |rename from |rename to )"(.*)"\t?$', re.MULTILINE)
_NO_NEWLINE = b"\n\\ No newline at end of file"
_FLAGS = "--stdin --always --root -r -p -U0 -M -l2000 --no-ext-diff --no-textconv --ignore-submodules --format=%x01%H"


@dataclass(slots=True)
class Hunk:
    start: int  # of the removed lines in the old file, from 0
    removed: list[bytes]
    added: list[bytes]


@dataclass(slots=True)
class FileDiff:
    old: str | None  # None where it was not source, or did not exist
    new: str | None
    hunks: list[Hunk]
    is_created: bool


@dataclass(slots=True)
class Patch:
    files: list[FileDiff] = field(default_factory=list)  # source only
    adds_to_tests: bool = False
    news: list[tuple[str, bytes]] = field(default_factory=list)  # each changelog, and what it gained


def patches(objects: Objects, pairs: Sequence[str], paths: Paths, left_out: Iterable[str] = ()) -> Iterator[Patch]:
    """One for each of `pairs`, which are "COMMIT PARENT", or a root commit alone."""
    unread = [f":(exclude)*.{suffix}" for suffix in paths.unread_suffixes]
    unread += [f":(exclude,literal){path}" for path in left_out]
    patch = None
    for section in _sections(objects.stream("diff-tree", *_FLAGS.split(), "--", *unread, given=pairs)):
        text, *commits = section.split(b"\n\x01")
        if patch is not None and text:
            _add(patch, text, paths)
        for _ in commits:
            if patch is not None:
                yield patch
            patch = Patch()
    if patch is not None:
        yield patch


def _sections(blocks: Iterable[bytes]) -> Iterator[bytes]:
    """Each file's diff, and the marks of any commits that follow it. No line of content starts as these do."""
    separator, pending = b"\ndiff --git ", bytearray(b"\n")
    for block in blocks:
        searched = max(len(pending) - len(separator), 0)
        pending += block
        if (last := pending.rfind(separator, searched)) >= 0:
            yield from bytes(pending[:last]).split(separator)
            del pending[: last + len(separator)]
    yield bytes(pending)


def _add(patch: Patch, text: bytes, paths: Paths) -> None:
    end = text.find(b"\n@@ ")
    header = text if end < 0 else text[:end]
    if b'"' in header:
        header = _QUOTED.sub(lambda line: line[1] + codecs.escape_decode(line[2])[0].replace(b"\n", b" "), header)
    names = {bool(is_old): name.decode(errors="surrogateescape") for is_old, name in _NAMES.findall(header)}
    old, new = (names.get(side) for side in (True, False))
    kind = paths.kind(new) if new else None
    if kind == "test":
        patch.adds_to_tests |= end >= 0 and text.find(b"\n+", end) >= 0
    elif kind == "changelog" and new and end >= 0:
        patch.news.append((new, b"\n".join(line for hunk in _hunks(text) for line in hunk.added[:50])))
    was_source = old is not None and paths.kind(old) == "source"
    if (kind == "source" or was_source) and b" 120000" not in header:  # that mode is a link's
        hunks = _hunks(text) if end >= 0 else []
        patch.files.append(FileDiff(old if was_source else None, new if kind == "source" else None, hunks, not old))


def _hunks(text: bytes) -> list[Hunk]:
    parts = _HUNK.split(text.removesuffix(b"\n").replace(_NO_NEWLINE, b""))
    hunks = []
    for start, removes_none, body in zip(parts[1::3], parts[2::3], parts[3::3], strict=True):
        removed, *added = body.split(b"\n+")
        hunks.append(Hunk(int(start) - (not removes_none), removed.split(b"\n-")[1:], added))
    return hunks
