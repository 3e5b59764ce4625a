"""How often the forecast's range holds on real histories, with its constants chosen on other projects."""

from collections import Counter
from itertools import product
from multiprocessing import Pool

from measuring import show  # isort: skip
import numpy as np
from histories import classic, others

from pytest_reliability import fit
from pytest_reliability._extension.registry import registry
from pytest_reliability._statistics.forecast.outlook import Constants, Forecaster, can_model

LEVELS = (0.05, 0.5, 0.95)
CANDIDATES = [Constants(*values) for values in product((12, 16, 20), (1, 1.5, 2), (8, 12))]


def cuts_of(histories):
    """The project, what was known, the horizon, and the faults that came."""
    return [
        (name.removesuffix("g"), early, data.end - early.end, data.faults - early.faults)
        for name, data in histories.items()
        for early in (data.until(share * data.end) for share in (0.5, 0.65, 0.8))
        if can_model(early)
    ]


def forecasts(constants, cuts):
    """For each cut: the three quantiles, and the residual bound that the gate would use."""
    forecaster = Forecaster(list(registry().models.items.values()), constants)
    outlooks = ((forecaster.outlook(early), horizon) for _, early, horizon, _ in cuts)
    return np.array([[*o.new_faults([horizon], LEVELS)[0], *o.residual([0.9])] for o, horizon in outlooks])


def best_aic(cuts):
    def one(early, horizon):
        fits = (fit(early, name) for name in registry().models.items)
        best = min((result for result in fits if result.aic is not None), key=lambda result: result.aic)
        lower, upper = best.forecast_interval(horizon) or (1e12, 1e12)
        return lower, min(round(best.faults_within(horizon) or 0), upper), upper, np.inf

    return np.array([one(early, horizon) for _, early, horizon, _ in cuts])


def scores(predicted, cuts):
    """For each cut: held, too low, error, interval score, residual bound too low, residual bounded."""
    truth = np.log1p([cut[3] for cut in cuts])
    lower, median, upper, bound = np.log1p(predicted).T
    outside = np.maximum(lower - truth, 0) + np.maximum(truth - upper, 0)
    columns = outside == 0, truth > upper, abs(median - truth), upper - lower + 20 * outside
    return np.column_stack([*columns, bound < truth, bound < np.inf])


def choose(table, rows):
    """The lowest score plus error, among the constants whose range held within 4 points of 90% of the time."""
    means = table[:, rows].mean(axis=1)
    return int(np.argmin(means[:, 3] + means[:, 2] + 100 * (abs(means[:, 0] - 0.9) > 0.04)))


def line(label, table):
    held, low, error, score, bound_low, bounded = table.mean(axis=0)
    print(
        f"{label} ({len(table)} forecasts): held {held:.0%}, too low {low:.0%}, error {error:.3f}, "
        f"score {score:.2f}; residual bounded {bounded:.0%}, too low {bound_low:.0%}"
    )


def main():
    cuts, further = cuts_of(classic()), cuts_of(others())
    with Pool(2) as pool:
        table = np.array([scores(made, cuts) for made in pool.starmap(forecasts, [(c, cuts) for c in CANDIDATES])])
    projects = np.array([cut[0] for cut in cuts])
    chosen = {project: choose(table, projects != project) for project in set(projects)}
    left_out = np.array([table[chosen[project], row] for row, project in enumerate(projects)])
    print("Chosen with one project left out:", dict(Counter(CANDIDATES[index] for index in chosen.values())))
    print("Chosen on all projects:", CANDIDATES[choose(table, slice(None))], "- shipped:", Constants())
    line("Best AIC with a Poisson range", scores(best_aic(cuts), cuts))
    line("Each project left out in turn", left_out)
    line("The shipped constants", scores(forecasts(Constants(), cuts), cuts))
    line("The shipped constants, on other histories", scores(forecasts(Constants(), further), further))
    held, low, error, score, bound_low, _ = left_out.mean(axis=0)
    show("held", held, least=0.86, most=0.95, form="{:.1%}")
    show("too low", low, most=0.06, form="{:.1%}")
    show("error", error, most=0.56)
    show("interval score", score, most=2.9)
    show("residual bound too low", bound_low, most=0.05, form="{:.1%}")


if __name__ == "__main__":
    main()
