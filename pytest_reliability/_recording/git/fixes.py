"""Which of the changes that reached the first-parent line were fixes."""

import re
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, replace
from statistics import median_low

from pytest_reliability._base.text import digest

from .commits import Arrival, Branch, Commit
from .lines import Edit
from .messages import Claim, Says, claim_of, is_revert, news_says_fix
from .patches import Patch
from .substance import without_layout

# The less a message says, the smaller the change must be. In lines of code, added and removed.
_MOST_LINES = {Says.FIX: 400, Says.HINT: 60}
_MOST_FILES = {Says.FIX: 15, Says.HINT: 4}
_MOST_RESTYLED = 3  # more than this is a formatter's work, not a moved bracket
_SHORT_BRANCH = 3  # commits; a test in any of them is taken to be for all
_LONGEST_TOPIC = 25  # a branch with more commits is a line of development, whatever it is called
_PULL_REQUEST = re.compile(r"Merged? (?:pull request|in |PR )|See merge request")


@dataclass(frozen=True, slots=True)
class Fix:
    found: int  # the numbers of commits on the first-parent line
    introduced: int | None
    commits: Sequence[str]
    files: Sequence[int]  # the most changed first
    title: str
    why: str
    marks: Sequence[str]  # a later fix that shares one is the same fix again


@dataclass(frozen=True, slots=True)
class _Candidate:
    claim: Claim
    commits: list[str]
    edits: list[Edit]
    is_tested: bool
    is_in_the_news: bool


class FixFinder:
    """`counted` and `ignored` are the user's word on single commits, by the starts of their hashes."""

    def __init__(self, pattern: str | None, counted: Sequence[str], ignored: Sequence[str]) -> None:
        self._pattern = re.compile(pattern, re.IGNORECASE | re.MULTILINE) if pattern else None
        self._counted, self._ignored = tuple(counted), tuple(ignored)
        self._claims: dict[str, Claim] = {}

    def claim(self, commit: Commit) -> Claim:
        if commit.id not in self._claims:
            claim = claim_of(commit.message, self._pattern)
            if commit.id.startswith(self._counted):
                claim = replace(claim, says=Says.FIX, why="count-commits names it")
            elif (commit.by_bot and not commit.parents[1:]) or is_revert(commit.message):
                claim = replace(claim, says=Says.OTHER_WORK)
            self._claims[commit.id] = claim
        return self._claims[commit.id]

    def worth_reading(self, arrival: Arrival) -> Iterator[Commit]:
        """The merged commits whose own diffs `fixes` needs."""
        for branch in arrival.branches:
            is_whole = self._is_one_topic(branch) and self.claim(branch.merge).says >= Says.HINT
            yield from (commit for commit in branch.commits if is_whole or self.claim(commit).says >= Says.HINT)

    def fixes(self, arrival: Arrival, number: int, edits: list[Edit], patches: Mapping[str, Patch]) -> Iterator[Fix]:
        commit = arrival.commit
        if arrival.branches:
            choices = [choice for branch in arrival.branches for choice in self._in(branch, arrival, edits, patches)]
        else:
            patch = patches[commit.id]
            choices = [_Candidate(self.claim(commit), [], edits, patch.adds_to_tests, news_says_fix(patch.news))]
        for candidate in choices:
            commits = list(dict.fromkeys([*candidate.commits, commit.id]))
            if not any(name.startswith(self._ignored) for name in commits) and (
                found := self._judged(candidate, commits)
            ):
                yield _fix(candidate.claim, number, commits, *found)

    def _is_one_topic(self, branch: Branch) -> bool:
        return len(branch.commits) <= _LONGEST_TOPIC or branch.merge.id.startswith(self._counted)

    def _in(
        self, branch: Branch, arrival: Arrival, edits: list[Edit], patches: Mapping[str, Patch]
    ) -> list[_Candidate]:
        claim, is_alone = self.claim(branch.merge), len(arrival.branches) == 1
        read = [commit for commit in branch.commits if commit.id in patches]
        seen = [patches[arrival.commit.id]] if is_alone else [patches[commit.id] for commit in read]
        is_tested, is_short = any(patch.adds_to_tests for patch in seen), len(branch.commits) <= _SHORT_BRANCH
        inner = [
            _Candidate(
                self.claim(commit),
                [commit.id],
                _reaching_main(patch, edits),
                is_tested if is_short else patch.adds_to_tests,
                news_says_fix(patch.news),
            )
            for commit in read
            if (patch := patches[commit.id]).files
        ]
        # On a feature's branch, only a commit that plainly says so mends something older.
        is_feature = claim.says == Says.OTHER_WORK and self._is_one_topic(branch)
        singles = [
            one
            for one in inner
            if one.claim.says >= (Says.FIX if is_feature else Says.HINT) and self._judged(one, one.commits)
        ]
        if self._is_one_topic(branch) and not all(commit.by_bot for commit in branch.commits):
            own = edits if is_alone else list(dict.fromkeys(edit for one in inner for edit in one.edits))
            commits = [*(name for one in inner for name in one.commits), branch.merge.id]
            whole = _Candidate(claim, commits, own, is_tested, any(news_says_fix(patch.news) for patch in seen))
            if (claim.says == Says.FIX or not singles) and self._judged(whole, commits):
                is_untitled = claim.title.startswith("Merge of ") and inner
                return [replace(whole, claim=replace(claim, title=inner[0].claim.title)) if is_untitled else whole]
        joined = _joined(
            singles, all_one=self._is_one_topic(branch) and bool(_PULL_REQUEST.search(branch.merge.message))
        )
        return [replace(one, commits=[*one.commits, branch.merge.id]) for one in joined]

    def _judged(self, candidate: _Candidate, commits: list[str]) -> tuple[list[Edit], str] | None:
        """What it changed in the behaviour of older code, and why it is a fix. None if it is not."""
        claim, says = candidate.claim, candidate.claim.says
        if any(name.startswith(self._counted) for name in commits) and says == Says.FIX:
            return candidate.edits, claim.why
        why = claim.why
        if says == Says.HINT and candidate.is_tested:
            why += ", and it is a small change with a test"
        elif says in (Says.HINT, Says.NOTHING) and candidate.is_in_the_news:
            says, why = Says.HINT, "its changelog entry calls it a fix"
        elif says != Says.FIX:
            return None
        edits = candidate.edits
        if sum(edit.is_restyled for edit in edits) > _MOST_RESTYLED:
            edits = [edit for edit in edits if not edit.is_restyled]
        if _size(edits) > 3 * _MOST_LINES[says]:  # too large, even if much of it turns out to be types
            return None
        edits = [edit for edit in edits if edit.changes_behaviour]
        is_small = _size(edits) <= _MOST_LINES[says] and len({edit.file for edit in edits}) <= _MOST_FILES[says]
        mends_older_code = any(edit.births for edit in edits) and not _only_sorts_imports(edits)
        return (edits, why) if is_small and mends_older_code else None


