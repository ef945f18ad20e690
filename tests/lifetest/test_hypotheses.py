import numpy as np
import pytest
from scipy import stats

import lifetail as lt
from lifetail import lifetest
from lifetail.datasets import ball_bearings, grinding_wheels, torsion_bars
from reference.lawless import Lawless


def censored(rng, n, r, shape=2.0, scale=1.0, loc=0.0):
    return lt.LifeData.type2(loc + scale * np.sort(rng.weibull(shape, n))[:r], n=n)


@pytest.mark.parametrize(
    ("name", "options"),
    [
        ("shape", {"method": "exact"}),
        ("scale", {"method": "exact"}),
        ("shape", {"method": "chi2"}),
        ("shape", {"method": "pivot", "rng": 0, "replicates": 39_999}),
        ("scale", {"method": "pivot", "rng": 0, "replicates": 39_999, "estimator": "blie"}),
    ],
)
def test_a_test_rejects_what_the_interval_leaves_out(name, options):
    test, tolerance = getattr(lifetest, f"{name}_test"), 1e-3 if "rng" in options else 1e-9
    low, high = lt.fit(lt.Weibull, torsion_bars()).interval(name, level=0.9, **options)
    for null, alternative, pvalue in ((low, "greater", 0.05), (low, "less", 0.95), (high, "two-sided", 0.1)):
        result = test(torsion_bars(), null, alternative=alternative, **options)
        assert result.pvalue == pytest.approx(pvalue, rel=tolerance)


def test_example_3_2_and_p_values_far_in_the_tails():
    data = ball_bearings()
    reference, result = Lawless(data.time, [0] * 23), lifetest.shape_test(data, 1, alternative="greater")
    assert result.statistic == pytest.approx(2.102058875)
    assert result.pvalue == pytest.approx(reference.shape_tail(1, False), rel=1e-9)
    far_shape, far_scale = lifetest.shape_test(data, 5), lifetest.scale_test(data, 10)
    assert far_shape.pvalue == pytest.approx(2 * reference.shape_tail(5, True), rel=1e-8, abs=0)
    assert far_scale.pvalue == pytest.approx(2 * reference.life_tail(1, 10, False), rel=1e-8, abs=0)
    assert lifetest.shape_test([1, np.e], 1e-200).pvalue == pytest.approx(1e-200, rel=1e-9, abs=0)
    assert lifetest.shape_test([1, np.e], 600).pvalue == pytest.approx(4 * np.exp(-600), rel=1e-9, abs=0)
    assert lifetest.shape_test(data, 1e300).pvalue == lifetest.shape_test(data, 1e-300).pvalue == 0


def test_the_scale_with_a_known_shape():
    data = torsion_bars()
    pvalue = lifetest.scale_test(data, 1000, shape=1, alternative="greater").pvalue
    assert pvalue == pytest.approx(stats.chi2.sf(2 * data.count @ data.time / 1000, 14), rel=1e-11, abs=0)


def test_example_3_3():
    wheels = lifetest.mann_scheuer_fertig_test(grinding_wheels(), rng=0)
    assert wheels.statistic == pytest.approx(2.848957 / 3.674627, rel=1e-5)
    assert 0.01 < wheels.pvalue < 0.05
    # The source misreads one gap, 0.292301, as 0.392301, and gets 0.63.
    shifted = lifetest.mann_scheuer_fertig_test(grinding_wheels().time - 19_600, method="beta")
    assert shifted.statistic == pytest.approx((4.8277 - 0.1 / 0.349907) / (7.7111 - 0.1 / 0.349907), abs=1e-4)
    assert shifted.pvalue == pytest.approx(stats.beta.sf(shifted.statistic, 3, 4))


def test_table_3_3_of_critical_values():
    gaps = np.diff(lifetest.order_moments(8)[0])
    for pvalue, critical in ((0.25, 0.55), (0.1, 0.65), (0.05, 0.71), (0.01, 0.81)):
        leaps = np.r_[0, gaps * np.repeat([(1 - critical) / 4, critical / 3], [4, 3])]
        result = lifetest.mann_scheuer_fertig_test(np.exp(np.cumsum(leaps)), rng=0)
        assert result.statistic == pytest.approx(critical)
        assert result.pvalue == pytest.approx(pvalue, abs=0.03 * pvalue**0.5)


