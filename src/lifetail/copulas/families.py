"""The four families (Lima 2.5 to 2.7)."""

from __future__ import annotations

from typing import Any, ClassVar, Self

from lifetail._checks import as_finite
from lifetail.copulas.base import Copula
from lifetail.copulas.frank_tau import frank_tau, frank_theta
from lifetail.errors import DataError

MAX_THETA = 1e12


class Independence(Copula):
    """C(u, v) = u v."""

    _family = 0
    _theta = 0.0

    def __init__(self) -> None:
        pass

    @property
    def tau(self) -> float:
        return 0.0


class OneParameter(Copula):
    """A family whose parameter ``theta`` rises with Kendall's tau."""

    _lowest_theta: ClassVar[float]
    _lowest_tau: ClassVar[float]

    def __init__(self, theta: float) -> None:
        theta = as_finite(theta, "theta")
        if not self._lowest_theta <= theta <= MAX_THETA:
            raise DataError(
                f"theta is {theta}; for {type(self).__name__} it must lie "
                f"from {self._lowest_theta:g} to {MAX_THETA:g}"
            )
        object.__setattr__(self, "_theta", theta)

    @property
    def theta(self) -> float:
        """The strength of the dependence."""
        return self._theta

    @classmethod
    def from_tau(cls, tau: float) -> Self:
        """The member of the family that has this Kendall's tau."""
        tau = as_finite(tau, "tau")
        if not cls._lowest_tau <= tau <= 1.0 - 1e-11:
            raise DataError(
                f"tau is {tau}; for {cls.__name__} it must lie from {cls._lowest_tau:.12g} to 0.99999999999"
            )
        return cls(cls._theta_of(tau))

    @staticmethod
    def _theta_of(tau: float) -> float:
        raise NotImplementedError

    def _arguments(self) -> dict[str, Any]:
        return {"theta": self._theta}


class GumbelHougaard(OneParameter):
    """C(u, v) = exp(-((-log u)^theta + (-log v)^theta)^(1/theta)). Large values come together.

    Parameters
    ----------
    theta : float
        At least 1, which is independence. Lima's parameter is its reciprocal.
    """

    _family = 1
    _lowest_theta = 1.0
    _lowest_tau = 0.0

    @property
    def tau(self) -> float:
        return (self._theta - 1.0) / self._theta

    @staticmethod
    def _theta_of(tau: float) -> float:
        return 1.0 / (1.0 - tau)


class Frank(OneParameter):
    """C(u, v) = -log(1 + expm1(-theta u) expm1(-theta v) / expm1(-theta)) / theta. Both tails are alike.

    Parameters
    ----------
    theta : float
        Of either sign; 0 is independence.
    """

    _family = 2
    _lowest_theta = -MAX_THETA
    _lowest_tau = -1.0 + 1e-11
    _theta_of = staticmethod(frank_theta)

    @property
    def tau(self) -> float:
        return frank_tau(self._theta)


class Clayton(OneParameter):
    """C(u, v) = max(u^-theta + v^-theta - 1, 0)^(-1/theta). For a positive theta, small values come together.

    Parameters
    ----------
    theta : float
        At least -1; 0 is independence. At -1, V = 1 - U and there is no density.
    """

    _family = 3
    _lowest_theta = -1.0
    _lowest_tau = -1.0

    @property
    def tau(self) -> float:
        return self._theta / (self._theta + 2.0)

    @staticmethod
    def _theta_of(tau: float) -> float:
        return 2.0 * tau / (1.0 - tau)


FAMILIES: tuple[type[Copula], ...] = (Independence, GumbelHougaard, Frank, Clayton)


def as_family(family: Any, name: str) -> type[Copula]:
    if not (isinstance(family, type) and issubclass(family, FAMILIES)):
        raise DataError(
            f"{name} is {family!r:.60}; give one of the classes GumbelHougaard, Frank, Clayton "
            "and Independence of lifetail.copulas"
        )
    return family
