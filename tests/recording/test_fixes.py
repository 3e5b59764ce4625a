"""Which commits are fixes, and when their faults came in."""

from datetime import timedelta

import pytest
from support.repo import START, code

TEST = {"tests/test_app.py": "def test_it():\n    assert True\n"}
FIXED = {"app.py": code(1, 9, 3)}


@pytest.fixture(autouse=True)
def begun(repo):
    repo.commit("Add the app", {"app.py": code(1, 2, 3)})


def day(number):
    return START + timedelta(days=number)


def test_a_fix_is_dated_by_the_lines_that_it_replaces(repo):
    repo.commit("Tune the second function", {"app.py": code(1, 5, 3)})
    repo.git("mv", "app.py", "core.py")
    repo.commit("Rename", {})
    repo.commit("Reformat", {"core.py": code(1, 5, 3).replace(" + ", "+")})
    repo.git("remote", "add", "origin", "https://me:secret@example.org/acme/app.git")
    fix = repo.commit("Fix the sum", {"core.py": code(1, 9, 3).replace(" + ", "+")})
    (fault,) = repo.data().details
    assert (fault.introduced_on, fault.found_on, fault.commits, fault.files) == (day(20), day(50), (fix,), ("core.py",))
    assert (fault.url, fault.why) == (
        f"https://example.org/acme/app/commit/{fix}",
        "Taken for a fix because its message says 'fix'.",
    )


@pytest.mark.parametrize(
    ("message", "files", "faults"),
    [
        ("fix(core): wrong sum", FIXED, 1),
        ("Stop the crash on empty input (#12)", FIXED, 1),
        ("Second function adds nine\n\nCloses #7", FIXED | TEST, 1),
        ("Second function adds nine", FIXED | TEST, 0),
        ("feat: add nine, fixes #7", FIXED | TEST, 0),
        ("Fix the docs", {"README.md": "words"}, 0),
        ("Fix it", TEST, 0),
        ("Fix it", {".github/workflows/ci.yml": "on: push", "poetry.lock": "x"}, 0),
        ("Fix it", {"app.py": "# A comment\n" + code(1, 2, 3)}, 0),
        ("Fix it", {"app.py": code(1, 2, 3).replace("(given)", "(given: int) -> int")}, 0),
        ("Fix it", {"app.py": code(1, 2, 3).replace(" + ", "+")}, 0),
    ],
)
def test_what_is_a_fix(repo, message, files, faults):
    repo.commit(message, files)
    assert repo.data().faults == faults


@pytest.mark.parametrize(
    ("path", "head", "faults"),
    [("src/main.rs", "", 1), ("vendor/lib.go", "", 0), ("api.go", "// Code generated. DO NOT EDIT.\n", 0)],
)
def test_any_language_but_no_borrowed_or_generated_code(repo, path, head, faults):
    repo.commit("Add it", {path: head + "let x = 1;\n"})
    repo.commit("Fix it", {path: head + "let x = 2;\n"})
    assert repo.data().faults == faults


def test_a_bot_fixes_nothing(repo):
    repo.commit("fix: autofix", FIXED, author="pre-commit-ci[bot]")
    assert repo.data().faults == 0


@pytest.mark.parametrize(
    ("branch", "inner", "merge"),
    [
        ("bugfix/sum", "Nine", None),
        ("sum", "Nine", "Merge pull request #3 from a/sum\n\nFix the sum"),
        ("sum", "Fix the sum", None),
    ],
)
def test_a_merged_fix_counts_once_when_it_reaches_main(repo, branch, inner, merge):
    repo.git("checkout", "-b", branch)
    own = repo.commit(inner, FIXED)
    merged = repo.merge(branch, merge)
    (fault,) = repo.data().details
    assert (fault.commits, fault.found_on, fault.introduced_on) == ((own, merged), day(30), day(10))


def test_a_slip_within_a_feature_never_reached_main(repo):
    repo.git("checkout", "-b", "feature")
    repo.commit("Add a function", {"app.py": code(1, 2, 3, 4)})
    repo.commit("Fix the new function", {"app.py": code(1, 2, 3, 5)})
    repo.merge("feature")
    assert repo.data().faults == 0


def test_a_revert_and_a_cherry_pick_count_nothing_twice(repo):
    fix = repo.commit("Fix the sum", FIXED)
    repo.git("revert", "--no-edit", fix)
    repo.git("cherry-pick", fix)
    assert repo.data().faults == 1


def test_the_user_can_overrule_it(repo):
    worded = repo.commit("Fix the sum", FIXED)
    coded = repo.commit("DEF-7 third function", {"app.py": code(1, 9, 4)})

    def found(**settings):
        return [fault.commits[0] for fault in repo.data(**settings).details]

    assert found() == [worded]
    assert found(fix_pattern=r"^DEF-\d") == [coded]
    assert found(count_commits=coded[:8], ignore_commits=worded[:8]) == [coded]
    assert found(source_paths="lib") == []


def test_one_folder_and_a_bare_repository(repo):
    repo.commit("Add a package", {"packages/api/api.py": code(1)})
    repo.commit("Fix the api", {"packages/api/api.py": code(2)})
    repo.commit("Fix the sum", FIXED)
    repo.git("clone", "--bare", ".", "../bare.git")
    assert [(fault.title, fault.files) for fault in repo.data("packages/api").details] == [("Fix the api", ("api.py",))]
    assert repo.data("../bare.git").faults == 2
