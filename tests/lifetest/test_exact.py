import numpy as np
import pytest
from numpy.testing import assert_allclose
from scipy import stats

import lifetail as lt
from lifetail.datasets import ball_bearings, torsion_bars
from reference.lawless import Lawless

EXACT = {"method": "exact", "level": 0.9}


def test_the_ball_bearings_and_the_torsion_bars():
    bearings, bars = lt.fit(lt.Weibull, ball_bearings()), lt.fit(lt.Weibull, torsion_bars())
    assert_allclose(bearings.interval("shape", **EXACT), (1.518439482, 2.590635113), rtol=1e-9)
    assert_allclose(bearings.interval("scale", **EXACT), (68.11695443, 98.52661215), rtol=1e-9)
    assert_allclose(bearings.quantile_interval(0.1, **EXACT), (16.94773452, 37.78670905), rtol=1e-9)
    assert_allclose(bars.interval("shape", **EXACT), (0.894840288, 3.076177247), rtol=1e-9)
    assert_allclose(bars.quantile_interval(0.1, **EXACT), (1153.956648, 6732.065333), rtol=1e-9)


@pytest.mark.parametrize(
    "removed", [[0, 0], [0, 0, 1e9], [1e12, 0, 0, 0], [3, 0, 2, 0, 0, 7], [0] * 101, [0] * 399 + [1e5]]
)
@pytest.mark.parametrize("tail", [2**-5, 2**-24])
def test_each_bound_leaves_its_tail_by_another_quadrature(removed, tail):
    at_risk = np.cumsum(np.add(removed, 1.0)[::-1])[::-1]
    x = np.cumsum(np.random.default_rng(0).exponential(size=len(removed)) / at_risk) ** 0.02
    fit, reference = lt.fit(lt.Weibull, lt.LifeData.progressive(x, removed)), Lawless(x, removed)
    options = {"method": "exact", "level": 1 - 2 * tail}
    found = [
        reference.shape_tail(bound, upper) for upper, bound in enumerate(fit.interval("shape", **options))
    ]
    for p in (0.5, 1e-30):
        bounds = enumerate(fit.quantile_interval(p, **options))
        found += [reference.life_tail(-np.log1p(-p), t, upper) for upper, t in bounds if 0 < t < np.inf]
    bounds = enumerate(fit.sf_interval(x[-1], **options))
    found += [reference.life_tail(-np.log(sf), x[-1], upper) for upper, sf in bounds if 0 < sf < 1 - 1e-6]
    assert_allclose(found, tail, rtol=1e-8)


def test_two_failures_in_closed_form():
    # shape log(t2 / t1) is the absolute value of a logistic variable.
    bounds = lt.fit(lt.Weibull, [1, np.e]).interval("shape", **EXACT)
    assert_allclose(bounds, 2 * np.arctanh([0.05, 0.95]), rtol=1e-11)


def test_one_sided_bounds_and_the_duality_of_life_and_reliability():
    fit = lt.fit(lt.Weibull, torsion_bars())
    low, high = fit.quantile_interval(0.1, **EXACT)
    assert fit.quantile_interval(0.1, method="exact", side="lower") == pytest.approx((low, np.inf))
    assert fit.quantile_interval(0.1, method="exact", side="upper") == pytest.approx((0, high))
    assert fit.sf_interval(low, method="exact", side="lower") == pytest.approx((0.9, 1))
    assert fit.sf_interval(high, method="exact", side="upper") == pytest.approx((0, 0.9))


def test_reliability_far_from_the_data():
    fit = lt.fit(lt.Weibull, ball_bearings())
    assert fit.sf_interval(0, **EXACT) == fit.sf_interval(1e-300, **EXACT) == (1, 1)
    assert fit.sf_interval(1e300, **EXACT) == (0, 0)
    low = fit.sf_interval(900, **EXACT)[0]
    assert 0 < low < 1e-150
    assert Lawless(fit.data.time, [0] * 23).life_tail(-np.log(low), 900, False) == pytest.approx(
        0.05, rel=1e-9
    )


@pytest.mark.parametrize(
    ("family", "fixed", "shape", "factor"),
    [(lt.Exponential, None, 1, 1), (lt.Rayleigh, None, 2, 0.5**0.5), (lt.Weibull, {"shape": 3}, 3, 1)],
)
@pytest.mark.parametrize("failures", [[4.0], [2.0, 3.0, 7.0]])
def test_a_known_shape_gives_the_chi_square_interval(family, fixed, shape, factor, failures):
    data = lt.LifeData.type2(failures, n=9)
    fit = lt.fit(family, data, fixed=fixed)
    scales = (2 * data.count @ data.time**shape / stats.chi2.isf([0.05, 0.95], 2 * len(failures))) ** (
        1 / shape
    )
    for method in ("exact", "pivot", "chi2"):
        assert_allclose(fit.interval("scale", method=method, level=0.9), factor * scales, rtol=1e-10)
    assert_allclose(fit.sf_interval(5, **EXACT), np.exp(-((5 / scales) ** shape)), rtol=1e-10)


