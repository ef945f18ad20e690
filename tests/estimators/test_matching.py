import itertools

import numpy as np
import pytest
from scipy import integrate, stats

import lifetail as lt
from lifetail.datasets._estimator_examples import falls_mixture
from lifetail.datasets._likelihood_examples import menon_sample

PLAIN = [
    lt.Weibull(1.7, 30),
    lt.Weibull3(1.7, 30, -5),
    lt.Exponential(3),
    lt.Rayleigh(3),
    lt.Normal(-2, 3),
    lt.LogNormal(1, 0.4),
    lt.Gamma(2.5, 3),
    lt.Uniform(-1, 4),
    lt.Gumbel(1, 2),
    lt.GumbelMin(1, 2),
    lt.Frechet(20, 3, 1),
    lt.ReversedWeibull(2, 3, 1),
    *(family(1, 2, xi) for family in (lt.GEV, lt.GEVMin, lt.GPD, lt.GPDMin) for xi in (-0.4, 0.05)),
]
P_MAX = [
    lt.LogFrechet(20, 2, 3),
    lt.LogWeibull(2, 2, 3),
    lt.InverseLogFrechet(20, 2, 3),
    lt.InverseLogWeibull(2, 2, 3),
    lt.StandardFrechet(2, 3),
    lt.StandardWeibull(2, 3),
]


@pytest.mark.parametrize("ddof", [0, 1])
@pytest.mark.parametrize("law", PLAIN, ids=repr)
def test_the_fitted_law_has_the_samples_moments(law, ddof):
    x = law.rvs(2000, rng=3)
    fitted = lt.fit(type(law), x, method="moments", ddof=ddof).law
    want = [x.mean(), x.std(ddof=ddof), stats.skew(x, bias=not ddof)][: len(law.params)]
    assert [fitted.mean(), fitted.std(), fitted.skew()][: len(want)] == pytest.approx(want, rel=1e-10)


def sample_l_moments(x):
    """From their definition, as means over all pairs and triples."""
    pairs, triples = (np.array(list(itertools.combinations(sorted(x), size))) for size in (2, 3))
    return [np.mean(x), (pairs @ [-1, 1]).mean() / 2, (triples @ [1, -2, 1]).mean() / 3]


@pytest.mark.parametrize("law", PLAIN, ids=repr)
def test_the_fitted_law_has_the_samples_l_moments(law):
    x = law.ppf((np.arange(30) + np.random.default_rng(0).uniform(0.3, 0.7, 30)) / 30)
    fitted = lt.fit(type(law), x, method="lmoments").law
    for degree, want in enumerate(sample_l_moments(x)[: len(law.params)]):
        legendre = np.polynomial.Legendre.basis(degree, domain=[0, 1])
        got = integrate.quad(lambda p, weight=legendre: fitted.ppf(p) * weight(p), 0, 1)[0]
        assert got == pytest.approx(want, rel=1e-7)


@pytest.mark.parametrize("method", ["moments", "lmoments", "rank"])
@pytest.mark.parametrize("law", PLAIN + P_MAX, ids=repr)
def test_an_ideal_sample_gives_back_the_law_whatever_is_fixed(law, method):
    n = 200 if method == "rank" else 40_000
    x = law.ppf((np.arange(n) + 0.5) / n)
    options, tolerance = ({"positions": "hazen"}, 1e-5) if method == "rank" else ({}, 0.02)
    for size in range(len(law.params) + 1):
        for names in itertools.combinations(law.params, size):
            fixed = {name: law.params[name] for name in names}
            if "rate" in fixed and "power" not in fixed:
                with pytest.raises(lt.DataError, match="only with the power"):
                    lt.fit(type(law), x, method=method, fixed=fixed)
                continue
            fit = lt.fit(type(law), x, method=method, fixed=fixed, **options)
            assert fixed.items() <= fit.params.items()
            assert fit.law.cdf(law.ppf([0.1, 0.5, 0.9])) == pytest.approx([0.1, 0.5, 0.9], rel=tolerance)


@pytest.mark.parametrize("method", ["moments", "lmoments", "rank", "modified", "dubey"])
def test_counts_are_repeated_rows_and_units_change_nothing(method):
    x, count = np.array([11.0, 12.5, 15, 19, 26, 44]), np.array([2, 90, 400, 300, 40, 7])
    want = lt.fit(lt.Weibull3, np.repeat(x, count), method=method).params
    for unit in (1e-150, 1.0, 1e150):
        got = lt.fit(lt.Weibull3, lt.LifeData(x * unit, count=count), method=method).params
        assert [got["shape"], got["scale"] / unit, got["loc"] / unit] == pytest.approx(
            [*want.values()], rel=1e-6
        )


def test_mirshawka_table_2_8():
    """He reads 0.43 off a chart; the equation that he states gives 0.4217."""
    shapes = [lt.fit(lt.Weibull, menon_sample(), method="moments", ddof=d).params["shape"] for d in (0, 1)]
    assert [round(shapes[0], 2), round(shapes[1], 4)] == [0.43, 0.4217]


def test_grouped_data_use_the_middles():
    fit = lt.fit(lt.Gamma, falls_mixture(), method="moments")
    assert fit.law.mean() == pytest.approx(2.47075, rel=1e-12)
    assert "middle" in fit.notes[0]


@pytest.mark.parametrize("method", ["moments", "lmoments"])
@pytest.mark.parametrize(
    ("family", "data", "error", "message"),
    [
        (lt.Weibull, lt.LifeData([1, 2, 3], failed=[1, 1, 0]), lt.DataError, "censored"),
        (lt.Weibull, [0.1, 0.1, 0.1], lt.NoMaximumError, "equal"),
        (lt.Normal, [4], lt.NoMaximumError, "equal"),
        (lt.Exponential, [0, 0], lt.NoMaximumError, "end of the support"),
        (lt.GEV, [1, 2], lt.NoMaximumError, "three values"),
        (lt.Weibull3, [1, 9, 9.5, 9.8, 10], lt.NoMaximumError, "skewness"),
        (lt.Frechet, [1, 2, 3, 4], lt.NoMaximumError, "skewness"),
    ],
)
def test_samples_without_a_match(family, data, error, message, method):
    with pytest.raises(error, match=message):
        lt.fit(family, data, method=method)
