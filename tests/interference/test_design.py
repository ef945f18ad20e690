import math

import pytest
from scipy.special import ndtri

import lifetail as lt
from lifetail.interference import (
    reliability_bound,
    required_central_factor,
    required_mean_factor,
    safety_factors,
    solve_design,
)


def test_mirshawka_example_4_7():
    factors = safety_factors(stress=lt.Normal(54e6, 1.8e6), strength=lt.Weibull3(2, 18e6, 54e6))
    assert (factors.central_factor, factors.strength_cv) == pytest.approx((1.295, 0.119), abs=5e-4)
    assert factors.bound == pytest.approx(0.774, abs=1e-3)
    assert factors.failure_probability == pytest.approx(0.0049262285, rel=1e-8)
    assert "0.995074" in factors.summary()


def test_bounds_follow_the_printed_formulas_and_their_inverses():
    factors = safety_factors(stress=lt.Normal(10, 2), strength=lt.Normal(30, 3))
    mean, square = 3 * 1.04, 9 * 1.01 * 1.12  # (4.35) and (4.36)
    multiplier = (square / mean - 1) / (mean - 1)  # (4.31)
    second = 1 - (square + multiplier * (multiplier - 2) * mean**2) / (multiplier * mean - 1) ** 2  # (4.38)
    assert factors.second_order_bound == pytest.approx(second, rel=1e-13)
    assert factors.margin_bound == pytest.approx(400 / 413, rel=1e-14)
    assert reliability_bound(factors.mean_factor, cv=factors.factor_cv) == pytest.approx(
        factors.bound, rel=1e-14
    )
    assert required_mean_factor(factors.bound, cv=factors.factor_cv) == pytest.approx(mean, rel=1e-12)
    for order, bound in ((1, factors.bound), (2, second)):
        central = required_central_factor(bound, stress_cv=0.2, strength_cv=0.1, order=order)
        assert central == pytest.approx(3, rel=1e-12)


def test_bounds_that_say_nothing():
    assert reliability_bound(0.9, cv=0.1) == 0
    assert required_mean_factor(0.999, cv=0.1) == math.inf
    assert "Taylor" in safety_factors(stress=lt.Exponential(1), strength=lt.Normal(5, 1)).notes[0]
    with pytest.raises(lt.DataError, match="finite variance"):
        safety_factors(stress=lt.Frechet(1.5, 1), strength=lt.Normal(5, 1))


def test_mirshawka_example_4_1():
    """He reads both answers from a table with four decimals, so they agree only as far as that does."""
    spring = solve_design(
        stress=lambda mean: lt.Normal(mean, 0.02 * mean),
        strength=lt.Weibull3(3, 30_000, 100_000),
        failure_probability=1e-4,
        bracket=(5e4, 1.5e5),
    )
    assert spring.value == pytest.approx(98_500, rel=0.01)
    assert spring.result.failure_probability == pytest.approx(1e-4, rel=1e-10)
    threshold = solve_design(
        stress=lt.Normal(100_000, 10_000),
        strength=lambda loc: lt.Weibull3(2, 550_000 - loc, loc),
        failure_probability=2e-4,
        bracket=(0, 5e5),
    )
    assert threshold.value == pytest.approx(100_000, rel=0.02)


@pytest.mark.parametrize("target", [1e-300, 1e-9, 0.5, 0.999])
def test_solves_for_a_named_parameter(target):
    design = solve_design(
        stress=lt.Normal(10, 3), strength=lt.Normal(0, 4), failure_probability=target, vary="strength.loc"
    )
    assert design.value == design.strength.loc == pytest.approx(10 - 5 * ndtri(target), rel=1e-10)
    assert "strength.loc = " in design.summary()


def test_search_closes_in_on_the_limit_of_a_parameter():
    unit = lt.Weibull(2, 1)
    design = solve_design(stress=unit, strength=unit, failure_probability=1e-60, vary="stress.scale")
    assert design.value == pytest.approx(1e-30, rel=1e-10, abs=0)


def test_search_starts_where_the_supports_are_disjoint():
    design = solve_design(
        stress=lt.Uniform(0, 1), strength=lt.Uniform(5, 6), failure_probability=1e-12, vary="stress.high"
    )
    assert (design.value - 5) ** 2 / (2 * design.value) == pytest.approx(1e-12, rel=1e-8, abs=0)


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"vary": "strength.scale"}, "stays above"),
        ({"vary": "strength.loc", "bracket": (0, 1)}, "above the target at both"),
        ({"vary": "scale"}, "choose from 'stress.loc'"),
        ({}, "give vary="),
    ],
)
def test_bad_requests(options, message):
    with pytest.raises(lt.DataError, match=message):
        solve_design(stress=lt.Normal(0, 1), strength=lt.Normal(2, 1), failure_probability=1e-9, **options)
