"""The result of ``fit_mixture``."""

from __future__ import annotations

from dataclasses import dataclass
from functools import cached_property
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail._criteria import CRITERIA, criterion
from lifetail._result import FrozenDict, Result, number, plain, read_only, table, with_notes
from lifetail.fitting.likelihood import log_probability
from lifetail.fitting.mixture.intervals import interval

if TYPE_CHECKING:
    from numpy.typing import ArrayLike

    from lifetail._types import Floats, Side
    from lifetail.data import LifeData
    from lifetail.fitting.intervals import Interval
    from lifetail.laws import Law, Mixture


@dataclass(frozen=True, repr=False, eq=False)
class MixtureFit(Result):
    """A mixture fitted to life data. Its components are in order of their medians.

    Attributes
    ----------
    law : Mixture
    data : LifeData
    method : str
    loglik : float
    stderr : mapping
        By the names of ``params``, from the observed information; NaN for a fit by moments.
    correlation : ndarray
        Of the estimates, in the order of ``params``.
    notes : tuple of str
    """

    law: Mixture
    data: LifeData
    method: str
    loglik: float
    stderr: FrozenDict[float]
    correlation: Floats
    notes: tuple[str, ...]

    @property
    def components(self) -> tuple[Law, ...]:
        """The law of each population."""
        return self.law.laws

    @property
    def weights(self) -> Floats:
        """The share of each population."""
        return read_only(np.array(self.law.weights))

    @property
    def params(self) -> FrozenDict[float]:
        """The estimates, numbered by component: ``weight1``, ``shape1``, ``scale1``, and so on."""
        return self.law.params

    @property
    def cov(self) -> Floats:
        """The covariance matrix in the order of ``params``. It is singular, as the weights sum to 1."""
        errors = list(self.stderr.values())
        with np.errstate(all="ignore"):
            return read_only(self.correlation * np.outer(errors, errors))

    @cached_property
    def membership(self) -> Floats:
        """For each row of the data, the probability that a unit of it belongs to each component."""
        data = self.data
        logs = np.empty((len(data), len(self.components)))
        for column, law in zip(logs.T, self.components, strict=True):
            column[data.failed] = law.logpdf(data.lower[data.failed])
            column[~data.failed] = log_probability(law, data.lower[~data.failed], data.upper[~data.failed])
        with np.errstate(all="ignore"):
            shares = self.weights * np.exp(logs - logs.max(axis=1, keepdims=True))
            return read_only(shares / shares.sum(axis=1, keepdims=True))

    @property
    def n_params(self) -> int:
        """The number of estimated parameters, of which the last weight is not one."""
        return len(self.stderr) - 1

    @property
    def aic(self) -> float:
        """Akaike's criterion."""
        return criterion("aic", self.loglik, self.n_params, self.data.n)

    @property
    def bic(self) -> float:
        """The Bayesian criterion."""
        return criterion("bic", self.loglik, self.n_params, self.data.n)

    @property
    def edc(self) -> float:
        """The efficient determination criterion."""
        return criterion("edc", self.loglik, self.n_params, self.data.n)

    def interval(
        self, name: str, *, level: float = 0.95, method: str = "profile", side: Side = "both", **options: Any
    ) -> Interval:
        """A confidence interval ``(low, high)`` for one of ``params``.

        Parameters
        ----------
        name : str
        level : float
        method : {"profile", "wald", "bootstrap"}
        side : {"both", "lower", "upper"}
        **options
            For the bootstrap, which resamples units: ``replicates``, ``rng``, ``workers`` and ``progress``.
        """
        return interval(self, "parameter", name, level, method, side, options)

    def quantile_interval(
        self,
        p: ArrayLike,
        *,
        level: float = 0.95,
        method: str = "profile",
        side: Side = "both",
        **options: Any,
    ) -> Interval:
        """An interval for the time by which the fraction ``p`` of all units fails. See :meth:`interval`."""
        return interval(self, "quantile", p, level, method, side, options)

    def sf_interval(
        self,
        t: ArrayLike,
        *,
        level: float = 0.95,
        method: str = "profile",
        side: Side = "both",
        **options: Any,
    ) -> Interval:
        """An interval for the reliability of the whole population at ``t``. See :meth:`interval`."""
        return interval(self, "sf", t, level, method, side, options)

    def summary(self) -> str:
        """The estimates, their standard errors and the criteria, as text."""
        rows = [(name, value, self.stderr[name]) for name, value in self.params.items()]
        criteria = ", ".join(f"{name.upper()} {number(getattr(self, name))}" for name in CRITERIA)
        lines = [
            f"Mixture of {self._title()} ({self.method}) fitted to {self.data.n:,} units",
            table(rows, ("parameter", "estimate", "std. error")),
            f"log-likelihood {self.loglik:.8g}, {criteria}",
        ]
        return with_notes("\n".join(lines), self.notes)

    def to_dict(self) -> dict[str, Any]:
        """The result as plain containers, without the data or the membership."""
        names = ("method", "params", "weights", "stderr", "cov", "loglik", *CRITERIA, "notes")
        return plain({"family": type(self.components[0])} | {name: getattr(self, name) for name in names})

    def _title(self) -> str:
        return f"{len(self.components)} {type(self.components[0]).__name__}"

    def __repr__(self) -> str:
        return f"MixtureFit({self._title()}, method={self.method!r}, loglik={self.loglik:.6g})"
