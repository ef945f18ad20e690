import math
import pickle

import mpmath as mp
import numpy as np
import pytest
from scipy import stats

import lifetail as lt
from reference.kijima import exact_loglik


def exact_moments(shape, scale, age, orders):
    """Theorem 2 as printed, with digits enough for its cancellation: the age's, the gap's, and central."""
    with mp.workdps(160):
        z = (mp.mpf(age) / scale) ** shape
        raw = [mp.mpf(scale) ** k * mp.exp(z) * mp.gammainc(1 + mp.mpf(k) / shape, z) for k in range(orders)]

        def about(centre):
            terms = [
                [mp.binomial(k, j) * raw[j] * (-centre) ** (k - j) for j in range(k + 1)]
                for k in range(orders)
            ]
            return [float(mp.fsum(row)) for row in terms]

        return about(0), about(mp.mpf(age)), about(raw[1])


@pytest.mark.parametrize("shape", [0.3, 0.9, 1.0, 2.5, 40.0])
@pytest.mark.parametrize("z", [0, 1e-12, 0.3, 30, 1e4, 1e12])
def test_moments_at_every_age(shape, z):
    age = 3.5 * z ** (1 / shape)
    process = lt.KijimaProcess(lt.Weibull(shape, 3.5), 0.5)
    gap, end = process.next_gap(age), process.age_at_failure(age)
    of_age, of_gap, central = exact_moments(shape, 3.5, age, 7)
    close = {"rel": 1e-12, "abs": 0}
    assert [end.moment(k) for k in range(7)] == pytest.approx(of_age, **close)
    assert [gap.moment(k) for k in range(7)] == pytest.approx(of_gap, **close)
    assert (end.mean(), gap.mean()) == pytest.approx((of_age[1], of_gap[1]), **close)
    for law in (gap, end):
        assert [law.central_moment(k) for k in range(2, 7)] == pytest.approx(central[2:], **close)
        shape_statistics = (central[2], central[3] / central[2] ** 1.5, central[4] / central[2] ** 2 - 3)
        assert (law.var(), law.skew(), law.kurtosis()) == pytest.approx(shape_statistics, rel=1e-11, abs=0)


def test_moments_of_any_order():
    new, memoryless = lt.repair.NextGap(lt.Weibull(3, 2), 0), lt.repair.NextGap(lt.Weibull(1, 2), 7)
    for k in (-0.99, -0.5, 0.5, 60):
        assert new.moment(k) == pytest.approx(2**k * math.gamma(1 + k / 3), rel=1e-12, abs=0)
        assert memoryless.moment(k) == pytest.approx(2**k * math.gamma(1 + k), rel=1e-12, abs=0)
    assert memoryless.moment(-1) == new.moment(-3) == memoryless.moment(1000) == math.inf
    exact = float(mp.exp(1e-6) * mp.gammainc(1 - mp.mpf(5) / 3, 1e-6))
    assert lt.repair.AgeAtFailure(lt.Weibull(3, 1), 0.01).moment(-5) == pytest.approx(exact, rel=1e-12)


@pytest.mark.parametrize("law", [lt.Weibull(2.5, 3), lt.Weibull3(2.5, 3, 0)], ids=["closed", "general"])
@pytest.mark.parametrize("age", [0, 1e-3, 2, 400, 2e5])
def test_the_next_gap_is_right_in_both_tails(law, age):
    gap = lt.KijimaProcess(law, 0.5).next_gap(age)
    for hazard in (1e-200, 1e-9, 0.01, 1.0, 600.0):
        with mp.workdps(260):
            z = (mp.mpf(age) / 3) ** 2.5
            x = float(3 * (z + hazard) ** (1 / mp.mpf(2.5)) - age)
            log_rate = float(mp.log(2.5 / 3) + 1.5 * mp.log((age + mp.mpf(x)) / 3))
        assert gap.cumhazard(x) == pytest.approx(hazard, rel=1e-12, abs=0)
        assert gap.inverse_logsf(-hazard) == pytest.approx(x, rel=1e-12, abs=0)
        assert gap.cdf(x) == pytest.approx(-math.expm1(-hazard), rel=1e-12, abs=0)
        assert gap.logpdf(x) == pytest.approx(log_rate - hazard, rel=1e-12)
    assert gap.cdf([-1, 0, np.inf]).tolist() == [0, 0, 1]
    assert gap.ppf([0, 1]).tolist() == [0, np.inf]
    assert np.isnan([gap.sf(np.nan), gap.logcdf(np.nan), gap.pdf(np.nan), gap.ppf(2)]).all()
    assert pickle.loads(pickle.dumps(gap)) == gap


def test_the_log_cdf_goes_on_below_underflow():
    gap = lt.repair.NextGap(lt.Weibull(50, 1), 1e-10)
    assert gap.logcdf(1e-10) == pytest.approx(50 * math.log(2e-10), rel=1e-13)
    assert gap.logcdf(1e-40) == pytest.approx(math.log(50e-40) + 49 * math.log(1e-10), rel=1e-13)
    assert gap.inverse_logcdf(gap.logcdf(1e-40)) == pytest.approx(1e-40, rel=1e-11, abs=0)


