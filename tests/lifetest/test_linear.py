import json
import pickle

import numpy as np
import pytest
from numpy.testing import assert_allclose

import lifetail as lt
from lifetail.datasets import harter_moore_components, rocket_chambers, torsion_bars
from lifetail.lifetest import combine_subsamples, linear_weights, order_moments

# Mirshawka's Table 2.14, for n = 10: the location weights, the scale weights, and E(LU), E(CP), E(LB).
TABLE_2_14 = [
    ([-0.876869, 1.876869], [-0.487022, 0.487022], [2.31744054, 0.90232208, 0.48687150]),
    (
        [-0.408602, -0.340443, 1.749045],
        [-0.321265, -0.297858, 0.619124],
        [0.94907551, 0.41795081, 0.31541467],
    ),
    (
        [-0.214930, -0.177223, -0.113820, 1.505973],
        [-0.236817, -0.226688, -0.193159, 0.656663],
        [0.49619736, 0.22047816, 0.22930885],
    ),
    (
        [-0.115524, -0.090868, -0.051341, 0.000925, 1.256809],
        [-0.185169, -0.181821, -0.160697, -0.125311, 0.652997],
        [0.30344549, 0.12033056, 0.17727542],
    ),
    (
        [-0.058017, -0.039595, -0.012513, 0.022314, 0.065750, 1.022062],
        [-0.149985, -0.150451, -0.136941, -0.112224, -0.075721, 0.625321],
        [0.20973843, 0.06299841, 0.14219828],
    ),
    (
        [-0.022198, -0.006909, 0.013224, 0.037994, 0.068153, 0.105164, 0.804572],
        [-0.124170, -0.126894, -0.118392, -0.100924, -0.073988, -0.035501, 0.579868],
        [0.16066059, 0.02762724, 0.11670571],
    ),
    (
        [0.001179, 0.014889, 0.030998, 0.049734, 0.071745, 0.098114, 0.130649, 0.602692],
        [-0.104082, -0.108163, -0.103119, -0.090835, -0.070902, -0.041560, 0.000799, 0.517864],
        [0.13403554, 0.00474963, 0.09704810],
    ),
    (
        [0.016841, 0.029807, 0.043570, 0.058640, 0.075576, 0.095169, 0.118707, 0.148575, 0.413116],
        [-0.087538, -0.092405, -0.089839, -0.081428, -0.066855, -0.044670, -0.011816, 0.038159, 0.436394],
        [0.11965747, -0.01043859, 0.08100409],
    ),
]


@pytest.mark.parametrize(("location", "scale", "losses"), TABLE_2_14)
def test_table_2_14(location, scale, losses):
    weights = linear_weights(10, len(scale), kind="blie")
    assert_allclose(weights.location, location, atol=5.01e-7, rtol=0)
    assert_allclose(weights.scale, scale, atol=5.01e-7, rtol=0)
    assert_allclose(weights.mse[np.triu_indices(2)], losses, atol=5e-7, rtol=0)


def test_example_2_7():
    fit = lt.fit(lt.Weibull, torsion_bars(), method="blie")
    assert np.log(fit.params["scale"]) == pytest.approx(9.498296, abs=5e-6)
    assert 1 / fit.params["shape"] == pytest.approx(0.479225, abs=1e-5)


@pytest.mark.parametrize(
    ("r", "spread", "location"),
    [(10, 0.807, 5.066), (20, 0.482, 4.418), (30, 0.579, 4.574), (40, 0.541, 4.528)],
)
def test_table_2_18_of_simplified_estimates(r, spread, location):
    shape, scale = lt.fit(lt.Weibull, harter_moore_components(r), method="simplified").params.values()
    assert (1 / shape, np.log(scale)) == pytest.approx((spread, location), abs=1.5e-3)


def test_example_2_15():
    shape, scale = lt.fit(lt.Weibull, rocket_chambers(), method="simplified").params.values()
    assert (1 / shape, np.log(scale)) == pytest.approx((0.445, 1.863), abs=1e-3)