def test_the_other_families_are_changes_of_variable():
    x = ball_bearings().time
    weibull = lt.fit(lt.Weibull, x)
    shape, scale = (np.array(weibull.interval(name, **EXACT)) for name in ("shape", "scale"))
    life, sf = np.array(weibull.quantile_interval(0.1, **EXACT)), np.array(weibull.sf_interval(50, **EXACT))
    for family, fixed, change, expected in [
        (lt.Weibull, None, lambda t: t * 1e-250, {"shape": shape, "scale": scale * 1e-250}),
        (lt.Weibull3, {"loc": -99}, lambda t: t - 99, {"shape": shape, "scale": scale}),
        (lt.Frechet, {"loc": 1}, lambda t: 1 + 1 / t, {"shape": shape, "scale": 1 / scale}),
        (lt.GumbelMin, None, np.log, {"scale": 1 / shape, "loc": np.log(scale)}),
        (lt.Gumbel, None, lambda t: -np.log(t), {"scale": 1 / shape, "loc": -np.log(scale)}),
    ]:
        fit, rising = lt.fit(family, change(x), fixed=fixed), change(2) > change(1)
        for name, bounds in expected.items():
            assert_allclose(fit.interval(name, **EXACT), np.sort(bounds), rtol=1e-10)
        assert_allclose(
            fit.quantile_interval(0.1 if rising else 0.9, **EXACT), np.sort(change(life)), rtol=1e-10
        )
        assert_allclose(fit.sf_interval(change(50), **EXACT), sf if rising else 1 - sf[::-1], rtol=1e-10)


def test_the_layout_of_the_rows_and_the_estimator_do_not_matter():
    counted = lt.LifeData([5, 2, 9, 9, 5, 30], failed=[1, 1, 1, 0, 0, 0], count=[2, 1, 1, 3, 1, 0])
    listed = lt.LifeData([9, 9, 9, 9, 5, 5, 5, 2], failed=[0, 0, 1, 0, 0, 1, 1, 1])
    fits = [
        lt.fit(lt.Weibull, data, method=method) for data in (counted, listed) for method in ("mle", "blie")
    ]
    bounds = [fit.quantile_interval(0.2, **EXACT) for fit in fits]
    assert_allclose(bounds, [bounds[0]] * 4, rtol=1e-11)
    assert_allclose(list(fits[1].params.values()), list(fits[3].params.values()), rtol=1e-13)


def test_many_failures_approach_the_large_sample_interval():
    x = (-np.log1p(-np.arange(0.5, 100) / 100)) ** 0.5
    fit = lt.fit(lt.Weibull, lt.LifeData(x, count=np.full(100, 10**5)))
    for name in ("shape", "scale"):
        assert_allclose(fit.interval(name, **EXACT), fit.interval(name, method="wald", level=0.9), rtol=1e-6)


def test_coverage_with_three_failures():
    lives = np.sort(np.random.default_rng(5).weibull(2, (1000, 10)))[:, :3]
    fits = (lt.fit(lt.Weibull, lt.LifeData.type2(row, n=10)) for row in lives)
    low, high = np.transpose([fit.interval("scale", method="exact", level=0.6) for fit in fits])
    assert_allclose([np.mean(low > 1), np.mean(high < 1)], 0.2, atol=3 * np.sqrt(0.16 / 1000))


@pytest.mark.parametrize(
    ("family", "data", "fixed", "cause"),
    [
        (lt.Weibull, lt.LifeData.type1([1, 2, 3], n=9, end=4), None, "type I"),
        (lt.Weibull, lt.LifeData([1, 2, 3, 4], failed=[1, 0, 1, 1]), None, "random"),
        (lt.Weibull, lt.LifeData.from_intervals([1, 2, 5], [1, 3, 5]), None, "interval censored"),
        (lt.Weibull, lt.LifeData([2, 3, 5], entry=[0, 1, 0]), None, "late"),
        (lt.Weibull3, lt.LifeData([2, 3, 5], entry=[0, 0, 0]), {"loc": -1}, "late"),
        (lt.Weibull, [1, 2, 3], {"scale": 2}, "fixed"),
        (lt.Weibull3, ball_bearings(), None, "loc"),
        (lt.Gumbel, lt.LifeData.type2([1, 2, 3], n=5), None, "complete"),
        (lt.LogNormal, [1, 2, 3], None, "not LogNormal"),
    ],
)
def test_refusals_name_the_alternatives(family, data, fixed, cause):
    with pytest.raises(lt.DataError, match=f"{cause}.*profile.*bootstrap"):
        lt.fit(family, data, fixed=fixed).quantile_interval(0.1, method="exact")


def test_the_limit_of_the_level():
    with pytest.raises(lt.DataError, match="1e-13"):
        lt.fit(lt.Weibull, [1, 2, 3]).interval("scale", method="exact", level=1 - 1e-15)
