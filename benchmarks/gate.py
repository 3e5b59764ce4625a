"""How often the gate passes simulated histories that truly miss a target, and ones that meet it."""

import sys
from functools import partial
from multiprocessing import Pool

from measuring import show  # isort: skip
import numpy as np
from scipy import stats

from pytest_reliability import FailureData, Settings
from pytest_reliability._assessment.estimated_targets import NewFaults, ResidualFaults, TimeBetweenFaults
from pytest_reliability._assessment.evidence import Evidence
from pytest_reliability._extension.registry import registry
from pytest_reliability._statistics.forecast.outlook import Forecaster
from pytest_reliability._statistics.forecast.planning import GateSimulation

HISTORIES = int(sys.argv[1]) if sys.argv[1:] else 200
TARGET, NIGHTS = ResidualFaults(10), 40
# When each fault would be found: a mixture of distributions, and the mean size of a burst.
SHAPES = {
    "exponential": ([(1, stats.expon())], 1),
    "S-shaped": ([(1, stats.gamma(2.5))], 1),
    "Weibull, shape 0.6": ([(1, stats.weibull_min(0.6))], 1),
    "lognormal": ([(1, stats.lognorm(1.5))], 1),
    "Pareto": ([(1, stats.lomax(1))], 1),
    "a fifth 12 times harder to find": ([(0.8, stats.expon()), (0.2, stats.expon(scale=12))], 1),
    "bursts (outside the families)": ([(1, stats.expon())], 3),
    "second wave (outside)": ([(0.7, stats.expon()), (0.3, stats.gamma(3, 3, 0.6))], 1),
    "linear decline (outside)": ([(1, stats.triang(0))], 1),
    "three kinds, in bursts (outside)": ([(w, stats.expon(scale=s)) for w, s in ((0.5, 1), (0.3, 3), (0.2, 9))], 2),
}


def forecaster():
    return Forecaster(list(registry().models.items.values()))


def evidence(times, end, **settings):
    data = FailureData.from_times(times[times <= end], end)
    return Evidence(data, forecaster().outlook(data), Settings(**settings))


