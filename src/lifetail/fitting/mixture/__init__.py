"""Fits of a population that is made of several laws of one family."""

from lifetail.fitting.mixture.entry import fit_mixture
from lifetail.fitting.mixture.result import MixtureFit

__all__ = ["MixtureFit", "fit_mixture"]
