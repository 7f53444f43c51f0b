"""Draws the facilities' damage states from the ground motion."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyrisk.damage.compute.facilities import Facilities, FragilityCurves
from pyrisk.hazard.compute.ground_failure import GroundFailure, SusceptibleGround
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.hazard.compute.site_means import SiteMeans
from pyrisk.models.arrays import Floats
from pyrisk.models.damage import fragility
from pyrisk.models.terms import DAMAGED_STATES
from pyrisk.runs import batches, records
from pyrisk.runs.streams import Purpose, Streams
from pyrisk.runs.weights import weighted_mean

CELLS_AT_ONCE = 500_000  # iterations x facilities; bounds memory and does not affect the draws


@dataclass(frozen=True)
class GroundFragility:
    """The curves for one cause of displacement, of any facility that has none of its own."""

    curves: FragilityCurves  # one row
    complete_share: float  # of those that reach the last curve, the share that is completely damaged

    def reached(self, displacement_m: Floats) -> Floats:
        return self.curves.reached(displacement_m) * (1, 1, 1, self.complete_share)


@dataclass(frozen=True)
class FacilityMeans:
    """By facility, over some iterations."""

    site: SiteMeans
    reached: Floats  # and by damaged state: the chance of that state or worse


@dataclass(frozen=True)
class FacilityDraws:
    state: NDArray[np.int8]  # by iteration and facility: a place in DAMAGE_STATES
    means: FacilityMeans


@dataclass(frozen=True)
class FacilityDamage:
    facilities: Facilities
    ground: list[SusceptibleGround]  # whose sites are the facilities
    ground_fragility: dict[str, GroundFragility]  # by cause

    def draw(self, streams: Streams, motion: GroundMotion) -> FacilityDraws:
        """Each facility's state in each iteration, and its mean chances, under the motion at the facilities."""
        reached, means = self._chances(motion)
        return FacilityDraws(self._draw_states(streams, reached, motion.iterations), means)

    def means(self, motion: GroundMotion) -> FacilityMeans:
        """The means of `draw`, without the states."""
        return self._chances(motion)[1]

    def _chances(self, motion: GroundMotion) -> tuple[Floats, FacilityMeans]:
        ground_failures = [layer.failure(motion) for layer in self.ground]
        reached = self._reached(motion, ground_failures)
        return reached, FacilityMeans(SiteMeans.of(motion, ground_failures), weighted_mean(reached, motion.weight))

    def reached(self, motion: GroundMotion) -> Floats:
        """By row of the motion, facility and damaged state: the chance of that state or worse, from all causes."""
        return self._reached(motion, [layer.failure(motion) for layer in self.ground])

    def _reached(self, motion: GroundMotion, ground_failures: list[GroundFailure]) -> Floats:
        reached = self._reached_by_shaking(motion)
        for failure in ground_failures:
            by_ground = failure.probability[..., None] * self._reached_if_ground_fails(failure)
            reached[:, failure.sites] = fragility.either(reached[:, failure.sites], by_ground)
        return reached

    def _reached_by_shaking(self, motion: GroundMotion) -> Floats:
        """By row of the motion, facility and damaged state. A class with curves in both measures takes the worse."""
        worst = None
        measures = (self.facilities.pga_curves, motion.pga_g), (self.facilities.pgv_curves, motion.pgv_cms)
        for curves, intensity in measures:
            if not curves.exist.any():
                continue
            reached = curves.reached(intensity)
            reached[:, ~curves.exist] = 0
            worst = reached if worst is None else np.maximum(worst, reached, out=reached)
        return np.zeros((*motion.pga_g.shape, len(DAMAGED_STATES))) if worst is None else worst

    def _reached_if_ground_fails(self, failure: GroundFailure) -> Floats:
        """By row, susceptible facility and damaged state."""
        reached = np.zeros((*failure.probability.shape, len(DAMAGED_STATES)))
        for cause, displacement_m in failure.displacements_m.items():
            np.maximum(reached, self.ground_fragility[cause].reached(displacement_m), out=reached)
        has_own_curves = self.facilities.displacement_curves.exist[failure.sites]
        own_curves = records.select(self.facilities.displacement_curves, failure.sites[has_own_curves])
        reached[:, has_own_curves] = own_curves.reached(failure.greatest_m[:, has_own_curves])
        return reached

    def _draw_states(self, streams: Streams, reached: Floats, iterations: int) -> NDArray[np.int8]:
        state = np.zeros((iterations, len(self.facilities)), np.int8)
        reached = np.broadcast_to(reached, (*state.shape, len(DAMAGED_STATES)))
        for rows in batches.by_count(iterations, CELLS_AT_ONCE // max(len(self.facilities), 1)):
            strength = streams[Purpose.FACILITY].random(state[rows].shape)
            for state_no in range(len(DAMAGED_STATES)):
                state[rows] += strength < reached[rows, :, state_no]
        return state
