"""How often the forecast's range holds on real histories, with its constants chosen on other projects.

With a folder of clones and the folder of tracker exports, it also forecasts their next 90 days.
"""

import sys
from itertools import product
from multiprocessing import Pool
from pathlib import Path

from scoring import LEVELS, against_targets, left_out, line, scores  # isort: skip
import numpy as np
from clones import TWELVE, clones
from histories import classic, others

from pytest_reliability import FailureData, fit, load
from pytest_reliability._extension.registry import registry
from pytest_reliability._statistics.forecast.outlook import Constants, Forecaster, can_model

CANDIDATES = [Constants(*values) for values in product((1.5, 2), (2, 3, 4), (0.2, 0.25, 0.3))]


def cuts_of(histories):
    """The project, what was known, the horizon, and the faults that came."""
    return [
        (name.removesuffix("g"), early, data.end - early.end, data.faults - early.faults)
        for name, data in histories.items()
        for early in (data.until(share * data.end) for share in (0.5, 0.65, 0.8))
        if can_model(early)
    ]


def quarters_of(sources):
    """Every half year from the second year on, the next 90 days."""
    cuts = []
    for name, source in sources.items():
        whole = load(source, measure_code=False)
        data = FailureData(times=whole.times, counts=whole.counts, end=whole.end)
        for early in map(data.until, np.arange(365, data.end - 90, 182)):
            cuts += [(name, early, 90, data.until(early.end + 90).faults - early.faults)] if can_model(early) else []
    return cuts


def scored(constants, cuts):
    forecaster = Forecaster(list(registry().models.items.values()), constants)
    made = [forecaster.outlook(early).new_faults([horizon], LEVELS)[0] for _, early, horizon, _ in cuts]
    return scores(made, [cut[3] for cut in cuts])


def best_aic(cuts):
    def one(early, horizon):
        fits = (fit(early, name) for name in registry().models.items)
        best = min((result for result in fits if result.aic is not None), key=lambda result: result.aic)
        lower, upper = best.forecast_interval(horizon) or (1e12, 1e12)
        return lower, min(round(best.faults_within(horizon) or 0), upper), upper

    return scores([one(early, horizon) for _, early, horizon, _ in cuts], [cut[3] for cut in cuts])


def main():
    cuts = cuts_of(classic())
    with Pool(2) as pool:
        tables = np.array(pool.starmap(scored, [(constants, cuts) for constants in CANDIDATES]))
    projects = [cut[0] for cut in cuts]
    chosen = left_out(CANDIDATES, tables, projects)
    table = np.array([tables[chosen[project], row] for row, project in enumerate(projects)])
    line("Best AIC with a Poisson range", best_aic(cuts))
    line("Each project left out in turn", table)
    line(f"The shipped {Constants()}", scored(Constants(), cuts))
    line("On other histories", scored(Constants(), cuts_of(others())))
    forecaster = Forecaster(list(registry().models.items.values()))
    bounds = np.array([(forecaster.outlook(early).residual([0.9])[0], later) for _, early, _, later in cuts])
    print(
        f"The residual had a bound in {np.sum(bounds[:, 0] < np.inf)}, too low in {np.sum(bounds[:, 0] < bounds[:, 1])}"
    )
    against_targets(table, too_low=0.06, error=0.53, score=2.7)
    if sys.argv[2:]:
        exports = {
            path.stem: path.with_name(path.name.replace("-releases", ""))
            for path in Path(sys.argv[2]).glob("*-releases.csv")
        }
        repositories = {name: f"git:{path}" for name, path in clones().items() if name in TWELVE}
        parts = [scored(Constants(), quarters_of(sources)) for sources in (exports, repositories)]
        line("Trackers, the next 90 days", parts[0])
        line("Repositories, the next 90 days", parts[1])
        against_targets(np.vstack(parts), too_low=0.08)


if __name__ == "__main__":
    main()
