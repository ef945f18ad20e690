import math

import mpmath as mp
import numpy as np
import pytest
from scipy import optimize, special, stats

import lifetail as lt
from lifetail.repair.expected_information import _moments_until
from reference.kijima import dense_grid, dense_profile, exact_loglik

CUT = stats.chi2.ppf(0.95, 1) / 2


@pytest.mark.parametrize("model", ["renewal", "nhpp", "kijima1", "kijima2", "mixed"])
def test_observed_information_against_mpmath(model, oracle_units):
    history = lt.KijimaProcess(lt.Weibull(4, 10), 0.3, 0.5).simulate(end=[50, 40, 30, 70], rng=1)
    history = lt.RepairHistory([*history.time, history.time[3]], [*history.unit, 1], [*history.failed, True])
    fit = lt.fit_repair(history, model, resolution=0.5)
    size, values = len(fit.estimated), list(fit.params.values())

    def loglik(*free):
        scale, shape, q, weight = [*free, *values[size:], float(model != "kijima2")][:4]
        return exact_loglik(oracle_units(history, weight), scale, shape, q, resolution=0.5)

    eye = np.eye(size, dtype=int)
    hessian = [[float(mp.diff(loglik, values[:size], (i + j).tolist())) for j in eye] for i in eye]
    assert fit.cov[:size, :size] == pytest.approx(-np.linalg.inv(hessian), rel=1e-7)


@pytest.mark.parametrize("shape", [0.3, 0.5, 1.0, 2.0, 7.0])
@pytest.mark.parametrize(("z", "last"), [(1e-8, math.inf), (0.7, 0.4), (1e9, 2.0), (1e25, math.inf)])
def test_terms_of_the_expected_information_at_every_shape(shape, z, last):
    def mean(power, logs):
        def integrand(w):
            return (1 + w / z) ** (-power / shape) * mp.log(z + w) ** logs * mp.exp(-w)

        return float(mp.quad(integrand, [0, *(w for w in (1e-8, 1e-6, 1e-4, 0.01, 1, 10) if w < last), last]))

    exact = [mean(*orders) for orders in ((0, 0), (0, 1), (0, 2), (1, 0), (1, 1), (2, 0))]
    with np.errstate(all="ignore"):
        assert _moments_until(np.log([z]), np.log([last]), shape)[:, 0] == pytest.approx(
            exact, rel=1e-8, abs=0
        )


@pytest.mark.parametrize(
    ("model", "shape", "stop"),
    [
        ("kijima1", 0.6, {"n_failures": 6}),
        ("kijima2", 1.8, {"end": 3}),
        ("mixed", 4, {"end": 3}),
        ("nhpp", 1.5, {"end": 2}),
        ("renewal", 2, {"end": 1.5}),
    ],
)
def test_expected_and_observed_information_meet_in_a_large_fleet(model, shape, stop):
    q, mix = {"nhpp": 1, "renewal": 0}.get(model, 0.4), {"kijima2": 0, "mixed": 0.5}.get(model, 1)
    fit = lt.fit_repair(
        lt.KijimaProcess(lt.Weibull(shape, 1), q, mix).simulate(units=4000, rng=0, **stop), model
    )
    assert fit.expected_cov.diagonal() == pytest.approx(fit.cov.diagonal(), rel=0.1)


def test_closed_forms_of_the_expected_information(published):
    history, n = published("windshield_as_gaps"), 80
    renewal, nhpp = lt.fit_repair(history, "renewal"), lt.fit_repair(history, "nhpp")
    scale, shape, _ = renewal.params.values()
    g = np.euler_gamma - 1
    variances = [(scale / shape) ** 2 * (1 + 6 * g**2 / np.pi**2) / n, 6 * shape**2 / np.pi**2 / n]
    assert renewal.expected_cov.diagonal()[:2] == pytest.approx(variances, rel=1e-12)
    scale, shape, _ = nhpp.params.values()
    psi, rest = special.digamma(n + 1), special.polygamma(1, n + 1) + 1
    covariance = np.array([[(scale / shape) ** 2 * (psi**2 + rest), scale * psi], [scale * psi, shape**2]])
    assert nhpp.expected_cov[:2, :2] == pytest.approx(covariance / n / rest, rel=1e-12)
    # Oliveira's Table 10.
    for fit, printed in ((renewal, [0.021, 0.035, 0.744, 1.050]), (nhpp, [0.040, 0.200, 1.146, 1.784])):
        bounds = [
            fit.interval(name, method="wald", information="expected", log=False) for name in fit.estimated
        ]
        assert np.ravel(bounds).round(3).tolist() == printed


