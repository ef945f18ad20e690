"""Sound far tails for SciPy's laws.

Many of SciPy's survival functions are 1 - cdf, which has no digits left where a small failure probability
is decided. Their densities are right much further out, so there the tail is the integral of the density.
"""

from __future__ import annotations

import math
from typing import TYPE_CHECKING, Any

import numpy as np

from lifetail._core.laws.composite import CallbackKernel
from lifetail.interference.nesting import leaves, rebuilt
from lifetail.laws.base import Law
from lifetail.laws.scipy_law import ScipyLaw

if TYPE_CHECKING:
    from lifetail._types import Floats

#: The log tails near which SciPy is checked. Up to the first, even 1 - cdf is good enough.
_PROBES = np.array([-5.0, -12.0, -20.0, -30.0, -100.0, -650.0])
# A double-exponential rule for u on the whole line.
_T = np.arange(-128, 177) / 32.0
_U = 0.5 * math.pi * np.sinh(_T)
_LOG_WEIGHTS = np.log(0.5 * math.pi * np.cosh(_T) / 32.0)


def with_sound_tails(law: Law) -> Law:
    """The same object if it has no part from SciPy."""
    if not any(isinstance(leaf, ScipyLaw) for leaf in leaves(law)):
        return law
    return rebuilt(law, lambda leaf: _SoundLaw(leaf) if isinstance(leaf, ScipyLaw) else leaf) or law


class _SoundLaw(Law):
    law: ScipyLaw

    def __init__(self, law: ScipyLaw) -> None:
        self._set(law=law)

    def _arguments(self) -> dict[str, Any]:
        return {"law": self.law}

    def _build_kernel(self) -> CallbackKernel:
        return CallbackKernel(_SoundFunctions(self.law), *self.law.support())


class _SoundFunctions:
    """What a CallbackKernel calls."""

    def __init__(self, law: ScipyLaw) -> None:
        self.plain = law._functions
        self.logpdf, self.bracket = self.plain.logpdf, self.plain.bracket
        self.ends, self.median = law.support(), self.plain._quartiles[1]
        self.trusted = [self._last_trusted(upper) for upper in (False, True)]

    def log_tail(self, upper: bool, x: Floats) -> Floats:
        result = self.plain.log_tail(upper, x)
        for side in (False, True):
            low, high = sorted((self.trusted[side], self.ends[side]))
            far = np.flatnonzero((x > low) & (x < high))
            if far.size:
                tails = self._integrated(side, x[far])
                far, tails = far[tails < -1.0], tails[tails < -1.0]
                with np.errstate(under="ignore"):
                    result[far] = tails if side == upper else np.log1p(-np.exp(tails))
        return result

    def _last_trusted(self, upper: bool) -> float:
        rungs, log_tails = self.plain._ladders[upper]
        chosen = np.maximum(np.searchsorted(-log_tails, -_PROBES) - 1, 0)
        errors = np.abs(self._integrated(upper, rungs[chosen]) - log_tails[chosen])
        wrong = errors[1:] > 1e-12 - 1e-14 * log_tails[chosen[1:]]
        return float(rungs[chosen[int(np.argmax(wrong)) if wrong.any() else -1]])

    def _integrated(self, upper: bool, x: Floats) -> Floats:
        """The log tail beyond each x; NaN where the rule disagrees with its own every second node."""
        end, start = self.ends[upper], x[:, None]
        with np.errstate(all="ignore"):
            if math.isfinite(end):
                points = end + (start - end) / (1.0 + np.exp(2.0 * _U))
                log_slopes = np.log(0.5 * np.abs(start - end)) - 2.0 * np.log(np.cosh(_U))
            else:
                step = 1e-6 * (start - self.median)
                decay_length = step / np.abs(self.logpdf(start + step) - self.logpdf(start))
                points = start + decay_length * np.exp(_U)
                log_slopes = np.log(np.abs(decay_length)) + _U
            terms = self.logpdf(points) + log_slopes + _LOG_WEIGHTS
            terms[~np.isfinite(terms)] = -np.inf
            peak = terms.max(axis=1)
            shares = np.exp(terms - peak[:, None])
            fine, coarse = shares.sum(axis=1), 2.0 * shares[:, ::2].sum(axis=1)
            return np.where(np.abs(coarse / fine - 1.0) < 1e-6, peak + np.log(fine), np.nan)
