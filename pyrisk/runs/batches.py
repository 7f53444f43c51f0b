"""Cuts work into batches that fit in memory."""

from collections.abc import Iterator

import numpy as np

from pyrisk.models.arrays import Integers


def by_count(items: int, most: int) -> Iterator[slice]:
    """Consecutive slices over the items, of `most` items each at most, and of one at least."""
    step = max(most, 1)
    for start in range(0, items, step):
        yield slice(start, min(start + step, items))


def by_cost(costs: Integers, budget: int) -> Iterator[slice]:
    """Consecutive slices over the items that each cost `budget` at most, or hold a single item."""
    spent = np.cumsum(costs)
    start = 0
    while start < len(costs):
        spent_before = spent[start] - costs[start]
        affordable = int(np.searchsorted(spent, spent_before + budget, side="right"))
        stop = max(affordable, start + 1)
        yield slice(start, stop)
        start = stop
