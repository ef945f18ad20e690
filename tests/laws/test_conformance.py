"""What every law must do."""

import copy
import math
import pickle

import mpmath as mp
import numpy as np
import pytest

import lifetail as lt
from reference.law_cases import EXTREME, ORDINARY
from reference.laws import oracle

pytestmark = pytest.mark.parametrize("law", ORDINARY + EXTREME, ids=repr)

LOG_P = -np.array([1e4, 685.0, 400.0, 90.0, 36.5, 11.0, 2.0, 0.7])
OF_X = ["pdf", "logpdf", "cdf", "logcdf", "sf", "logsf", "hazard", "loghazard", "cumhazard"]


def inner_points(law):
    x = np.unique([law.inverse_logcdf(LOG_P), law.inverse_logsf(LOG_P)])
    low, high = law.support()
    return x[(x > low) & (x < high) & (np.abs(x) < 1e308)].tolist()


def sensitivity(law, function, x):
    """How far the value moves with the last digit of x. Only the gamma and lognormal laws need it."""
    if not isinstance(law, lt.LogNormal | lt.Gamma):
        return 0
    return abs(function(mp.mpf(x) * (1 + mp.mpf(2) ** -52)) - function(x))


@mp.workdps(50)
def test_values_match_mpmath_in_both_tails(law):
    exact = oracle(law)
    points = inner_points(law)
    assert len(points) >= 2
    for x in points:
        for name in ("pdf", "cdf", "sf", "hazard", "logpdf", "logcdf", "logsf"):
            want, got = getattr(exact, name)(x), getattr(law, name)(x)
            floor = 1e-13 if name == "logpdf" else 1e-312
            if abs(want) < 1e308 and not abs(got - want) <= 1e-12 * abs(want) + floor:
                assert abs(got - want) <= 1e-12 * abs(want) + sensitivity(law, getattr(exact, name), x), (
                    name,
                    x,
                )


@mp.workdps(50)
@pytest.mark.parametrize(("inverse", "tail"), [("inverse_logcdf", "logcdf"), ("inverse_logsf", "logsf")])
def test_inverses_bracket_the_true_quantile(law, inverse, tail):
    exact = getattr(oracle(law), tail)
    for log_p in [*LOG_P, -0.6, -1e-3, -1e-20, -1e-250]:
        x = getattr(law, inverse)(log_p)
        if math.isinf(x):
            ends = [exact(math.copysign(1.79e308, x)), exact(x)]
        else:
            # An exponent of several hundred is rounded, which allows x an error of 1e-13.
            step = abs(x) * (2e-13 if not 1e-20 < abs(x) < 1e20 else 1e-14) + 1e-323
            step += 5e-16 * abs(law.params["loc"]) if isinstance(law, lt.Weibull3) else 0
            ends = [exact(mp.mpf(x) - step), exact(mp.mpf(x) + step)]
        assert min(ends) <= log_p * (1 - 2e-13), (log_p, x)
        assert max(ends) >= log_p * (1 + 2e-13), (log_p, x)


def test_plain_and_logarithmic_forms_agree(law):
    p = np.array([1e-200, 1e-5, 0.3, 0.6, 0.99])
    np.testing.assert_allclose(law.ppf(p), law.inverse_logcdf(np.log(p)), rtol=1e-12)
    np.testing.assert_allclose(law.isf(p), law.inverse_logsf(np.log(p)), rtol=1e-12)
    x = inner_points(law)
    np.testing.assert_array_equal(law.cumhazard(x), -law.logsf(x))
    assert law.median() == law.ppf(0.5)


def test_limits_at_and_beyond_the_ends(law):
    low, high = law.support()
    with mp.workdps(40):
        assert (low, high) == pytest.approx([float(end) for end in oracle(law).support()], rel=1e-15)
    below, above = [-np.inf, low - abs(low) - 1, low], [high, high + abs(high) + 1, np.inf]
    assert law.cdf(below + above).tolist() == [0, 0, 0, 1, 1, 1]
    assert law.sf(below + above).tolist() == [1, 1, 1, 0, 0, 0]
    assert law.logcdf(below + above).tolist() == [-np.inf] * 3 + [0] * 3
    assert law.logsf(below + above).tolist() == [0] * 3 + [-np.inf] * 3
    assert law.pdf(below[:2] + above[1:]).tolist() == [0] * 4
    assert law.hazard(below[:2]).tolist() == [0] * 2
    assert law.ppf([0, 1]).tolist() == law.isf([1, 0]).tolist() == [low, high]
    if high < np.inf:
        assert law.hazard(above[1:]).tolist() == [np.inf] * 2


def test_nan_comes_from_nan_and_from_nothing_else(law):
    sizes = [0.0, 5e-324, 1e-300, 1e-30, 1.0, 1e30, 1e300, 1.79e308, np.inf]
    x = np.sort([*sizes, *np.negative(sizes), *law.support(), *np.nextafter(law.support(), law.median())])
    for name in OF_X:
        assert not np.isnan(getattr(law, name)(x)).any(), name
        assert math.isnan(getattr(law, name)(math.nan)), name
    assert (law.cdf(x[1:]) >= law.cdf(x[:-1]) * (1 - 1e-15)).all()
    for inverse in (law.inverse_logcdf, law.inverse_logsf):
        assert not np.isnan(inverse(np.negative(sizes))).any()
        assert np.isnan(inverse([np.nan, 1e-9, np.inf])).all()
    for inverse in (law.ppf, law.isf):
        assert np.isnan(inverse([np.nan, -0.1, 1.1, np.inf, -np.inf])).all()


def test_an_array_gives_what_its_elements_give(law):
    p = np.linspace(0.001, 0.999, 300).reshape(3, 100)
    x = law.ppf(p)
    assert x[2, 77] == law.ppf(p[2, 77])
    for name in OF_X:
        values = getattr(law, name)(x[:, ::-1])
        assert values.shape == (3, 100)
        assert [getattr(law, name)(x[row, 99]) for row in range(3)] == values[:, 0].tolist()


def test_draws_follow_the_law(law):
    draws = law.rvs(4000, rng=7)
    p = np.array([0.05, 0.25, 0.5, 0.75, 0.95])
    x = law.ppf(p)
    representable = np.abs(law.cdf(x) - p) < 1e-6
    shares = (draws[:, None] <= x).mean(axis=0)
    assert (np.abs(shares - p) < 4 * np.sqrt(p * (1 - p) / 4000))[representable].all()
    np.testing.assert_array_equal(draws, law.rvs(4000, rng=np.random.default_rng(7)))
    assert type(law.rvs(rng=1)) is float
    assert law.rvs((2, 0, 3), rng=1).shape == (2, 0, 3)


def test_a_law_is_a_value(law):
    for twin in (pickle.loads(pickle.dumps(law)), copy.deepcopy(law), type(law)(**law._arguments())):
        assert twin == law
        assert hash(twin) == hash(law)
    assert law != lt.Weibull(9.0, 9.0)
    with pytest.raises(AttributeError, match="immutable"):
        law.scale = 1.0
    assert law.to_dict()["family"] == type(law).__name__


def test_scipy_round_trip(law):
    frozen = law.to_scipy()
    x = law.ppf([0.4, 0.6])
    np.testing.assert_allclose(lt.from_scipy(frozen).cdf(x), law.cdf(x), rtol=1e-12)
    if law in ORDINARY:
        np.testing.assert_allclose(frozen.cdf(x), [0.4, 0.6], rtol=1e-9)
        np.testing.assert_allclose(frozen.pdf(x), law.pdf(x), rtol=1e-9)
