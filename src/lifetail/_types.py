"""Type aliases that the whole package shares. Import them under TYPE_CHECKING only: they load slowly."""

from concurrent.futures import Executor
from typing import Literal, TypeAlias

import numpy as np
from numpy.typing import NDArray

Floats: TypeAlias = NDArray[np.float64]
Integers: TypeAlias = NDArray[np.int64]
Booleans: TypeAlias = NDArray[np.bool_]
Seed: TypeAlias = int | np.random.Generator | np.random.SeedSequence | None
Workers: TypeAlias = int | Executor
Side: TypeAlias = Literal["both", "lower", "upper"]
