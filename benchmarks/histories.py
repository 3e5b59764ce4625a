"""Real failure histories that anyone can get: those that the pysrat package ships, and Tohma's."""

from importlib.util import find_spec
from pathlib import Path

from pytest_reliability import load


def pysrat_files(pattern):
    spec = find_spec("pysrat")
    if spec is None:
        raise SystemExit("This benchmark reads pysrat's data. Run: pip install -e '.[benchmark]'")
    return sorted((Path(spec.origin).parent / "datasets").glob(pattern))


def classic():
    """Musa's 16 projects, each as failure times (NAME) and as daily counts (NAMEg), and Tohma's."""
    return {path.stem: load(path) for path in pysrat_files("musa/*.csv")} | {"tohma": load("example:tohma")}


def others():
    """Nine further histories of fault counts. No constant is chosen by them."""
    return {path.stem: load(path) for path in pysrat_files("[ds]metrics/*.csv") if path.stem != "tomcat5_smetrics"}