def draw(shape, faults, random):
    parts, burst = SHAPES[shape]
    sizes = random.multinomial(faults // burst, [weight for weight, _ in parts])
    times = np.concatenate([law.rvs(size, random_state=random) for (_, law), size in zip(parts, sizes, strict=True)])
    return np.repeat(times, random.geometric(1 / burst, len(times)))


def time_when(shape, share, random):
    return float(np.quantile(draw(shape, 6000, random), share))


def false_passes(shape, seed):
    """One history that misses both targets: over 10 faults remain, and the gap asked is 1 to 2 times the true one."""
    random = np.random.default_rng([1, seed])
    while True:
        faults, end = int(random.choice([60, 100, 200])), time_when(shape, random.uniform(0.7, 0.95), random)
        times = draw(shape, faults, random)
        if np.sum(times > end) > TARGET.limit:
            break
    rate = faults * sum(weight * law.pdf(end) for weight, law in SHAPES[shape][0])
    seen = evidence(times, end, one_decision=True)
    return TARGET.is_met(seen), TimeBetweenFaults(random.uniform(1, 2) / rate).is_met(seen)


def nightly(shape, seed):
    """Asked each night, from when half are found: does each target pass on a night when it is truly missed?"""
    random = np.random.default_rng([2, seed])
    faults = int(random.choice([60, 100, 200]))
    times = draw(shape, faults, random)
    first, middle, last = (time_when(shape, share, random) for share in (0.5, 0.9, 0.99))

    def rate(time):
        return faults * sum(weight * law.pdf(time) for weight, law in SHAPES[shape][0])

    # The other two targets are those that the software just meets once 90% of its faults are found.
    horizon = middle / 4
    gap, new = TimeBetweenFaults(1 / rate(middle)), NewFaults(round(rate(middle) * horizon))
    passed = np.zeros(3, bool)
    for end in np.geomspace(first, last, NIGHTS):
        to_come = np.sum((times > end) & (times <= end + horizon))
        missed = np.array([np.sum(times > end) > TARGET.limit, rate(end) > rate(middle), to_come > new.limit]) & ~passed
        if missed.any():
            seen = evidence(times, end, horizon=horizon)
            passed |= [
                bool(is_missed and t.is_met(seen)) for is_missed, t in zip(missed, (TARGET, gap, new), strict=True)
            ]
    return passed


def first_pass(seed):
    """100 faults, each found at rate 1: when the nightly gate first passes, and whether it passes at 6.5."""
    times = np.random.default_rng([3, seed]).exponential(size=100)
    first = next((end for end in np.arange(2.5, 8, 0.1) if TARGET.is_met(evidence(times, end))), np.inf)
    return first, TARGET.is_met(evidence(times, 6.5))


def well_tested(seed):
    return TARGET.is_met(
        evidence(np.random.default_rng([3, seed]).exponential(size=100), np.log(100), one_decision=True)
    )


def no_growth(power, seed):
    random = np.random.default_rng([4, seed])
    faults = int(random.choice([8, 20, 60, 300]))
    return ResidualFaults(1e9).is_met(evidence(random.random(faults) ** (1 / power), 1, one_decision=True))


def steady(faults, seed):
    """A constant rate that only just misses the target: at one look with this many faults, and over 40 nights."""
    times, target = (
        np.cumsum(np.random.default_rng([6, seed]).exponential(size=5 * faults + 50)),
        TimeBetweenFaults(1.001),
    )
    nights = np.geomspace(faults / 2, 4 * faults, NIGHTS)
    return target.is_met(evidence(times, faults, one_decision=True)), any(
        target.is_met(evidence(times, end)) for end in nights
    )


def more_testing(seed):
    """With 90% of 100 faults found: did the first pass come sooner than the range said, or later?"""
    times, end = np.random.default_rng([5, seed]).exponential(size=100), np.log(10)
    now = evidence(times, end)
    if TARGET.is_met(now):
        return False, False
    simulation = GateSimulation(forecaster(), now.outlook, now.levels)
    lower, _, upper = simulation.testing_until(lambda later: TARGET.is_met(Evidence(later.data, later, Settings())))
    needed = next((x for x in end * np.geomspace(1 / 16, 8, 29) if TARGET.is_met(evidence(times, end + x))), np.inf)
    return needed < lower, needed > upper


def main():
    with Pool(2) as pool:

        def share(experiment, histories=HISTORIES):
            return np.mean(pool.map(experiment, range(histories)), axis=0)

        rows = []
        print("False passes. One decision: residual, MTBF. Nightly: residual, MTBF, new faults")
        for shape in SHAPES:
            rows.append([*share(partial(false_passes, shape)), *share(partial(nightly, shape))])
            print(f"  {shape}:", ", ".join(f"{value:.1%}" for value in rows[-1]), flush=True)
        labels = (
            "one decision, residual",
            "one decision, MTBF",
            "nightly, residual",
            "nightly, MTBF",
            "nightly, new faults",
        )
        for label, value, most in zip(labels, np.mean(rows, axis=0), (0.1, 0.1, 0.05, 0.1, 0.1), strict=True):
            show(f"all shapes, {label}", value, most=most, form="{:.1%}")
        show("the worst shape, nightly, residual", max(row[2] for row in rows), most=0.2, form="{:.1%}")
        firsts, late = np.transpose(pool.map(first_pass, range(2 * HISTORIES)))
        show("median first pass, in mean lives", round(np.median(firsts), 6), most=5.5)
        show("passes at 6.5 mean lives", late.mean(), least=0.7, form="{:.1%}")
        show("one decision, 99% found, passes", share(well_tested, 2 * HISTORIES), least=0.7, form="{:.1%}")
        for label, power in (("constant", 1), ("rising", 1.5)):
            show(f"{label} rate, passes any residual target", share(partial(no_growth, power)), most=0, form="{:.1%}")
        once, ever = np.mean([share(partial(steady, faults), HISTORIES // 2) for faults in (8, 20, 100)], axis=0)
        show("constant rate, MTBF, one decision", once, most=0.1, form="{:.1%}")
        show("constant rate, MTBF, nightly", ever, most=0.1, form="{:.1%}")
        sooner, later = share(more_testing, HISTORIES // 2)
        print(f"more testing: the first pass came before the range in {sooner:.0%}, and after it in {later:.0%}")


if __name__ == "__main__":
    main()
