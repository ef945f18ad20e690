import json
import pickle

import numpy as np
import pytest
from mpmath import mp
from scipy import stats

from lifetail import DataError, NoMaximumError, copulas
from lifetail.copulas import Clayton, Frank, GumbelHougaard, Independence
from reference import copulas as reference

ALL = [Independence, GumbelHougaard, Frank, Clayton]
TRUTHS = [GumbelHougaard(1.3), GumbelHougaard(900), Frank(-6), Frank(700), Clayton(-0.3), Clayton(3)]


@pytest.mark.parametrize("n", [12, 70])
@pytest.mark.parametrize("truth", TRUTHS, ids=repr)
def test_estimate_solves_the_likelihood_equation(truth, n):
    u, v = truth.rvs(n, rng=5).T
    fit = copulas.fit(type(truth), u, v)
    with mp.workdps(60 + (int(abs(fit.theta) / 2.2) if isinstance(truth, Frank) else 0)):
        step = mp.mpf(10) ** -15
        left, value, right = (
            sum(
                reference.logpdf(type(truth).__name__, fit.theta + h, *pair)
                for pair in zip(u, v, strict=True)
            )
            for h in (-step, 0, step)
        )
        score, curvature = (right - left) / (2 * step), (left - 2 * value + right) / step**2
    assert abs(score / curvature) < 1e-10 * abs(fit.theta)
    assert fit.loglik == pytest.approx(float(value), rel=1e-11)
    assert fit.stderr["theta"] == pytest.approx(float(-curvature) ** -0.5, rel=1e-5)


def highest_peak_on_a_grid(family, u, v):
    reach = np.geomspace(1e-3, 1e3, 90)
    negative = -reach[::-1] if family is Frank else np.linspace(-0.99, -0.01, 60)
    thetas = 1 + np.r_[0, reach] if family is GumbelHougaard else np.r_[negative, reach]
    loglik = np.array([family(theta).logpdf(u, v).sum() for theta in thetas])
    peaks = (loglik[1:-1] > np.maximum(loglik[:-2], loglik[2:])) & np.isfinite(loglik[:-2])
    return loglik[1:-1][peaks].max(initial=-np.inf)


@pytest.mark.parametrize("family", ALL[1:])
@pytest.mark.parametrize("seed", range(25))
def test_no_peak_of_a_grid_is_higher(family, seed):
    rng = np.random.default_rng(seed)
    parts = [Frank(rng.normal(0, 15)).rvs(rng.choice([2, 6, 50, 100]), rng=rng) for _ in range(2)]
    u, v = (0.5 + (np.vstack(parts) - 0.5) * rng.choice([0.3, 1])).T
    try:
        loglik = copulas.fit(family, u, v).loglik
    except NoMaximumError:
        loglik = -np.inf
    assert loglik >= highest_peak_on_a_grid(family, u, v) - 1e-9


def test_symmetric_pairs_give_independence():
    u, v = np.meshgrid(*[np.arange(1, 12) / 12] * 2)
    fit = copulas.fit(Frank, np.sqrt(u.ravel()), v.ravel())
    assert abs(fit.theta) < 1e-8
    assert abs(fit.loglik) < 1e-14


@pytest.mark.parametrize("method", ["mle", "tau"])
def test_gumbel_stops_at_independence(method):
    fit = copulas.fit(GumbelHougaard, *Frank(-4).rvs(200, rng=0).T, method=method)
    assert (fit.theta, fit.loglik) == (1, 0)
    assert "bound" in fit.notes[0]


@pytest.mark.parametrize("family", ALL[1:])
def test_perfect_dependence_has_no_maximum(family):
    u = np.arange(1, 100) / 100
    with pytest.raises(NoMaximumError, match="perfect"):
        copulas.fit(family, u, u)
    with pytest.raises(NoMaximumError, match="perfect"):
        copulas.compare(ALL, u, 1 - u)


@pytest.mark.parametrize("n", [3, 30, 300])
@pytest.mark.parametrize("family", [Frank, Clayton])
def test_reversed_ranks_have_no_maximum(family, n):
    u = np.arange(1, n + 1) / (n + 1)
    with pytest.raises(NoMaximumError, match="perfect"):
        copulas.fit(family, u, u[::-1])


def test_strongly_negative_clayton_is_fitted_by_tau():
    u, v = Clayton(-0.8).rvs(500, rng=2).T
    with pytest.raises(NoMaximumError, match="edge of its support"):
        copulas.fit(Clayton, u, v)
    assert copulas.fit(Clayton, u, v, method="tau").theta == pytest.approx(-0.8, abs=0.04)
    assert list(copulas.compare(ALL, u, v).failures) == ["Clayton"]


@pytest.mark.parametrize("truth", [Independence(), GumbelHougaard(2), Frank(-5), Clayton(2)], ids=repr)
def test_comparison_finds_the_true_family(truth):
    comparison = copulas.compare(ALL, *truth.rvs(600, rng=3).T, criterion="bic")
    best = pickle.loads(pickle.dumps(comparison)).best
    assert type(best.copula) is type(truth)
    assert best.bic == pytest.approx(len(best.params) * np.log(600) - 2 * best.loglik)
    assert type(truth).__name__ in comparison.summary().splitlines()[1]
    assert "600 pairs" in best.summary()
    assert json.loads(json.dumps(best.to_dict()))["params"] == best.params


def test_pseudo_observations_are_scaled_ranks():
    x = [3, 1, 4, 1, 5, 9, 2, 6, 5, 5]
    np.testing.assert_array_equal(copulas.pseudo_observations(x), stats.rankdata(x) / 11)


@pytest.mark.parametrize(
    ("arguments", "message"),
    [
        ((Frank, [0.2, 1.0], [0.1, 0.5]), r"u\[1\] is 1.0"),
        ((Independence, [0.2, 0.4], [np.nan, 0.5]), r"v\[0\] is nan"),
        ((Frank, [0.2, 0.3], [0.1]), "v has 1 values"),
        ((Frank, [0.2], [0.1]), "at least 2"),
        ((Frank(2), [0.2, 0.3], [0.1, 0.5]), "classes"),
    ],
)
def test_bad_input(arguments, message):
    with pytest.raises(DataError, match=message):
        copulas.fit(*arguments)
