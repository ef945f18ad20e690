"""Small life tests, as printed by Mirshawka (1979)."""

from lifetail._checks import as_count
from lifetail.data import LifeData

_COMPONENT_HOURS = (
    *(5, 10, 17, 32, 32, 33, 34, 36, 54, 55, 55, 58, 58, 61, 64, 65, 65, 66, 67, 68),
    *(82, 85, 90, 92, 92, 102, 103, 106, 107, 114, 114, 116, 117, 124, 139, 142, 143, 151, 158, 195),
)
_CHAMBER_TIMES = (
    *(0.438, 2.413, 3.073, 3.079, 3.173, 3.198, 3.918, 4.287),
    *(4.508, 4.981, 5.115, 5.592, 5.848, 5.958, 6.013),
)


def torsion_bars() -> LifeData:
    """Cycles to failure of torsion bars: a test of 10, stopped at the 7th failure.

    From Kapur and Lamberson, as printed by Mirshawka (1979, Example 2.7).
    """
    return LifeData.type2([2670, 5810, 7220, 7410, 9600, 12240, 13680], n=10)


def harter_moore_components(failures: int = 40) -> LifeData:
    """Hours to failure of 40 components, in a test stopped after so many ``failures``.

    Simulated by Harter and Moore from a Weibull of shape 2 and scale 100, as printed by Mirshawka
    (1979, Example 2.9).
    """
    return LifeData.type2(_COMPONENT_HOURS[: as_count(failures, "failures", maximum=40)], n=40)


def rocket_chambers() -> LifeData:
    """Times to unstable combustion in rocket thrust chambers: a test of 25, stopped at the 15th failure.

    From Mann, Schafer and Singpurwalla, as printed by Mirshawka (1979, Example 2.15).
    """
    return LifeData.type2(_CHAMBER_TIMES, n=25)


def grinding_wheels() -> LifeData:
    """Pieces made by each of 8 grinding wheels before it wore out. They suggest a threshold.

    As printed by Mirshawka (1979, Examples 2.2 and 3.3).
    """
    return LifeData([22_000, 25_000, 30_000, 33_000, 35_000, 52_000, 63_000, 104_000])