@pytest.mark.parametrize(
    ("test", "draw"),
    [
        (lifetest.equal_shapes_test, lambda rng: (censored(rng, 9, 3), censored(rng, 6, 6, scale=9))),
        (lifetest.equal_scales_test, lambda rng: (censored(rng, 30, 4), censored(rng, 6, 6))),
        (lifetest.mann_scheuer_fertig_test, lambda rng: (censored(rng, 12, 7),)),
        (lifetest.threshold_test, lambda rng: (censored(rng, 12, 9),)),
        (lifetest.van_montfort_test, lambda rng: (rng.gumbel(5, 3, 12),)),
    ],
)
def test_p_values_are_uniform_under_the_null(test, draw):
    rng = np.random.default_rng(7)
    pvalues = [test(*draw(rng), replicates=199, rng=rng).pvalue for _ in range(400)]
    assert stats.kstest(pvalues, "uniform").pvalue > 0.01


def test_each_test_sees_its_alternative_on_the_right_side():
    rng, options = np.random.default_rng(8), {"rng": 0, "replicates": 1999}
    base, shifted = censored(rng, 60, 50), censored(rng, 60, 50, shape=1, loc=1)
    greater = {"alternative": "greater", **options}
    for result in [
        lifetest.equal_shapes_test(censored(rng, 40, 40, shape=5), base, **greater),
        lifetest.equal_scales_test(censored(rng, 40, 30, scale=2), base, estimator="blie", **greater),
        lifetest.mann_scheuer_fertig_test(rng.lognormal(size=150), **options),
        lifetest.threshold_test(shifted, **options),
        lifetest.van_montfort_test(lt.Frechet(2, 1, 0).rvs(80, rng=rng), **options),
        lifetest.van_montfort_test(
            lt.ReversedWeibull(2, 1, 0).rvs(200, rng=rng), alternative="less", **options
        ),
        lifetest.van_montfort_test(shifted, family=lt.GumbelMin, **options),
    ]:
        assert result.pvalue < 0.01, result


def test_van_montforts_statistic_from_its_definition():
    x = np.sort(np.random.default_rng(9).gumbel(size=15))
    leaps = np.diff(x) / np.diff(lifetest.order_moments(15)[0])[::-1]
    places = -np.log(-np.log((np.arange(1, 15) + 0.5) / 16))
    expected = np.arctanh(np.corrcoef(leaps, places)[0, 1])
    assert lifetest.van_montfort_test(x, replicates=9).statistic == pytest.approx(expected, rel=1e-12)


@pytest.mark.parametrize("options", [{"method": "beta"}, {"rng": 0, "replicates": 9999}])
def test_the_threshold_bound_is_where_the_test_starts_to_accept(options):
    x = grinding_wheels().time
    bound = lifetest.threshold_bound(x, level=0.8, **options)
    assert 0 < bound < x[0]
    assert lifetest.threshold_test(x - bound, **options).pvalue == pytest.approx(0.2, abs=1.1e-4)
    assert lifetest.threshold_bound(x - 1e5, level=0.8, lowest=-np.inf, **options) == pytest.approx(
        bound - 1e5
    )
    assert lifetest.threshold_bound(x, level=0.999, **options) == 0
    assert lifetest.threshold_bound(x, level=0.999, lowest=-np.inf, **options) == -np.inf


def test_the_threshold_bound_covers():
    rng = np.random.default_rng(10)
    samples = [censored(rng, 15, 10, shape=0.8, loc=5) for _ in range(400)]
    bounds = np.array([lifetest.threshold_bound(x, level=0.8, replicates=99, rng=rng) for x in samples])
    assert np.mean(bounds <= 5) == pytest.approx(0.8, abs=0.06)


def test_ties_are_noted():
    assert "gaps are 0" in lifetest.threshold_test(ball_bearings(), method="beta").notes[0]


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: lifetest.shape_test([1, 2], 0), "positive"),
        (lambda: lifetest.shape_test([1, 2], 1, alternative="more"), "choose from"),
        (lambda: lifetest.shape_test([1, 2], 1, estimator="blue"), "every estimator"),
        (lambda: lifetest.mann_scheuer_fertig_test([1, 2]), "at least 3"),
        (lambda: lifetest.van_montfort_test([1, 2, 3]), "at least 4"),
        (lambda: lifetest.van_montfort_test([1, 2, 3, 4], family=lt.Normal), "gof"),
        (lambda: lifetest.threshold_test([1, 2, 3, 4], split=3), "limit is 2"),
        (lambda: lifetest.threshold_bound([-1, 2, 3]), "below the first failure"),
        (lambda: lifetest.threshold_bound([2, 2, 3, 4]), "tied"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(lt.DataError, match=cause):
        call()
