"""Moments of a power of a unit exponential W. The Weibull, Fréchet and GEV laws are linear in one."""

import math

import numpy as np

#: Below this power, differences of gamma functions cancel and a quadrature takes over.
_SMALL_POWER = 0.15


def log_gamma(a: float) -> float:
    """log Γ(a), infinite where `math.lgamma` would raise."""
    if 1e-300 < a < 170.0:
        return math.log(math.gamma(a))
    return math.lgamma(a) if 0.0 < a < 1e305 else math.inf


def power_moment(power: float, scale: float, order: int) -> float:
    """E[(scale W^power)^order]."""
    argument = 1.0 + order * power
    if 0.0 < argument < 170.0 and abs(order * math.log(scale)) < 700.0:
        return scale**order * math.gamma(argument)
    return np.exp(order * math.log(scale) + log_gamma(argument))


def power_statistic(power: float, scale: float, order: int) -> float:
    """Mean, standard deviation, skewness or excess kurtosis of scale W^power; the scale has either sign."""
    sign = math.copysign(1.0, scale) if order % 2 else 1.0
    if order == 1:
        return sign * power_moment(power, abs(scale), 1)
    if abs(power) < _SMALL_POWER:
        return box_cox_statistic(power, scale * power, order)
    if power > 1e4:
        return sign * math.inf
    # Each raw moment over the matching power of the root mean square, which keeps them in range.
    log_square = log_gamma(1.0 + 2.0 * power)
    m = [np.exp(log_gamma(1.0 + k * power) - 0.5 * k * log_square) for k in range(order + 1)]
    variance = 1.0 - m[1] ** 2
    if order == 2:
        return np.exp(math.log(abs(scale)) + 0.5 * log_square) * np.sqrt(variance)
    if np.isinf(m[order]):
        return sign * math.inf
    central = sum(math.comb(order, k) * m[k] * (-m[1]) ** (order - k) for k in range(order + 1))
    return sign * central / variance ** (order / 2) - 3.0 * (order == 4)


def box_cox_statistic(power: float, scale: float, order: int) -> float:
    """The same for scale (W^power - 1) / power, which tends to scale log W as the power vanishes."""
    if abs(power) >= _SMALL_POWER:
        return power_statistic(power, scale / power, order) - (scale / power if order == 1 else 0.0)
    # The trapezoid rule in log W: its error is exp(-pi^2 / step).
    log_w = np.arange(-600, 25) * 0.21875
    weights = np.exp(log_w - np.exp(log_w)) * 0.21875
    values = np.expm1(power * log_w) / power if abs(power) > 1e-20 else log_w
    mean = weights @ values
    if order == 1:
        return scale * mean
    std = np.sqrt(weights @ (values - mean) ** 2)
    if order == 2:
        return abs(scale) * std
    return weights @ ((values - mean) / math.copysign(std, scale)) ** order - 3.0 * (order == 4)
