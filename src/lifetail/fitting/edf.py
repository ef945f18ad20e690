"""Distances between a complete sample and a law."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from lifetail._types import Floats

TEST_NAMES = {"ks": "Kolmogorov-Smirnov", "cvm": "Cramér-von Mises", "ad": "Anderson-Darling"}


def edf_statistic(test: str, log_cdf: Floats, log_sf: Floats) -> Floats:
    """The statistic of each sample, from the law's log tails at its sorted values along the last axis."""
    n = log_cdf.shape[-1]
    middle = (np.arange(n) + 0.5) / n
    if test == "ad":
        return -n - 2 * (middle * (log_cdf + log_sf[..., ::-1])).sum(axis=-1)
    distance = np.exp(log_cdf) - middle
    if test == "ks":
        return np.abs(distance).max(axis=-1) + 0.5 / n
    return (distance**2).sum(axis=-1) + 1 / (12 * n)
