import pickle

import mpmath
import numpy as np
import pytest

import lifetail as lt
from reference.weibull_fit import extreme_fit


def assert_agrees_with_numpy(time, failed):
    shape, location, loglik = extreme_fit(np.log(time), failed)
    fit = lt.fit(lt.Weibull, lt.LifeData(time, failed))
    assert fit.params == pytest.approx({"shape": shape, "scale": np.exp(location)}, rel=1e-10)
    assert fit.loglik == pytest.approx(loglik - np.log(time[failed]).sum(), rel=1e-10)


def test_random_small_samples():
    rng = np.random.default_rng(0)
    for _ in range(400):
        n = rng.integers(3, 60)
        time = rng.weibull(10 ** rng.uniform(-1, 2), n) * 10 ** rng.uniform(-50, 50)
        time[0] *= 10.0 ** rng.choice([0, 0, -8, 3])
        failed = (rng.uniform(size=n) < rng.uniform()) | (time == time.min())
        assert_agrees_with_numpy(time, failed)


@pytest.mark.parametrize("n", [32_768, 32_769, 100_001])
@pytest.mark.parametrize("kind", ["plain", "sorted", "two failures", "outlier"])
def test_large_samples_on_both_sides_of_streaming(n, kind):
    rng = np.random.default_rng(n)
    time, failed = rng.weibull(1.5, n), rng.uniform(size=n) < 0.7
    if kind == "sorted":
        time.sort()
    elif kind == "two failures":
        failed = np.isin(np.arange(n), [1, 2])
    elif kind == "outlier":
        time[1] = 1e30
    assert_agrees_with_numpy(time, failed)


@pytest.mark.parametrize("n", [5, 40_000])
def test_no_maximum_at_any_size(n):
    with pytest.raises(lt.NoMaximumError, match="all values are equal"):
        lt.fit(lt.Weibull, np.full(n, 0.1))
    with pytest.raises(lt.NoMaximumError, match="no failures"):
        lt.fit(lt.Weibull, lt.LifeData(np.arange(1, n + 1), np.zeros(n)))


def test_causes_in_interval_data():
    with pytest.raises(lt.NoMaximumError, match="left censored"):
        lt.fit(lt.Weibull, lt.LifeData.from_intervals([0, 0], [3, 5]))
    with pytest.raises(lt.NoMaximumError, match="do not show failures accumulating"):
        lt.fit(lt.Weibull, lt.LifeData.from_intervals([0, 1, 0, 9], [1, np.inf, 9, np.inf], [6, 4, 4, 6]))
    with pytest.raises(lt.NoMaximumError, match="do not show failures accumulating"):
        lt.fit(lt.Weibull, lt.LifeData([1.01, 1.02, 1.05, 900], [1, 1, 1, 0], entry=[1, 1, 1, 1]))


def exact_maximum(loglik, start):
    with mpmath.workdps(60):
        score = [lambda a, b, order=order: mpmath.diff(loglik, (a, b), order) for order in ((1, 0), (0, 1))]
        root = mpmath.findroot(score, [mpmath.log(value) for value in start], tol=1e-30)
        return [float(mpmath.exp(value)) for value in root], float(loglik(*root))


def test_late_entry_with_very_short_exposures():
    entry = np.array([1e3, 2e3, 3e3, 4e3, 5e3, 6e3])
    time = entry + np.array([9, 5, 6, 2, 3, 1]) * 1e-7

    def loglik(log_shape, log_scale):
        k, s = mpmath.exp(log_shape), mpmath.exp(log_scale)
        pairs = zip(map(mpmath.mpf, time), map(mpmath.mpf, entry), strict=True)
        return sum(mpmath.log(k / t * (t / s) ** k) - (t / s) ** k + (e / s) ** k for t, e in pairs)

    fit = lt.fit(lt.Weibull, lt.LifeData(time, entry=entry))
    params, value = exact_maximum(loglik, fit.params.values())
    assert [*fit.params.values(), fit.loglik] == pytest.approx([*params, value], rel=1e-10)


@pytest.mark.parametrize("width", [1e-2, 1e-3, 3e-4, 1e-6, 1e-13])
def test_narrow_intervals(width):
    lower = np.array([0.3, 0.9, 1.4, 2.2, 3.1])
    upper = lower * (1 + width)

    def loglik(log_shape, log_scale):
        def sf(t):
            return mpmath.exp(-((mpmath.mpf(t) / mpmath.exp(log_scale)) ** mpmath.exp(log_shape)))

        return sum(mpmath.log(sf(a) - sf(b)) for a, b in zip(lower, upper, strict=True))

    fit = lt.fit(lt.Weibull, lt.LifeData.from_intervals(lower, upper))
    params, value = exact_maximum(loglik, fit.params.values())
    assert [*fit.params.values(), fit.loglik] == pytest.approx([*params, value], rel=1e-10)


