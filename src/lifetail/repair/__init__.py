"""Repairable systems: wear, the quality of repairs, and the failures to come."""

from typing import TYPE_CHECKING

from lifetail._lazy import lazy_names

if TYPE_CHECKING:
    from lifetail.repair.comparison import RepairComparison, compare
    from lifetail.repair.estimation import fit_repair
    from lifetail.repair.forecasting import Forecast
    from lifetail.repair.mcf import MeanCumulative, mean_cumulative
    from lifetail.repair.next_failure import AgeAtFailure, NextGap
    from lifetail.repair.process import KijimaProcess
    from lifetail.repair.profile import RepairProfile
    from lifetail.repair.result import RepairFit
    from lifetail.repair.trend import trend_test

__getattr__, __dir__, __all__ = lazy_names(
    __name__,
    {
        "comparison": ["RepairComparison", "compare"],
        "estimation": ["fit_repair"],
        "forecasting": ["Forecast"],
        "mcf": ["MeanCumulative", "mean_cumulative"],
        "next_failure": ["AgeAtFailure", "NextGap"],
        "process": ["KijimaProcess"],
        "profile": ["RepairProfile"],
        "result": ["RepairFit"],
        "trend": ["trend_test"],
    },
)
