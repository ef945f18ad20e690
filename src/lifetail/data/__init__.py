"""The data that the models are fitted to."""

from typing import TYPE_CHECKING

from lifetail._lazy import lazy_names

if TYPE_CHECKING:
    from lifetail.data.life import LifeData
    from lifetail.data.repair import RepairHistory

__getattr__, __dir__, __all__ = lazy_names(__name__, {"life": ["LifeData"], "repair": ["RepairHistory"]})
