"""How the forecast of escaped faults fares on yearly cuts of git histories."""

from itertools import product

from scoring import LEVELS, against_targets, left_out, line, scores  # isort: skip
import numpy as np
from clones import TWELVE, clones

from pytest_reliability import load
from pytest_reliability._statistics.escaped.from_code import Constants, came_to_light, forecast, is_long_enough

CANDIDATES = [Constants(*values) for values in product((0.85, 0.9, 0.95), (0.14, 0.17, 0.2), (0.15, 0.3, 0.45))]


def cuts_of(histories, first=730, last=1e5, step=365, days=365):
    """The project, what was known, and the faults in it that came to light. Cuts are in days since the first code."""
    return [
        (name, known, came_to_light(history, cut, cut, days))
        for name, history in histories.items()
        for cut in np.arange(history.changed[0] + first, min(history.end - days, history.changed[0] + last), step)
        if is_long_enough(known := history.until(cut)) and not known.flaw
    ]


def scored(cuts, constants=Constants(), days=365):  # noqa: B008
    return scores([forecast(known, days, constants).quantiles(LEVELS) for _, known, _ in cuts], [c[2] for c in cuts])


def since_release(histories):
    made, truth = [], []
    for name, known, total in cuts_of(histories):
        if known.releases:
            branched = max(tag.branched for tag in known.releases)
            made.append(forecast(known, 365).part(known.changed > branched).quantiles(LEVELS))
            truth.append(total - came_to_light(histories[name], branched, known.end, 365))
    return scores(made, truth)


def main():
    histories = {name: load(f"git:{path}", measure_code=False).lookback for name, path in clones().items()}
    twelve = {name: history for name, history in histories.items() if name in TWELVE}
    cuts = cuts_of(twelve)
    # Constants are chosen on quarterly cuts of every other clone, which are less noisy than yearly ones.
    dense = cuts_of(histories, step=91)
    chosen = left_out(CANDIDATES, np.array([scored(dense, c) for c in CANDIDATES]), [cut[0] for cut in dense])
    table = np.vstack([scored([cut], CANDIDATES[chosen[cut[0]]]) for cut in cuts])
    line("Each project left out in turn", table)
    line(f"The shipped {Constants()}", scored(cuts))
    if others := cuts_of({name: history for name, history in histories.items() if name not in TWELVE}):
        line("Other projects", scored(others))
    line("In their second year", scored(cuts_of(histories, 365, 730, 45)))
    line("Six to twelve months old", scored(cuts_of(histories, 180, 365, 45)))
    for days in (90, 730):
        line(f"Within {days} days", scored(cuts_of(twelve, days=days), days=days))
    line("The part since the last release", since_release(twelve))
    against_targets(table, too_low=0.07, error=0.5, score=2.7)


if __name__ == "__main__":
    main()
