"""Which runs belong to the line of descent that is judged, and in what order."""

import math
from collections import Counter
from collections.abc import Sequence
from dataclasses import dataclass, field, replace

from pytest_reliability._recording.git.project import GitProject
from pytest_reliability._recording.git.revision import NAMED, commit_of
from pytest_reliability._recording.run import Code, Run


@dataclass(eq=False)
class Place:
    """One revision. Places whose code means the same share a `state`."""

    name: str
    code: Code | None  # None where the user named the revision, or nobody did
    is_uncommitted: bool = False
    state: str = ""
    lines_changed: int | None = None
    landed_in: str | None = None  # the commit of the line that it was squashed, rebased or amended into
    bit: int = 0  # its commit's, or its landing's; 0 where git cannot tell
    ancestors: int = 0

    def follows(self, earlier: "Place") -> bool:
        """Whether it descends from a place that comes before it in the order."""
        if self.landed_in and earlier.landed_in and self.code and earlier.code:
            return self.code.branch == earlier.code.branch or bool(self.ancestors & earlier.bit)
        if earlier.bit and (self.ancestors or self.landed_in):
            return bool(self.ancestors & earlier.bit)
        return True


@dataclass
class Line:
    runs: list[tuple[Run, Place]]  # the last is at the place that is judged
    elsewhere: int = 0  # runs on other branches
    by_time: int = 0  # runs whose ancestry git cannot give
    bits: dict[str, int] = field(default_factory=dict)
    ancestors: dict[str, int] = field(default_factory=dict)

    def has(self, run: Run, place: Place, commit: str) -> bool | None:
        """Whether the code that the run tested has one of the marked commits. None where git cannot tell."""
        code = place.code or run.code
        return (
            bool(self.ancestors[code.commit] & self.bits.get(commit, 0))
            if code and code.commit in self.ancestors
            else None
        )


def tested_code(run: Run) -> Code | None:
    """What git said at the time; or, for an imported or an old run, its commit alone."""
    commit = commit_of(run.revision)
    return run.code or (Code(commit) if commit else None)


def ci_run_of(run: Run) -> str | None:
    """Without GitHub's attempt."""
    return run.ci_run and ":".join(run.ci_run.split(":")[:2])


def line_of(runs: Sequence[Run], git: GitProject | None, marks: Sequence[str] = ()) -> Line:
    """`marks` are further commits that places will be compared with."""
    begun: dict[str | None, float] = {}
    # A job that is run again keeps the place of its first attempt.
    times = {run.uid: begun.setdefault(ci_run_of(run) or run.uid, run.position) for run in runs}
    runs = sorted(runs, key=lambda run: times[run.uid])
    placed = _placed(runs, git)
    line = Line(placed) if git is None else _within(placed, times, git, marks)
    line.by_time = sum(not place.bit for _, place in line.runs)
    _give_states(list(dict.fromkeys(place for _, place in line.runs)), git)
    return line


def _placed(runs: Sequence[Run], git: GitProject | None) -> list[tuple[Run, Place]]:
    codes = [None if (run.revision or NAMED).startswith(NAMED) else tested_code(run) for run in runs]
    # An edit that outlives a commit is how this checkout is set up, not work in progress.
    bases = Counter(edit for edit, _ in {(edit, code.commit) for code in codes if code for edit in code.edits.items()})
    places: dict[str, Place] = {}
    placed, next_commits = [], list[Code]()
    for run, code in reversed(list(zip(runs, codes, strict=True))):
        name = run.revision or f"run:{run.uid}"
        if name not in places:
            if code and code.edits and (committed := _as_committed(code, next_commits, git)):
                key = f"git:{committed.commit}"
                places[name] = places.setdefault(key, Place(key, committed))
            else:
                is_own_work = code and not run.ci_run and any(bases[edit] < 2 for edit in code.edits.items())
                places[name] = Place(name, code, bool(is_own_work))
        if code and not code.edits:
            next_commits = [code]
        placed.append((run, places[name]))
    return placed[::-1]


def _as_committed(code: Code, next_commits: list[Code], git: GitProject | None) -> Code | None:
    """The commit that has this uncommitted code unchanged."""
    if git is None:
        return next((later for later in next_commits if later.fingerprint == code.fingerprint), None)
    commits = [code.commit, *git.descent.children.get(code.commit, ()), git.checkout.commit]
    candidates = [*(Code(commit, code.branch) for commit in commits[:-1]), *next_commits]
    if code.commit not in git.descent.line:  # it may have been amended
        candidates.append(Code(commits[-1], code.branch))
    found = next((candidate for candidate in candidates if git.changes.is_same(code, candidate)), None)
    return found and replace(found, fingerprint=found.fingerprint or code.fingerprint)


