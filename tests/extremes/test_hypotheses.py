import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import lifetail as lt
from lifetail._core.extremes.condition import drees, refitted_drees
from lifetail.extremes import condition_test, gumbel_test, tail_index
from lifetail.extremes.laio import laio_omega

HEAVY, BOUNDED = lt.GPD(1, 0.7, 0.7), lt.GPD(10, 1, -0.4)


def test_laio_statistic():
    x = lt.Gumbel(3, 2).rvs(60, rng=4)
    z = np.sort(stats.gumbel_r(*stats.gumbel_r.fit(x)).cdf(x))
    squared = -60 - np.mean((2 * np.arange(1, 61) - 1) * np.log(z * (1 - z[::-1])))
    result = gumbel_test(x, replicates=99, rng=0)
    assert result.anderson_darling == pytest.approx(squared, rel=1e-8)
    assert result.statistic == pytest.approx(0.116 * ((squared - 0.169) / 0.229) ** (1.141 / 0.851) + 0.0403)
    assert gumbel_test(-x, extreme="min", replicates=99).statistic == pytest.approx(
        result.statistic, rel=1e-9
    )


def test_omega_is_continuous_and_maps_stephens_critical_values():
    assert laio_omega(1.2 * 0.169 - 1e-12) == pytest.approx(laio_omega(1.2 * 0.169 + 1e-12), rel=1e-9)
    assert laio_omega(np.array([0.637, 0.757, 1.038])) == pytest.approx([0.347, 0.461, 0.743], rel=0.03)


def test_gumbel_test_holds_its_size_and_has_power():
    samples = lt.Gumbel(5, 2).rvs((200, 20), rng=5)
    pvalues = np.array([gumbel_test(x, replicates=39, rng=i).pvalue for i, x in enumerate(samples)])
    assert stats.binomtest(int(np.sum(pvalues <= 0.1)), 200, 0.1).pvalue > 0.01
    assert gumbel_test(lt.GEV(0, 1, 0.5).rvs(200, rng=1), replicates=199, rng=0).pvalue == 0.005


@pytest.mark.parametrize(("law", "k"), [(HEAVY, 12), (BOUNDED, 12), (BOUNDED, 140)])
def test_dietrich_statistic_agrees_with_quadrature(law, k):
    x = np.sort(law.rvs(300, rng=6))[::-1]
    excess = np.log(x[:k] / x[k])
    positive = excess.mean()
    negative = 1 - 0.5 / (1 - positive**2 / np.mean(excess**2))

    def integrand(t):
        return (
            excess[min(int(k * t), k - 1)] / positive - (1 - negative) * (t**-negative - 1) / negative
        ) * t

    expected = k * mp.quad(lambda t: integrand(t) ** 2, np.arange(k + 1) / k, maxdegree=3)
    result = condition_test(x, k=k, test="dietrich", replicates=1)
    assert result.statistic == pytest.approx(float(expected), rel=1e-10)


@pytest.mark.parametrize("k", [20, 140])
def test_drees_statistic_agrees_with_quadrature(k):
    x = np.sort(HEAVY.rvs(300, rng=6))[::-1]
    fitted = tail_index(x, k=k, method="gpd")
    steps = [0, *(1 + fitted.xi * (x[:k] - x[k]) / fitted.scale) ** (-1 / fitted.xi), 1]
    pieces = [mp.quad(lambda t, j=j: (j / k - t) ** 2 / t, steps[j : j + 2]) for j in range(k + 1)]
    result = condition_test(x, k=k, test="drees", replicates=1)
    assert result.statistic == pytest.approx(float(k * sum(pieces)), rel=1e-10)


@pytest.mark.parametrize(("law", "test"), [(HEAVY, "drees"), (BOUNDED, "dietrich")])
def test_condition_test_follows_the_rule_and_holds_its_size(law, test):
    samples = law.rvs((150, 200), rng=7)
    results = [condition_test(x, k=50, replicates=19, rng=i) for i, x in enumerate(samples)]
    assert all((r.test == "drees") == (r.gpd_xi > 0.05 and r.moment_xi > 0.05) for r in results)
    assert np.mean([r.test == test for r in results]) > 0.95
    assert stats.binomtest(sum(r.pvalue <= 0.1 for r in results), 150, 0.1).pvalue > 0.01


@pytest.mark.parametrize(("xi", "k"), [(0.1, 10), (-0.4, 30), (0, 200), (3, 30)])
def test_simulated_tails_are_fitted_as_the_observed_one_is(xi, k):
    rows = -np.sort(-lt.GPD(0, 1, xi).rvs((100, k), rng=2))
    fits = lt.fit_many(lt.GPD, rows, fixed={"loc": 0})
    general = list(map(drees, rows, fits.params["scale"], fits.params["xi"]))
    assert np.isclose(refitted_drees(rows, xi), general, rtol=1e-6, equal_nan=True).mean() >= 0.98


def test_a_tail_with_a_gap_is_rejected():
    x = lt.Mixture([lt.Uniform(1, 2), lt.Uniform(5, 6)], [0.97, 0.03]).rvs(2000, rng=8)
    assert condition_test(x, k=120, replicates=199, rng=0).pvalue == 0.005


@pytest.mark.parametrize("law", [HEAVY, BOUNDED])
def test_workers_change_nothing(law):
    x = law.rvs(2000, rng=9)
    one, two = (condition_test(x, k=500, replicates=999, rng=1, workers=w).to_dict() for w in (1, 2))
    assert one == two


def test_negative_values_are_shifted():
    assert "measured from" in condition_test(-BOUNDED.rvs(200, rng=1), replicates=9).notes[0]


def test_bad_input_is_named():
    with pytest.raises(lt.DataError, match="at least 5"):
        gumbel_test([1, 2, 3])
    with pytest.raises(lt.DataError, match="choose from"):
        condition_test(np.arange(50), test="laio")
    with pytest.raises(lt.DataError, match="over -1/2"):
        condition_test(lt.GPD(1, 1, -0.7).rvs(900, rng=1), k=800, test="drees")
