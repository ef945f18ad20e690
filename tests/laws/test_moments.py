import math

import mpmath as mp
import numpy as np
import pytest

import lifetail as lt
from lifetail.laws import Law
from reference.law_cases import EXTREME, ORDINARY

inf, nan = math.inf, math.nan


class Bare(Law):
    """A law that gives its kernel and nothing else, so that every default is used."""

    def __init__(self, law):
        self._set(law=law)

    def _arguments(self):
        return {"law": self.law}

    def _build_kernel(self):
        return self.law._kernel


def statistics(law):
    return [law.mean(), law.std(), law.skew(), law.kurtosis()]


def from_raw_moments(m):
    std = mp.sqrt(m[2] - m[1] ** 2)
    third, fourth = (sum(mp.binomial(r, k) * m[k] * (-m[1]) ** (r - k) for k in range(r + 1)) for r in (3, 4))
    return [float(value) for value in (m[1], std, third / std**3, fourth / std**4 - 3)]


@pytest.mark.parametrize("law", ORDINARY, ids=repr)
def test_formulas_agree_with_quadrature(law):
    bare = Bare(law)
    assert statistics(law) == pytest.approx(statistics(bare), rel=1e-10, abs=1e-11, nan_ok=True)
    for k in (0, 1, 2, 3, 6):
        assert law.moment(k) == pytest.approx(bare.moment(k), rel=1e-10, abs=1e-13, nan_ok=True)


@pytest.mark.parametrize("law", ORDINARY, ids=repr)
def test_no_point_is_denser_than_the_mode(law):
    mode, found = law.mode(), Bare(law).mode()
    assert law.logpdf(mode) >= law.logpdf(law.ppf(np.linspace(0, 1, 2001))).max() - 1e-13
    if not isinstance(law, lt.Uniform) and law.params.get("xi") != -1.0:
        assert found == pytest.approx(mode, rel=0, abs=1e-9 * (law.ppf(0.75) - law.ppf(0.25)))


@pytest.mark.parametrize("law", EXTREME, ids=repr)
def test_extreme_parameters_give_numbers_without_warnings(law):
    low, high = law.support()
    assert low <= law.mode() <= high
    assert low <= law.mean() <= high
    assert law.var() >= 0
    assert law.moment(4) >= 0
    assert not law.kurtosis() < law.skew() ** 2 - 2


@mp.workdps(80)
@pytest.mark.parametrize("shape", [0.05, 0.5, 3, 6.6, 6.7, 10, 1e3, 1e9])
def test_weibull(shape):
    want = from_raw_moments([3**k * mp.gamma(1 + mp.mpf(k) / shape) for k in range(5)])
    assert statistics(lt.Weibull(shape, 3)) == pytest.approx(want, rel=1e-11, abs=0)


def test_weibull_skewness_corrects_mirshawkas_table():
    assert [round(lt.Weibull(shape, 1).skew(), 4) for shape in (3, 10)] == [0.1681, -0.6376]


@mp.workdps(120)
@pytest.mark.parametrize("xi", [-3, -0.151, -0.149, -1e-5, -1e-18, 1e-12, 1e-3, 0.149, 0.151, 0.24])
def test_gev_is_smooth_through_zero(xi):
    t = mp.mpf(xi)
    raw = [
        sum(mp.binomial(r, k) * mp.gamma(1 - k * t) * (-1) ** (r - k) for k in range(r + 1)) / t**r
        for r in range(5)
    ]
    assert statistics(lt.GEV(0, 1, xi)) == pytest.approx(from_raw_moments(raw), rel=1e-11)


@mp.workdps(25)
@pytest.mark.parametrize(
    ("law", "of_exponential"),
    [
        (lt.LogWeibull(2, 3, 1), lambda w: mp.exp(-mp.sqrt(w) / 3)),
        (lt.InverseLogFrechet(2, 3, 1), lambda w: -mp.exp(-1 / mp.sqrt(w) / 3)),
        (lt.InverseLogWeibull(2, 3, 1), lambda w: -mp.exp(mp.sqrt(w) / 3)),
    ],
)
def test_p_max_moments(law, of_exponential):
    raw = [mp.quad(lambda w, k=k: of_exponential(w) ** k * mp.exp(-w), [0, 1, 10, mp.inf]) for k in range(5)]
    assert statistics(law) == pytest.approx(from_raw_moments(raw), rel=1e-10)


@pytest.mark.parametrize(
    ("law", "finite", "rest"),
    [
        (lt.Frechet(1, 1), 0, [inf, inf, nan, nan]),
        (lt.GEV(0, 1, 0.5), 1, [inf, nan, nan]),
        (lt.GPDMin(0, 1, 0.4), 2, [-inf, inf]),
        (lt.GPD(0, 1, 0.25), 3, [inf]),
        (lt.LogFrechet(50, 1, 1), 0, [inf, inf, nan, nan]),
        (lt.InverseLogWeibull(0.9, 100, 1), 0, [-inf, inf, nan, nan]),
        (lt.Mixture([lt.GEV(0, 1, 1), lt.GEVMin(0, 1, 2)], [0.5, 0.5]), 0, [nan, inf, nan, nan]),
        (Bare(lt.Frechet(2, 5)), 1, [inf, nan, nan]),
    ],
    ids=repr,
)
def test_moments_that_do_not_exist(law, finite, rest):
    assert np.isfinite(statistics(law)[:finite]).all()
    np.testing.assert_array_equal(statistics(law)[finite:], rest)


def test_quadrature_on_the_edge_of_divergence():
    assert Bare(lt.Frechet(1.01, 1)).mean() == pytest.approx(math.gamma(1 - 1 / 1.01), rel=1e-10)


def test_quadrature_across_a_gap_in_the_support():
    law = Bare(lt.Mixture([lt.Uniform(0, 1), lt.Uniform(10, 12)], [0.3, 0.7]))
    assert law.mean() == pytest.approx(0.3 * 0.5 + 0.7 * 11, rel=1e-11)


def test_mode_finds_a_narrow_light_component():
    law = lt.Mixture([lt.Normal(0, 1), lt.Normal(0.7, 1e-9)], [1 - 1e-6, 1e-6])
    assert law.mode() == pytest.approx(0.7, rel=1e-12)
