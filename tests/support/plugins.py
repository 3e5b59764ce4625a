"""Third parties' plugins, found through real entry points."""

import os
import subprocess
import sys

HEAD = "from pytest_reliability import *\nfrom pytest_reliability.sources import *\nimport math\n"


def install(folder, name, source):
    info = folder / f"{name}_plugin-1.dist-info"
    info.mkdir()
    (info / "METADATA").write_text(f"Metadata-Version: 2.1\nName: {name}-plugin\nVersion: 1\n", encoding="utf-8")
    (info / "entry_points.txt").write_text(f"[pytest_reliability]\nsame = {name}_plugin\n", encoding="utf-8")
    (folder / f"{name}_plugin.py").write_text(HEAD + source, encoding="utf-8")


def run(folder, *arguments):
    command = [sys.executable, "-m", "pytest_reliability", *arguments]
    return subprocess.run(command, env=os.environ | {"PYTHONPATH": str(folder)}, capture_output=True, encoding="utf-8")
