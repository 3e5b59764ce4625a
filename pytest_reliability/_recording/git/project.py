"""The repository that a history's runs were made in, opened for questions."""

from collections.abc import Collection, Iterator
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass
from pathlib import Path

from pytest_reliability._recording.run import Code

from .changes import Changes
from .descent import Descent
from .repository import Repository, Unreadable
from .revision import code_folder, current_checkout


@dataclass(frozen=True)
class GitProject:
    folder: Path
    revision: str
    checkout: Code
    is_shallow: bool
    changes: Changes
    descent: Descent
    branch_tips: list[str]  # of the branches that were asked about


@contextmanager
def open_git(root: Path, outputs: Collection[Path], codes: Collection[Code]) -> Iterator[GitProject | None]:
    """None where git cannot say. `codes` are what the runs tested."""
    with ExitStack() as stack:
        try:
            project = _opened(root, outputs, codes, stack)
        except Unreadable:
            project = None
        yield project


def _opened(root: Path, outputs: Collection[Path], codes: Collection[Code], stack: ExitStack) -> GitProject | None:
    revision, checkout = current_checkout(root, outputs)
    if revision is None or checkout is None:
        return None
    folder = code_folder(root)
    repository = Repository.at(folder)
    objects = stack.enter_context(repository.objects())
    top = folder.parents[repository.prefix.count("/") - 1] if repository.prefix else folder
    changes = Changes(objects, stack.enter_context(objects.reader()), top, repository.prefix)
    branches = {code.branch for code in codes} - {checkout.branch, None}
    refs = (
        repository.ask("for-each-ref", "--format=%(objectname) %(refname:short)", "refs/heads", "refs/remotes")
        if branches
        else ""
    )
    tips = [tip for tip, name in map(str.split, refs.splitlines()) if name.removeprefix("origin/") in branches]
    commits = [commit for commit in dict.fromkeys([*(code.commit for code in codes), *tips]) if changes.has(commit)]
    descent = Descent(objects, repository.head, commits)
    return GitProject(folder, revision, checkout, repository.is_shallow, changes, descent, tips)
