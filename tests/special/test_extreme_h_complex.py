import cmath
import math

import mpmath as mp
import numpy as np
import pytest

from lifetail.special import extreme_h, log_extreme_h
from reference.extreme_h import complex_h_reference, log_h_reference
from reference.special_regions import H_REGIONS, sample


@pytest.mark.parametrize(
    "a",
    [
        (1 + 0.5j, 0.8 - 0.2j, 1.5, 0.3 + 0.4j, 1.2, 0.5 + 2j),
        (2 - 1j, 1 + 0.3j, -2, 1j, 0.7, 1),
        (1, 2, 1.2 + 0.1j, 0.5, -1.5 + 0.3j, 0.3 - 1j),
        (1.5, 1, 0.5, 1, 1 + 0.5j, 0),
    ],
)
def test_against_quadrature(a):
    assert extreme_h(*a) == pytest.approx(complex(complex_h_reference(*a)), rel=1e-13, abs=0)


@pytest.mark.parametrize(
    ("rate", "order"), [(1 + 30j, 10.5), (1, 1 + 30j), (1j, 0.5), (2 - 1j, 1e-6 + 1e-6j)]
)
def test_gamma_integrals_that_oscillate(rate, order):
    a6 = order - 1
    truth = complex(mp.gamma(a6 + 1) / mp.mpc(rate) ** (a6 + 1))
    assert extreme_h(rate, 0, 1, 0, 1, a6) == pytest.approx(truth, rel=1e-13, abs=0)


def test_fresnel_integral():
    assert extreme_h(0, 1j, 2, 0, 1, 0) == pytest.approx(math.sqrt(math.pi / 8) * (1 - 1j), rel=1e-13)


def test_the_base_crosses_the_branch_cut():
    """With a4 = 0 the principal power jumps wherever 2 log y is an odd multiple of pi."""

    def integrand(t):
        return mp.exp(t - mp.exp(t) - mp.exp((1 + 2j) * t) ** 0.4)

    with mp.workdps(20):
        truth = mp.quad(integrand, [(k + 0.5) * mp.pi for k in range(-12, 2)], method="gauss-legendre")
    assert extreme_h(1, 1, 1 + 2j, 0, 0.4, 0) == pytest.approx(complex(truth), rel=1e-13, abs=0)


@pytest.mark.parametrize("region", H_REGIONS)
def test_it_continues_the_real_function(region):
    a = np.array(sample("log_extreme_h", region, 40)).T
    real = log_extreme_h(*a)
    np.testing.assert_array_equal(log_extreme_h(*a.astype(complex)), real)
    nudged = log_extreme_h(*a[:5], a[5] + 1e-40j)
    assert (abs(nudged - real) <= 1e-13 * np.maximum(1, abs(real))).all()


def test_a_low_shoulder_counts_by_its_length():
    a = (0.0045, 0.1838, 0.4375, 0.5954, -7.5593, -1 + 1e-12)
    assert log_extreme_h(*a[:5], a[5] + 1e-60j) == pytest.approx(float(log_h_reference(*a)), rel=1e-13, abs=0)


def test_the_logarithm_is_principal_and_does_not_overflow():
    value, truth = log_extreme_h(1, 0, 1, 0, 1, 400 + 9j), complex(mp.log(mp.gamma(401 + 9j)))
    assert value == pytest.approx(truth, rel=1e-13)
    assert cmath.isinf(extreme_h(1, 0, 1, 0, 1, 400 + 9j))


@pytest.mark.parametrize(
    "a", [(1j, 0, 1, 0, 1, 0.5), (1, 1, 1, 1, 1, -1 + 1j), (1, 1 + 1j, 1, 0, 3, 0), (1, 1, 2 + 1j, 0, 1, 0)]
)
def test_divergent(a):
    assert extreme_h(*a) == math.inf


@pytest.mark.parametrize(
    "a",
    [
        (-1 + 1j, 1, 2, 0, 1, 0),
        (1, -1 + 1j, 1, 0, 1, 0),
        (1, 1, 1, 1, 1, complex(0, math.nan)),
        pytest.param((1, 1, 1, 1, -1 + 0.1j, 40j), id="cancels on the only line allowed"),
    ],
)
def test_undefined_or_out_of_reach(a):
    assert cmath.isnan(extreme_h(*a))
