"""The laws of a unit's next failure, given its virtual age."""

from __future__ import annotations

import math
from functools import cached_property
from typing import Any

from lifetail._checks import as_count, as_finite
from lifetail._core.kijima.process import Ageing, NextGapKernel, WeibullAgeing
from lifetail.errors import DataError
from lifetail.laws import Law, Weibull
from lifetail.laws.base import MAX_DEPTH, MAX_MOMENT
from lifetail.repair.moments import WeibullMoments


def ageing_of(law: Law) -> Ageing:
    return WeibullAgeing(law._kernel, law.shape, law.scale) if type(law) is Weibull else Ageing(law._kernel)


class _Survivor(Law):
    """The time that a survivor has left, counted from `_origin`."""

    law: Law
    virtual_age: float
    _origin: float
    _parameter_names = ("virtual_age",)

    def __init__(self, law: Law, virtual_age: float, origin: float) -> None:
        if not isinstance(law, Law):
            raise DataError(f"law is a {type(law).__name__}; it must be a law such as Weibull(2, 100)")
        if law._depth >= MAX_DEPTH:
            raise DataError(f"laws are nested more than {MAX_DEPTH} deep")
        if not 0 <= virtual_age < law.support()[1]:
            raise DataError(
                f"virtual_age is {virtual_age}; it must be at least 0 and below {law.support()[1]}"
            )
        # One evaluation calls the inner law up to five times, so nesting multiplies the work.
        size = as_count(5 * law._size, "the number of evaluations in this nesting of laws", maximum=10**7)
        self._set(law=law, virtual_age=virtual_age, _origin=origin, _depth=law._depth + 1, _size=size)

    def moment(self, k: float) -> float:
        """E[X**k]. With a Weibull law k is any real number from -1000 to 1000, otherwise a whole one."""
        if self._weibull is None:
            return super().moment(k)  # type: ignore[arg-type]
        order = as_finite(k, "k")
        if abs(order) > MAX_MOMENT:
            raise DataError(f"k is {order}; the limit is {MAX_MOMENT:,} either way")
        return self._weibull.raw(order, of_age=self._origin > 0)

    def central_moment(self, k: int) -> float:
        """E[(X - mean)**k] for a whole k from 0 to 1000."""
        order = as_count(k, "k", minimum=0, maximum=MAX_MOMENT)
        if order == 0:
            return 1.0
        if self._weibull is not None:
            return self._weibull.central(order)
        mean = self._from(0.0).mean()
        if not math.isfinite(mean):
            return math.nan
        return 0.0 if order == 1 else self._from(-mean).moment(order)

    def _from(self, origin: float) -> _Survivor:
        return _Survivor(self.law, self.virtual_age, origin)

    @cached_property
    def _weibull(self) -> WeibullMoments | None:
        law = self.law
        return WeibullMoments(law.shape, law.scale, self.virtual_age) if type(law) is Weibull else None

    def _arguments(self) -> dict[str, Any]:
        return {"law": self.law, "virtual_age": self.virtual_age}

    def _build_kernel(self) -> NextGapKernel:
        return NextGapKernel(ageing_of(self.law), self.virtual_age, self._origin)

    def _tail_indices(self) -> tuple[float, float]:
        return math.inf, self.law._tail_indices()[1]

    def _statistic(self, order: int) -> float:
        # The spread is that of the gap, whose digits an old age would swallow.
        if self._origin != 0:
            return self._from(0.0)._statistic(order) + (self._origin if order == 1 else 0.0)
        return super()._statistic(order) if self._weibull is None else self._weibull.statistic(order)


class NextGap(_Survivor):
    """The time to the next failure of a unit of a given virtual age.

    It is a law like any other, with `central_moment` besides.

    Parameters
    ----------
    law : Law
        The life of a new unit.
    virtual_age : float
    """

    def __init__(self, law: Law, virtual_age: float) -> None:
        super().__init__(law, as_finite(virtual_age, "virtual_age"), 0.0)


class AgeAtFailure(_Survivor):
    """The virtual age at the next failure: the present one plus the `NextGap`.

    Parameters
    ----------
    law : Law
        The life of a new unit.
    virtual_age : float
    """

    def __init__(self, law: Law, virtual_age: float) -> None:
        age = as_finite(virtual_age, "virtual_age")
        super().__init__(law, age, age)
