"""Oracles for the Kijima models, in mpmath and plain NumPy. A unit is a list of (gap, failed, weight)."""

import mpmath as mp
import numpy as np


def simulate_gaps(rng, n, shape, q, weight):
    weights = np.broadcast_to(weight, n)
    gaps, age = [], 0.0
    for used, c in zip(rng.exponential(size=n), weights, strict=True):
        gap = age * np.expm1(np.log1p(used / age**shape) / shape) if age else used ** (1 / shape)
        age = c * (age + q * gap) + (1 - c) * q * (age + gap)
        gaps.append(gap)
    return np.array(gaps)


def exact_loglik(units, scale, shape, q, resolution=0):
    """At the working precision of mpmath, which must cover the cancellation."""
    scale, shape, q = mp.mpf(scale), mp.mpf(shape), mp.mpf(q)
    total = mp.mpf(0)
    for rows in units:
        age = mp.mpf(0)
        for gap, failed, weight in rows:
            gap, weight = mp.mpf(gap), mp.mpf(weight)
            start = (age / scale) ** shape
            if failed and gap == 0 and resolution:
                total += mp.log(1 - mp.exp(start - ((age + resolution) / scale) ** shape))
            else:
                total += start - ((age + gap) / scale) ** shape
                if failed:
                    total += mp.log(shape / scale) + (shape - 1) * mp.log((age + gap) / scale)
            age = weight * (age + q * gap) + (1 - weight) * q * (age + gap)
    return total


def dense_grid(high=1.0, points=300):
    near_one = np.geomspace(1e-3, 0.3, points // 10)
    parts = [np.geomspace(1e-12, high, points), np.linspace(0, high, points // 2), 1 - near_one, 1 + near_one]
    grid = np.unique(np.concatenate(parts))
    return grid[grid <= high]


def dense_profile(units, q):
    """The log-likelihood at each q, at the best scale and very nearly the best shape."""
    ages, gaps, flags = [], [], []
    for rows in units:
        age = np.zeros_like(q)
        for gap, failed, weight in rows:
            ages.append(age)
            gaps.append([gap])
            flags.append(bool(failed))
            age = weight * (age + q * gap) + (1 - weight) * q * (age + gap)
    ages, gaps, n = np.array(ages), np.array(gaps), sum(flags)
    top = np.log(ages + gaps).max(axis=0)
    y = np.log(ages + gaps) - top
    span = np.where(ages > 0, np.log1p(gaps / np.where(ages > 0, ages, 1)), 1e6)
    logs, shape, best = y[flags].sum(axis=0), np.ones_like(q), np.full_like(q, -np.inf)
    for _ in range(30):
        end = np.exp(shape * y)
        w = -end * np.expm1(-shape * span)
        start = (end - w) * span
        total = w.sum(axis=0)
        best = np.maximum(best, n * (np.log(n * shape / total) - 1 - top) + (shape - 1) * logs)
        first = (w * y + start).sum(axis=0) / total
        second = (w * y * y + start * (2 * y - span)).sum(axis=0) / total - first**2
        step = (1 + shape * (logs / n - first)) / (1 + shape**2 * second)
        if np.abs(step).max() < 1e-6:
            break
        shape = shape * np.exp(np.clip(step, -0.5, 0.5))
    return best
