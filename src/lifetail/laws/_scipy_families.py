"""Laws as frozen SciPy distributions, and the families that the two libraries share."""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np
from scipy import stats

from lifetail import laws

if TYPE_CHECKING:
    from collections.abc import Callable

    from lifetail._types import Floats
    from lifetail.laws.base import Law

#: Takes SciPy's shape parameters, loc and scale, and gives the same law of ours or None.
FROM_SCIPY: dict[str, Callable[..., Law | None]] = {
    "weibull_min": lambda c, loc, scale: laws.Weibull3(c, scale, loc) if loc else laws.Weibull(c, scale),
    "weibull_max": lambda c, loc, scale: laws.ReversedWeibull(c, scale, loc),
    "invweibull": lambda c, loc, scale: laws.Frechet(c, scale, loc),
    "expon": lambda loc, scale: laws.GPD(loc, scale, 0.0) if loc else laws.Exponential(scale),
    "rayleigh": lambda loc, scale: (
        laws.Weibull3(2, scale * math.sqrt(2), loc) if loc else laws.Rayleigh(scale)
    ),
    "norm": lambda loc, scale: laws.Normal(loc, scale),
    "lognorm": lambda s, loc, scale: None if loc else laws.LogNormal(math.log(scale), s),
    "gamma": lambda a, loc, scale: None if loc else laws.Gamma(a, scale),
    "chi2": lambda df, loc, scale: None if loc else laws.Gamma(df / 2, 2 * scale),
    "uniform": lambda loc, scale: laws.Uniform(loc, loc + scale),
    "gumbel_r": lambda loc, scale: laws.Gumbel(loc, scale),
    "gumbel_l": lambda loc, scale: laws.GumbelMin(loc, scale),
    "genextreme": lambda c, loc, scale: laws.GEV(loc, scale, 0.0 - c),
    "genpareto": lambda c, loc, scale: laws.GPD(loc, scale, c),
}

_TO_SCIPY: dict[type, Callable[..., Any]] = {
    laws.Weibull: lambda shape, scale: stats.weibull_min(shape, scale=scale),
    laws.Weibull3: lambda shape, scale, loc: stats.weibull_min(shape, loc=loc, scale=scale),
    laws.ReversedWeibull: lambda shape, scale, loc: stats.weibull_max(shape, loc=loc, scale=scale),
    laws.Frechet: lambda shape, scale, loc: stats.invweibull(shape, loc=loc, scale=scale),
    laws.Exponential: stats.expon,
    laws.Rayleigh: stats.rayleigh,
    laws.Normal: stats.norm,
    laws.LogNormal: lambda mu, sigma: stats.lognorm(sigma, scale=math.exp(mu)) if abs(mu) < 700 else None,
    laws.Gamma: lambda shape, scale: stats.gamma(shape, scale=scale),
    laws.Uniform: lambda low, high: stats.uniform(loc=low, scale=high - low),
    laws.Gumbel: stats.gumbel_r,
    laws.GumbelMin: stats.gumbel_l,
    laws.GEV: lambda loc, scale, xi: stats.genextreme(-xi, loc=loc, scale=scale),
    laws.GPD: lambda loc, scale, xi: stats.genpareto(xi, loc=loc, scale=scale),
}


def to_scipy(law: Law) -> Any:
    same_family = _TO_SCIPY.get(type(law))
    frozen = same_family(**law.params) if same_family else None
    if frozen is not None:
        return frozen
    low, high = law.support()
    return LawDistribution(law, a=low, b=high, name=type(law).__name__).freeze()


def _passed_on(name: str) -> Callable[[Any, Floats], Floats]:
    return lambda self, x: np.asarray(getattr(self.law, name)(x))


class LawDistribution(stats.rv_continuous):
    """A SciPy distribution that takes its values from a law."""

    def __init__(self, law: Law, **options: Any) -> None:
        self.law = law
        super().__init__(**options)

    _pdf, _logpdf, _ppf, _isf = map(_passed_on, ("pdf", "logpdf", "ppf", "isf"))
    _cdf, _logcdf, _sf, _logsf = map(_passed_on, ("cdf", "logcdf", "sf", "logsf"))

    def _updated_ctor_param(self) -> dict[str, Any]:
        # Freezing makes a copy from these arguments.
        return {**super()._updated_ctor_param(), "law": self.law}

    def _stats(self, moments: str = "mv") -> tuple[float | None, ...]:
        methods = {"m": self.law.mean, "v": self.law.var, "s": self.law.skew, "k": self.law.kurtosis}
        return tuple(method() if letter in moments else None for letter, method in methods.items())

    def _munp(self, n: int) -> float:
        return self.law.moment(n)
