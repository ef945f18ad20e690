"""Weibull-type likelihoods by NumPy and SciPy alone."""

import numpy as np
from scipy.optimize import brentq
from scipy.special import logsumexp, softmax


def extreme_fit(y, failed):
    """Shape, location and log-likelihood of S(y) = exp(-exp(shape (y - location)))."""
    centre, r = y[failed].mean(), failed.sum()
    spread = y.max() - centre
    u = (y - centre) / spread
    k = np.exp(brentq(lambda s: softmax(np.exp(s) * u) @ u - np.exp(-s), -1, 40, xtol=1e-14))
    shift = logsumexp(k * u) - np.log(r)
    return k / spread, centre + spread * shift / k, r * (np.log(k / spread) - shift - 1)


def end_point_profile(x, failed, s):
    """The profile likelihood of a law for minima at each s: an end point (max - min) / expm1(|s|)
    below the data for s > 0, or above them for s < 0. All s are solved at once, by bisection."""
    low, high = x[failed].min(), x.max()
    gap = ((high - low) / np.expm1(np.abs(s)))[:, None]
    side = np.sign(s)[:, None]
    offset = np.where(side > 0, x - low, high - x)
    inside = offset > -gap
    y = side * np.log1p(np.where(inside, offset, 0) / gap)
    centre, top, r = y[:, failed].mean(axis=1), y.max(axis=1), failed.sum()
    u = (y - top[:, None]) / (top - centre)[:, None]
    lower, upper = np.zeros(s.size), np.full(s.size, 8.0)
    for _ in range(26):
        log_k = (lower + upper) / 2
        weight = inside * np.exp(np.exp(log_k)[:, None] * u)
        high_side = (weight * u).sum(axis=1) / weight.sum(axis=1) + 1 > np.exp(-log_k)
        lower, upper = np.where(high_side, lower, log_k), np.where(high_side, log_k, upper)
    of_y = log_k - np.log(top - centre) - np.exp(log_k) - np.log(weight.sum(axis=1) / r) - 1
    return r * (of_y - side[:, 0] * centre - np.log(gap[:, 0]))


def highest_interior(values):
    peaks = values[1:-1][(values[1:-1] > values[:-2]) & (values[1:-1] > values[2:])]
    return peaks.max() if peaks.size else None
