"""How the forecast from earlier releases fares on 59 releases of six Apache projects."""

import csv
import sys
from dataclasses import replace
from itertools import product
from pathlib import Path

from scoring import LEVELS, against_targets, left_out, line, scores  # isort: skip
import numpy as np

from pytest_reliability import load
from pytest_reliability._statistics.escaped.from_releases import Constants, forecast

CANDIDATES = [Constants(*values) for values in product((0.35, 0.5), (0, 0.4), (0.7, 0.85))]


def cases(folder):
    with (folder / "cases.csv").open(encoding="utf-8") as file:
        for row in csv.DictReader(file):
            name = row["project"]
            past = load(
                folder / f"{name}.csv", release=row["release"], releases=folder / f"{name}-releases.csv"
            ).lookback
            day = past.judged.released
            assert past.judged.between(day, day + 365) == int(row["bugs_in_next_365_days"])
            yield name, past


def scored(pasts, constants=Constants(), age=0, dated=True):  # noqa: B008
    made, truth = [], []
    for past in pasts:
        day = past.judged.released + age
        last, known = max(day, past.judged.released) + 365, past.until(day)
        if not dated:
            known = replace(known, judged=replace(known.judged, released=None))
        if (age <= 0 or last <= past.end) and (found := forecast(known, 365, constants)):
            made.append(found.quantiles(LEVELS))
            truth.append(past.judged.between(day, last))
    return scores(made, truth)


def main():
    if len(sys.argv) < 2:
        sys.exit(f"Give the folder of exports: {sys.argv[0]} FOLDER. docs/benchmarks.md describes it.")
    projects, pasts = zip(*cases(Path(sys.argv[1])), strict=True)
    tables = np.array([scored(pasts, constants) for constants in CANDIDATES])
    chosen = left_out(CANDIDATES, tables, projects)
    table = np.array([tables[chosen[project], row] for row, project in enumerate(projects)])
    line("On the release date, each project left out in turn", table)
    line(f"The shipped {Constants()}", scored(pasts))
    line("60 days before its planned date", scored(pasts, age=-60))
    line("60 days before, with no date", scored(pasts, age=-60, dated=False))
    for age in (30, 90, 365):
        line(f"{age} days after", scored(pasts, age=age))
    against_targets(table, too_low=0.07, error=0.56, score=3.3)


if __name__ == "__main__":
    main()
