"""Leaps: the gaps between ordered log times, each over its expected size.

For a two-parameter Weibull they are nearly independent exponentials of one mean.
"""

from __future__ import annotations

from typing import TYPE_CHECKING, NamedTuple

import numpy as np

from lifetail._checks import as_count
from lifetail._core.order_statistics.simulation import weighted_sums
from lifetail.lifetest.moments import expected_spacings
from lifetail.lifetest.simulation import simulate_tests

if TYPE_CHECKING:
    from lifetail._types import Floats
    from lifetail.lifetest.scheme import Scheme


class UpperShare(NamedTuple):
    """The share of the sum of the leaps that lies after the first ``split`` (Mirshawka 2.136 and 3.19)."""

    at_risk: Floats
    #: Applied to the gaps, the two rows sum the upper leaps and all of them.
    weights: Floats
    split: int

    @classmethod
    def of(cls, scheme: Scheme, split: int) -> UpperShare:
        split = as_count(split, "split", maximum=scheme.r - 2)
        weights = np.stack([np.arange(scheme.r - 1) >= split, np.ones(scheme.r - 1)]) / expected_spacings(
            scheme
        )
        return cls(scheme.at_risk(), weights, split)

    @property
    def beta_parameters(self) -> tuple[int, int]:
        """Of the law that it would have if the leaps were independent exponentials."""
        return self.at_risk.size - 1 - self.split, self.split

    def of_gaps(self, gaps: Floats) -> float:
        upper, total = self.weights @ gaps
        return float(upper / total)

    def simulate(self, generator: np.random.Generator, size: int) -> Floats:
        upper, total = weighted_sums(np.diff(simulate_tests(self.at_risk, generator, size)), self.weights)
        return upper / total


class LeapTrend(NamedTuple):
    """Fisher's z of the correlation between the leaps and their places on extreme-value paper."""

    at_risk: Floats
    expected: Floats
    #: The places, with the mean 0 and the norm 1.
    scores: Floats

    @classmethod
    def of(cls, scheme: Scheme) -> LeapTrend:
        at_risk = scheme.at_risk()
        survival = np.cumprod(at_risk / (at_risk + 1))  # 1 - i / (n + 1), unless it is progressive
        failure = np.cumsum(survival / at_risk)
        scores = np.log(-np.log1p(-(failure[:-1] + failure[1:]) / 2))
        scores -= scores.mean()
        return cls(at_risk, expected_spacings(scheme), scores / np.linalg.norm(scores))

    def of_tests(self, tests: Floats) -> Floats:
        leaps = np.diff(tests) / self.expected
        leaps -= leaps.mean(axis=1, keepdims=True)
        norm = np.sqrt(np.square(leaps).sum(axis=1))
        correlation = weighted_sums(leaps, self.scores[None])[0] / np.maximum(norm, 1e-300)
        return np.arctanh(np.clip(correlation, -1 + 1e-16, 1 - 1e-16))

    def simulate(self, generator: np.random.Generator, size: int) -> Floats:
        return self.of_tests(simulate_tests(self.at_risk, generator, size))


def threshold_split(r: int, split: int | None) -> int:
    """Mann and Fertig's choice, which is near the best against a threshold."""
    return round(r / 3) if split is None else split


def tie_notes(y: Floats) -> tuple[str, ...]:
    ties = np.count_nonzero(np.diff(y) == 0)
    return (f"{ties} of the gaps are 0; the p-value assumes times that are not rounded.",) if ties else ()
