"""The repairs to expect on each segment, from shaking and from ground failure."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyrisk.damage.compute.pipe_properties import PipeCurves, PipeProperties
from pyrisk.hazard.compute.ground_failure import GroundFailure, SusceptibleGround
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.models.arrays import SUREST, TINY, Floats, Integers
from pyrisk.models.damage.pipe import LIMIT_STATES
from pyrisk.runs import records
from pyrisk.runs.weights import weighted_mean

_FAILS, _BREAKS = LIMIT_STATES.index("pressure_integrity"), LIMIT_STATES.index("ultimate")


@dataclass(frozen=True)
class CurveMeans:
    """By segment that has a fragility curve."""

    strain: Floats
    p_limit_state: dict[str, Floats]  # by the names of LIMIT_STATES


@dataclass(frozen=True)
class FailureRates:
    """By row of the ground motion, and segment."""

    repairs_per_km: Floats
    repairs: Floats  # expected on the segment, which fails with the chance 1 - exp(-repairs)
    break_share: Floats | float
    ground_share: Floats | float = 0  # of the repairs


def _matches(listed: Integers, chosen: Integers) -> tuple[Integers, Integers]:
    """For each chosen segment that is also listed: its place among the listed, which rise, and among the chosen."""
    place = np.searchsorted(listed, chosen)
    inside = np.flatnonzero(place < len(listed))
    among_chosen = inside[listed[place[inside]] == chosen[inside]]
    return place[among_chosen], among_chosen


@dataclass(frozen=True)
class RepairModel:
    pipes: PipeProperties
    ground: list[SusceptibleGround]  # whose sites are the segments
    can_repeat: bool

    def of_segments(self, chosen: Integers) -> "RepairModel":
        """That of a network of just these segments, in this order. One may come twice; none may be a crossing."""
        pipes, curves, ground = self.pipes, self.pipes.curves, []
        if curves:
            own, among_chosen = _matches(curves.segments, chosen)
            curves = replace(records.select(curves, own), segments=among_chosen)
        for layer in self.ground:
            own, among_chosen = _matches(layer.sites, chosen)
            ground.append(replace(records.select(layer, own), sites=among_chosen))
        segments = pipes.segments
        pipes = replace(
            pipes,
            segments=replace(segments, length_m=segments.length_m[chosen], kind_no=segments.kind_no[chosen]),
            flammable=pipes.flammable[chosen],
            network=pipes.network[chosen],
            repair_rate=records.select(pipes.repair_rate, chosen),
            shaking_factor=pipes.shaking_factor[chosen],
            ground_factor=pipes.ground_factor[chosen],
            curves=curves,
        )
        return RepairModel(pipes, ground, self.can_repeat)

    def rates(self, motion: GroundMotion) -> FailureRates:
        """From all causes."""
        rates, _ = self.from_shaking(motion)
        if ground_failures := [layer.failure(motion) for layer in self.ground]:
            return self.with_ground_failure(rates, self.ground_repairs_per_km(motion, ground_failures))
        return rates

    def from_shaking(self, motion: GroundMotion) -> tuple[FailureRates, CurveMeans | None]:
        """The rates from shaking alone, and the means of the segments that have a curve."""
        pipes = self.pipes
        repairs_per_km = pipes.shaking_factor * pipes.repair_rate.shaking(motion.pgv_cms)
        rates = FailureRates(repairs_per_km, repairs_per_km * (pipes.length_m / 1000), pipes.repair_rate.break_share)
        if pipes.curves is None:
            return rates, None
        return self._with_curves(rates, pipes.curves, motion)

    def _with_curves(
        self, rates: FailureRates, curves: PipeCurves, motion: GroundMotion
    ) -> tuple[FailureRates, CurveMeans]:
        """The rates, with those of the segments that have a curve taken from it."""
        pgv_cms = motion.pgv_cms[:, curves.segments]
        reached = curves.reached(pgv_cms)
        # A segment takes its length's share of the curve's chance, so failures do not depend on how pipe is cut.
        failures_per_km = reached[..., _FAILS] / curves.length_km
        failures = failures_per_km * (self.pipes.length_m[curves.segments] / 1000)

        repairs_per_km, repairs = rates.repairs_per_km.copy("K"), rates.repairs.copy("K")
        break_share = np.full(repairs.shape, rates.break_share)
        repairs_per_km[:, curves.segments] = failures_per_km
        repairs[:, curves.segments] = failures if self.can_repeat else -np.log1p(-np.minimum(failures, SUREST))
        break_share[:, curves.segments] = reached[..., _BREAKS] / np.maximum(reached[..., _FAILS], TINY)
        means = CurveMeans(
            strain=weighted_mean(curves.strain(pgv_cms), motion.weight),
            p_limit_state={name: weighted_mean(reached[..., n], motion.weight) for n, name in enumerate(LIMIT_STATES)},
        )
        return FailureRates(repairs_per_km, repairs, break_share), means

    @cached_property
    def on_weak_ground(self) -> Integers:
        """The segments that any layer says can fail."""
        return np.unique(np.concatenate([np.empty(0, np.int64), *(layer.sites for layer in self.ground)]))

    def ground_repairs_per_km(self, motion: GroundMotion, ground_failures: list[GroundFailure]) -> Floats:
        """By row of the motion, and segment on weak ground."""
        weak = self.on_weak_ground
        repairs_per_km = np.zeros((len(motion.pgv_cms), len(weak)))
        for failure in ground_failures:
            if_it_fails = records.select(self.pipes.repair_rate, failure.sites).displaced(failure.greatest_m)
            repairs_per_km[:, np.searchsorted(weak, failure.sites)] += failure.probability * if_it_fails
        return repairs_per_km * self.pipes.ground_factor[weak]

    def with_ground_failure(self, rates: FailureRates, ground_repairs_per_km: Floats) -> FailureRates:
        """The rates from both causes together. It uses up the arrays of `rates`."""
        weak, repairs_per_km, repairs = self.on_weak_ground, rates.repairs_per_km, rates.repairs
        ground_repairs = ground_repairs_per_km * self.pipes.length_m[weak] / 1000
        repairs_per_km[:, weak] += ground_repairs_per_km
        repairs[:, weak] += ground_repairs
        share_on_weak = ground_repairs / np.maximum(repairs[:, weak], TINY)

        break_share, ground_share = np.full(repairs.shape, rates.break_share, float), np.zeros(repairs.shape)
        of_ground = np.broadcast_to(self.pipes.repair_rate.ground_break_share, len(self.pipes))[weak]
        break_share[:, weak] += (of_ground - break_share[:, weak]) * share_on_weak
        ground_share[:, weak] = share_on_weak
        return FailureRates(repairs_per_km, repairs, break_share, ground_share)
