"""Published data sets. Each function's docstring gives the credit, and says if the data are simulated."""

from typing import TYPE_CHECKING

from lifetail._lazy import lazy_names

if TYPE_CHECKING:
    from lifetail.datasets._bearings import ball_bearings
    from lifetail.datasets._estimator_examples import falls_mixture, five_components
    from lifetail.datasets._life_tests import (
        grinding_wheels,
        harter_moore_components,
        rocket_chambers,
        torsion_bars,
    )
    from lifetail.datasets._likelihood_examples import cohen_progressive, menon_sample
    from lifetail.datasets._pumps import simulated_pumps
    from lifetail.datasets._stress import shasta

__getattr__, __dir__, __all__ = lazy_names(
    __name__,
    {
        "_bearings": ["ball_bearings"],
        "_estimator_examples": ["five_components", "falls_mixture"],
        "_life_tests": ["torsion_bars", "harter_moore_components", "rocket_chambers", "grinding_wheels"],
        "_likelihood_examples": ["menon_sample", "cohen_progressive"],
        "_pumps": ["simulated_pumps"],
        "_stress": ["shasta"],
    },
)
