"""Real data, hard inputs and the worked examples of the sources."""

import numpy as np
import pytest

import lifetail as lt
from lifetail.datasets._life_tests import harter_moore_components
from lifetail.datasets._likelihood_examples import cohen_progressive, menon_sample
from reference.hard_inputs import hard_cases
from reference.life_files import hard_life_data, life_file
from reference.weibull_fit import extreme_fit

FAMILIES = {"weibull2": lt.Weibull, "weibull3": lt.Weibull3, "gev": lt.GEV, "gumbel": lt.Gumbel}
CAUSES = {
    "only-failure-is-longest-time": "every failure is at the largest observed time",
    "all-failures-tied": "all values are equal",
    "single-interval-no-maximum": "one interval",
    "failure-at-time-zero": "failure at time 0.*left censored",
    "left-skew-threshold-runs-away": "loc -> -infinity.*GumbelMin",
    "binned-counts-threshold-spike": 'loc -> the smallest failure.*method="mps"',
    "gumbel-constant-sample": "all values are equal.*scale -> 0",
}


def figures(fit):
    return {**fit.params, "loglik": fit.loglik, **{f"se_{name}": error for name, error in fit.stderr.items()}}


def assert_matches(fit, wanted, rel):
    assert {name: figures(fit)[name] for name in wanted} == pytest.approx(wanted, rel=rel)


@pytest.mark.parametrize("case", hard_cases(*FAMILIES))
def test_hard_inputs(case):
    data = case["input"].get("x") or hard_life_data(case["input"])
    if "error" in case["expect"]:
        with pytest.raises(lt.NoMaximumError, match=CAUSES[case["id"]]):
            lt.fit(FAMILIES[case["kind"]], data)
    else:
        assert_matches(lt.fit(FAMILIES[case["kind"]], data), case["expect"], 1e-9)


@pytest.mark.parametrize(
    "name",
    [
        "bearing_cage",
        "fan",
        "shock_absorber",
        "heat_exchanger",
        "carbon_fibre_10mm",
        "carbon_fibre_20mm",
        "wind_airquality",
    ],
)
def test_weibull_files(name, shared_data, expected):
    assert_matches(
        lt.fit(lt.Weibull, life_file(shared_data / f"{name}.csv")), expected[f"{name}.csv"]["weibull"], 1e-9
    )


@pytest.mark.parametrize("name", ["turbine_wheels", "windshield_life"])
def test_files_with_no_published_answer(name, shared_data):
    from scipy import stats

    data = life_file(shared_data / f"{name}.csv")
    ends = np.repeat(np.column_stack([data.lower, data.upper]), data.count.astype(int), axis=0)
    shape, _, scale = stats.weibull_min.fit(
        stats.CensoredData(interval=ends), 2, floc=0, scale=data.lower.mean()
    )
    assert lt.fit(lt.Weibull, data).params == pytest.approx({"shape": shape, "scale": scale}, rel=1e-4)


@pytest.mark.parametrize(
    ("name", "column", "key"),
    [("port_pirie", 1, "gev"), ("piracicaba", 0, "x_flow"), ("piracicaba", 1, "y_september")],
)
def test_gev_files(name, column, key, shared_data, expected):
    assert_matches(
        lt.fit(lt.GEV, life_file(shared_data / f"{name}.csv", column)), expected[f"{name}.csv"][key], 1e-8
    )


def test_example_2_3():
    fit = lt.fit(lt.Weibull, menon_sample())
    shape, scale = fit.params.values()
    # The printed shape comes from a straight line between 0.5 and 0.6, and is 0.001 above the root.
    assert (shape, scale**shape) == pytest.approx((0.506, 1.363), rel=2e-3)
    assert shape == pytest.approx(extreme_fit(np.log(fit.data.time), fit.data.failed)[0], rel=1e-12)
    assert (round(fit.cov[0, 0], 3), fit.data.time.sum()) == (0.007, pytest.approx(88.445, rel=1e-12))


def test_example_2_4():
    wanted = {"loc": 106.93108, "shape": 1.638351, "scale": 91.50475, "loglik": -367.7114374}
    fit = lt.fit(lt.Weibull3, cohen_progressive())
    assert_matches(fit, wanted, 3e-7)
    assert any("shape <= 2" in note for note in fit.notes)


@pytest.mark.parametrize(
    ("failures", "shape"), [(10, 1.372016), (20, 2.090646), (30, 1.780253), (40, 1.944879)]
)
def test_example_2_9(failures, shape):
    assert_matches(lt.fit(lt.Weibull, harter_moore_components(failures)), {"shape": shape}, 4e-7)


def test_example_3_2():
    assert_matches(
        lt.fit(lt.Weibull, lt.datasets.ball_bearings()), {"shape": 2.102058875, "scale": 81.87833405}, 1e-9
    )
