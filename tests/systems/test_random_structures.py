"""Random trees of every kind of law, against plain sums over the parts' own values in mpmath."""

import _thread
import threading

import mpmath as mp
import numpy as np
import pytest
from hypothesis import given, settings
from hypothesis import strategies as st

import lifetail as lt
from reference import systems as exact

PARTS = [
    *[lt.Weibull(0.5, 2), lt.Weibull(6, 1), lt.Weibull3(1, 1, 0.25), lt.Gamma(3, 1), lt.LogNormal(0, 1)],
    *[lt.Uniform(-1, 2), lt.Normal(1, 0.1), lt.Gumbel(0, 1), lt.GPD(0, 1, 0.5), lt.GEV(0, 1, -0.3)],
    lt.Mixture([lt.Uniform(0, 1.1), lt.Uniform(2.1, 3)], [0.5, 0.5]),
]


@st.composite
def blocks(draw, members):
    parts = draw(st.lists(members, min_size=1, max_size=4))
    n = len(parts) if len(parts) > 1 else draw(st.sampled_from([2, 5, 40]))
    return lt.k_out_of_n(parts, k=draw(st.integers(1, n)), n=n)


SYSTEMS = blocks(st.recursive(st.sampled_from(PARTS), blocks, max_leaves=5))


def oracle(law):
    if not isinstance(law, lt.systems.System):
        return lambda x: tuple(mp.exp(f(x)) for f in (law.logcdf, law.logsf, law.logpdf))
    if law.n > len(law.parts) and law.n > 5:
        return lambda x: many_copies(oracle(law.parts[0])(x), law.k, law.n)
    return exact.different([oracle(part) for part in law.parts] * (law.n // len(law.parts)), law.k)


def many_copies(values, k, n):
    p, q, f = values
    terms = [mp.binomial(n, j) * q**j * p ** (n - j) for j in range(n + 1)]
    return (
        mp.fsum(terms[:k]),
        mp.fsum(terms[k:]),
        n * f * mp.binomial(n - 1, k - 1) * q ** (k - 1) * p ** (n - k),
    )


@settings(max_examples=40)
@given(SYSTEMS)
def test_agrees_with_mpmath(system):
    xs = np.array([-3, 1e-90, 0.25, 0.7, 1, 1.5, 2, 2.5, 9, 300])
    with mp.workdps(40):
        expected = np.array([[float(mp.log(value)) for value in oracle(system)(x)] for x in xs]).T
    np.testing.assert_allclose([system.logcdf(xs), system.logsf(xs)], expected[:2], rtol=1e-12, atol=1e-12)
    # The uniform density jumps at 2, where the value on either side is right.
    xs, (_, logsf, logpdf) = xs[xs != 2], expected[:, xs != 2]
    np.testing.assert_allclose(system.logpdf(xs), logpdf, rtol=1e-12, atol=1e-12)
    plain = logsf > -500
    hazards = logpdf[plain] - logsf[plain]
    np.testing.assert_allclose(system.loghazard(xs[plain]), hazards, rtol=1e-12, atol=1e-12)


@settings(max_examples=60)
@given(SYSTEMS, st.lists(st.floats(allow_nan=False), max_size=8))
def test_any_number_has_an_answer(system, xs):
    xs = np.array([*xs, 0, -1, 2, 3, 1e300, -1e300, np.inf, -np.inf])
    np.testing.assert_allclose(system.cdf(xs) + system.sf(xs), 1, rtol=1e-14)
    assert np.all(system.pdf(xs) >= 0)
    assert np.all(system.hazard(xs) >= 0)
    assert np.all(lt.systems.birnbaum_importance(system, xs).importance <= 1)


@pytest.mark.parametrize("k", [1, 2500])
def test_ctrl_c_stops_a_long_evaluation(k):
    system = lt.k_out_of_n([lt.Weibull(2, 1 + i) for i in range(5000)], k=k)
    system.sf(1.0)
    threading.Timer(0.05, _thread.interrupt_main).start()
    with pytest.raises(KeyboardInterrupt):
        system.ppf(np.linspace(0.01, 0.99, 100_000))
