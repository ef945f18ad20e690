"""P-values as if the exponential law of the residuals were known in advance."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from lifetail._types import Floats

_NODES = 200


def plain_pvalue(test: str, statistic: float, waits: Floats) -> float:
    from scipy import stats

    n = waits.size
    if test == "ks":
        # The exact law is for distinct values. Rounded gaps repeat, and then Oliveira's tables use the limit.
        repeats = (np.diff(np.log(np.sort(waits))) < 1e-10).any()
        return float(
            stats.kstwobign.sf(statistic * math.sqrt(n)) if repeats else stats.kstwo.sf(statistic, n)
        )
    if test == "bartlett":
        return float(min(1, 2 * min(stats.chi2.cdf(statistic, n - 1), stats.chi2.sf(statistic, n - 1))))
    limit = limiting_tail(test, statistic)
    # SciPy corrects for the size of the sample, but as 1 - cdf, which loses the far tail.
    if test == "cvm" and limit > 1e-3:
        return min(1.0, float(stats.cramervonmises(waits / waits.mean(), "expon").pvalue))
    return limit


def limiting_tail(test: str, statistic: float) -> float:
    """Smirnov's series for the tail of a sum of chi-squared variables over the roots u of a determinant D.

    It alternates over the stretches where D < 0, with terms of the form
    integral of exp(-statistic u / 2) / (u sqrt(-D(u))) du / pi.
    """
    if statistic < (0.02 if test == "ad" else 0.002):
        return 1.0
    # The cosine takes up the inverse square roots at both ends of a stretch.
    angle = (np.arange(_NODES) + 0.5) * math.pi / _NODES
    fraction = np.sin(angle / 2) ** 2
    k = np.arange(60)[:, None]
    root = 2 * k + 1 + fraction
    if test == "ad":
        u, slope = root * (root + 1), 2 * root + 1
        determinant = np.sin(math.pi * fraction) / (math.pi * u)
    else:
        u, slope = (math.pi * root) ** 2, 2 * math.pi**2 * root
        determinant = np.sin(math.pi * fraction) / (math.pi * root)
    terms = (-1.0) ** k * np.exp(-statistic * u / 2) * slope * np.sin(angle) / (2 * u * np.sqrt(determinant))
    return float(np.clip(terms.sum() / _NODES, 0, 1))
