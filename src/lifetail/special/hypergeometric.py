"""The generalized hypergeometric function."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail._checks import as_floats, require
from lifetail._core.special.hypergeometric import series_values
from lifetail.errors import ConvergenceError, DataError

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lifetail._types import Floats

MAX_PARAMETERS = 20


def hyp_pfq(a: ArrayLike, b: ArrayLike, x: ArrayLike) -> Any:
    """The generalized hypergeometric function pFq(a; b; x), within 1e-15 relative.

    It is the sum over n of ``(a[0])_n ... (a[p-1])_n / ((b[0])_n ... (b[q-1])_n) * x**n / n!``,
    continued to x <= -1 where p = q + 1.

    Parameters
    ----------
    a, b : sequence of float
        The upper and the lower parameters, at most 20 of each. Either may be empty.
    x : array_like
        Finite real arguments; NaN gives NaN.

    Returns
    -------
    ndarray or scalar
        Of the shape of `x`.

    Raises
    ------
    DataError
        If a lower parameter is 0 or a negative integer, and the series does not end before that pole.
    ConvergenceError
        If the series diverges, or the accuracy cannot be reached.
    """
    upper, lower = _parameters(a, "a"), _parameters(b, "b")
    points = as_floats(x, "x")
    require(~np.isinf(points), points, "x", "finite")
    degree = min((-value for value in upper.tolist() if value <= 0 and value.is_integer()), default=np.inf)
    is_pole = (lower <= 0) & (lower == np.rint(lower)) & (-lower < degree)
    require(~is_pole, lower, "b", "neither 0 nor a negative integer, where pFq has a pole")

    flat = points.ravel()
    summable = ~np.isnan(flat)
    if degree == np.inf and upper.size > lower.size:
        _require_convergence(upper, lower, flat)
        summable = (flat > -0.999) & (flat < 1)
    values = np.full(flat.shape, np.nan)
    values[summable] = series_values(upper, lower, flat[summable])
    left = np.isnan(values) & ~np.isnan(flat)
    if left.any():
        from lifetail.special._hypergeometric_digits import ManyDigits

        slow = ManyDigits(upper.tolist(), lower.tolist(), degree)
        values[left] = [slow.value(point) for point in flat[left].tolist()]
    return values.reshape(points.shape)[()]


def _parameters(values: ArrayLike, name: str) -> Floats:
    array = as_floats(values, name)
    if array.ndim != 1:
        raise DataError(f"{name} must be a sequence of numbers, but its shape is {array.shape}")
    if array.size > MAX_PARAMETERS:
        raise DataError(f"{name} has {array.size} parameters; the limit is {MAX_PARAMETERS}")
    require(np.isfinite(array), array, name, "a finite number")
    return array


def _require_convergence(a: Floats, b: Floats, x: Floats) -> None:
    if a.size > b.size + 1:
        diverges, region = np.abs(x) > 0, "every x but 0"
    elif sum(b.tolist()) > sum(a.tolist()):
        diverges, region = x > 1, "x > 1"
    else:
        diverges, region = x >= 1, "x >= 1 with these parameters"
    if diverges.any():
        raise ConvergenceError(
            f"the series of {a.size}F{b.size} diverges at x = {x[diverges][0]}, as it does for {region}"
        )
