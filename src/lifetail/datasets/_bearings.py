"""The ball bearings of Lieblein and Zelen."""

from lifetail.data import LifeData

_MILLION_REVOLUTIONS = (
    *(17.88, 28.92, 33.00, 41.52, 42.12, 45.60, 48.48, 51.84, 51.96, 54.12, 55.56, 67.80),
    *(68.64, 68.64, 68.88, 84.12, 93.12, 98.64, 105.12, 105.84, 127.92, 128.04, 173.40),
)


def ball_bearings() -> LifeData:
    """Millions of revolutions to failure of 23 ball bearings, all run until they failed.

    Measured by Lieblein and Zelen (1956), as printed by Mirshawka (1979, Example 3.2). His list omits
    the second 68.64, which his sample size and his estimates include.
    """
    return LifeData(_MILLION_REVOLUTIONS)
