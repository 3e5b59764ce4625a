"""How long a report takes, and how large it is."""

import statistics
import tempfile
from functools import partial
from pathlib import Path

from measuring import python, seconds, show  # isort: skip
import numpy as np
from loading import jira_csv

from pytest_reliability import FailureData, assess, load

IMPORTS = "import scipy.optimize, jinja2"
PLAINLY = f"""{IMPORTS}, csv, datetime, sys
for row in csv.DictReader(open(sys.argv[1], encoding="utf-8")):
    for name in ("Created", "Resolved"):
        datetime.datetime.strptime(row[name], "%d/%b/%y %I:%M %p")
"""


def one_assessment():
    times = np.random.default_rng(0).exponential(size=300)
    for label, data in (("Tohma's counts", load("example:tohma")), ("300 times", FailureData.from_times(times, 9))):
        ratio = seconds(partial(assess, data), 9) / seconds(lambda: python("-c", IMPORTS), 9)
        show(f"one assess of {label}, against importing scipy.optimize and jinja2", ratio, most=0.4)


def main():
    one_assessment()
    with tempfile.TemporaryDirectory() as folder:
        page, tickets = Path(folder, "reliability-report.html"), Path(folder, "tickets.csv")

        def report(source):
            return seconds(lambda: python("-m", "pytest_reliability", "report", source, cwd=folder))

        ratios = [report("example:tohma") / seconds(lambda: python("-c", IMPORTS)) for _ in range(9)]
        show("report example:tohma, against importing scipy.optimize and jinja2", statistics.median(ratios), most=3)
        show("its size in kB", page.stat().st_size / 1e3, most=500)
        tickets.write_text("".join(jira_csv(100_000)), encoding="utf-8")
        spent, plainly = np.min(
            [(report(tickets), seconds(lambda: python("-c", PLAINLY, tickets))) for _ in range(3)], 0
        )
        show("a report of 100,000 simulated tickets, against reading them plainly", spent / plainly, most=4)
        show(f"kB for 100,000 simulated faults ({spent:.0f} s)", page.stat().st_size / 1e3, most=2000, form="{:.0f}")


if __name__ == "__main__":
    main()