def test_other_laws():
    uniform = lt.KijimaProcess(lt.Uniform(0, 1), 0.5).next_gap(0.4)
    assert (uniform.mean(), uniform.central_moment(2), uniform.pdf(0.6)) == pytest.approx(
        (0.3, 0.03, 1 / 0.6)
    )
    old = lt.repair.AgeAtFailure(lt.Exponential(2), 1e9)
    assert (old.mean() - 1e9, old.var(), old.skew(), old.central_moment(3)) == pytest.approx((2, 4, 2, 16))
    assert lt.repair.NextGap(lt.Normal(0, 1), 0).mean() == pytest.approx(math.sqrt(2 / math.pi), rel=1e-10)


def test_the_uniform_process():
    # Each gap is a uniform share of the life that is left (Oliveira 5.2).
    process = lt.KijimaProcess(lt.Uniform(0, 1), 0.5)
    history = process.simulate(30, units=100, rng=0)
    left = 1 - 0.5 * (history.time - history.gaps)
    assert stats.kstest(history.gaps / left, "uniform").pvalue > 0.01
    assert process.loglik(history) == pytest.approx(-np.log(left).sum(), rel=1e-9)
    assert process.loglik(lt.RepairHistory([0.9, 1.8, 2.0])) == -math.inf


@pytest.mark.parametrize(
    "family", [lt.Weibull, lambda *args: lt.Weibull3(*args, 0)], ids=["closed", "general"]
)
def test_simulation_and_likelihood_follow_the_recursion(family, oracle_units):
    process = lt.KijimaProcess(family(2.2, 5), 0.6, {"a": 0.0, "b": 0.7})
    history = process.simulate(25, units=80, kind_probabilities={"a": 0.2, "b": 0.8}, rng=0)
    units, used, ages = oracle_units(history, [0, 0.7]), [], []
    for rows in units:
        age = 0
        for gap, _, weight in rows:
            used.append(((age + gap) / 5) ** 2.2 - (age / 5) ** 2.2)
            ages.append(age := weight * (age + 0.6 * gap) + (1 - weight) * 0.6 * (age + gap))
    assert stats.kstest(used, "expon").pvalue > 0.01
    assert process.virtual_age(history) == pytest.approx(ages, rel=1e-13)
    assert history.kind_index.mean() == pytest.approx(0.8, rel=0.04)
    assert process.loglik(history) == pytest.approx(float(exact_loglik(units, 5, 2.2, 0.6)), rel=1e-12)
    tied = lt.RepairHistory([2, 2, 6, 7], failed=[1, 1, 1, 0], kind=["a", "b", "a", "a"])
    exact = exact_loglik(oracle_units(tied, [0, 0.7]), 5, 2.2, 0.6, resolution=0.1)
    assert process.loglik(tied, resolution=0.1) == pytest.approx(float(exact), rel=1e-12)


def test_a_tie_at_age_zero_has_the_limiting_likelihood():
    history = lt.RepairHistory([1, 1, 2])
    logliks = [lt.KijimaProcess(lt.Weibull(shape, 1), 0).loglik(history) for shape in (0.5, 1, 2)]
    assert logliks == [math.inf, -2, -math.inf]


def test_minimal_repair_gives_poisson_counts_whatever_the_workers():
    process = lt.KijimaProcess(lt.Weibull(2, 1), 1)
    history = process.simulate(end=2, units=5000, rng=0)
    counts = np.diff(history.offsets) - 1
    assert (counts.mean(), counts.var()) == pytest.approx((4, 4), rel=0.06)
    assert (history.end == 2).all()
    assert np.array_equal(process.simulate(end=2, units=5000, rng=0, workers=2).time, history.time)
    assert np.diff(process.simulate(3, end=2, units=50, rng=0).offsets).max() == 3


@pytest.mark.parametrize(
    "process",
    [
        lt.KijimaProcess(lt.Weibull(3, 1), 2, 0),
        lt.KijimaProcess(lt.Uniform(0, 1), 0.5),
        lt.KijimaProcess(lt.Weibull(9, 1), 1),
    ],
)
def test_an_explosion_stops_at_the_limit(process):
    with pytest.raises(lt.DataError, match=r"explodes.*5,000 failures"):
        process.simulate(end=100, max_failures=5000, rng=0)


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda law: lt.KijimaProcess(law, -0.1), "virtual age negative"),
        (lambda law: lt.KijimaProcess(lt.Weibull, 0.5), "must be a law"),
        (lambda law: lt.KijimaProcess(lt.Uniform(-2, -1), 0.5), "no positive values"),
        (lambda law: lt.KijimaProcess(law, 0.5, {"a": 2}), "between 0"),
        (lambda law: lt.KijimaProcess(law, 0.5).simulate(), "when each unit stops"),
        (lambda law: lt.KijimaProcess(law, 0.5).simulate(end=-1), "positive"),
        (lambda law: lt.KijimaProcess(law, 0.5).simulate(10**6, units=10**6), "limit"),
        (lambda law: lt.KijimaProcess(law, 0.5).simulate(5, kind_probabilities={"a": 1}), "kinds"),
        (lambda law: lt.KijimaProcess(law, 0.5).next_gap(-1), "at least 0"),
        (lambda law: lt.KijimaProcess(law, 0.5, {"a": 1}).loglik(lt.RepairHistory([1])), "no kinds"),
        (lambda law: lt.KijimaProcess(law, 0.5, {"a": 1}).loglik(lt.RepairHistory([1], kind=["b"])), "'b'"),
    ],
)
def test_bad_arguments(call, message):
    with pytest.raises(lt.DataError, match=message):
        call(lt.Weibull(2, 1))
