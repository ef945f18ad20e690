"""Reads the arguments, and raises the working precision until two runs agree."""

from collections.abc import Callable
from decimal import Decimal
from fractions import Fraction
from typing import Any, TypeAlias

import numpy as np

from lifetail._checks import as_count, as_finite
from lifetail.errors import ConvergenceError, DataError

Real: TypeAlias = Any  # float, int, str, Fraction, Decimal or mpf
Mpf: TypeAlias = Any
Context: TypeAlias = Any  # an mpmath.MPContext

MAX_DIGITS = 10_000
GUARD_DIGITS = (8, 16, 40, 100, 250, 700)


def to_digits(function: Callable[..., Mpf], digits: int, **arguments: Real) -> Mpf:
    """``function(context, *arguments)``, rounded to the digits."""
    mpmath = _mpmath()
    digits = as_count(digits, "digits", maximum=MAX_DIGITS)
    exact = [_as_fraction(value, name) for name, value in arguments.items()]
    # A large argument ends up in an exponent, and a long one may differ from a pole in its last digit.
    extra = max(abs(v.numerator).bit_length() for v in exact) // 3
    context, previous = mpmath.MPContext(), None
    for guard in GUARD_DIGITS:
        context.dps = digits + extra + guard
        context.goal = digits + guard // 2  # the digits to which sums and integrals should converge
        try:
            value = function(context, *(context.mpf(v.numerator) / v.denominator for v in exact))
        except (mpmath.libmp.NoConvergence, ValueError) as error:
            raise ConvergenceError(f"mpmath did not converge to {digits} digits") from error
        if not context.isfinite(value) or (
            previous is not None and abs(value - previous) <= abs(value) / 10 ** (digits + 1)
        ):
            context.dps = digits + 1
            return mpmath.mp.make_mpf((+value)._mpf_)
        previous = value
    raise ConvergenceError(f"the value did not settle to {digits} digits with {GUARD_DIGITS[-1]} to spare")


def _mpmath() -> Any:
    try:
        import mpmath
    except ImportError as error:
        raise ImportError(
            "lifetail.special.precise needs mpmath, from the extra lifetail[precise]; pip install mpmath"
        ) from error
    return mpmath


def _as_fraction(value: Real, name: str) -> Fraction:
    if isinstance(value, str):
        try:
            value = Fraction(value) if "/" in value else Decimal(value)
        except (ArithmeticError, ValueError):
            raise DataError(f"{name} is {value[:60]!r}, which is not a number") from None
    rounded = as_finite(value, name)
    if rounded == 0 and value != 0:
        raise DataError(f"{name} is too small; it must be within the range of a double")
    if hasattr(value, "_mpf_"):
        sign, mantissa, exponent, _ = value._mpf_
        return (-1) ** sign * int(mantissa) * Fraction(2) ** exponent
    if isinstance(value, np.integer):
        return Fraction(int(value))
    return Fraction(value if rounded and isinstance(value, int | Fraction | Decimal) else rounded)
