"""The highest regular maximum of a mixture's likelihood, which itself is unbounded."""

from __future__ import annotations

from typing import TYPE_CHECKING

import numpy as np

from lifetail.errors import NoMaximumError
from lifetail.fitting.mixture.climb import Summit, climb
from lifetail.fitting.mixture.space import Likelihood
from lifetail.fitting.mixture.starts import SEARCH_ROWS, search_rows, starting_places

if TYPE_CHECKING:
    from lifetail._types import Floats
    from lifetail.data import LifeData
    from lifetail.fitting.mixture.space import Space

#: The gain in log-likelihood beyond which a small tight cluster is not taken for chance.
_CONVINCING_GAIN = 15.0
_RIVAL_GAP = 2.0
_POLISHED = 4


def highest_peak(
    space: Space, data: LifeData, single_loglik: float, starts: int, generator: np.random.Generator
) -> tuple[Floats, tuple[str, ...]]:
    """The best place, and notes."""
    rows, likelihood = search_rows(data), Likelihood(space, data._columns)
    rough = Likelihood(space, rows.columns())
    summits = _distinct(
        [climb(space, rough, place) for place in starting_places(space, rows, starts, generator)]
    )
    if len(data) > SEARCH_ROWS:
        peaks = [summit for summit in summits if summit.is_peak and not is_spurious(rough, summit.place)]
        chosen = peaks[:_POLISHED] + [summit for summit in summits[:1] if not peaks or summit is not peaks[0]]
        summits = _distinct([climb(space, likelihood, summit.place) for summit in chosen])
    summits = [summit for summit in summits if summit.value > single_loglik + 1e-6]
    spurious = [summit.has_collapsed or is_spurious(likelihood, summit.place) for summit in summits]
    sound = [summit for summit, bad in zip(summits, spurious, strict=True) if summit.is_peak and not bad]
    bar = (sound[0].value if sound else single_loglik) + _CONVINCING_GAIN
    clusters = [
        s for s in summits if s.is_peak and s.value > bar and likelihood.failures(s.place).min() > 4.5
    ]
    peaks = clusters[:1] + sound
    drifts = [summit for summit, bad in zip(summits, spurious, strict=True) if not (summit.is_peak or bad)]
    if not peaks:
        raise NoMaximumError(_no_peak(space, bool(drifts), any(spurious)))
    best, notes = peaks[0], []
    if len(peaks) > 1 and best.value - peaks[1].value < _RIVAL_GAP:
        notes.append(
            f"A rival maximum has log-likelihood {peaks[1].value:.8g}; the data hardly separate the two."
        )
    if any(bad and summit.value > best.value for summit, bad in zip(summits, spurious, strict=True)):
        notes.append("A higher likelihood, where a component collapses onto a few failures, was set aside.")
    if drifts and drifts[0].value > best.value + 1e-3:
        notes.append(
            "The likelihood is higher where a component runs to the edge of its range, with no peak."
        )
    return best.place, tuple(notes)


def is_spurious(likelihood: Likelihood, place: Floats) -> bool:
    """A few close failures make a peak by chance, so the fewer a component holds, the wider it must be."""
    failures, log_spreads = likelihood.failures(place), likelihood.space.log_spreads(place)
    width = np.exp(log_spreads - log_spreads.max())
    too_few = failures < len(likelihood.space.columns) + 0.5
    too_narrow = (width < 1e-6) | ((failures < 10) & (width < 4 / failures**2))
    return bool((too_few | too_narrow).any())


def _distinct(summits: list[Summit]) -> list[Summit]:
    """Highest first, without repeats."""
    kept: list[Summit] = []
    for summit in sorted(summits, key=lambda summit: -summit.value):
        if not kept or kept[-1].value - summit.value > 1e-6 + 1e-13 * abs(summit.value):
            kept.append(summit)
        elif summit.is_peak:
            kept[-1] = summit
    return kept


def _no_peak(space: Space, drifts: bool, collapses: bool) -> str:
    if drifts and not collapses:
        cause = "the likelihood is flat, or keeps rising as a component runs to the edge of its range"
    elif collapses:
        cause = "no peak is sound, and the likelihood rises as a component collapses onto a few failures"
    else:
        cause = "no start did better than a single law"
    return (
        f"no regular maximum for {space.components} {space.family.__name__} components: {cause}. "
        "Use fewer components (lt.fit for one), or more starts="
    )