@pytest.mark.parametrize("n", [2, 9, 10**9])
@pytest.mark.parametrize("kind", ["blue", "simplified"])
def test_two_failures_in_closed_form(n, kind):
    scale = 1 / (n * np.log1p(1 / (n - 1)))
    lever = (np.euler_gamma + np.log(n)) * scale
    weights = linear_weights(n, 2, kind=kind)
    assert_allclose([weights.location, weights.scale], [[1 - lever, lever], [-scale, scale]], rtol=1e-11)


@pytest.mark.parametrize(("n", "r"), [(12, 11), (20, 19), (20, 20), (100, 95), (600, 600)])
def test_the_estimators_are_unbiased_and_ranked_as_named(n, r):
    design = np.stack([np.ones(r), order_moments(n, r)[0]], axis=1)
    kinds = "blie", "blue", "simplified", "simplified_invariant"
    blie, blue, simplified, invariant = (linear_weights(n, r, kind=kind) for kind in kinds)
    for weights in (blue, simplified):
        assert_allclose(np.stack([weights.location, weights.scale]) @ design, np.eye(2), atol=1e-12)
    for better, worse in ((blie, blue), (blue, simplified), (invariant, simplified), (blie, invariant)):
        assert (better.mse.diagonal() < worse.mse.diagonal()).all()


def test_progressive_weights_on_tests_that_withdraw_units_at_random():
    rng, removed = np.random.default_rng(1), [3, 0, 2, 0, 2]
    lives, failures = np.log(rng.exponential(size=(40_000, 12))), []
    for withdrawn in removed:
        first = lives.argmin(axis=1)
        failures.append(lives.min(axis=1))
        lives = lives[np.arange(lives.shape[1]) != first[:, None]].reshape(len(lives), -1)[:, withdrawn:]
    weights = linear_weights(12, kind="blue", removed=removed)
    estimates = np.stack([weights.location, weights.scale]) @ failures
    assert_allclose(estimates.mean(axis=1), [0, 1], atol=0.01)
    assert_allclose(np.cov(estimates), weights.cov, atol=0.008)


def test_few_points_have_the_printed_weights_and_efficiencies():
    n = 100_000
    two, three, ten = (linear_weights(n, kind=f"{count}_point") for count in ("two", "three", "ten"))
    assert_allclose(two.location[[39_999, 81_999]], [0.446, 0.554], atol=1e-3)
    assert_allclose(two.scale[[16_729, 97_369]], [-0.33, 0.33], atol=5e-3)
    for p, printed in ((0.1, -0.473), (0.05, -0.689)):
        life = three.location + np.log(-np.log1p(-p)) * three.scale
        assert_allclose(life[[13_000, 40_000, 98_000]], [-printed, 1, printed], atol=5e-4)
    a = [0.1742, 0.1792, 0.1416, 0.1186, 0.1005, 0.0850, 0.0710, 0.0582, 0.0467, 0.0250]
    b = [-0.0284, -0.0616, -0.0934, -0.1130, -0.0652, 0.1653, 0.0950, 0.0596, 0.0309, 0.0107]
    assert_allclose(ten.location[ten.location != 0][::-1], a, atol=5e-5)
    assert_allclose(-ten.scale[ten.scale != 0][::-1], b, atol=5e-5)
    bound = np.array([1.10866, 6 / np.pi**2]) / n
    assert_allclose(bound / two.cov.diagonal(), [0.82, 0.66], atol=5e-3)
    assert_allclose(bound / ten.cov.diagonal(), [0.9720, 0.9442], atol=2e-3)


def test_the_covariance_is_continuous_past_the_limit_of_the_matrix():
    within, beyond = (linear_weights(4000, r, kind="simplified") for r in (2000, 2001))
    assert_allclose(beyond.cov, within.cov, rtol=5e-3)
    assert beyond.notes
    assert not within.notes


