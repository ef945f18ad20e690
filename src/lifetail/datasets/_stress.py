"""The Shasta reservoir."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lifetail._result import FrozenDict, read_only

if TYPE_CHECKING:
    from lifetail._types import Floats

_STRESS = (0.7009, 0.6532, 0.4589, 0.7183, 0.5310, 0.7665)
_STRENGTH = (
    (0.4238, 0.5579, 0.7262, 0.8112, 0.8296),
    (0.2912, 0.3634, 0.3719, 0.4637, 0.4785),
    (0.5381, 0.5612, 0.7226, 0.7449, 0.7540),
    (0.5249, 0.6060, 0.6686, 0.7159, 0.7552),
    (0.3451, 0.4253, 0.4688, 0.7188, 0.7420),
    (0.2948, 0.3929, 0.4616, 0.6139, 0.7951),
)


def shasta() -> FrozenDict[Floats]:
    """Water held in the Shasta reservoir, California, in six periods from 1980 to 2015.

    "stress" is the level in one December, and each row of "strength" holds those of the next five Augusts
    in rising order. So ``fit_stress_strength(**shasta(), s=3)`` asks how often three of them are higher.

    From Wang et al. (2021), as printed by Lima (2024, section 4.3.1).
    """
    return FrozenDict(stress=read_only(np.array(_STRESS)), strength=read_only(np.array(_STRENGTH)))
