"""How many of the next year's fixes fall in the best-ranked fifth of the code, on yearly cuts of git histories."""

from multiprocessing import Pool

from measuring import show  # isort: skip
import numpy as np
from clones import TWELVE, clones
from scipy.optimize import minimize
from scipy.special import log_softmax

from pytest_reliability import Settings, load
from pytest_reliability._recording.counting.fixed import read_fixes
from pytest_reliability._statistics.escaped.by_file import TOP_SHARE, WEIGHTS, Ranking, between, fixes_in_the_next_year


def cuts_of(name, path):
    """The project, the ranking, the next year's fixes in each file, and which files each of those fixes changed."""
    history = load(f"git:{path}", measure_code=False).lookback
    days = np.arange(history.changed[0] + 730, history.end - 365, 365).tolist()
    files, cuts = read_fixes(path, Settings(), measure=True, measure_on=days).history.files, []
    for day in days:
        ranking, later = Ranking.of(files, day), between(files.fixes, day, day + 365)
        fixes = fixes_in_the_next_year(files, ranking.snapshot, day)
        changed = [np.isin(ranking.snapshot.files, later[later[:, 3] == fix, 1]) for fix in np.unique(later[:, 3])]
        cuts += [(name, ranking, fixes, np.array([row for row in changed if row.any()]))] if fixes.sum() >= 3 else []
    return cuts


def fitted(names, cuts):
    """The weights under which the fixes that came were likeliest, with each cut counting alike."""
    tables = [(np.array([ranking.feature(name) for name in names]), y / y.sum()) for _, ranking, y, _ in cuts]

    def loss(weights):
        logs = [log_softmax(weights @ table) for table, _ in tables]
        slope = sum(table @ (np.exp(log) - y) for (table, y), log in zip(tables, logs, strict=True))
        return -sum(y @ log for (_, y), log in zip(tables, logs, strict=True)), slope

    return dict(zip(names, minimize(loss, np.zeros(len(names)), jac=True, tol=1e-3).x, strict=True))


def caught(cuts, shares):
    """With each fix shared among its files; and counting a fix if any of its files is in the fifth."""
    rows = []
    for name, ranking, fixes, changed in cuts:
        order = ranking.order(made := shares(name, ranking))
        lines = np.append(0, np.cumsum(ranking.snapshot.lines[order]))
        touched = np.append(0, np.maximum.accumulate(changed[:, order], axis=1).mean(axis=0))
        rows.append((ranking.caught(made, fixes), np.interp(TOP_SHARE * lines[-1], lines, touched)))
    return np.mean(rows, axis=0)


def main():
    with Pool(2) as pool:
        every = [cut for cuts in pool.starmap(cuts_of, clones().items(), 1) for cut in cuts]
    twelve, others = ([cut for cut in every if (cut[0] in TWELVE) == wanted] for wanted in (True, False))
    print(f"Shared among a fix's files, and by any of them: {len(twelve)} cuts of the twelve; {len(others)} of others")

    def line(label, shares):
        rows = [caught(cuts, shares) for cuts in (twelve, others) if cuts]
        print(f"  {label}:", "; ".join(f"{shared:.1%}, {touched:.1%}" for shared, touched in rows), flush=True)
        return rows[0][0]

    def left_out(label, names):
        weights = {name: fitted(names, [cut for cut in every if cut[0] != name]) for name in clones()}
        return line(label, lambda name, ranking: ranking.shares(weights[name]))

    alone = [line("size", lambda _, ranking: ranking.snapshot.lines**2)]
    for measure in every[0][1].measures:
        alone.append(line(measure, lambda _, r, m=measure: r.measures[m] * r.snapshot.lines))
    ours = left_out("the ranking, each project left out", list(WEIGHTS))
    for name in WEIGHTS:
        left_out(f"without {name}", [other for other in WEIGHTS if other != name])
    for name in ("volume", "calls"):
        left_out(f"with {name}", [*WEIGHTS, name])
    print("Fitted on all:", {name: round(float(weight), 2) for name, weight in fitted(list(WEIGHTS), every).items()})
    show("caught", ours, least=0.4, form="{:.1%}")
    show("against the best single measure", ours - max(alone), least=0, form="{:+.1%}")


if __name__ == "__main__":
    main()
