from lifetail._core.laws.kernel import LawKernel

class GammaKernel(LawKernel):
    def __init__(self, shape: float, scale: float) -> None: ...
