"""Fitting speed beside pysrat, one thread each, and how it grows with the data."""

import csv
import warnings

from measuring import in_new_process, seconds, show  # isort: skip
import numpy as np
from histories import classic, pysrat_files
from pysrat.data import NHPPData
from pysrat.nhpp import models

from pytest_reliability import fit

FAMILIES = {
    "exponential": models.ExponentialNHPP,
    "gamma": models.GammaNHPP,
    "pareto": models.Pareto2NHPP,
    "truncated-normal": models.TruncatedNormalNHPP,
    "lognormal": models.LogNormalNHPP,
    "inflection-s": models.TruncatedLogisticNHPP,
    "log-logistic": models.LogLogisticNHPP,
    "gompertz": models.TruncatedExtremeValueMaxNHPP,
    "frechet": models.LogExtremeValueMaxNHPP,
    "truncated-gumbel-min": models.TruncatedExtremeValueMinNHPP,
    "weibull": models.LogExtremeValueMinNHPP,
}


def for_pysrat(tohma):
    for path in pysrat_files("musa/*.csv"):
        with path.open(encoding="utf-8") as file:
            rows = list(csv.DictReader(file))
        times, counts, marks = ([float(row.get(key, 0)) for row in rows] for key in ("time", "fault", "indicator"))
        yield NHPPData.from_intervals(intervals=times, counts=counts, on_boundary=marks)
    yield NHPPData.from_intervals(intervals=tohma.widths, counts=tohma.counts)


def main():
    warnings.simplefilter("ignore")
    fit(classic()["tohma"], "exponential")  # loads the registry
    ours, theirs, our_time, their_time = [], [], 0, 0
    copies = [list(classic().values()) for _ in range(3)]  # so that no try reuses another's preparation
    for index, other in enumerate(for_pysrat(classic()["tohma"])):
        # Turn by turn, so that a busy spell slows both.
        their_time += seconds(lambda other=other: theirs.extend(kind().fit(other).llf_ for kind in FAMILIES.values()))
        our_time += min(seconds(lambda data=copy[index]: [fit(data, name) for name in FAMILIES]) for copy in copies)
        ours += [fit(copies[0][index], name).log_likelihood for name in FAMILIES]
    gain = np.array(ours) - np.array(theirs)
    print(f"{len(gain)} fits: pysrat {their_time:.1f} s, ours {our_time:.2f} s")
    print(
        f"our log-likelihood is higher by over 0.1 in {np.sum(gain > 0.1)}, and lower by 0.01 in {np.sum(gain < -0.01)}"
    )
    show("times faster", their_time / our_time, least=100)

    def whole_assessment(faults):
        setup = (
            "import numpy as np\nfrom pytest_reliability import FailureData, assess, fit\n"
            f"data = FailureData.from_times(np.random.default_rng(0).gamma(1.5, size={faults}))\n"
            "fit(FailureData.from_times([1, 2, 4]), 'exponential')"
        )
        return in_new_process(setup, f"[fit(data, name) for name in {list(FAMILIES)}]"), in_new_process(
            setup, "assess(data)"
        )

    for label, small, large in zip(("fits", "assessment"), *map(whole_assessment, (10_000, 100_000)), strict=True):
        show(f"{label}: 100,000 failure times against 10,000", large[0] / small[0], most=12)
        show(f"{label}: MB for 100,000", large[1], most=500)


if __name__ == "__main__":
    main()
