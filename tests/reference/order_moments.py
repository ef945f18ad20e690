"""Moments of log exponential order statistics from their alternating sums, in high precision."""

import mpmath as mp


def _mixture(rates):
    """A sum of exponentials of distinct rates is a signed mixture of them."""
    if rates[0] - rates[-1] == len(rates) - 1:
        front = mp.fprod(rates) / mp.factorial(len(rates) - 1)
        return [
            (a, front * (-1) ** k * mp.binomial(len(rates) - 1, k) / a) for k, a in enumerate(rates[::-1])
        ]
    return [(a, mp.fprod(mp.mpf(b) / (b - a) for b in rates if b != a)) for a in rates]


def _digits(rates):
    return 30 + int(len(rates) * (0.4 + mp.log10(3 * rates[0] / len(rates))))


def _mean_and_square(rates):
    terms = [(weight, -mp.euler - mp.log(rate)) for rate, weight in _mixture(rates)]
    return mp.fsum(w * m for w, m in terms), mp.fsum(w * (m * m + mp.pi**2 / 6) for w, m in terms)


def mean_and_variance(at_risk, j):
    """Of the j-th failure, counted from 1. at_risk lists whole numbers."""
    with mp.workdps(_digits(at_risk[:j])):
        mean, square = _mean_and_square(at_risk[:j])
        return float(mean), float(square - mean**2)


def covariance(at_risk, i, j):
    """For i < j. With X and Y exponential of rates a > b, E log^2(X / (X + Y)) is a dilogarithm."""
    with mp.workdps(_digits(at_risk[:j])):
        (mean_i, square_i), (mean_j, square_j) = _mean_and_square(at_risk[:i]), _mean_and_square(at_risk[:j])
        squared_gap = mp.fsum(
            -2 * u * v * a / (a - b) * mp.re(mp.polylog(2, mp.mpf(b - a) / b))
            for a, u in _mixture(at_risk[:i])
            for b, v in _mixture(at_risk[i:j])
        )
        return float((square_i + square_j - squared_gap) / 2 - mean_i * mean_j)
