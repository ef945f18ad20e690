"""Kendall's tau of the Frank copula, in both directions.

tau = 1 - 4/theta + (4/theta^2) I, where I is the integral of t / (e^t - 1) from 0 to theta.
"""

import math
from fractions import Fraction
from functools import cache

_ZETA_2 = math.pi**2 / 6.0


@cache
def _series() -> tuple[float, ...]:
    """4 B_2k / (2k + 1)!, the coefficient of theta^(2k - 1), with B a Bernoulli number."""
    scaled = [Fraction(1)]  # B_m / m!
    for m in range(1, 37):
        scaled.append(-sum((scaled[j] / math.factorial(m + 1 - j) for j in range(m)), Fraction(0)))
    return tuple(float(4 * scaled[m] / (m + 1)) for m in range(2, 37, 2))


def frank_tau(theta: float) -> float:
    size = abs(theta)
    if size < 2.0:
        return theta * math.fsum(c * size ** (2 * k) for k, c in enumerate(_series()))
    integral = _ZETA_2 - math.fsum(math.exp(-k * size) * (size + 1.0 / k) / k for k in range(1, 22))
    return math.copysign(1.0 - 4.0 / size * (1.0 - integral / size), theta)


def frank_theta(tau: float) -> float:
    size = abs(tau)
    if size < 1e-9:
        return 9.0 * tau
    if size > 0.91:
        # The exponential terms of I have vanished, which leaves a quadratic.
        return math.copysign(2.0 * (1.0 + math.sqrt(1.0 - (1.0 - size) * _ZETA_2)) / (1.0 - size), tau)
    from scipy.optimize import brentq

    root = brentq(lambda theta: frank_tau(theta) - size, 8.0 * size, 50.0 * size, xtol=1e-300, rtol=1e-15)
    return math.copysign(root, tau)
