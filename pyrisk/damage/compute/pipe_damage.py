"""Draws the segments' failures and ignitions from the ground motion."""

from dataclasses import dataclass

import numpy as np

from pyrisk.damage.compute import sparse_failures
from pyrisk.damage.compute.failures import Failures
from pyrisk.damage.compute.ignition import Ignition
from pyrisk.damage.compute.pipe_properties import PipeCurves, PipeProperties
from pyrisk.hazard.compute.ground_failure import GroundFailure, SusceptibleGround
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.hazard.compute.site_means import SiteMeans
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.damage.pipe import LIMIT_STATES, failure_probability
from pyrisk.models.terms import BREAK, LEAK
from pyrisk.runs.notes import Note, Topic
from pyrisk.runs.streams import Purpose, Streams
from pyrisk.runs.weights import weighted_mean

_TOLERATED_UNDERCOUNT = 0.05
_SUREST = 1 - 1e-12  # keeps a logarithm finite
_TINY = 1e-300  # keeps a divisor above 0
_FAILS, _BREAKS = LIMIT_STATES.index("pressure_integrity"), LIMIT_STATES.index("ultimate")


@dataclass(frozen=True)
class CurveMeans:
    """By segment that has a fragility curve."""

    strain: Floats
    p_limit_state: dict[str, Floats]  # by the names of LIMIT_STATES


@dataclass(frozen=True)
class SegmentMeans:
    """By segment, over some iterations. Means of chances are far less noisy than shares of draws."""

    site: SiteMeans
    repair_rate_per_km: Floats
    ground_repair_rate_per_km: Floats
    p_leak: Floats
    p_break: Floats
    p_burning_leak: Floats
    p_burning_break: Floats
    by_curve: CurveMeans | None


@dataclass(frozen=True)
class PipeDraws:
    failures: Failures
    means: SegmentMeans


@dataclass(frozen=True)
class _FailureRates:
    """By row of the ground motion, and segment."""

    repairs_per_km: Floats
    repairs: Floats  # expected on the segment, which fails with the chance 1 - exp(-repairs)
    break_share: Floats | float


