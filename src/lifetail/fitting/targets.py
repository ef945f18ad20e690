"""The quantities that an interval can be about."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any, Literal, NamedTuple

if TYPE_CHECKING:
    from lifetail.laws import Law


class Target(NamedTuple):
    kind: Literal["parameter", "quantile", "sf"]
    #: The name of the parameter, the probability of the quantile, or the time of the reliability.
    value: Any

    def of(self, law: Law) -> float:
        if self.kind == "parameter":
            return law.params[self.value]
        return float(law.ppf(self.value) if self.kind == "quantile" else law.sf(self.value))
