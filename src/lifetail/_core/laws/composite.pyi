from collections.abc import Iterable

from lifetail._core.laws.kernel import LawKernel

class MixtureKernel(LawKernel):
    def __init__(self, kernels: Iterable[LawKernel], weights: Iterable[float]) -> None: ...

class CallbackKernel(LawKernel):
    def __init__(self, functions: object, lower: float, upper: float) -> None: ...