def _within(placed: list[tuple[Run, Place]], times: dict[str, float], git: GitProject, marks: Sequence[str]) -> Line:
    descent = git.descent

    def is_on_line(place: Place) -> bool:
        # A whole clone has every ancestor, so a commit that it lacks is none.
        commit = place.code and place.code.commit
        return (
            not commit
            or commit in descent.line
            or commit == "(initial)"
            or (git.is_shallow and commit not in descent.parents)
        )

    if not all(is_on_line(place) for _, place in placed):
        _find_landings([(run, place, is_on_line(place)) for run, place in placed], git)
    kept = [(run, place) for run, place in placed if is_on_line(place) or place.landed_in]
    own = [(place, place.code.commit) for _, place in kept if place.code]
    bits, masks = descent.ancestors([*(place.landed_in or commit for place, commit in own), *marks])
    for place, commit in own:
        place.bit, place.ancestors = bits.get(place.landed_in or commit, 0), masks.get(commit, 0)
    return Line(_in_order(kept, times, git), len(placed) - len(kept), bits=bits, ancestors=masks)


def _find_landings(placed: list[tuple[Run, Place, bool]], git: GitProject) -> None:
    """Work that reached the line under another hash: by its patch, by its code, or as its branch's rewritten past."""
    aside = [place.code.commit for _, place, is_on_line in placed if place.code and not is_on_line]
    landings = git.descent.landings(dict.fromkeys([*aside, *git.branch_tips]))
    by_branch, by_code = {git.checkout.branch: git.checkout.commit}, dict[str | None, str]()
    for run, place, is_on_line in reversed(placed):
        if (code := place.code) is None:
            continue
        branch = run.code.branch if run.code else None
        if not is_on_line and not git.descent.is_beyond_head(code.commit):
            is_lost = code.commit not in git.descent.parents
            same_code = by_code.get(code.fingerprint) if is_lost and code.fingerprint else None
            rewritten = by_branch.get(branch) if branch else None
            place.landed_in = place.landed_in or landings.get(code.commit) or same_code or rewritten
        if landing := code.commit if is_on_line else place.landed_in:
            by_branch[branch] = by_code[code.fingerprint] = landing


def _in_order(placed: list[tuple[Run, Place]], times: dict[str, float], git: GitProject) -> list[tuple[Run, Place]]:
    """By time, except that no commit comes after its descendants, and that the place to be judged comes last."""
    descent, first = git.descent, dict[str, float]()
    for run, place in placed:
        if place.code and not place.landed_in:
            first.setdefault(place.code.commit, times[run.uid])
    superseded: dict[str, float] = {}  # when a descendant was first tested
    for commit, parents in descent.parents.items():
        for parent in parents:
            superseded[parent] = min(
                superseded.get(parent, math.inf), superseded.get(commit, math.inf), first.get(commit, math.inf)
            )
    depth = {commit: -index for index, commit in enumerate(descent.parents)}

    def key(pair: tuple[Run, Place]) -> tuple[float, float]:
        run, place = pair
        commit = place.landed_in or (place.code.commit if place.code else "")
        limit = min(superseded.get(commit, math.inf), first.get(commit, math.inf) if place.landed_in else math.inf)
        return min(times[run.uid], limit), depth.get(commit, 0) - 0.5 * bool(place.landed_in)

    ordered = sorted(placed, key=key)
    judged = _judged([place for _, place in ordered], git)
    return sorted(ordered, key=lambda pair: pair[1] is judged)


def _judged(places: list[Place], git: GitProject) -> Place | None:
    """Edits that were tested and then thrown away leave the last commit's runs as the latest word."""
    for place in reversed(places):
        if place.code is None or git.changes.is_same(place.code, git.checkout):
            return place if place.code else None
        if not place.is_uncommitted:
            break
    return None


def _give_states(places: list[Place], git: GitProject | None) -> None:
    pairs, lasting = [], list[Place]()
    for place in places:
        if place.code:
            before = next((one for one in reversed(lasting) if place.follows(one)), None)
            pairs += [(one, place) for one in dict.fromkeys([before, *lasting[-1:]]) if one]
            lasting += [] if place.is_uncommitted else [place]
    if git:
        git.changes.prepare((old.code.commit, new.code.commit) for old, new in pairs if old.code and new.code)
    by_fingerprint: dict[str, str] = {}
    earlier: dict[Place, list[Place]] = {}
    for old, new in pairs:
        earlier.setdefault(new, []).append(old)
    for place in places:
        code = place.code
        place.state = by_fingerprint.get(code.fingerprint or "", "") if code else ""
        for old in earlier.get(place, ()):
            # An old run's uncommitted changes are known only by a digest.
            is_known = all("+" not in one.name or (one.code and one.code.edits) for one in (old, place))
            if git and code and old.code and is_known and not place.state:
                place.state = old.state if git.changes.is_same(old.code, code) else ""
                place.lines_changed = place.lines_changed or git.changes.lines(old.code, code)
        place.state = place.state or place.name
        if code and code.fingerprint:
            by_fingerprint.setdefault(code.fingerprint, place.state)
