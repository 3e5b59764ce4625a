"""The folder of clones that the git benchmarks take: each under its repository's name, bare or not."""

import sys
from pathlib import Path

TWELVE = "jinja werkzeug pytest rich httpx attrs marshmallow poetry urllib3 xarray isort kombu".split()


def clones():
    if len(sys.argv) < 2 or not Path(sys.argv[1]).is_dir():
        sys.exit(f"Give a folder of clones: {sys.argv[0]} FOLDER. docs/benchmarks.md names the repositories.")
    return {path.name.removesuffix(".git"): path for path in sorted(Path(sys.argv[1]).iterdir()) if path.is_dir()}
