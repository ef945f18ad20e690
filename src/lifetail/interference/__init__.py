"""Stress-strength interference: the probability that a load reaches a strength."""

from typing import TYPE_CHECKING

from lifetail._lazy import lazy_names

if TYPE_CHECKING:
    from lifetail.interference.bootstrap import StressStrengthBootstrap
    from lifetail.interference.design import Design, solve_design
    from lifetail.interference.estimation import fit_stress_strength
    from lifetail.interference.fitted import StressStrengthFit
    from lifetail.interference.probability import stress_strength
    from lifetail.interference.result import StressStrength
    from lifetail.interference.safety import (
        SafetyFactors,
        reliability_bound,
        required_central_factor,
        required_mean_factor,
        safety_factors,
    )

__getattr__, __dir__, __all__ = lazy_names(
    __name__,
    {
        "probability": ["stress_strength"],
        "result": ["StressStrength"],
        "estimation": ["fit_stress_strength"],
        "fitted": ["StressStrengthFit"],
        "bootstrap": ["StressStrengthBootstrap"],
        "design": ["Design", "solve_design"],
        "safety": [
            "SafetyFactors",
            "reliability_bound",
            "required_central_factor",
            "required_mean_factor",
            "safety_factors",
        ],
    },
)
