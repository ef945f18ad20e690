from lifetail._core.likelihood.rows import Columns
from lifetail._core.likelihood.solver import Solver
from lifetail._types import Floats

class MixtureLikelihood:
    def __init__(self, solver: Solver, columns: Columns, with_form: bool) -> None: ...
    def evaluate(self, points: Floats, log_weights: Floats) -> tuple[float, Floats, Floats, Floats]: ...
