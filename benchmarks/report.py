"""How long a report takes, and how large it is."""

import statistics
import tempfile
from pathlib import Path

from loading import jira_csv
from measuring import python, seconds, show


def main():
    with tempfile.TemporaryDirectory() as folder:
        page, tickets = Path(folder, "reliability-report.html"), Path(folder, "tickets.csv")

        def report(source):
            return seconds(lambda: python("-m", "pytest_reliability", "report", source, cwd=folder))

        ratios = [
            report("example:tohma") / seconds(lambda: python("-c", "import scipy.optimize, jinja2")) for _ in range(9)
        ]
        show("report example:tohma, against importing scipy.optimize and jinja2", statistics.median(ratios), most=3)
        show("its size in kB", page.stat().st_size / 1e3, most=500)
        tickets.write_text("".join(jira_csv(100_000)), encoding="utf-8")
        spent = report(tickets)
        show(f"kB for 100,000 simulated faults ({spent:.0f} s)", page.stat().st_size / 1e3, most=2000, form="{:.0f}")


if __name__ == "__main__":
    main()
