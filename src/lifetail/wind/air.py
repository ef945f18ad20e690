"""The density of air, and how the wind grows with height."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail._checks import as_finite, as_floats, as_positive, require
from lifetail.errors import DataError
from lifetail.laws import Law, Rayleigh, Weibull

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lifetail._types import Floats

STANDARD_DENSITY = 1.225
OPEN_COUNTRY_EXPONENT = 1 / 7
_DRY_AIR_CONSTANT = 287.05287  # J / (kg K), as in the standard atmosphere
_VAPOUR_OVER_DRY_AIR = 0.622  # molar masses


def air_density(
    *, pressure: ArrayLike = 101_325.0, temperature: ArrayLike = 288.15, vapour_pressure: ArrayLike = 0.0
) -> Any:
    """The density of moist air in kg/m³, as a mixture of ideal gases.

    Parameters
    ----------
    pressure : array_like
        Total pressure in Pa, from 2,000 to 1,000,000. The range rules out hPa, mmHg and bar.
    temperature : array_like
        In kelvin, from 150 to 1,000. The range rules out Celsius and Fahrenheit.
    vapour_pressure : array_like
        Partial pressure of water vapour in Pa.

    Returns
    -------
    float or ndarray
    """
    total = as_floats(pressure, "pressure")
    kelvin = as_floats(temperature, "temperature")
    vapour = as_floats(vapour_pressure, "vapour_pressure")
    require((total >= 2e3) & (total <= 1e6), total, "pressure", "in pascals, from 2,000 to 1,000,000")
    require((kelvin >= 150) & (kelvin <= 1e3), kelvin, "temperature", "in kelvin, from 150 to 1,000")
    total, kelvin, vapour = broadcast(pressure=total, temperature=kelvin, vapour_pressure=vapour)
    require((vapour >= 0) & (vapour <= total), vapour, "vapour_pressure", "between 0 and the pressure")
    return (total - (1 - _VAPOUR_OVER_DRY_AIR) * vapour) / (_DRY_AIR_CONSTANT * kelvin)


def at_height(
    wind: Law | ArrayLike, height: float, *, measured_at: float, exponent: float = OPEN_COUNTRY_EXPONENT
) -> Any:
    """The wind at another height: every speed is multiplied by ``(height / measured_at) ** exponent``.

    Parameters
    ----------
    wind : Weibull, Rayleigh or array_like
        A law of speeds, or the speeds themselves.
    height, measured_at : float
        The height wanted and that of the anemometer, in one unit.
    exponent : float
        Wind shear, from -1 to 1: 1/7 over open country, more over rough ground.

    Returns
    -------
    Weibull, float or ndarray
        A law for a law, and speeds for speeds.
    """
    shear = as_finite(exponent, "exponent")
    if abs(shear) > 1:
        raise DataError(f"exponent is {shear}; it must lie between -1 and 1 (1/7 is usual)")
    ratio = as_positive(height, "height") / as_positive(measured_at, "measured_at")
    if not 1e-6 <= ratio <= 1e6:
        raise DataError(f"height / measured_at is {ratio:.3g}; it must lie between 1e-6 and 1e6")
    if isinstance(wind, Law):
        law = as_weibull(wind)
        return Weibull(law.shape, law.scale * ratio**shear)
    return as_speeds(wind, "wind") * ratio**shear


def as_weibull(law: object) -> Weibull:
    if isinstance(law, Rayleigh):
        return Weibull(2.0, float(law.inverse_logsf(-1.0)))
    if not isinstance(law, Weibull):
        raise DataError(f"the wind is of type {type(law).__name__}; give a law such as lt.Weibull(2, 8)")
    return law


def as_speeds(values: ArrayLike, name: str) -> Floats:
    speeds = as_floats(values, name)
    require((speeds >= 0) & (speeds < 1e50), speeds, name, "a speed: zero or more, and below 1e50")
    return speeds


def broadcast(**arrays: Floats) -> list[Floats]:
    try:
        return list(np.broadcast_arrays(*arrays.values()))
    except ValueError:
        shapes = ", ".join(f"{name} {array.shape}" for name, array in arrays.items())
        raise DataError(f"the shapes do not broadcast together: {shapes}") from None
