from lifetail._types import Floats

def errors_and_correlation(
    local_covariance: list[float], gradients: list[tuple[tuple[int, float], ...]]
) -> tuple[list[float], Floats]: ...