def test_fixed_shape_has_a_closed_form():
    data = lt.LifeData([3, 4, 12], [1, 1, 0], [2, 1, 1e12])
    fit = lt.fit(lt.Weibull, data, fixed={"shape": 2})
    scale = np.sqrt((18 + 16 + 144e12) / 3)
    assert fit.params == pytest.approx({"shape": 2, "scale": scale}, rel=1e-14)
    assert fit.stderr == pytest.approx({"shape": 0, "scale": scale / 2 / np.sqrt(3)}, rel=1e-13)
    assert fit.aic == 2 - 2 * fit.loglik


def test_criteria():
    fit = lt.fit(lt.Weibull, lt.LifeData.type2([3, 4, 12], n=10))
    penalties = np.array([4, 2 * np.log(10), 4 * np.log(np.log(10))])
    np.testing.assert_allclose([fit.aic, fit.bic, fit.edc], penalties - 2 * fit.loglik, rtol=1e-15)


def test_weibayes_demonstrates_the_success_run_reliability():
    data = lt.LifeData.type1([], n=22, end=1000)
    assert lt.weibayes(data, shape=2.5, level=0.9).law.sf(1000) == pytest.approx(0.1 ** (1 / 22), rel=1e-14)
    with pytest.raises(lt.NoMaximumError, match=r"weibayes.*at least 2709\.9"):
        lt.fit(lt.Weibull, data, fixed={"shape": 2})


def test_weibayes_with_failures_and_late_entry():
    bound = lt.weibayes(lt.LifeData([5, 13], [1, 0], entry=[3, 12]), shape=2)
    assert bound.scale**2 == pytest.approx(2 * (16 + 25) / 9.487729036781154, rel=1e-13)  # chi2(0.95, 4)


@pytest.mark.parametrize(
    ("data", "options", "message"),
    [
        ([1, 2, -3], {}, r"time\[2\] is -3.0"),
        (lt.LifeData([1, 2, -3], [1, 1, 0]), {}, r"time\[2\] is -3.0"),
        (lt.LifeData([1, 2], entry=[0, -1]), {}, r"entry\[1\] is -1.0"),
        (lt.LifeData.from_intervals([1, -4], [2, -3]), {}, r"upper\[1\] is -3.0"),
        ([1, 2], {"fixed": {"beta": 2}}, "'beta'; choose from 'shape', 'scale'"),
        ([1, 2], {"fixed": {"shape": -2}}, "must be positive"),
        ([1, 2], {"method": "best"}, "choose from 'mle'"),
        ([1, 2], {"direction": "x"}, "no option 'direction'"),
        (lt.LifeData([1, 2], entry=[0, 1]), {"method": "mps"}, "late entry"),
    ],
)
def test_bad_requests(data, options, message):
    with pytest.raises(lt.DataError, match=message):
        lt.fit(lt.Weibull, data, **options)


def test_a_law_is_not_a_family():
    with pytest.raises(lt.DataError, match="class of a parametric law"):
        lt.fit(lt.Weibull(1, 2), [1, 2])


def test_a_fit_is_immutable_and_picklable():
    fit = lt.fit(lt.Weibull, lt.datasets.ball_bearings())
    copy = pickle.loads(pickle.dumps(fit))
    assert (copy.to_dict(), copy.summary()) == (fit.to_dict(), fit.summary())
    assert "2.10206" in fit.summary()
    with pytest.raises(AttributeError):
        fit.loglik = 0
    with pytest.raises(TypeError):
        fit.params["shape"] = 1


def test_an_interval_whose_probability_underflows():
    lower, upper, count = [1e-9, 100, 101], [1.5e-9, 101, 102], [1, 10**6, 10**6]

    def loglik(log_shape, log_scale):
        def cdf(t):
            return -mpmath.expm1(-((mpmath.mpf(t) / mpmath.exp(log_scale)) ** mpmath.exp(log_shape)))

        return sum(n * mpmath.log(cdf(b) - cdf(a)) for a, b, n in zip(lower, upper, count, strict=True))

    fit = lt.fit(lt.Weibull, lt.LifeData.from_intervals(lower, upper, count))
    params, value = exact_maximum(loglik, fit.params.values())
    assert fit.law.cdf(upper[0]) == 0
    assert [*fit.params.values(), fit.loglik] == pytest.approx([*params, value], rel=1e-10)
