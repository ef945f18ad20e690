import math
import pickle

import numpy as np
import pytest
from scipy import stats

import lifetail as lt
from reference import systems as exact

PART, EXACT_PART = lt.Weibull(2, 100), exact.weibull(2, 100)
SHAPES_AND_SCALES = [(0.7, 300), (1, 120), (1.5, 90), (2, 100), (3.5, 60), (2, 100), (5, 200)]
LOG_TAILS = [-1e4, -690, -100, -20, -17, -3, -0.7]


def assert_agrees(system, oracle, xs):
    """To 1e-12, plus what a few roundings of x would change."""
    ours = np.array([system.logcdf(xs), system.logsf(xs), system.logpdf(xs), system.loghazard(xs)]).T
    for x, found in zip(xs, ours, strict=True):
        true, nearby = np.array(exact.logs(oracle, x)), np.array(exact.logs(oracle, np.nextafter(x, np.inf)))
        unit = np.array([*np.minimum(1, np.abs(true[:2])), 1, 1])
        allowed = 1e-12 * unit + 2e-15 * np.abs(true) + 30 * np.abs(nearby - true) + 1e-320
        assert np.all(np.abs(found - true) <= allowed), (x, found, true)


def both_tails(system):
    xs = np.concatenate([system.inverse_logcdf(LOG_TAILS), system.inverse_logsf(LOG_TAILS)])
    return xs[xs > 1e-300]


@pytest.mark.parametrize(
    ("k", "n"),
    [
        *[(1, 1), (1, 2), (2, 2), (2, 3), (7, 30), (99, 199), (100, 199), (500, 1000), (100, 10**6)],
        *[(1, 10**6), (10**6, 10**6), (1, 10**18), (10**18, 10**18), (3, 10**18), (10**18 - 150, 10**18)],
        *[(99, 10**18), (10**18 - 98, 10**18), (400_000, 10**6), (5 * 10**17, 10**18)],
    ],
)
def test_copies_agree_with_mpmath_in_both_tails(k, n):
    system = lt.k_out_of_n(PART, k=k, n=n)
    xs = both_tails(system)
    assert_agrees(system, exact.copies(EXACT_PART, k, n), xs if min(k, n - k) < 3000 else xs[1::3])


@pytest.mark.parametrize("k", range(1, 8))
def test_different_parts_agree_with_mpmath_in_both_tails(k):
    system = lt.k_out_of_n([lt.Weibull(*pair) for pair in SHAPES_AND_SCALES], k=k)
    oracle = exact.different([exact.weibull(*pair) for pair in SHAPES_AND_SCALES], k)
    assert_agrees(system, oracle, np.array([*both_tails(system), 1e-200, 1e7, 1e20]))


def test_nested_system_agrees_with_mpmath():
    a, b = lt.Weibull(0.8, 50), lt.Weibull(3, 20)
    exact_a, exact_b = exact.weibull(0.8, 50), exact.weibull(3, 20)
    vote = lt.k_out_of_n([a, lt.parallel(b, n=4), lt.k_out_of_n(PART, k=2, n=5)], k=2)
    system = lt.series(lt.parallel([lt.series([a, b, b]), vote]), n=10**12)
    exact_vote = exact.different([exact_a, exact.copies(exact_b, 1, 4), exact.copies(EXACT_PART, 2, 5)], 2)
    inner = exact.different([exact.different([exact_a, exact_b, exact_b], 3), exact_vote], 1)
    assert_agrees(system, exact.copies(inner, 10**12, 10**12), np.array([*both_tails(system), 30, 1e4]))


@pytest.mark.parametrize("k", [1, 2, 700, 1999, 2000])
def test_many_different_parts_agree_with_the_binomial(k):
    spellings = [lt.Weibull(2, 100), lt.Weibull3(2, 100, 0)]
    listed, copies = lt.k_out_of_n(spellings * 1000, k=k), lt.k_out_of_n(PART, k=k, n=2000)
    xs = both_tails(copies)
    for name in ("logcdf", "logsf", "logpdf", "loghazard"):
        np.testing.assert_allclose(
            getattr(listed, name)(xs), getattr(copies, name)(xs), rtol=1e-12, atol=1e-12
        )


