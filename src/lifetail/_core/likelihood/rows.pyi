from collections.abc import Iterable

from lifetail._types import Booleans, Floats, Integers

class Columns:
    def __init__(
        self,
        lower: Floats,
        upper: Floats | None,
        failed: Booleans | None,
        count: Floats | None,
        entry: Floats | None,
    ) -> None: ...
    def extent(self) -> tuple[float, float, float]: ...

class Batch:
    size: int
    def __init__(self, source: Columns | Iterable[Columns], offsets: Integers | None = None) -> None: ...

def finite_copy(values: Floats) -> Floats | None: ...
