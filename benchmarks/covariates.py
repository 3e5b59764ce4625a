"""The 48 reference fits of the covariate model: how close, and how fast. It takes the folder that holds them."""

import csv
import sys
from pathlib import Path

from measuring import python, seconds, show

from pytest_reliability import fit, load


def main(folder):
    with (folder / "reference-fits.csv").open(encoding="utf-8") as file:
        rows = list(csv.DictReader(file))
    gaps = []

    def fit_all():
        for row in rows:
            data = load(folder / f"{row['dataset']}.csv", covariates=row["covariates"].replace("+", " ").split())
            found = fit(data, "covariate", hazard=row["hazard"])
            gaps.append(abs(found.log_likelihood - float(row["best_log_likelihood"])))

    ratio = seconds(fit_all, 3) / seconds(lambda: python("-c", "import scipy.optimize"), 3)
    show(f"the largest gap in log-likelihood, of {len(rows)}", max(gaps), most=0.01)
    show("time against importing scipy.optimize", ratio, most=10)


if __name__ == "__main__":
    main(Path(sys.argv[1]))
