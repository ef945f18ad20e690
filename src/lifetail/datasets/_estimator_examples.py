"""The samples behind Mirshawka's examples of rank regression and of a mixture."""

import numpy as np

from lifetail.data import LifeData

_FALLS_COUNTS = (215, 191, 217, 235, 236, 220, 190, 154, 117, 84, 57, 36, 21, 12, 7, 4, 2, 1, 1)


def five_components() -> LifeData:
    """Hours to failure of five components, as printed by Mirshawka (1979, Example 2.1)."""
    return LifeData([67, 120, 130, 220, 290])


def falls_mixture() -> LifeData:
    """2,000 constructed lives in classes of width 0.5, which are not measurements.

    Made by Falls from 80% of ``Weibull(2, sqrt(10))`` and 20% of ``Weibull(0.8, 1)``, as printed by
    Mirshawka (1979, Example 2.6).
    """
    lower = np.arange(len(_FALLS_COUNTS)) / 2
    return LifeData.from_intervals(lower, lower + 0.5, count=_FALLS_COUNTS)
