import itertools
import math
import pickle

import numpy as np
import pytest
from mpmath import mp
from scipy import stats

from lifetail import DataError
from lifetail.copulas import Clayton, Frank, GumbelHougaard, Independence
from reference import copulas as reference
from reference.hard_inputs import hard_cases

COPULAS = [
    *map(GumbelHougaard, [1 + 1e-13, 1.001, 1.4, 2.5, 60, 4000]),
    *map(Frank, [-2000, -35, -0.7, -1e-12, 1e-15, 0.09, 3, 45, 2000]),
    *map(Clayton, [-0.97, -0.6, -0.2, -1e-11, 3e-15, 0.01, 1.5, 70, 5000]),
]
GRID = [1e-280, 1.001e-280, 1e-18, 2e-5, 0.27, 0.2701, 0.7301, 0.999, 1 - 3e-11, 1 - 2.0**-52]
POINTS = list(itertools.product(GRID, GRID))


def exact(function, copula, u, v):
    digits = 330 + (int(abs(copula.theta) / 2.2) if isinstance(copula, Frank) else 0)
    with mp.workdps(digits):
        return float(function(type(copula).__name__, copula.theta, u, v))


@pytest.mark.parametrize("copula", COPULAS, ids=repr)
@pytest.mark.parametrize("name", ["cdf", "conditional", "logpdf"])
def test_agrees_with_mpmath_in_the_corners(copula, name):
    points = POINTS[::3] if abs(copula.theta) > 1000 else POINTS
    wanted = [exact(getattr(reference, name), copula, u, v) for u, v in points]
    np.testing.assert_allclose(getattr(copula, name)(*np.transpose(points)), wanted, rtol=1e-12, atol=1e-305)


@pytest.mark.parametrize("copula", COPULAS, ids=repr)
def test_inverse_conditional_brackets_the_true_root(copula):
    for p, v in itertools.product([1e-200, 1e-9, 0.4, 1 - 1e-12], [1e-70, 0.03, 0.6, 1 - 1e-13]):
        u = copula.inverse_conditional(p, v)
        assert exact(reference.conditional, copula, u * (1 - 1e-12), v) <= p
        assert u > 1 - 1e-12 or exact(reference.conditional, copula, u * (1 + 1e-12), v) >= p


@pytest.mark.parametrize("case", hard_cases("copula_cdf", "copula_logpdf"))
def test_hard_inputs(case):
    given = case["input"]
    copula = {"gumbel": GumbelHougaard, "frank": Frank, "clayton": Clayton}[given["family"]](given["theta"])
    value = getattr(copula, case["kind"].removeprefix("copula_"))(given["u"], given["v"])
    assert value == pytest.approx(case["expect"]["value"], rel=1e-13, abs=0)


@pytest.mark.parametrize(
    "copula",
    [*COPULAS, Independence(), Clayton(-1), Clayton(1e12), Frank(-1e12), Frank(1e-300), GumbelHougaard(1e12)],
    ids=repr,
)
def test_edges_of_the_square(copula):
    x = np.array([0, 5e-324, 1e-300, 0.3, 0.5, 1 - 2.0**-53, 1])
    assert np.array_equal(copula.cdf(x, 1), x)
    assert np.array_equal(copula.cdf(1, x), x)
    assert not copula.cdf(x, 0).any()
    for function in (copula.cdf, copula.conditional, copula.inverse_conditional):
        values = function(x[:, None], x)
        assert ((values >= 0) & (values <= 1)).all()
    assert not np.isnan(copula.logpdf(x[:, None], x)).any()


@pytest.mark.parametrize("copula", [GumbelHougaard(1), Frank(0), Clayton(0), Independence()], ids=repr)
def test_independence_is_in_every_family(copula):
    assert (copula.cdf(0.25, 0.5), copula.pdf(0.2, 0.9), copula.conditional(0.5, 0.1)) == (0.125, 1, 0.5)
    assert copula.tau == 0


def test_countermonotone_clayton():
    copula = Clayton(-1)
    assert copula.cdf([0.2, 0.9], 0.6) == pytest.approx([0, 0.5], rel=1e-15)
    assert copula.conditional([0.39, 0.41], 0.6).tolist() == [0, 1]
    assert copula.rvs(5, rng=0).sum(axis=1) == pytest.approx(1, rel=1e-15)


@pytest.mark.parametrize("copula", COPULAS, ids=repr)
def test_samples_have_uniform_margins_and_the_right_tau(copula):
    u, v = copula.rvs(4000, rng=1).T
    assert min(stats.kstest(u, "uniform").pvalue, stats.kstest(v, "uniform").pvalue) > 0.001
    assert stats.kendalltau(u, v).statistic == pytest.approx(copula.tau, abs=0.035)


@pytest.mark.parametrize("theta", [1e-12, 1e-3, 0.7, 1.999, 2.001, 9, 42, 44, 3000])
def test_frank_tau(theta):
    with mp.workdps(50):
        wanted = float(reference.frank_tau(theta))
    assert Frank(theta).tau == -Frank(-theta).tau == pytest.approx(wanted, rel=1e-14, abs=0)
    assert Frank.from_tau(-wanted).theta == pytest.approx(-theta, rel=1e-12, abs=0)


@pytest.mark.parametrize("copula", COPULAS, ids=repr)
def test_tau_and_pickle_round_trip(copula):
    assert type(copula).from_tau(copula.tau).theta == pytest.approx(copula.theta, rel=1e-12, abs=0)
    assert {pickle.loads(pickle.dumps(copula)), type(copula)(**copula._arguments())} == {copula}


def test_shapes_and_immutability():
    copula = Frank(2)
    assert isinstance(copula.cdf(0.2, 0.3), float)
    assert copula.cdf([], []).shape == (0,)
    assert math.isnan(copula.cdf(math.nan, 0.3))
    assert [copula.rvs(size, rng=0).shape for size in (None, 0, (3, 4))] == [(2,), (0, 2), (3, 4, 2)]
    assert copula != Clayton(2)
    with pytest.raises(AttributeError):
        copula.theta = 3


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: GumbelHougaard(0.5), "theta is 0.5.*from 1"),
        (lambda: Clayton(-1.5), "from -1"),
        (lambda: Frank(math.inf), "finite"),
        (lambda: GumbelHougaard.from_tau(-0.1), "tau is -0.1"),
        (lambda: Frank.from_tau(1), "tau is 1"),
        (lambda: Frank(2).cdf([0.5, 1.5], 0.5), r"u\[1\] is 1.5"),
        (lambda: Frank(2).cdf([0.1, 0.2], [0.1, 0.2, 0.3]), "broadcast"),
        (lambda: Frank(2).rvs(-1), "size"),
    ],
)
def test_bad_input(call, message):
    with pytest.raises(DataError, match=message):
        call()
