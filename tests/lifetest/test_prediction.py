import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import integrate, stats

import lifetail as lt
from lifetail.datasets import torsion_bars
from lifetail.lifetest import linear_weights, order_moments, predict_failure, warranty_period
from reference.lawless import Lawless


@pytest.mark.parametrize("removed", [[0, 6], [0, 0, 0, 0, 0, 0, 6], [4, 0, 1, 6]])
@pytest.mark.parametrize("rank", [1, 2, 6])
def test_against_the_alternating_sums(removed, rank):
    x = np.sort(np.random.default_rng(0).weibull(30, len(removed)))
    data, reference = lt.LifeData.progressive(x, removed), Lawless(x, removed)
    bounds = predict_failure(data, len(x) + rank, level=0.9)
    assert_allclose([reference.failure_survival(rank, 6, t, True) for t in bounds], [0.95, 0.05], rtol=1e-9)
    period = warranty_period(data, 9, allowed_failures=rank - 1)
    assert 1 - reference.failure_survival(rank, 9, period, False) == pytest.approx(0.05, rel=1e-9)


@pytest.mark.parametrize(("r", "rank", "lot"), [(1, 500, 500), (400, 3, 10**9), (300, 300, 1000), (5, 2, 2)])
def test_a_known_shape_against_one_integral(r, rank, lot):
    data = lt.LifeData.type2(np.arange(1.0, r + 1), n=r + lot)
    exposure, order = data.count @ data.time, stats.beta(rank, lot - rank + 1)

    def failed_by(t):
        def integrand(u):
            return order.cdf(-np.expm1(-(t - r) / exposure * np.exp(u))) * stats.loggamma.pdf(u, r)

        points = stats.loggamma.ppf([1e-14, 1e-3, 0.05, 0.5, 0.95, 1 - 1e-14], r)
        return integrate.quad(integrand, points[0], points[-1], points=points[1:-1], epsrel=1e-10)[0]

    assert_allclose(
        [failed_by(t) for t in predict_failure(data, r + rank, shape=1)], [0.025, 0.975], rtol=1e-8
    )


def test_the_next_exponential_failure_in_closed_form():
    data = torsion_bars()
    expected = 13680 + data.count @ data.time / 3 * (0.05 ** (-1 / 7) - 1)
    assert predict_failure(data, 8, shape=1, side="upper") == pytest.approx((13680, expected), rel=1e-11)


def test_coverage_on_simulated_tests():
    lives = np.sort(np.random.default_rng(1).weibull(1.5, (1000, 8)))
    low, high = np.transpose([predict_failure(lt.LifeData.type2(x[:3], n=8), 4, level=0.6) for x in lives])
    misses = [np.mean(lives[:, 3] < low), np.mean(lives[:, 3] > high)]
    assert_allclose(misses, 0.2, atol=3 * np.sqrt(0.16 / 1000))


def test_example_2_18_with_its_degrees_of_freedom_corrected():
    data = lt.LifeData.type2([40, 62, 75, 90, 101, 120], n=12)
    spread = 1 / lt.fit(lt.Weibull, data, method="blue").params["shape"]
    gap = np.zeros(12)
    gap[[5, 11]] = -1, 1
    variance = gap @ order_moments(12)[1] @ gap
    assert variance == pytest.approx(0.18626 - 2 * 0.04106 + 0.15249, abs=2e-5)  # misadded there
    assert linear_weights(12, 6, kind="blue").cov[1, 1] == pytest.approx(0.17226, abs=1e-5)
    expected = 120 * np.exp(stats.f.ppf(0.9, 2 * 1.5704**2 / variance, 2 / 0.17226) * spread * 1.5704)
    assert predict_failure(data, 12, level=0.9, side="upper", method="f")[1] == pytest.approx(
        expected, rel=1e-4
    )


def test_example_2_19():
    assert np.log(warranty_period([1, np.e], 20, level=0.75)) == pytest.approx(-5.81, abs=0.005)
    # The source reads 2.52 for the F quantile from a table, and gets -5.48.
    ratio = stats.f.ppf(0.75, 2 * 3.4826**2 / (0.6595 - 0.0058 + 1.6449), 2 / 0.71186)
    expected = 0.91637 - 0.72135 * (0.09036 + ratio * 3.4826)
    assert np.log(warranty_period([1, np.e], 20, level=0.75, method="f")) == pytest.approx(expected, abs=1e-3)


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda data: predict_failure(data, 7), "still to come"),
        (lambda data: predict_failure(data, 11), "3 are still running"),
        (lambda data: predict_failure([1, 2, 3], 4), "0 are still running"),
        (lambda data: predict_failure(data, 8, method="f", shape=2), "known shape"),
        (lambda data: warranty_period(data, 0), "at least 1"),
        (lambda data: warranty_period(data, 5, allowed_failures=5), "limit is 4"),
        (lambda data: warranty_period(data, 5, allowed_failures=1, method="f"), "first failure"),
        (lambda data: warranty_period([0, 1, 2], 5), r"time\[0\]"),
        (lambda data: warranty_period([3], 5), "at least 2"),
        (lambda data: warranty_period([3, 3], 5), "one time"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(lt.LifetailError, match=cause):
        call(torsion_bars())
