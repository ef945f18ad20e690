from collections.abc import Sequence

from lifetail._core.likelihood.family import Family
from lifetail._core.likelihood.rows import Batch, Columns
from lifetail._types import Floats, Integers

class Solver:
    family: Family
    def __init__(
        self,
        family: Family,
        axis: tuple[float, float, bool, int, bool],
        fixed: Sequence[float],
        estimated: Sequence[bool],
        spacings: bool = ...,
        anchor: tuple[float, float] | None = ...,
        tie: float = ...,
    ) -> None: ...
    def solve(self, columns: Columns) -> list[float]: ...
    def solve_batch(self, batch: Batch) -> Floats: ...
    def log_survival(self, outcomes: Floats, x: Floats, offsets: Integers) -> Floats: ...
