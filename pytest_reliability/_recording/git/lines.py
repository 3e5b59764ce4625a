"""When each line of source reached the first-parent line: the SZZ idea (Śliwerski, Zimmermann and Zeller, 2005)."""

from collections.abc import Iterator
from dataclasses import dataclass, field
from functools import cached_property
from statistics import median_low

from .patches import FileDiff, Patch
from .substance import changes_behaviour, code_in, quote_turns, says_generated, suffix_of, without_layout

# A shorter line, such as 'return None', turns up twice by chance.
_SHORTEST_MOVED = 14


@dataclass(slots=True)
class File:
    number: int  # survives a rename
    births: list[int] = field(default_factory=list)  # for each line, the number of the commit that brought it
    turns: bytes = b""
    is_generated: bool = False


@dataclass(eq=False)
class Edit:
    """The code in one hunk."""

    file: int
    path: str
    removed: list[bytes]
    added: list[bytes]
    births: list[int]  # of the code removed or, failing that, of the lines around; none in a new file
    is_restyled: bool
    new_lines: int = 0  # neither moved nor restyled

    @cached_property
    def changes_behaviour(self) -> bool:
        return changes_behaviour(self.removed, self.added, suffix_of(self.path))


@dataclass
class Tree:
    files: dict[str, File] = field(default_factory=dict)
    names: list[str] = field(default_factory=list)  # the latest path of each file, by its number

    def apply(self, patch: Patch, commit: int) -> tuple[list[Edit], list[tuple[int, int, str]]]:
        """The edits; and each file's number, its lines (0 if it is gone or generated), and its path if that is new."""
        # All are taken out first, since two files may swap names.
        taken = [(diff, self.files.pop(diff.old, None) if diff.old else None) for diff in patch.files]
        moved: dict[bytes, int] = {}
        for diff, file in taken:
            for hunk in diff.hunks if file else ():
                assert file
                births = file.births[hunk.start : hunk.start + len(hunk.removed)]
                moved.update(zip(map(without_layout, hunk.removed), births, strict=False))
        edits: list[Edit] = []
        sizes = [(file.number, 0, "") for diff, file in taken if file and diff.new is None]
        for diff, file in taken:
            if diff.new is not None:
                new_path = diff.new if file is None or diff.new != diff.old else ""
                if file is None:
                    file = File(len(self.names))
                    self.names.append(diff.new)
                self.files[diff.new], self.names[file.number] = file, diff.new
                edits += _edited(file, diff, diff.new, commit, moved)
                sizes.append((file.number, 0 if file.is_generated else len(file.births), new_path))
        return edits, sizes


def _edited(file: File, diff: FileDiff, path: str, commit: int, moved: dict[bytes, int]) -> Iterator[Edit]:
    if not diff.hunks:
        return
    suffix, first, last = suffix_of(path), diff.hunks[0], diff.hunks[-1]
    if first.start < 5:
        file.is_generated = says_generated(first.added) or (file.is_generated and not says_generated(first.removed))
    # Lines that were never seen, as in a file that was once too large to compare.
    unseen = max(last.start + len(last.removed) - len(file.births), 0)
    old_births, old_turns = file.births + [commit] * unseen, file.turns + bytes(unseen)
    turns = bytearray(old_turns)
    for hunk in reversed(diff.hunks):
        turns[hunk.start : hunk.start + len(hunk.removed)] = quote_turns(hunk.added, suffix)
    file.turns, file.births, done = bytes(turns), [], 0
    old_turns, new_turns = _balanced(old_turns), _balanced(file.turns)
    for hunk in diff.hunks:
        file.births += old_births[done : hunk.start]
        done = hunk.start + len(hunk.removed)
        was_code = code_in(hunk.removed, old_turns, hunk.start, suffix) if hunk.removed else []
        is_code = code_in(hunk.added, new_turns, len(file.births), suffix) if hunk.added else []
        removed, added = [hunk.removed[i] for i in was_code], [hunk.added[i] for i in is_code]
        replaced = [old_births[hunk.start + i] for i in was_code] or old_births[max(hunk.start - 1, 0) : done + 1]
        is_restyled = without_layout(b"".join(removed)) == without_layout(b"".join(added))
        if is_restyled and replaced:
            births = [median_low(replaced)] * len(hunk.added)
        else:
            bare = map(without_layout, hunk.added)
            births = [moved.get(line, commit) if len(line) >= _SHORTEST_MOVED else commit for line in bare]
        file.births += births
        if (removed or added) and not file.is_generated:
            new_lines = sum(births[index] == commit for index in is_code)
            yield Edit(file.number, path, removed, added, replaced, is_restyled, new_lines)
    file.births += old_births[done:]


def _balanced(turns: bytes) -> bytes:
    """Where the quotes do not pair up they were misread, and it is safer to take every line for code."""
    return bytes(len(turns)) if (len(turns) - turns.count(0)) % 2 else turns
