from lifetail._core.likelihood.family import Family

class BentFamily(Family):
    def __init__(self, law: str) -> None: ...
