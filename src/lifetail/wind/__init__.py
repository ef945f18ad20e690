"""The energy that a turbine draws from a Weibull wind. All quantities are in SI units."""

from lifetail.wind.air import air_density, at_height
from lifetail.wind.factors import best_rated_speed, capacity_factor, energy_factor
from lifetail.wind.site import WindYield, wind_yield

__all__ = [
    "WindYield",
    "air_density",
    "at_height",
    "best_rated_speed",
    "capacity_factor",
    "energy_factor",
    "wind_yield",
]
