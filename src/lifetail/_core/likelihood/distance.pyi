from lifetail._core.likelihood.rows import Batch
from lifetail._types import Floats

def distances(test: str, batch: Batch, log_sf: Floats) -> Floats: ...