@pytest.mark.parametrize("k", [1, 2, 3])
def test_parts_that_start_late_or_end_early(k):
    parts = [lt.Uniform(0, 4), lt.Uniform(1, 5), lt.Uniform(2, 3)]
    xs = np.array([-1, 0.5, 1.5, 2.5, 3.5, 4.5, 6])
    values = [[(part.cdf(x), part.sf(x), part.pdf(x)) for part in parts] for x in xs]
    sf = [float(sum(exact.working_counts(row)[k:])) for row in values]
    pdf = [float(np.dot([v[2] for v in row], exact.birnbaum(row, k))) for row in values]
    system = lt.k_out_of_n(parts, k=k)
    assert system.support() == [(2, 5), (1, 4), (0, 3)][k - 1]
    np.testing.assert_allclose(system.sf(xs), sf, rtol=1e-14)
    np.testing.assert_allclose(system.pdf(xs), pdf, rtol=1e-14)


SYSTEMS = [
    lt.series(PART, n=10**18),
    lt.parallel(PART, n=10**18),
    lt.k_out_of_n(lt.Normal(0, 1), k=40, n=1000),
    lt.k_out_of_n(lt.Uniform(0, 1), k=2, n=3),
    lt.series([PART, lt.Exponential(300), lt.Gumbel(50, 10)]),
    lt.parallel([PART, lt.Exponential(30), lt.Uniform(0, 50)]),
    lt.parallel([lt.Uniform(0, 1), lt.Uniform(0, 2)]),
    lt.k_out_of_n([PART, lt.Exponential(300), lt.LogNormal(4, 1), lt.series(PART, n=9)], k=2),
    lt.parallel(lt.series([PART, lt.Exponential(300)]), n=1000),
]


@pytest.mark.parametrize("system", SYSTEMS, ids=repr)
class TestEverySystem:
    def test_quantiles_invert_the_tails(self, system):
        p = np.array([1e-4, 0.01, 0.5, 0.9])
        np.testing.assert_allclose(system.cdf(system.ppf(p)), p, rtol=1e-11)
        np.testing.assert_allclose(system.sf(system.isf(p)), p, rtol=1e-11)
        assert tuple(system.ppf([0, 1])) == system.support()
        assert np.isnan(system.ppf([-0.1, 1.1, np.nan])).all()

    def test_limits_and_nan(self, system):
        xs = [-np.inf, np.inf, np.nan]
        np.testing.assert_array_equal(system.cdf(xs), [0, 1, np.nan])
        np.testing.assert_array_equal(system.sf(xs), [1, 0, np.nan])
        np.testing.assert_array_equal(system.pdf(xs), [0, 0, np.nan])
        hazard = system.hazard([-np.inf, np.nan, 0.0, 1e300, system.support()[1]])
        assert hazard[0] == 0
        assert np.isnan(hazard[1])
        assert np.all(hazard[2:] >= 0)

    def test_draws_follow_the_law(self, system):
        draws = system.rvs(2000, rng=1)
        assert stats.kstest(draws, system.cdf).pvalue > 0.001
        assert abs(draws.mean() - system.mean()) < 4 * system.std() / math.sqrt(2000)

    def test_survives_pickling(self, system):
        copy = pickle.loads(pickle.dumps(system))
        assert copy == system
        assert hash(copy) == hash(system)
        assert copy.median() == system.median()


