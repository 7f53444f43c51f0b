"""What an earthquake needs to know of each segment: what it carries, and how strong it is."""

from dataclasses import dataclass

import numpy as np

from pyrisk.damage.compute.crossing_rows import CrossingRows
from pyrisk.damage.compute.segments import Segments
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.damage import fragility
from pyrisk.models.damage.pipe import RepairRate
from pyrisk.runs.notes import Note


@dataclass(frozen=True)
class PipeCurves:
    """The fragility curves that take the place of the repair rate. Arrays are by segment that has one."""

    segments: Integers  # in rising order
    medians_cms: Floats  # and by limit state
    betas: Floats
    length_km: Floats  # that the curve's chances belong to
    strain_coefficient: Floats
    strain_exponent: Floats

    def reached(self, pgv_cms: Floats) -> Floats:
        """The chance of passing each limit state, along a new last axis."""
        return fragility.exceedance(pgv_cms, self.medians_cms, self.betas)

    def strain(self, pgv_cms: Floats) -> Floats:
        return np.asarray(self.strain_coefficient * pgv_cms**self.strain_exponent)


@dataclass(frozen=True)
class PipeProperties:
    """Arrays are by segment."""

    segments: Segments
    flammable: Booleans
    network: Integers  # a place in NETWORKS
    repair_rate: RepairRate
    shaking_factor: Floats  # multiplies the rate from shaking
    ground_factor: Floats  # multiplies the rate from ground failure
    curves: PipeCurves | None
    notes: list[Note]
    """What was assumed of these pipes. It no longer holds once some of them are relaid."""

    def __len__(self) -> int:
        return len(self.segments)

    @property
    def length_m(self) -> Floats:
        return self.segments.length_m

    @property
    def crossings(self) -> CrossingRows:
        return self.segments.crossings
