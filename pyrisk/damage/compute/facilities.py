"""What an earthquake needs to know of each facility."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.damage import fragility
from pyrisk.models.terms import DAMAGED_STATES

_Rows = Sequence[Mapping[str, Any]]


def by_damaged_state(rows: _Rows, suffix: str) -> Floats:
    """Columns such as slight_days to complete_days, by row and state. NaN where a row lacks them."""
    values = [[row.get(f"{state}_{suffix}") for state in DAMAGED_STATES] for row in rows]
    return np.array(values, float).reshape(-1, len(DAMAGED_STATES))


@dataclass(frozen=True)
class FragilityCurves:
    """By asset and damaged state; NaN for an asset that has none."""

    medians: Floats
    betas: Floats

    @classmethod
    def from_rows(cls, rows: _Rows) -> Self:
        return cls(by_damaged_state(rows, "median"), by_damaged_state(rows, "beta"))

    @property
    def exist(self) -> Booleans:
        """Whether each asset has them."""
        return np.asarray(~np.isnan(self.medians[:, 0]))

    def reached(self, intensity: Floats) -> Floats:
        """The chance of each state or worse, along a new last axis."""
        return fragility.exceedance(intensity, self.medians, self.betas)


@dataclass(frozen=True)
class Facilities:
    """By facility, in the order of pg_temp.facility, which holds their geometry."""

    classes: list[str]
    network: Integers  # a place in NETWORKS
    pga_curves: FragilityCurves
    pgv_curves: FragilityCurves
    displacement_curves: FragilityCurves
    repair_cost: Floats  # and by damaged state; NaN is unknown
    days_out: Floats  # likewise

    def __len__(self) -> int:
        return len(self.classes)

    @property
    def has_cost(self) -> Booleans:
        return np.asarray(~np.isnan(self.repair_cost[:, 0]))
