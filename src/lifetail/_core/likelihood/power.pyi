from lifetail._core.likelihood.family import Family

class PowerFamily(Family):
    side: float
    def __init__(self, side: float) -> None: ...
