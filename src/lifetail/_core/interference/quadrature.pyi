from typing import TypeAlias

from lifetail._core.laws.kernel import LawKernel
from lifetail._types import Floats

Pair: TypeAlias = tuple[LawKernel, LawKernel, int, int, float, bool, bool]

def integrate(given: Pair) -> tuple[float, float, float, float]: ...
def integrate_many(given: tuple[Pair, ...]) -> Floats: ...
