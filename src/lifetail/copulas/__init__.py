"""Copulas: the dependence between two variables, apart from their margins."""

from lifetail.copulas.base import Copula
from lifetail.copulas.estimation import CopulaFit, fit, pseudo_observations
from lifetail.copulas.families import Clayton, Frank, GumbelHougaard, Independence
from lifetail.copulas.selection import CopulaComparison, compare

__all__ = [
    "Clayton",
    "Copula",
    "CopulaComparison",
    "CopulaFit",
    "Frank",
    "GumbelHougaard",
    "Independence",
    "compare",
    "fit",
    "pseudo_observations",
]
