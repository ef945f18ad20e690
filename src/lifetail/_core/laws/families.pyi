from lifetail._core.laws.kernel import LawKernel

class PowerKernel(LawKernel):
    def __init__(
        self, sign: float, power: float, scale: float, loc: float, log_factor: float = 0.0
    ) -> None: ...

class LogPowerKernel(LawKernel):
    def __init__(
        self, sign: float, side: float, shape: float, power: float, point: float, offset: float
    ) -> None: ...

class ExtremeValueKernel(LawKernel):
    def __init__(self, sign: float, loc: float, scale: float, xi: float) -> None: ...

class ParetoKernel(LawKernel):
    def __init__(self, sign: float, loc: float, scale: float, xi: float) -> None: ...

class NormalKernel(LawKernel):
    def __init__(self, loc: float, scale: float) -> None: ...

class LogNormalKernel(LawKernel):
    def __init__(self, mu: float, sigma: float) -> None: ...

class UniformKernel(LawKernel):
    def __init__(self, low: float, high: float) -> None: ...
