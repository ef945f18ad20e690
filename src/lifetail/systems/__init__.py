"""Systems of independent parts as laws, the importance of their parts, and their limit laws."""

from typing import TYPE_CHECKING

from lifetail._lazy import lazy_names

if TYPE_CHECKING:
    from lifetail.systems.structure import System, k_out_of_n, order_statistic, parallel, series

__getattr__, __dir__, __all__ = lazy_names(
    __name__,
    {
        "structure": ["System", "k_out_of_n", "order_statistic", "parallel", "series"],
    },
)
