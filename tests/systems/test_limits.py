import json
import math

import mpmath as mp
import numpy as np
import pytest

import lifetail as lt
from lifetail.systems import limit_law


def strings(part, length=50, count=100):
    return lt.parallel(lt.series(part, n=length), n=count)


def banks(part, length=50, count=100):
    return lt.series(lt.parallel(part, n=length), n=count)


PLANT = strings(lt.Weibull(2, 1000))


def test_check_values():
    ultimate, penultimate = limit_law(PLANT, kind="ultimate"), limit_law(PLANT, kind="penultimate")
    assert ultimate.max_error == pytest.approx(0.02263, abs=5e-6)
    assert penultimate.max_error == pytest.approx(0.00476, abs=5e-6)
    assert (type(ultimate.law), ultimate.theorem, ultimate.rate) == (lt.Gumbel, "Reis 2.1", 0)
    assert penultimate.law.xi == pytest.approx(-0.5 / math.log(100), rel=1e-15)
    assert json.loads(json.dumps(penultimate.to_dict()))["law"]["family"] == "GEV"
    assert "Reis 3.2" in penultimate.summary()


@pytest.mark.parametrize("xi", [-2, -0.5, 0.5])
def test_constants_are_those_of_the_theorems(xi):
    n, length = 100, 50
    cumulative = -math.log(-math.expm1(-1 / n))
    b_star = (1 - (length / (n * cumulative)) ** xi) / xi
    a_star = (1 - xi * b_star) / (n * math.expm1(1 / n) * cumulative)
    a, b = n**xi, (n**xi - 1) / xi
    law = limit_law(strings(lt.GEVMin(0, 1, xi)), kind="ultimate").law
    assert (law.loc, law.scale) == pytest.approx((a * b_star - b, a * a_star), rel=1e-11)
    mirrored = limit_law(banks(lt.GEV(0, 1, xi)), kind="ultimate").law
    assert type(mirrored) is lt.GumbelMin
    assert (mirrored.loc, mirrored.scale) == pytest.approx((b - a * b_star, a * a_star), rel=1e-11)


def test_von_mises_shape_agrees_with_mpmath():
    def quantile(y):
        return mp.sqrt(-mp.log(-mp.expm1(-mp.exp(-y))))

    expected = mp.diff(quantile, mp.log(100), 2) / mp.diff(quantile, mp.log(100))
    assert limit_law(PLANT, shape="von_mises").law.xi == pytest.approx(float(expected), rel=1e-10)


@pytest.mark.parametrize("kind", ["ultimate", "penultimate"])
@pytest.mark.parametrize(
    "system",
    [banks(lt.Exponential(1)), strings(lt.Gamma(2, 1), 3, 5), lt.parallel(lt.LogNormal(0, 2), n=30)],
    ids=repr,
)
def test_the_error_is_the_largest_on_a_fine_grid(system, kind):
    result = limit_law(system, kind=kind)
    x = np.append(system.ppf(np.linspace(0, 1, 20001)), result.law.ppf(np.linspace(0, 1, 20001)))
    on_grid = np.abs(system.cdf(x) - result.law.cdf(x)).max()
    assert on_grid - 1e-12 <= result.max_error <= on_grid + 1e-6


def test_errors_fall_at_the_theorems_rates():
    small, large = (strings(lt.Weibull(2, 1), count=n) for n in (10**9, 10**18))
    for kind, ratio in [("ultimate", 2), ("penultimate", 4)]:
        errors = [limit_law(system, kind=kind).max_error for system in (small, large)]
        assert errors[0] / errors[1] == pytest.approx(ratio, rel=0.1)


def test_the_rate_condition():
    n, length = 20, 10
    limit = lt.GEVMin(-math.expm1(-1 / n), math.exp(-1 / n) / n, -1)
    x = np.append(np.linspace(0, 1, 200001), limit.support()[0])
    part_error = np.abs((1 - x) ** n - limit.sf(x)).max()
    result = limit_law(strings(lt.Uniform(0, 1), length, n), kind="ultimate")
    assert result.rate == pytest.approx(length / n * n ** (n / length) * part_error, rel=1e-5)
    assert "promises nothing" in result.notes[0]


def test_the_rate_of_parts_whose_least_life_rounds_to_their_start():
    assert limit_law(strings(lt.Weibull3(0.5, 1, 1), count=10**12)).rate == 0
    assert math.isnan(limit_law(strings(lt.parallel(lt.Weibull3(0.25, 1, 1), n=2), count=10**12)).rate)


def test_one_level_of_stable_parts_is_exact():
    result = limit_law(lt.series(lt.series(lt.Weibull(2, 1), n=1000), n=1000), kind="ultimate")
    assert result.max_error < 1e-14
    assert (result.law.xi, result.rate) == (-0.5, None)


def test_a_list_of_equal_blocks_is_copies():
    listed = lt.parallel([lt.series([lt.Weibull(2, 1000)] * 50) for _ in range(100)])
    assert limit_law(listed).max_error == pytest.approx(limit_law(PLANT).max_error, rel=1e-10)


def test_several_kinds():
    lasting, brief = lt.Weibull3(0.5, 1, 1), lt.Weibull(2, 1)
    result = limit_law(lt.parallel([strings(brief, count=7000), strings(lasting, count=3000)]))
    alone = limit_law(strings(lasting, count=10000), kind="ultimate").law
    assert (result.dominant, result.theorem) == (lasting, "Reis 4.1")
    assert result.law.loc == pytest.approx(alone.loc + alone.scale * math.log(0.3), rel=1e-14)

    weak, strong = lt.ReversedWeibull(0.5, 1, -1), lt.ReversedWeibull(2, 1, 0)
    mirrored = limit_law(lt.series([banks(strong, count=7000), banks(weak, count=3000)]))
    assert (mirrored.dominant, mirrored.theorem) == (weak, "Reis 4.2")
    assert mirrored.law.loc == pytest.approx(-result.law.loc, rel=1e-13)
    assert mirrored.max_error == pytest.approx(result.max_error, rel=1e-8)


def test_long_strings_with_a_common_start_are_ruled_by_the_greater_shape():
    result = limit_law(lt.parallel([strings(lt.Weibull(0.5, 1), 1000), strings(lt.Weibull(2, 1), 1000)]))
    assert result.dominant == lt.Weibull(2, 1)
    assert result.max_error < 0.05
    assert "least index" in result.notes[0]


A, B = lt.Weibull(2, 1), lt.Weibull(3, 1)


@pytest.mark.parametrize(
    ("system", "options", "message"),
    [
        (A, {}, "single part"),
        (lt.k_out_of_n(A, k=5, n=100), {}, "5 out of 100"),
        (lt.parallel([A, B]), {}, "only once"),
        (lt.parallel([strings(A, 5), strings(B, 6)]), {}, "same number"),
        (lt.parallel([strings(A), strings(lt.Weibull(2, 5))]), {}, "distinct indices"),
        (lt.parallel([strings(A), strings(B)]), {"kind": "penultimate"}, "several kinds"),
        (banks(lt.LogFrechet(2, 1, 1)), {}, "no limit law"),
        (lt.parallel(A, n=9), {"shape": "asymptotic"}, "two levels"),
        (PLANT, {"kind": "final"}, "choose from"),
        (PLANT, {"kind": "ultimate", "shape": "von_mises"}, "belongs to the penultimate"),
    ],
)
def test_what_no_theorem_covers_is_refused(system, options, message):
    with pytest.raises(lt.DataError, match=message):
        limit_law(system, **options)
