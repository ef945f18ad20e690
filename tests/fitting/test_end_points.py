"""The highest interior maximum, against a dense independent scan."""

import os

import numpy as np
import pytest
from scipy import stats

import lifetail as lt
from reference.weibull_fit import end_point_profile, highest_interior

CASES = int(os.environ.get("LIFETAIL_SCAN_CASES", 40))
HALF_LINE = np.concatenate([np.geomspace(2e-3, 0.05, 20, endpoint=False), np.arange(0.05, 25, 0.05)])


def assert_is_highest(family, data, scanned):
    try:
        loglik = lt.fit(family, data).loglik
    except lt.NoMaximumError:
        assert scanned is None
    else:
        # Between the scan's nodes the true peak is a little higher; a very shallow one escapes the scan.
        assert scanned is None or scanned - 1e-9 <= loglik < scanned + 1e-4 * data.n
        return scanned is not None
    return False


def test_weibull3():
    rng, found = np.random.default_rng(3), 0
    for _ in range(CASES):
        n = rng.integers(5, 40)
        x = 50 + rng.weibull(rng.uniform(0.9, 4), n) + rng.choice([0, 2]) * (rng.uniform(size=n) < 0.4)
        failed = (rng.uniform(size=n) < rng.choice([0.6, 1])) | (x <= np.sort(x)[2])
        scanned = highest_interior(end_point_profile(x, failed, HALF_LINE))
        found += assert_is_highest(lt.Weibull3, lt.LifeData(x, failed), scanned)
    assert 0.2 * CASES < found < CASES


def test_gev():
    rng, found = np.random.default_rng(4), 0
    for _ in range(CASES):
        n = rng.integers(5, 40)
        x = stats.genextreme.rvs(rng.uniform(-1.5, 1), size=n, random_state=rng)
        x = (x + rng.choice([0, 6]) * (rng.uniform(size=n) < 0.4)) * 10 ** rng.uniform(-6, 6)
        profile = end_point_profile(-x, np.full(n, True), np.concatenate([-HALF_LINE[::-1], HALF_LINE]))
        found += assert_is_highest(lt.GEV, lt.LifeData(x), highest_interior(profile))
    assert 0.2 * CASES < found < CASES


@pytest.mark.parametrize("xi", [-0.9, -0.4, 0.0, 0.3, 3.0])
@pytest.mark.parametrize("family", [lt.GEV, lt.GEVMin])
def test_thinning_changes_nothing(family, xi):
    """Two copies of a sample cross the size at which the scan thins it."""
    x = family(0, 1, xi).rvs(1000, rng=5)
    end = np.quantile(x, 0.9) if family is lt.GEVMin else np.inf
    time, failed = np.minimum(x, end), x < end
    small, large = (lt.fit(family, lt.LifeData(np.tile(time, k), np.tile(failed, k))) for k in (1, 2))
    assert large.params == pytest.approx(small.params, rel=1e-8)


def test_gev_is_smooth_through_xi_zero():
    x = stats.gumbel_r.ppf((np.arange(60) + 0.5) / 60)
    from scipy.optimize import brentq

    def xi(bend):
        return lt.fit(lt.GEV, x + bend * x**2).params["xi"]

    flat = x + brentq(xi, -0.02, 0.02, xtol=1e-14) * x**2
    gev, gumbel = lt.fit(lt.GEV, flat), lt.fit(lt.Gumbel, flat)
    assert gev.loglik == pytest.approx(gumbel.loglik, rel=1e-13)
    assert gev.params["scale"] == pytest.approx(gumbel.params["scale"], rel=1e-10)


@pytest.mark.parametrize("law", [lt.GEV(0, 1, -1.5), lt.Weibull3(0.5, 2, 10), lt.GPD(0, 1, -1.4)], ids=repr)
def test_spacings_work_where_the_likelihood_has_no_maximum(law):
    x = law.rvs(400, rng=1)
    with pytest.raises(lt.NoMaximumError, match='method="mps"'):
        lt.fit(type(law), x)
    fit = lt.fit(type(law), x, method="mps")
    assert fit.params == pytest.approx(law.params, abs=0.25)
    assert any("do not hold" in note for note in fit.notes)


def test_spacings_handle_ties():
    x = np.round(lt.Weibull3(1.5, 10, 5).rvs(300, rng=2), 1)
    fit = lt.fit(lt.Weibull3, x, method="mps")
    assert fit.params == pytest.approx({"shape": 1.5, "scale": 10, "loc": 5}, rel=0.12)
    assert any("tied" in note for note in fit.notes)


def test_two_inspections_cannot_fix_three_parameters():
    data = lt.LifeData.from_intervals([-np.inf, 1, 2], [1, 2, np.inf], [3, 5, 4])
    for family in (lt.Weibull3, lt.GEV):
        with pytest.raises(lt.NoMaximumError, match="flat"):
            lt.fit(family, data)


def test_a_large_offset_costs_only_its_own_rounding():
    x = np.round(lt.Weibull3(2.2, 1, 0).rvs(50, rng=3) * 2**20) / 2**20
    near, far = lt.fit(lt.Weibull3, x), lt.fit(lt.Weibull3, x + 2.0**30)
    assert far.params["shape"] == pytest.approx(near.params["shape"], rel=1e-10)


def test_equal_failures_have_no_maximum_at_a_fixed_scale():
    with pytest.raises(lt.NoMaximumError, match="all values are equal"):
        lt.fit(lt.Weibull3, [42.0, 42.0], fixed={"scale": 20})
