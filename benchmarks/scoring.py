"""Scoring forecasts of a count, and choosing constants with one project left out at a time."""

from collections import Counter

from measuring import show  # isort: skip
import numpy as np

LEVELS = (0.05, 0.5, 0.95)


def scores(quantiles, truth):
    """For each forecast: held, too low, error and interval score."""
    truth, (lower, median, upper) = np.log1p(truth), np.log1p(quantiles).T
    outside = np.maximum(lower - truth, 0) + np.maximum(truth - upper, 0)
    return np.column_stack([outside == 0, truth > upper, abs(median - truth), upper - lower + 20 * outside])


def choose(tables):
    """The lowest score plus error, among the constants whose range held within 4 points of 90% of the time."""
    means = tables.mean(axis=1)
    return int(np.argmin(means[:, 3] + means[:, 2] + 100 * (abs(means[:, 0] - 0.9) > 0.04)))


def left_out(candidates, tables, projects):
    """The constants that the other projects choose, for each project. `tables` has the scores of each candidate."""
    chosen = {project: choose(tables[:, np.array(projects) != project]) for project in set(projects)}
    print("Chosen with one project left out:", dict(Counter(candidates[index] for index in chosen.values())))
    print("Chosen on all projects:", candidates[choose(tables)])
    return chosen


def line(label, table):
    held, low, error, score = table.mean(axis=0)[:4]
    print(f"{label} ({len(table)}): held {held:.0%}, too low {low:.0%}, error {error:.3f}, score {score:.2f}")


def against_targets(table, too_low, error=None, score=None):
    means = table.mean(axis=0)
    show("held", means[0], least=0.86, most=0.95, form="{:.1%}")
    show("too low", means[1], most=too_low, form="{:.1%}")
    show("error", means[2], most=error)
    show("interval score", means[3], most=score)
