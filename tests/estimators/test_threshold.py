import mpmath as mp
import pytest

import lifetail as lt
from lifetail.datasets._likelihood_examples import cohen_progressive, menon_sample


@pytest.mark.parametrize(
    ("fixed", "printed"), [(None, [102.38, 3905.30, 1.809]), ({"shape": 2}, [100.34, 9821.36, 2])]
)
def test_mirshawka_tables_2_9_and_2_10(fixed, printed):
    shape, scale, loc = lt.fit(
        lt.Weibull3, cohen_progressive(), method="modified", fixed=fixed
    ).params.values()
    assert [round(loc, 2), round(scale**shape, 2), round(shape, 3)] == printed


def test_mirshawka_table_2_11():
    """The printed shape, 2.024, does not solve his equation (2.43)."""
    data = cohen_progressive()

    def equation(shape):
        total = mp.fsum(
            count * (mp.mpf(t) - 100) ** shape for t, count in zip(data.time, data.count, strict=True)
        )
        return 100 * (9.12 / mp.gamma(1 + 1 / shape)) ** shape - total / 68

    shape = lt.fit(lt.Weibull3, data, method="modified", fixed={"loc": 100}).params["shape"]
    assert shape == pytest.approx(float(mp.findroot(equation, 2.024)), rel=1e-11)
    assert round(shape, 3) == 2.030


@pytest.mark.parametrize("fixed", [{}, {"scale": 5}, {"shape": 0.6, "scale": 5}, {"loc": 10, "scale": 5}])
def test_the_first_failure_is_its_expected_value_where_no_maximum_exists(fixed):
    x = lt.Weibull3(0.6, 5, 10).rvs(50, rng=2)
    shape, scale, loc = lt.fit(lt.Weibull3, x, method="modified", fixed=fixed).params.values()
    assert lt.Weibull(shape, scale / 50 ** (1 / shape)).mean() == pytest.approx(x.min() - loc, rel=1e-9)
    if "loc" not in fixed:  # otherwise the shape rests on that one failure
        assert shape == pytest.approx(0.6, rel=0.3)


@pytest.mark.parametrize(
    ("options", "middle", "printed"),
    [({"nearest": "zero"}, 0.185, 0.0004), ({"nearest": "first"}, 0.03, 0.000986), ({}, 0.03, 0.000986)],
)
def test_mirshawka_example_2_5(options, middle, printed):
    fit = lt.fit(lt.Weibull3, menon_sample(), method="dubey", **options)
    loc = fit.params["loc"]
    assert loc == pytest.approx((middle**2 - 0.001 * 57.628) / (2 * middle - 0.001 - 57.628), rel=1e-12)
    assert loc == pytest.approx(printed, rel=0.03)
    assert fit.loglik == pytest.approx(
        lt.fit(lt.Weibull3, menon_sample(), fixed={"loc": loc}).loglik, rel=1e-12
    )


def test_mirshawkas_inadmissible_estimate():
    with pytest.raises(lt.NoMaximumError, match=r"not admissible.*0\.185, 0\.97 and 57\.628.*0\.17397"):
        lt.fit(lt.Weibull3, menon_sample(), method="dubey", percentiles=(0.1673, 0.9737))


def test_dubey_with_a_stopped_test():
    x = lt.Weibull3(1.2, 5, 10).rvs(20_000, rng=1)
    fit = lt.fit(lt.Weibull3, lt.LifeData.type1(x[x < 15], n=x.size, end=15), method="dubey")
    assert [*fit.params.values()] == pytest.approx([1.2, 5, 10], rel=0.02)


@pytest.mark.parametrize(
    ("family", "data", "options", "error", "message"),
    [
        (lt.GEV, [1, 2, 3], {"method": "modified"}, lt.DataError, "Weibull3"),
        (lt.Weibull3, [3, 3], {"method": "modified"}, lt.NoMaximumError, "outlasts"),
        (lt.Weibull3, [1, 9, 9.5, 9.8, 10, 10], {"method": "modified"}, lt.NoMaximumError, "GumbelMin"),
        (lt.Weibull3, lt.LifeData([2], entry=[1]), {"method": "modified"}, lt.DataError, "late entry"),
        (lt.Weibull, [1, 2, 9], {"method": "dubey"}, lt.DataError, "Weibull3"),
        (lt.Weibull3, [1, 2, 3], {"method": "dubey"}, lt.NoMaximumError, "no threshold"),
        (lt.Weibull3, [1, 2, 2], {"method": "dubey"}, lt.NoMaximumError, "three distinct"),
        (lt.Weibull3, [1, 2, 9], {"method": "dubey", "percentiles": (0.9, 0.1)}, lt.DataError, "rising"),
        (lt.Weibull3, lt.LifeData([1, 2, 3, 9], [1, 0, 1, 1]), {"method": "dubey"}, lt.DataError, "ranks"),
    ],
)
def test_refusals(family, data, options, error, message):
    with pytest.raises(error, match=message):
        lt.fit(family, data, **options)
