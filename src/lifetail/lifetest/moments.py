"""Means and covariances of the order statistics of the standard log-Weibull law."""

from __future__ import annotations

import math
from functools import lru_cache
from typing import TYPE_CHECKING

import numpy as np

from lifetail._core.order_statistics.moments import covariance_factors, mean_spacings
from lifetail._result import read_only
from lifetail.errors import DataError
from lifetail.lifetest.scheme import Scheme, as_scheme

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lifetail._types import Floats

#: The matrix then takes 32 MB.
MAX_COVARIANCE_FAILURES = 2000


def order_moments(n: int, r: int | None = None, *, removed: ArrayLike | None = None) -> tuple[Floats, Floats]:
    """Means and covariances of the ordered logarithms of ``n`` unit exponential lives.

    These are the order statistics of the standard log-Weibull (smallest extreme value) law.

    Parameters
    ----------
    n : int
        The units on test.
    r : int, optional
        Only the first ``r`` failures; at most 2,000. By default all.
    removed : array_like, optional
        For progressive censoring, the survivors withdrawn at each failure.

    Returns
    -------
    means, covariance : ndarray
        Of shapes ``(r,)`` and ``(r, r)``. They are cached, and so read-only.

    Examples
    --------
    >>> order_moments(2)[0].round(6)
    array([-1.270363,  0.115932])
    """
    scheme = as_scheme(n, r, removed, fewest=1)
    covariance = order_covariance(scheme)
    return order_means(scheme), covariance


@lru_cache(maxsize=16)
def expected_spacings(scheme: Scheme) -> Floats:
    return read_only(mean_spacings(scheme.at_risk()))


@lru_cache(maxsize=16)
def order_means(scheme: Scheme) -> Floats:
    first = -np.euler_gamma - math.log(scheme.n)
    return read_only(first + np.concatenate([[0.0], np.cumsum(expected_spacings(scheme))]))


@lru_cache(maxsize=8)
def order_covariance(scheme: Scheme) -> Floats:
    if scheme.r > MAX_COVARIANCE_FAILURES:
        raise DataError(
            f"the covariances of {scheme.r:,} failures are past the limit of {MAX_COVARIANCE_FAILURES:,}; "
            'at that size use maximum likelihood, or the "simplified" linear estimator'
        )
    inner, transform = covariance_factors(scheme.at_risk())
    upper = np.triu(inner.T @ transform)
    return read_only(upper + np.triu(upper, 1).T)


def covariance_of_sums(weights: Floats, scheme: Scheme) -> Floats:
    """The covariance of ``weights @ z``: exact up to the limit of the matrix, and to first order beyond."""
    if scheme.r <= MAX_COVARIANCE_FAILURES:
        return weights @ order_covariance(scheme) @ weights.T
    # z_j = log sum_(i <= j) W_i / at_risk_i, linearised in the independent unit exponentials W.
    gaps = 1 / scheme.at_risk()
    slopes = np.cumsum((weights / np.cumsum(gaps))[:, ::-1], axis=1)[:, ::-1] * gaps
    return slopes @ slopes.T
