"""Means over iterations, of which some may count for more than others. Every weight is above 0."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Generic

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.runs.records import Record, combine


def weighted_mean(values: Floats, weight: Floats) -> Floats:
    """The mean along the first axis, which has a row for each weight, or one row that holds for all."""
    if len(values) == 1 or (weight == weight[0]).all():
        return np.asarray(values.mean(axis=0))
    return np.asarray(np.einsum("r,r...->...", weight / weight.sum(), values))


def mean_of_product(first: Floats, second: Floats | float, weight: Floats) -> Floats:
    """The weighted mean of two tables multiplied, without a third to hold them. The second broadcasts to the first."""
    if np.ndim(second) < np.ndim(first):
        return weighted_mean(first, weight) * second
    if len(first) == 1 or (weight == weight[0]).all():
        return np.asarray(np.einsum("rc,rc->c", first, second) / len(first))
    return weighted_mean(first * second, weight)


def standard_error(values: Floats) -> float:
    """That of the plain mean of these values; NaN for one."""
    return float(values.std(ddof=1)) / len(values) ** 0.5 if len(values) > 1 else np.nan


FEW_EVENTS = 10  # a rate that rests on fewer has an error of a third or more


@dataclass(frozen=True)
class RateSums:
    """Sums over weighted events, from which yearly rates follow. A term is an event's weight times its chance."""

    terms: Floats
    squares: Floats
    events: int

    @staticmethod
    def of(terms: Floats) -> "RateSums":
        """From the terms of some events, along the first axis."""
        return RateSums(terms.sum(axis=0), (terms**2).sum(axis=0), len(terms))

    @staticmethod
    def joined(parts: Sequence["RateSums"]) -> "RateSums":
        terms, squares = np.sum([part.terms for part in parts], 0), np.sum([part.squares for part in parts], 0)
        return RateSums(terms, squares, sum(part.events for part in parts))

    @property
    def per_year(self) -> Floats:
        return self.terms / self.events

    @property
    def standard_error(self) -> Floats:
        """NaN for one event."""
        variance = np.maximum(self.squares / self.events - self.per_year**2, 0)
        return np.asarray(np.sqrt(variance / (self.events - 1 or np.nan)))

    @property
    def effective_events(self) -> Floats:
        """How many events of equal weight would carry the rate as well (Kish 1965)."""
        return np.asarray(np.divide(self.terms**2, self.squares, out=np.zeros_like(self.terms), where=self.squares > 0))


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
