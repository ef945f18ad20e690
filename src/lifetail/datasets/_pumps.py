"""A simulated fleet of repairable pumps."""

import numpy as np

from lifetail.data import RepairHistory


def simulated_pumps() -> RepairHistory:
    """Simulated, not measured: the failures of eight pumps, in hours, each with its end of observation.

    They come from a Kijima process of type I with shape 2.6, scale 2,500 and q = 0.25.
    """
    from lifetail.laws import Weibull
    from lifetail.repair import KijimaProcess

    ends = [14_000, 14_000, 13_000, 12_000, 12_000, 10_000, 9_000, 6_000]
    fleet = KijimaProcess(Weibull(2.6, 2500), q=0.25).simulate(end=ends, rng=0)
    return RepairHistory(np.ceil(fleet.time), [f"P{unit}" for unit in fleet.unit], fleet.failed)