def test_profile_bounds_lie_on_the_cut(fleet, oracle_units):
    fit, units = lt.fit_repair(fleet), oracle_units(fleet, 1)
    bounds = np.array(fit.interval("q", level=0.6))
    cut = fit.loglik - stats.chi2.ppf(0.6, 1) / 2
    assert dense_profile(units, bounds) == pytest.approx(cut, rel=1e-10)
    for name, other in (("scale", "shape"), ("shape", "scale")):
        for bound in fit.interval(name):

            def loss(x, held={name: bound}, other=other):  # noqa: B006
                law = lt.Weibull(**held, **{other: math.exp(x[0])})
                return -lt.KijimaProcess(law, math.exp(x[1])).loglik(fleet)

            best = optimize.minimize(loss, np.log([fit.params[other], fit.params["q"]]), method="Nelder-Mead")
            assert -best.fun == pytest.approx(fit.loglik - CUT, rel=1e-7)


def test_profile_bounds_of_a_weight():
    history = lt.KijimaProcess(lt.Weibull(4, 1), 0.3, 0.5).simulate(12, units=30, rng=0)
    fit = lt.fit_repair(history, "mixed")
    for bound in fit.interval("mix"):
        assert lt.fit_repair(history, "mixed", mix=bound).loglik == pytest.approx(fit.loglik - CUT, rel=1e-9)


@pytest.mark.parametrize("seed", range(10))
def test_the_interval_of_q_spans_every_accepted_value(seed, oracle_units):
    history = lt.KijimaProcess(lt.Weibull(2, 1), 0.05).simulate(20, rng=seed)
    fit, grid = lt.fit_repair(history), dense_grid()
    accepted = grid[dense_profile(oracle_units(history, 1), grid) >= fit.loglik - CUT]
    low, high = fit.interval("q")
    assert accepted[0] / 1.1 <= low <= accepted[0]
    assert accepted[-1] <= high <= accepted[-1] * 1.1


def test_ties_do_not_drag_the_interval_to_the_pole(published):
    fit = lt.fit_repair(published("valve_seats"))
    low, high = fit.interval("q")
    assert (fit.profile(low).loglik[0], high) == pytest.approx((fit.loglik - CUT, 1))
    assert np.isnan(fit.profile(0).loglik[0])


@pytest.mark.parametrize("method", ["profile", "wald"])
def test_one_side_is_half_of_two(method, fleet):
    fit = lt.fit_repair(fleet)
    low, high = fit.interval("shape", level=0.9, method=method)
    assert fit.interval("shape", side="lower", method=method) == pytest.approx((low, math.inf))
    assert fit.interval("shape", side="upper", method=method) == pytest.approx((0, high))
    assert fit.interval("q", side="lower", level=0.3, method=method)[0] > fit.params["q"]


def test_the_bootstrap_finds_the_exact_interval_of_a_poisson_process():
    # 2 n shape / estimate is chi-squared with 2 (n - 1) degrees of freedom.
    fit = lt.fit_repair(lt.KijimaProcess(lt.Weibull(2, 1), 1).simulate(6, rng=0), "nhpp")
    exact = fit.params["shape"] * stats.chi2.ppf([0.05, 0.95], 10) / 12
    options = {"level": 0.9, "method": "bootstrap", "replicates": 20_000, "rng": 0}
    assert fit.interval("shape", **options) == pytest.approx(exact, rel=0.03)
    assert fit.interval("shape", workers=2, **options) == fit.interval("shape", **options)


def test_an_estimate_on_a_bound():
    fit = lt.fit_repair(lt.KijimaProcess(lt.Weibull(4, 1), 0).simulate(30, rng=1), "kijima2")
    assert fit.params["q"] == 0
    assert "bootstrap" in fit.interval("shape").notes[0]
    assert math.isnan(fit.stderr["q"])
    assert fit.stderr["shape"] == pytest.approx(lt.fit_repair(fit.history, "renewal").stderr["shape"])
    assert fit.interval("q", method="bootstrap", replicates=99, rng=0)[1] >= fit.interval("q")[1] > 0
    with pytest.raises(lt.DataError, match="method='profile'"):
        fit.interval("q", method="wald")
    with pytest.raises(lt.DataError, match="fixed at 1"):
        lt.fit_repair(fit.history, "nhpp").interval("q")
