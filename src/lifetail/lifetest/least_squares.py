"""Gauss-Markov weights for a location and a scale."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

if TYPE_CHECKING:
    from lifetail._types import Floats


def least_variance_weights(means: Floats, covariance: Floats) -> Floats:
    """Two rows, unbiased for the location and for the scale of location + scale z."""
    design = np.stack([np.ones(means.size), means], axis=1)
    solved = np.linalg.solve(covariance, design)
    return np.linalg.solve(solved.T @ design, solved.T)
