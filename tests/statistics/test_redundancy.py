from pytest import approx

from pytest_reliability import assess
from pytest_reliability._statistics.demonstration.redundancy import compare


def results(*groups):
    rows = [
        dict(zip("abc", (name in failing for name in "abc"), strict=True)) for failing, n in groups for _ in range(n)
    ]
    return {str(index): row for index, row in enumerate(rows)}


def test_knight_and_levesons_check_values():
    found = compare(results(("ab", 12), ("a", 8), ("b", 18), ("c", 50), ("", 912)), 0.9)
    assert [one.failure_rate for one in found.implementations] == [0.02, 0.03, 0.05]
    assert (found.together.observed, found.together.if_independent) == approx((12, 3.04))
    assert (found.z, found.p_value) == approx((5.1467, 7.78e-5), rel=1e-3)
    assert "more than chance" in found.sentence
    # The first is wrong and slips by; or is caught, and the second is wrong and slips by.
    assert found.recovery_block.observed == approx(0.02 * 0.1 + 0.012 * 0.9 * 0.1)
    assert found.recovery_block.if_independent == approx(0.002 + 0.0006 * 0.09 + 0.00003 * 0.81)


def test_chen_and_avizieniss_vote_loses_23():
    found = compare(results(("", 290), ("a", 71), ("bc", 18), ("abc", 5)), 1)
    assert [one.observed for one in found.inputs_by_failures] == [290, 71, 18, 5]
    assert (found.majority_vote.observed, found.recovery_block.observed) == approx((23 / 384, 5 / 384))


def test_a_parametrised_suite_under_xdist(suite):
    suite.write("reliability.toml", "implementations = 'version'")
    suite.tests("""
        @pytest.mark.parametrize("n", range(12))
        @pytest.mark.parametrize("version", ["thirds", "halves", "sound"])
        def test_it(version, n):
            assert n % {"thirds": 3, "halves": 2}.get(version, 99) or version == "sound"
    """)
    suite.record("-n", "2")
    found = assess(suite.data()).redundancy
    assert [(one.name, one.failures) for one in found.implementations] == [("thirds", 4), ("halves", 6), ("sound", 0)]
    assert (found.inputs, found.together.observed) == (12, 2)