def _only_sorts_imports(edits: list[Edit]) -> bool:
    removed, added = ([line for edit in edits for line in getattr(edit, side)] for side in ("removed", "added"))
    return sorted(removed) == sorted(added) and all(line.startswith((b"import ", b"from ")) for line in added)


def _size(edits: list[Edit]) -> int:
    return sum(len(edit.removed) + len(edit.added) for edit in edits)


def _reaching_main(patch: Patch, edits: list[Edit]) -> list[Edit]:
    """The merge's edits to older code that this commit of the branch made. None, if it only mended the branch."""
    removed: dict[str, set[bytes]] = {}
    added: dict[str, set[bytes]] = {}
    for diff in patch.files:
        name = (diff.new or "").rpartition("/")[2]
        removed.setdefault(name, set()).update(without_layout(line) for hunk in diff.hunks for line in hunk.removed)
        added.setdefault(name, set()).update(without_layout(line) for hunk in diff.hunks for line in hunk.added)

    def made(edit: Edit) -> bool:
        name = edit.path.rpartition("/")[2]
        if name not in removed or not edit.births:
            return False
        lines, own = (edit.removed, removed[name]) if edit.removed else (edit.added, added[name])
        shared = sum(without_layout(line) in own for line in lines)
        return shared > (len(lines) / 2 if edit.removed else len(lines) * 2 / 3)

    return list(filter(made, edits))


def _joined(candidates: list[_Candidate], *, all_one: bool) -> list[_Candidate]:
    joined: list[_Candidate] = []
    for one in candidates:
        for index, other in enumerate(joined):
            if all_one or one.claim.issues & other.claim.issues or not set(one.edits).isdisjoint(other.edits):
                edits = list(dict.fromkeys(other.edits + one.edits))
                claim = max(other.claim, one.claim, key=lambda claim: claim.says)
                joined[index] = replace(other, claim=claim, commits=other.commits + one.commits, edits=edits)
                break
        else:
            joined.append(one)
    return joined


def _fix(claim: Claim, number: int, commits: list[str], edits: list[Edit], why: str) -> Fix:
    replacing = [edit for edit in edits if edit.removed] or edits
    births = [birth for edit in replacing for birth in edit.births]
    sizes: dict[int, int] = {}
    for edit in edits:
        sizes[edit.file] = sizes.get(edit.file, 0) + _size([edit])
    content = [(edit.file, b"".join(edit.removed).split(), b"".join(edit.added).split()) for edit in edits]
    marks = [*([digest(repr(content), 16)] if edits else []), *(f"#{issue}" for issue in sorted(claim.issues))]
    files = sorted(sizes, key=lambda file: -sizes[file])
    return Fix(number, median_low(births) if births else None, commits, files, claim.title, why, marks)
