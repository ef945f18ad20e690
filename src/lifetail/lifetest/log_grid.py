"""Trapezoid rules in log E, where E is an order statistic of unit exponentials or a gamma variable.

Both densities are log-concave there, and smooth enough for the rule to be right to rounding.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail._types import Floats

_NODES_PER_WIDTH = 5


def order_centre_and_width(rank: int, n: int) -> tuple[float, float]:
    """Roughly the mean and the standard deviation of log E, for the ``rank``-th of ``n``."""
    left = n - rank + 0.5
    mean = math.log1p(rank / left)
    return math.log(mean), math.sqrt(rank / ((n + 0.5) * left)) / mean


def order_rule(rank: int, n: int, depth: float, power: float = 0.0) -> tuple[Floats, Floats]:
    """Nodes u and log weights. They reach until the density, times e^(power u) or not, falls by ``depth``."""

    def log_density(u: Floats) -> Floats:
        x = np.exp(np.minimum(u, 600.0))
        log_failed = np.where(u < -40, u, np.log(-np.expm1(-np.maximum(x, 1e-300))))
        log_failed = np.where(x > 1, np.log1p(-np.exp(-np.maximum(x, 1))), log_failed)
        return float(rank - 1) * log_failed - float(n - rank + 1) * x + u

    centre, width = order_centre_and_width(rank, n)
    return _rule(log_density, centre, min(width, 1 / math.sqrt(1 + power)), depth, power)


def gamma_rule(degrees: int, depth: float) -> tuple[Floats, Floats]:
    centre = math.log(degrees)
    return _rule(lambda u: degrees * (u - centre - np.expm1(u - centre)), centre, degrees**-0.5, depth, 0.0)


def _rule(
    log_density: Callable[[Floats], Floats], centre: float, width: float, depth: float, power: float
) -> tuple[Floats, Floats]:
    for doublings in range(6, 22):
        u = centre + width / _NODES_PER_WIDTH * np.arange(-(2**doublings), 2**doublings + 1)
        with np.errstate(over="ignore", under="ignore"):
            plain = log_density(u)
        plain -= plain.max()
        tilted = plain + power * u
        matters = (plain > -depth) | (tilted > tilted.max() - depth)
        if not (matters[0] or matters[-1]):
            break
    return u[matters], plain[matters] - log_sum_exp(plain)


def log_sum_exp(terms: Floats) -> float:
    largest = float(terms.max())
    return largest + math.log(np.exp(np.maximum(terms - largest, -700.0)).sum())
