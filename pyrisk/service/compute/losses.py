"""What a network loses in some iterations, whichever method found it."""

from collections.abc import Sequence
from dataclasses import dataclass, fields, replace
from functools import reduce
from typing import Self

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.runs import records
from pyrisk.service.compute.restoration import Steps, share_served
from pyrisk.service.compute.shares import Shares


@dataclass(frozen=True)
class Losses:
    """By iteration. The fields are columns of result.iteration_service. NaN is not known, or not computed."""

    served: Floats
    served_isolated: Floats
    served_hazus: Floats
    people_without: Floats
    days_to_90: Floats
    days_lost: Floats
    person_days: Floats
    lost_lps: Floats
    tank_hours: Floats

    def __len__(self) -> int:
        return len(self.served)

    def padded(self, iterations: int) -> Self:
        """With NaN for further iterations, up to so many in all."""
        return records.combine(lambda values: np.append(values, np.full(iterations - len(values), np.nan)), self)


@dataclass(frozen=True)
class Sums:
    """Over iterations. Those by node, and the days lost, are weighted."""

    outages: Floats  # by node
    days_out: Floats  # by node
    served: Floats  # by each of restoration.DAYS
    days_lost: float
    days_lost_squares: float
    solves: int = 0
    solves_retried: int = 0
    solves_unbalanced: int = 0

    def plus(self, other: "Sums") -> "Sums":
        return Sums(*(getattr(self, field.name) + getattr(other, field.name) for field in fields(self)))


@dataclass(frozen=True)
class NetworkLosses:
    by_iteration: Losses
    curves: Floats  # by iteration and by each of restoration.DAYS
    sums: Sums

    @classmethod
    def of(cls, shares: Shares, weight: Floats, outage: Floats, days_out: Floats, steps: Steps) -> Self:
        """`outage` is the share lost in the first hours. It and `days_out` are by iteration and node."""
        curves, unknown = steps.served(), np.full(len(weight), np.nan)
        losses = Losses(
            served=share_served((outage * shares.share).sum(axis=1)),
            served_isolated=curves[:, 0].copy(),
            served_hazus=unknown,
            people_without=unknown if shares.people is None else (outage * shares.people).sum(axis=1),
            days_to_90=steps.days_to_90(),
            days_lost=steps.days_lost(),
            person_days=unknown if shares.people is None else (days_out * shares.people).sum(axis=1),
            lost_lps=unknown,
            tank_hours=unknown,
        )
        terms = weight * losses.days_lost
        sums = Sums(
            outages=(weight[:, None] * outage).sum(axis=0),
            days_out=(weight[:, None] * days_out).sum(axis=0),
            served=curves.sum(axis=0),
            days_lost=float(terms.sum()),
            days_lost_squares=float((terms**2).sum()),
        )
        return cls(losses, curves, sums)

    def with_values(self, **by_iteration: Floats) -> Self:
        return replace(self, by_iteration=replace(self.by_iteration, **by_iteration))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        sums = reduce(Sums.plus, (part.sums for part in parts))
        losses = records.concatenate([part.by_iteration for part in parts])
        return cls(losses, np.concatenate([part.curves for part in parts]), sums)
