"""Systems of independent parts as laws, the importance of their parts, and their limit laws."""

from typing import TYPE_CHECKING

from lifetail._lazy import lazy_names

if TYPE_CHECKING:
    from lifetail.systems.attraction import Attraction, domain_of_attraction, normalizing_constants
    from lifetail.systems.importance import Importance, birnbaum_importance
    from lifetail.systems.limits import LimitLaw, limit_law
    from lifetail.systems.structure import System, k_out_of_n, order_statistic, parallel, series

__getattr__, __dir__, __all__ = lazy_names(
    __name__,
    {
        "structure": ["System", "k_out_of_n", "order_statistic", "parallel", "series"],
        "importance": ["Importance", "birnbaum_importance"],
        "attraction": ["Attraction", "domain_of_attraction", "normalizing_constants"],
        "limits": ["LimitLaw", "limit_law"],
    },
)