@pytest.mark.parametrize(
    "options",
    [{"method": name} for name in ("blue", "blie", "simplified")]
    + [{"method": "simplified", "invariant": True}]
    + [{"method": "order_statistics", "points": points} for points in (2, 3, 10)],
)
def test_every_family_gives_the_same_estimate_in_its_own_terms(options):
    x = 5 * np.random.default_rng(2).weibull(2, 200)
    fit = lt.fit(lt.Weibull, x, **options)
    (shape, scale), (shape_error, scale_error) = fit.params.values(), fit.stderr.values()
    assert abs(shape - 2) < 3 * shape_error < 0.5
    assert abs(scale - 5) < 3 * scale_error < 1
    for family, values, fixed, expected in [
        (lt.Weibull, 1e100 * x, None, (shape, 1e100 * scale)),
        (lt.Weibull3, x - 3, {"loc": -3}, (shape, scale, -3)),
        (lt.Frechet, 1 / x, {"loc": 0}, (shape, 1 / scale, 0)),
        (lt.GumbelMin, np.log(x), None, (np.log(scale), 1 / shape)),
        (lt.Gumbel, -np.log(x), None, (-np.log(scale), 1 / shape)),
    ]:
        assert_allclose(
            list(lt.fit(family, values, fixed=fixed, **options).params.values()), expected, rtol=1e-12
        )


def test_example_2_10_combines_by_precision():
    rng = np.random.default_rng(3)
    samples = [lt.LifeData.type2(np.sort(rng.weibull(2, 22))[:20], n=22), rng.weibull(2, 21)]
    fits = [lt.fit(lt.Weibull, sample, method="blue") for sample in samples]
    combined = combine_subsamples(samples)
    expected = np.average([1 / fit.params["shape"] for fit in fits], weights=[1 / 0.03642, 1 / 0.03143])
    assert 1 / combined.shape == pytest.approx(expected, rel=1e-4)
    assert (combined.shape_stderr / combined.shape) ** 2 == pytest.approx(1 / (27.46 + 31.82), rel=1e-3)
    assert combined.quantile(1 - np.exp(-1)) == pytest.approx(combined.scale)
    alone = combine_subsamples(samples[:1])
    assert alone.quantile(0.1) == pytest.approx(fits[0].law.ppf(0.1))
    assert alone.shape_interval() == pytest.approx(fits[0].interval("shape", method="chi2"))


def test_results_are_plain_and_picklable():
    for result in (linear_weights(10, 7), combine_subsamples([[1, 2, 4], [2, 3]])):
        assert pickle.loads(pickle.dumps(result)).to_dict() == json.loads(json.dumps(result.to_dict()))
        assert "scale" in result.summary()


@pytest.mark.parametrize(
    ("call", "cause"),
    [
        (lambda: linear_weights(10, 1), "at least 2"),
        (lambda: linear_weights(10, kind="best"), "choose from"),
        (lambda: linear_weights(3000), "limit"),
        (lambda: linear_weights(100, 50, kind="two_point"), "failure number 98"),
        (lambda: linear_weights(5, removed=[2, 0, 0], kind="simplified"), "progressive"),
        (lambda: lt.fit(lt.Exponential, [1, 2, 3], method="blue"), "mle"),
        (lambda: lt.fit(lt.Normal, [1, 2, 3], method="blue"), "not Normal"),
        (lambda: lt.fit(lt.Weibull, lt.LifeData.type1([1, 2], n=5, end=3), method="blie"), "type I"),
        (lambda: lt.fit(lt.Weibull, [1, 2, 3], method="order_statistics", points=4), "choose from"),
        (lambda: lt.fit(lt.Weibull, [1, *[2] * 20], method="order_statistics", points=2), "tied"),
        (lambda: combine_subsamples([]), "empty"),
        (lambda: combine_subsamples([[1, 2], [3]]), r"samples\[1\]"),
    ],
)
def test_refusals(call, cause):
    with pytest.raises(lt.LifetailError, match=cause):
        call()


@pytest.mark.parametrize("unit", [1e-250, 1e250])
@pytest.mark.parametrize("family", [lt.Weibull, lt.GumbelMin])
def test_standard_errors_follow_the_unit(family, unit):
    times = np.array([2670.0, 5810, 7220, 7410, 9600, 12240, 13680])
    plain, scaled = (lt.fit(family, times * factor, method="blue") for factor in (1, unit))
    assert scaled.stderr["scale"] / unit == pytest.approx(plain.stderr["scale"], rel=1e-12)
    np.testing.assert_allclose(scaled.correlation, plain.correlation, rtol=1e-12)
