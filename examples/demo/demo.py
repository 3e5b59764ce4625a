"""Take a small project through a simulated series of bugs and fixes, with a real pytest run at each step."""

import shutil
import subprocess
import sys
from pathlib import Path

REVISIONS = 24
# The revision that brings each bug, the one that fixes it, the right code and the wrong.
BUGS = [
    (1, 2, "/ len(values) if values else 0", "/ len(values)"),
    (1, 3, "sorted(values)", "list(values)"),
    (1, 2, "max(low, min(value, high))", "min(value, high)"),
    (1, 3, "name.split()", 'name.split(" ")'),
    (1, 2, "title.lower()", "title"),
    (1, 4, " or year % 400 == 0", ""),
    (1, 2, 'text.strip("$ ")', "text"),
    (2, 3, "range(0, len(items), size)", "range(1, len(items), size)"),
    (2, 4, "items[-1] if items else None", "items[-1]"),
    (2, 3, "(100 - percent)", "percent"),
    (2, 5, "-(-items // size)", "items // size"),
    (3, 4, "list(dict.fromkeys(items))", "sorted(set(items))"),
    (3, 5, "name.rpartition", "name.partition"),
    (3, 4, "% 60:02", "% 60"),
    (4, 6, '.get(code, "unknown")', "[code]"),
    (4, 5, "number == 1", "number <= 1"),
    (5, 7, "second[0] < first[1]", "second[0] <= first[1]"),
    (6, 7, "card[-4:]", "card[:4]"),
    (8, 9, "title.lower()", "title"),
]


def main(folder):
    project = folder / "project"
    shutil.rmtree(project / ".reliability", ignore_errors=True)
    shutil.copytree(Path(__file__).parent / "project", project, dirs_exist_ok=True)
    sound = (project / "toolbox.py").read_text(encoding="utf-8")
    for revision in range(1, REVISIONS + 1):
        source = sound
        for brought, fixed, right, wrong in BUGS:
            source = source.replace(right, wrong) if brought <= revision < fixed else source
        (project / "toolbox.py").write_text(source, encoding="utf-8")
        flag = "--reliability-report" if revision == REVISIONS else "--reliability-record"
        pytest = [sys.executable, "-B", "-m", "pytest", "-q", "--tb=no", "-c", "pytest.ini"]
        run = subprocess.run([*pytest, flag, f"--reliability-revision=r{revision}"], cwd=project, capture_output=True)
        output = run.stdout.decode("ascii", "replace")
        if run.returncode not in (0, 1):
            raise SystemExit(output + run.stderr.decode("ascii", "replace"))
        print(f"revision {revision:2}: {output.splitlines()[-1]}", flush=True)
    print(f"\n$ pytest --reliability-report\n{output}\n$ pytest-reliability report example:tohma", flush=True)
    report = [sys.executable, "-m", "pytest_reliability", "report", "example:tohma", "--html", "tohma.html"]
    subprocess.run(report, cwd=folder, check=True)


if __name__ == "__main__":
    main(Path(sys.argv[1] if sys.argv[1:] else "demo-output").absolute())
