"""One model in full."""

import numpy as np
import pytest
from pytest import approx
from scipy import stats

from pytest_reliability import FailureData, assess, fit, load
from pytest_reliability._settings.keys import HAZARD_NAMES
from pytest_reliability._statistics.demonstration.redundancy import compare
from pytest_reliability._statistics.models.hazards import HAZARDS
from pytest_reliability._statistics.models.hypergeometric import new_fault_chances
from pytest_reliability._statistics.models.two_rates import domain


@pytest.mark.parametrize(
    ("source", "model", "option", "value", "charts"),
    [
        ("sys1", "littlewood-verrall", "growth", "linear", ["Medians predicted", "cumulative u-plot", "R(x | t)"]),
        ("tohma", "hypergeometric", "error", "absolute", ["fitted to the cumulative", "in the next period"]),
        ("tohma", "testing-effort", "effort", "observed", ["The fitted curve", "expected to remain"]),
        ("tohma", "covariate", "hazard", "discrete_weibull_2", ["The fitted curve"]),
    ],
)
def test_an_option_reaches_its_model_from_a_flag_and_from_the_settings(
    cli, write, tmp_path, source, model, option, value, charts
):
    expected = fit(load(f"example:{source}"), model, **{option: value}).parameters
    assert expected != fit(load(f"example:{source}"), model).parameters
    by_flag = cli(
        "report", f"example:{source}", "--model", model, f"--{option}", value, "--json", "-", "--html", "r.html"
    )
    assert next(row for row in by_flag.json["models"] if row["name"] == model)["parameters"] == expected
    assert [title for title in charts if title not in (tmp_path / "r.html").read_text(encoding="utf-8")] == []
    if model != "covariate":  # which is fitted only where it is chosen
        write(f"{option} = '{value}'", "reliability.toml")
        assert expected in [
            row["parameters"] for row in cli("report", f"example:{source}", "--json", "-").json["models"]
        ]


def test_looking_further_ahead_leaves_the_one_step_predictions_alone():
    data = load("example:sys1").until(3000)
    near, far = (assess(data, model="littlewood-verrall", ahead=ahead).study.medians for ahead in (1, 5))
    assert len(near) == 3
    assert near == far


def test_the_settings_know_every_hazard():
    assert ["best", *HAZARDS] == HAZARD_NAMES


def test_the_testing_domain(cli):
    assert np.ravel(domain(np.array([20.0]), 100, 0.2, 0.01)) == approx([114.5797, 1.5121], abs=1e-4)
    assert "γ(t)" in cli("report", "example:tohma", "--model", "testing-domain", "--html", "-").out


def test_yamadas_published_figures(cli):
    said = cli("report", "example:yamada", "--model", "delayed-s", "--horizon", 1, "--json", "-").json
    model = next(row for row in said["models"] if row["name"] == "delayed-s")
    assert (round(model["total_faults"] - 142), round(model["reliability"], 2)) == (29, 0.08)


def test_growth_by_cramer_von_mises():
    data, statistics = load("example:sys1"), {}
    i = np.arange(1, 137)
    for growth, psi in (("linear", 84.43 + 54.635 * i), ("quadratic", 669.3 + 0.65795 * i**2)):
        terms = np.log1p(data.widths / psi)
        u = [1 - (terms[:n].sum() / terms[: n + 1].sum()) ** (n + 1) for n in range(1, 136)]
        statistics[growth] = fit(data, "littlewood-verrall", growth=growth).scores["cramer_von_mises"]
        assert statistics[growth] == approx(stats.cramervonmises(u, "uniform").statistic, rel=0.01)
    assert fit(data, "littlewood-verrall", growth="cramer-von-mises").scores["cramer_von_mises"] <= min(
        statistics.values()
    )


def test_littlewoods_prediction_further_on_agrees_with_a_simulation():
    random = np.random.default_rng(2)
    times = random.exponential(1 / random.gamma(1.2, 1 / 3, 400))
    data = FailureData.from_times(times[times < 20], 20)
    fifth, sixth = (fit(data, "littlewood", ahead=k) for k in (5, 6))
    total, alpha, beta = fifth.parameters.values()
    later = np.sort(random.exponential(1 / random.gamma(alpha, 1 / (beta + 20), (20_000, round(total) - data.faults))))
    assert fifth.scores["wait_median"] == approx(np.median(later[:, 4]), rel=0.04)
    assert sixth.reliability(0.5) == approx(np.mean(later[:, 5] - later[:, 4] > 0.5), abs=0.015)
    rows = assess(data.until(1), model="littlewood", ahead=7).study.ahead
    assert [row.failures for row in rows] == [1, 2, 5, 7, 10]


def test_the_next_period_is_hypergeometric():
    assert new_fault_chances(574, 481, 12) == approx(stats.hypergeom(574, 93, 12).pmf(range(13)))
    assert new_fault_chances(10, 2, 5) == approx(stats.hypergeom(10, 8, 5).pmf(range(6)))


def test_the_table_of_votes_for_chen_and_avizieniss_counts():
    cases = [failed for failed, inputs in enumerate((290, 71, 18, 5)) for _ in range(inputs)]
    results = {str(n): {name: at < failed for at, name in enumerate("abc")} for n, failed in enumerate(cases)}
    assert [(row.masked, row.lost) for row in compare(results, 0.9).votes] == [(290, 0), (71, 0), (0, 18), (0, 5)]