@dataclass(frozen=True)
class PipeDamage:
    pipes: PipeProperties
    ignition: Ignition
    ground: list[SusceptibleGround]  # whose sites are the segments

    def draw(self, streams: Streams, motion: GroundMotion, first_row: int) -> PipeDraws:
        """The failures and the mean chances under the motion at the segments.

        `first_row` is the place in its block of the motion's first iteration. A fixed motion covers a whole block.
        """
        weight = motion.weight
        rates, curve_means = self._rates_from_shaking(motion)
        ground_failures = [layer.failure(motion) for layer in self.ground]
        mean_ground_rate = np.zeros(len(self.pipes))
        if ground_failures:
            ground_repairs_per_km = self._ground_repairs_per_km(motion, ground_failures)
            rates = self._with_ground_failure(rates, ground_repairs_per_km)
            mean_ground_rate = weighted_mean(ground_repairs_per_km, weight)

        p_failure = failure_probability(rates.repairs)
        p_leak = p_failure * (1 - rates.break_share)
        p_break = p_failure * rates.break_share
        p_ignition = self.ignition.expected(motion.pga_g)
        means = SegmentMeans(
            site=SiteMeans.of(motion, ground_failures),
            repair_rate_per_km=weighted_mean(rates.repairs_per_km, weight),
            ground_repair_rate_per_km=mean_ground_rate,
            p_leak=weighted_mean(p_leak, weight),
            p_break=weighted_mean(p_break, weight),
            p_burning_leak=weighted_mean(p_leak * p_ignition[..., LEAK], weight),
            p_burning_break=weighted_mean(p_break * p_ignition[..., BREAK], weight),
            by_curve=curve_means,
        )
        return PipeDraws(self._draw_failures(streams, motion, first_row, rates, p_failure), means)

    def _rates_from_shaking(self, motion: GroundMotion) -> tuple[_FailureRates, CurveMeans | None]:
        pipes = self.pipes
        repairs_per_km = pipes.shaking_factor * pipes.repair_rate.shaking(motion.pgv_cms)
        rates = _FailureRates(repairs_per_km, repairs_per_km * (pipes.length_m / 1000), pipes.repair_rate.break_share)
        if pipes.curves is None:
            return rates, None
        return self._with_curves(rates, pipes.curves, motion)

    def _with_curves(
        self, rates: _FailureRates, curves: PipeCurves, motion: GroundMotion
    ) -> tuple[_FailureRates, CurveMeans]:
        """The rates, with those of the segments that have a curve taken from it."""
        pgv_cms = motion.pgv_cms[:, curves.segments]
        reached = curves.reached(pgv_cms)
        # A segment takes its length's share of the curve's chance, so failures do not depend on how pipe is cut.
        failures_per_km = reached[..., _FAILS] / curves.length_km
        p_failure = failures_per_km * (self.pipes.length_m[curves.segments] / 1000)

        repairs_per_km, repairs = rates.repairs_per_km.copy("K"), rates.repairs.copy("K")
        break_share = np.full(repairs.shape, rates.break_share)
        repairs_per_km[:, curves.segments] = failures_per_km
        repairs[:, curves.segments] = -np.log1p(-np.minimum(p_failure, _SUREST))
        break_share[:, curves.segments] = reached[..., _BREAKS] / np.maximum(reached[..., _FAILS], _TINY)
        means = CurveMeans(
            strain=weighted_mean(curves.strain(pgv_cms), motion.weight),
            p_limit_state={name: weighted_mean(reached[..., n], motion.weight) for n, name in enumerate(LIMIT_STATES)},
        )
        return _FailureRates(repairs_per_km, repairs, break_share), means

    def _ground_repairs_per_km(self, motion: GroundMotion, ground_failures: list[GroundFailure]) -> Floats:
        repairs_per_km = np.zeros(motion.pgv_cms.shape)
        for failure in ground_failures:
            if_it_fails = self.pipes.repair_rate.displaced(failure.greatest_m)
            repairs_per_km[:, failure.sites] += failure.probability * if_it_fails
        return repairs_per_km * self.pipes.ground_factor

    def _with_ground_failure(self, rates: _FailureRates, ground_repairs_per_km: Floats) -> _FailureRates:
        """The rates from both causes together."""
        ground_repairs = ground_repairs_per_km * self.pipes.length_m / 1000
        repairs = rates.repairs + ground_repairs
        ground_share = ground_repairs / np.maximum(repairs, _TINY)
        more_breaks = self.pipes.repair_rate.ground_break_share - rates.break_share
        break_share = rates.break_share + more_breaks * ground_share
        return _FailureRates(rates.repairs_per_km + ground_repairs_per_km, repairs, break_share)

    def _draw_failures(
        self, streams: Streams, motion: GroundMotion, first_row: int, rates: _FailureRates, p_failure: Floats
    ) -> Failures:
        # Each iteration and segment has its own draw for each purpose. So a change to one segment, or to one stage,
        # leaves the rest as it was.
        shape = (motion.iterations, len(self.pipes))
        if motion.is_fixed:
            row, segment = sparse_failures.draw(streams, rates.repairs[0], motion.iterations)
        else:
            fails = streams[Purpose.FAILURE].random(shape) < p_failure
            row, segment = np.unravel_index(np.flatnonzero(fails), shape)

        def at_failures(values: Floats | float) -> Floats:
            return np.asarray(np.broadcast_to(values, shape)[row, segment])

        block_row = first_row + row
        breaks = streams.at(Purpose.MODE, block_row, segment) < at_failures(rates.break_share)
        mode: Integers = np.where(breaks, BREAK, LEAK)
        p_ignition = self.ignition.of_failures(streams, block_row, segment, mode, at_failures(motion.pga_g))
        ignited = streams.at(Purpose.IGNITION, block_row, segment) < p_ignition
        return Failures(row.astype(np.int32), segment.astype(np.int32), mode.astype(np.int8), ignited)


def undercount_notes(pipes: PipeProperties, means: SegmentMeans, segment_m: float) -> list[Note]:
    """A warning if many failures are lost because a segment fails only once."""
    repairs = float(means.repair_rate_per_km @ pipes.length_m) / 1000
    failures = float((means.p_leak + means.p_break).sum())
    lost_share = 1 - failures / repairs if repairs else 0
    if lost_share <= _TOLERATED_UNDERCOUNT:
        return []
    text = (
        f"Segments are too long for this shaking: each fails at most once, which undercounts the "
        f"{repairs:,.1f} expected failures by {lost_share:.0%}. Shorten pipes.segment_m from {segment_m:g}."
    )
    return [Note.warning(text, "pipes.segment_m", Topic.LONG_SEGMENTS)]
