"""How often the gate passes simulated histories that truly miss a target, and ones that meet it."""

import sys
from functools import partial
from multiprocessing import Pool

from measuring import show  # isort: skip
import numpy as np
from scipy import stats

from pytest_reliability import FailureData, Settings
from pytest_reliability._assessment.estimated_targets import ResidualFaults, TimeBetweenFaults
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


def evidence(times, end):
    data = FailureData.from_times(times[times <= end], end)
    return Evidence(data, forecaster().outlook(data), Settings())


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
    seen = evidence(times, end)
    return TARGET.is_met(seen), TimeBetweenFaults(random.uniform(1, 2) / rate).is_met(seen)


def nightly(shape, seed):
    """Consulted each night, from when half are found: does it pass while over 10 remain? At 90% and at 99%."""
    random = np.random.default_rng([2, seed])
    times = draw(shape, int(random.choice([60, 100, 200])), random)
    first, last = (time_when(shape, share, random) for share in (0.5, 0.99))
    passed = np.array([False, False])
    for end in np.geomspace(first, last, NIGHTS):
        if passed.all() or np.sum(times > end) <= TARGET.limit:
            break
        passed |= evidence(times, end).outlook.residual([0.9, 0.99]) <= TARGET.limit
    return passed


def well_tested(seed):
    return TARGET.is_met(evidence(np.random.default_rng([3, seed]).exponential(size=100), np.log(100)))


def no_growth(power, seed):
    random = np.random.default_rng([4, seed])
    faults = int(random.choice([8, 20, 60, 300]))
    return ResidualFaults(1e9).is_met(evidence(random.random(faults) ** (1 / power), 1))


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
        print("False passes: residual target, MTBF target, residual target consulted nightly at 90% and at 99%")
        for shape in SHAPES:
            rows.append([*share(partial(false_passes, shape)), *share(partial(nightly, shape), HISTORIES // 2)])
            print(f"  {shape}:", ", ".join(f"{value:.1%}" for value in rows[-1]), flush=True)
        for label, value in zip(("residual", "MTBF", "nightly", "nightly at 99%"), np.mean(rows, axis=0), strict=True):
            show(f"all shapes, {label}", value, most=0.1, form="{:.1%}")
        show("100 faults, 99% found, passes", share(well_tested, 2 * HISTORIES), least=0.7, form="{:.1%}")
        for label, power in (("constant", 1), ("rising", 1.5)):
            show(f"{label} rate, passes any residual target", share(partial(no_growth, power)), most=0, form="{:.1%}")
        sooner, later = share(more_testing, HISTORIES // 2)
        print(f"more testing: the first pass came before the range in {sooner:.0%}, and after it in {later:.0%}")


if __name__ == "__main__":
    main()
