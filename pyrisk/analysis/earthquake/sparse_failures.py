"""Draws failures under shaking that never changes, at a cost that follows the failures.

Each segment has weak spots, scattered as a Poisson process over the block's iterations and over strength. It fails
in an iteration that has one weaker than its hazard. They are drawn from the weakest up, so a stronger pipe keeps
some of a weaker one's failures and gets no new ones, which is what pairs a retrofit with its baseline.
"""

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.streams import BLOCK_ITERATIONS, Purpose, Streams

_SPARSE_UP_TO = 0.25  # beyond this hazard, a draw for each iteration is as cheap
_CELLS_AT_ONCE = 500_000


def _weak_spots(streams: Streams, hazard: Floats) -> list[Integers]:
    found, sites = [], np.flatnonzero(hazard)
    strength, drawn = np.zeros(len(sites)), 0
    while len(sites):
        spots = np.arange(drawn, drawn + min(drawn + 1, 16))[:, None]
        gaps = -np.log1p(-streams.at(Purpose.WEAK_SPOT, spots, sites)) / BLOCK_ITERATIONS
        strengths = strength + gaps.cumsum(axis=0)
        weak = strengths < hazard[sites]
        spot, place = np.nonzero(weak)
        rows = streams.at(Purpose.WEAK_ITERATION, drawn + spot, sites[place]) * BLOCK_ITERATIONS
        found.append(rows.astype(np.int64) * len(hazard) + sites[place])
        sites, strength, drawn = sites[weak[-1]], strengths[-1, weak[-1]], drawn + len(spots)
    return found


def draw(streams: Streams, hazard: Floats, iterations: int) -> tuple[Integers, Integers]:
    """The iteration in the block and the segment of each failure, in order. Its chance is 1 - exp(-hazard)."""
    cells = [np.empty(0, np.int64), *_weak_spots(streams, np.minimum(hazard, _SPARSE_UP_TO))]
    frail, step = np.flatnonzero(hazard > _SPARSE_UP_TO), _CELLS_AT_ONCE // BLOCK_ITERATIONS
    for sites in (frail[start : start + step] for start in range(0, len(frail), step)):
        rest = -np.expm1(_SPARSE_UP_TO - hazard[sites])
        rows, place = np.nonzero(streams.at(Purpose.FAILURE, np.arange(iterations)[:, None], sites) < rest)
        cells.append(rows * len(hazard) + sites[place])
    ordered = np.sort(np.concatenate(cells))
    rows, sites = np.divmod(ordered[np.diff(ordered, prepend=-1) > 0], max(len(hazard), 1))
    return rows[rows < iterations], sites[rows < iterations]
