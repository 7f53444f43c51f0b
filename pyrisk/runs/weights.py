"""Means over iterations, of which some may count for more than others. Every weight is above 0."""

from typing import Generic

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.runs.records import Record, combine


def weighted_mean(values: Floats, weight: Floats) -> Floats:
    """The mean along the first axis, which has a row for each weight, or one row that holds for all."""
    if len(values) == 1 or (weight == weight[0]).all():
        return np.asarray(values.mean(axis=0))
    return np.asarray(np.average(values, axis=0, weights=weight))


class RunningMean(Generic[Record]):
    """The mean of a record over all iterations so far, from its means over some of them at a time."""

    def __init__(self) -> None:
        self.weight = 0.0
        self._total: Record | None = None

    def add(self, mean: Record, weight: float) -> None:
        """`weight` is that of all the iterations behind `mean` together."""
        part = combine(lambda values: weight * values, mean)
        self._total = part if self._total is None else combine(np.add, self._total, part)
        self.weight += weight

    @property
    def total(self) -> Record:
        """The sum of each value times its weight."""
        assert self._total is not None
        return self._total

    @property
    def mean(self) -> Record:
        return combine(lambda values: values / self.weight, self.total)
