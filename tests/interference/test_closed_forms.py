import pytest

import lifetail as lt

PAIRS = [
    (lt.Frechet(2.5, 1.2, 0.4), lt.Frechet(3, 2, 0)),
    (lt.ReversedWeibull(1.5, 2, 1), lt.ReversedWeibull(0.8, 1, 1.3)),
    (lt.Gumbel(1, 0.5), lt.Gumbel(0.2, 0.8)),
    (lt.Gumbel(2000, 1), lt.Gumbel(2060, 1.5)),
    (lt.GEV(0, 1, 0.3), lt.GEV(0.5, 0.7, 0.6)),
    (lt.GEV(0, 0.7, -0.3), lt.GEV(0, 1, -1.5)),
    (lt.GEV(0, 0.7, 0), lt.Gumbel(1, 1)),
    (lt.GEV(0, 0.7, 0.4), lt.Frechet(2, 1, -1)),
    (lt.LogFrechet(2, 1.5, 0.8), lt.LogFrechet(3, 1, 1.1)),
    (lt.LogWeibull(1.3, 2.3, 1.4), lt.LogWeibull(0.9, 3, 2)),
    (lt.InverseLogFrechet(2, 1.5, 0.8), lt.InverseLogFrechet(3, 1, 1.1)),
    (lt.InverseLogWeibull(1.3, 2.3, 1.4), lt.InverseLogWeibull(0.9, 3, 2)),
    (lt.StandardFrechet(3, 11), lt.StandardFrechet(2, 4)),
    (lt.StandardWeibull(3, 11), lt.StandardWeibull(0.7, 4)),
]


def both_ways(stress, strength, k=1):
    closed, integrated = (
        lt.stress_strength(stress=stress, strength=strength, k=k, method=method)
        for method in ("closed_form", "quadrature")
    )
    for name in ("reliability", "failure_probability"):
        assert getattr(closed, name) == pytest.approx(getattr(integrated, name), rel=1e-10, abs=0)
    return closed


@pytest.mark.parametrize("pair", PAIRS, ids=repr)
@pytest.mark.parametrize("order", [1, -1])
@pytest.mark.parametrize("k", [1, 2, 7])
def test_both_sides_of_each_condition(pair, order, k):
    assert both_ways(*pair[::order], k).method == "closed_form"


def test_far_tail_for_many_strengths():
    closed = both_ways(lt.ReversedWeibull(2, 1, 0), lt.ReversedWeibull(2, 1, 0.025), k=10**6)
    assert closed.method == "closed_form"
    assert 0 < closed.failure_probability < 1e-270


@pytest.mark.parametrize(
    ("stress", "strength", "reason"),
    [
        (lt.GEV(0, 1, 0.2), lt.GEV(1, 1, -0.2), "different types"),
        (lt.Frechet(8, 1, 0), lt.Frechet(8, 1, 50), "loses its digits"),
        (lt.GEV(0, 1, 1e-9), lt.GEV(1, 1, 2e-9), "loses its digits"),
    ],
)
def test_quadrature_takes_over_and_says_so(stress, strength, reason):
    closed = both_ways(stress, strength)
    assert closed.method == "quadrature"
    assert reason in closed.notes[0]


@pytest.mark.parametrize(
    ("options", "message"),
    [
        ({"s": 2, "k": 3}, "cancels"),
        ({"copula": lt.copulas.Frank(1)}, "independence"),
        ({"stress": lt.Normal(0, 1)}, "Normal"),
    ],
)
def test_refusals(options, message):
    with pytest.raises(lt.DataError, match=message):
        lt.stress_strength(
            **{"stress": lt.Gumbel(0, 1), "strength": lt.Gumbel(1, 1), **options}, method="closed_form"
        )