def test_quantiles_in_the_far_tails_of_huge_systems():
    assert lt.series(PART, n=10**18).ppf(1e-300) == pytest.approx(1e-157, rel=1e-13, abs=0)
    assert lt.parallel(PART, n=10**18).isf(1e-300) == pytest.approx(
        100 * (318 * math.log(10)) ** 0.5, rel=1e-14
    )
    for k, n in [(2, 3), (150, 400), (5, 10**18), (10**18 - 1, 10**18)]:
        system = lt.k_out_of_n(lt.Gumbel(0, 1), k=k, n=n)
        np.testing.assert_allclose(system.logcdf(system.inverse_logcdf(LOG_TAILS)), LOG_TAILS, rtol=1e-11)
        np.testing.assert_allclose(system.logsf(system.inverse_logsf(LOG_TAILS)), LOG_TAILS, rtol=1e-11)


def test_moments_of_exponential_order_statistics():
    law = lt.systems.order_statistic(lt.Exponential(1), 4, 10)
    assert law.mean() == pytest.approx(sum(1 / j for j in range(7, 11)), rel=1e-10)
    assert law.var() == pytest.approx(sum(1 / j**2 for j in range(7, 11)), rel=1e-10)
    largest = lt.parallel(lt.Exponential(1), n=1e18)
    assert largest.mean() == pytest.approx(math.log(1e18) + np.euler_gamma, rel=1e-10)


def test_moments_exist_when_enough_heavy_tails_must_meet():
    pareto = lt.GPD(0, 1, 1)
    assert lt.parallel(pareto, n=3).mean() == math.inf
    assert lt.series(pareto, n=3).mean() == pytest.approx(0.5, rel=1e-10)
    assert lt.series([pareto, lt.GPD(0, 2, 1)]).var() == math.inf


def test_a_system_can_be_the_strength():
    strength = lt.k_out_of_n(lt.Exponential(1), k=2, n=3)
    result = lt.stress_strength(stress=lt.Exponential(1), strength=strength)
    assert result.reliability == pytest.approx(0.5, rel=1e-10)


def test_density_at_the_start_of_life():
    parts = [lt.Exponential(2), lt.Exponential(4)]
    assert lt.series(parts).pdf(0.0) == pytest.approx(0.75, rel=1e-15)
    assert lt.parallel(parts).pdf(0.0) == 0
    assert lt.parallel([lt.Uniform(-1, 1), parts[0]]).pdf(0.0) == pytest.approx(0.25, rel=1e-15)


def test_the_deepest_nesting_is_cheap_and_deeper_is_refused():
    system, sf = PART, PART.sf(50.0)
    for level in range(32):
        system = (lt.series if level % 2 else lt.parallel)([system, PART])
        sf = sf * PART.sf(50.0) if level % 2 else 1 - (1 - sf) * PART.cdf(50.0)
    assert system.sf(50.0) == pytest.approx(sf, rel=1e-13)
    assert system.hazard(50.0) == pytest.approx(system.pdf(50.0) / sf, rel=1e-13)
    with pytest.raises(lt.DataError, match="33 levels deep; the limit is 32"):
        lt.series(system, n=2)


def test_a_tree_that_doubles_at_each_level_is_refused():
    system = PART
    for _ in range(19):
        system = lt.series([system, system])
    with pytest.raises(lt.DataError, match="1,048,576 parts"):
        lt.series([system, system])


@pytest.mark.parametrize(
    ("build", "message"),
    [
        (lambda: lt.series(PART), "n is missing"),
        (lambda: lt.series([]), "empty"),
        (lambda: lt.series(PART, n=0), "at least 1"),
        (lambda: lt.series(PART, n=2.5), "whole number"),
        (lambda: lt.series(PART, n=1e19), "limit"),
        (lambda: lt.series(lt.Weibull, n=2), "the class Weibull"),
        (lambda: lt.parallel([PART, 3]), r"parts\[1\] is of type int"),
        (lambda: lt.parallel([PART, PART], n=3), "2 parts are listed"),
        (lambda: lt.k_out_of_n(PART, k=4, n=3), "only 3 parts"),
        (lambda: lt.k_out_of_n(PART, k=0, n=3), "at least 1"),
        (lambda: lt.systems.order_statistic(PART, 4, 3), "only 3 draws"),
    ],
)
def test_bad_structures_are_named(build, message):
    with pytest.raises(lt.DataError, match=message):
        build()
