"""Plots of fits and results. They need matplotlib: ``pip install "lifetail[plot]"``.

Each function draws on ``ax=``, or on a new figure, and returns the axes.
"""

from lifetail._lazy import lazy_names

__getattr__, __dir__, __all__ = lazy_names(__name__, {})
