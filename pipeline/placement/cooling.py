"""Cooling schedules, for the weekly search and a session's alike."""

from typing import NamedTuple

import numpy as np

from pipeline.placement.kernel.state import THRESHOLDS

LEVELS = 200  # temperatures, each held for an equal time
# Rises that a temperature of 1 accepts, each equally likely; rounded, so that all machines agree on them.
RISES = np.round(-np.log((np.arange(THRESHOLDS) + 0.5) / THRESHOLDS), 4)


class Band(NamedTuple):
    """The temperatures over which one rule's cost freezes, and its claim on the time."""

    hot: float
    cold: float
    share: float


def spread(bands: list[Band], count: int) -> list[int]:
    """Falling temperatures that give each band its share of the time, evenly on a log scale."""
    edges = np.log(sorted({edge for band in bands for edge in (band.hot, band.cold)}))
    below = np.sum(
        [band.share * np.interp(edges, np.log([band.cold, band.hot]), [0, 1]) for band in bands], 0
    )
    return [int(t) for t in np.exp(np.interp(np.linspace(below[-1], 0, count), below, edges))]
