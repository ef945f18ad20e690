"""Published data sets. Each function's docstring gives the credit."""

from lifetail.datasets._bearings import ball_bearings

__all__ = ["ball_bearings"]
