"""Draws the segments' failures and ignitions from the ground motion."""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyrisk import limits
from pyrisk.damage.compute import crossing_means, repeats, sparse_failures
from pyrisk.damage.compute.crossing_means import CrossingMeans, added_chance
from pyrisk.damage.compute.crossings import CrossingChances, Crossings
from pyrisk.damage.compute.failure_means import FailureMeans, if_failing_once, if_failures_repeat
from pyrisk.damage.compute.failures import Failures
from pyrisk.damage.compute.ignition import Ignition
from pyrisk.damage.compute.pipe_properties import PipeProperties
from pyrisk.damage.compute.repair_model import CurveMeans, FailureRates, RepairModel
from pyrisk.errors import InputError
from pyrisk.hazard.compute.ground_failure import SusceptibleGround
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.hazard.compute.site_means import SiteMeans
from pyrisk.hazard.compute.sources import Earthquakes
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.damage.pipe import failure_probability
from pyrisk.models.terms import BREAK, LEAK
from pyrisk.runs import records
from pyrisk.runs.streams import BLOCK_ITERATIONS, Purpose, Streams
from pyrisk.runs.weights import weighted_mean


@dataclass(frozen=True)
class SegmentMeans:
    """By segment, over some iterations. Means of chances are far less noisy than shares of draws."""

    site: SiteMeans
    repair_rate_per_km: Floats
    ground_repair_rate_per_km: Floats
    failures: FailureMeans
    by_curve: CurveMeans | None
    crossings: CrossingMeans | None = None


@dataclass(frozen=True)
class PipeDraws:
    failures: Failures
    means: SegmentMeans


@dataclass(frozen=True)
class ExpectedFailures:
    """By row of the ground motion, and segment. Summed over a year's earthquakes, they are by segment."""

    repairs_per_km: Floats
    failures: Floats
    ground_failures: Floats  # the part of them that ground failure causes
    breaks: Floats
    p_failure: Floats  # of one or more; on a real segment, its crossings count too
    fires: Floats  # of the fuel segments alone, and by mode
    p_fire: Floats  # of the fuel segments alone: one or more


def require_room_for(expected_failures: float) -> None:
    """Raises an InputError if so many, drawn together, would be too many to hold."""
    if expected_failures > limits.FAILURES_AT_ONCE:
        raise InputError(
            f"This shaking would give over {limits.FAILURES_AT_ONCE:,} failures in {BLOCK_ITERATIONS} iterations. "
            "Check its size and units, or let each segment fail once with pipes.repeat_failures = false."
        )


@dataclass(frozen=True)
class PipeDamage:
    pipes: PipeProperties
    ignition: Ignition
    ground: list[SusceptibleGround]  # whose sites are the segments
    can_repeat: bool  # whether a segment can fail more than once in an earthquake
    crossings: Crossings | None = None

    @cached_property
    def repair_model(self) -> RepairModel:
        return RepairModel(self.pipes, self.ground, self.can_repeat)

    def of_segments(self, chosen: Integers) -> "PipeDamage":
        """That of just these segments, in a run with no crossings."""
        model = self.repair_model.of_segments(chosen)
        return PipeDamage(model.pipes, records.select(self.ignition, chosen), model.ground, self.can_repeat)

    def draw(self, streams: Streams, motion: GroundMotion, first_row: int) -> PipeDraws:
        """The failures and the mean chances under the motion at the segments.

        `first_row` is the place in its block of the motion's first iteration. A fixed motion covers a whole block.
        """
        rates, p_failure, means = self._chances(motion)
        return PipeDraws(self._draw_failures(streams, motion, first_row, rates, p_failure), means)

    def means(self, motion: GroundMotion) -> SegmentMeans:
        """The means of `draw`, without the failures."""
        return self._chances(motion)[2]

    def _chances(self, motion: GroundMotion) -> tuple[FailureRates, Floats, SegmentMeans]:
        """The rates and the chance of failure, by row of the motion and segment; and the means over those rows."""
        weight = motion.weight
        rates, curve_means = self.repair_model.from_shaking(motion)
        ground_failures = [layer.failure(motion) for layer in self.ground]
        mean_ground_rate = np.zeros(len(self.pipes))
        if ground_failures:
            ground_repairs_per_km = self.repair_model.ground_repairs_per_km(motion, ground_failures)
            rates = self.repair_model.with_ground_failure(rates, ground_repairs_per_km)
            mean_ground_rate[self.repair_model.on_weak_ground] = weighted_mean(ground_repairs_per_km, weight)

        p_failure = failure_probability(rates.repairs)
        ignition = self.ignition if len(self.fuel_segments) else None
        if self.can_repeat:
            failure_means = if_failures_repeat(rates.repairs, p_failure, rates.break_share, ignition, motion)
        else:
            failure_means = if_failing_once(p_failure, rates.break_share, ignition, motion)
        means = SegmentMeans(
            site=SiteMeans.of(motion, ground_failures),
            repair_rate_per_km=weighted_mean(rates.repairs_per_km, weight),
            ground_repair_rate_per_km=mean_ground_rate,
            failures=failure_means,
            by_curve=curve_means,
        )
        if self.crossings:
            means = self._means_with_crossings(means, motion, rates)
        return rates, p_failure, means

    def draw_failures(self, streams: Streams, motion: GroundMotion, first_row: int) -> Failures:
        """The failures of `draw`, without the means."""
        rates = self.repair_model.rates(motion)
        return self._draw_failures(streams, motion, first_row, rates, failure_probability(rates.repairs))

    def expected(self, motion: GroundMotion, chances: CrossingChances | None) -> ExpectedFailures:
        """What each row of the motion is expected to do, given its `crossing_chances`. Nothing is drawn."""
        rates, fuel = self.repair_model.rates(motion), self.fuel_segments
        p_failure = failure_probability(rates.repairs)
        failures = rates.repairs if self.can_repeat else p_failure
        breaks, ground_failures = failures * rates.break_share, failures * rates.ground_share
        crossings = self.pipes.crossings
        if chances:
            failures = failures.copy()
            failures[:, crossings.rows], breaks[:, crossings.rows] = chances.failure, chances.breaking
            added = added_chance(crossings, chances.offset, chances.failure, p_failure[:, crossings.host])
            hosts, first_crossing = np.unique(crossings.host, return_index=True)
            p_failure[:, hosts] += np.add.reduceat(added, first_crossing, axis=1)
            p_failure[:, crossings.rows] = chances.failure
        fires = np.stack([failures[:, fuel] - breaks[:, fuel], breaks[:, fuel]], axis=-1)
        fires *= self._ignition_of_fuel.expected(motion.pga_g[:, fuel])
        all_fires = fires[..., LEAK] + fires[..., BREAK]
        p_fire = np.where(self.can_repeat & (fuel < crossings.real_segments), failure_probability(all_fires), all_fires)
        return ExpectedFailures(rates.repairs_per_km, failures, ground_failures, breaks, p_failure, fires, p_fire)

    def crossing_chances(self, earthquakes: Earthquakes) -> CrossingChances | None:
        """None where the run has no crossing. The shaking does not move them."""
        return self.crossings.chances(earthquakes) if self.crossings else None

    def _means_with_crossings(self, means: SegmentMeans, motion: GroundMotion, rates: FailureRates) -> SegmentMeans:
        """Having no length, the crossings had no failures in `means`."""
        assert self.crossings and motion.earthquakes
        chances, rows = self.crossings.chances(motion.earthquakes), self.pipes.crossings
        ignition, at_crossings = records.select(self.ignition, rows.rows), motion.at(rows.rows)
        p_fire = crossing_means.p_ignition(chances, ignition, at_crossings)

        # Of each crossing's host, by shaking and ground failure.
        repairs = rates.repairs[:, rows.host]
        break_share = np.broadcast_to(rates.break_share, rates.repairs.shape)[:, rows.host]
        ignites = records.select(self.ignition, rows.host).expected(motion.pga_g[:, rows.host])
        fire_share = (1 - break_share) * ignites[..., LEAK] + break_share * ignites[..., BREAK]

        def added(p_crossing: Floats, share: Floats | float) -> Floats:
            p_host = failure_probability(repairs * share) if self.can_repeat else failure_probability(repairs) * share
            return weighted_mean(added_chance(rows, chances.offset, p_crossing, p_host), motion.weight)

        of_crossings = CrossingMeans(
            p_offset=weighted_mean(chances.offset, motion.weight),
            p_exceeded=weighted_mean(chances.exceeded, motion.weight),
            added_p_failure=added(chances.failure, 1),
            added_p_break=added(chances.breaking, break_share),
            added_p_ignition=added(p_fire, fire_share),
        )
        failures = crossing_means.with_crossings(means.failures, rows, chances, ignition, at_crossings)
        return replace(means, failures=failures, crossings=of_crossings)

    @cached_property
    def fuel_segments(self) -> Integers:
        return np.flatnonzero(self.pipes.flammable)

    @cached_property
    def _ignition_of_fuel(self) -> Ignition:
        return records.select(self.ignition, self.fuel_segments)

    def on_all_segments(self, of_fuel: Floats) -> Floats:
        """Values by fuel segment, with 0 for the other segments."""
        values = np.zeros((len(self.pipes), *of_fuel.shape[1:]))
        values[self.fuel_segments] = of_fuel
        return values

    def require_room(self, motion: GroundMotion) -> None:
        """Raises the InputError that `draw` would, if failures that repeat would be too many to hold."""
        self._require_room(motion, self.repair_model.rates(motion).repairs)

    def _require_room(self, motion: GroundMotion, repairs: Floats) -> None:
        repairs = np.broadcast_to(repairs, (motion.iterations, len(self.pipes)))
        require_room_for(repairs[0].sum() * len(repairs) if motion.is_fixed else repairs.sum())

    def _draw_cells(
        self, streams: Streams, motion: GroundMotion, repairs: Floats, p_failure: Floats
    ) -> tuple[Integers, Integers]:
        """The row and the segment of each failure, in order."""
        shape = (motion.iterations, len(self.pipes))
        repairs = np.broadcast_to(repairs, shape)
        if self.can_repeat:
            self._require_room(motion, repairs)
        if motion.is_fixed:
            return sparse_failures.draw(streams, repairs[0], motion.iterations, self.can_repeat)
        strength = streams[Purpose.FAILURE].random(shape)
        row, segment = np.unravel_index(np.flatnonzero(strength < p_failure), shape)
        if not self.can_repeat:
            return row, segment
        times = repeats.failures_given_one(strength[row, segment], repairs[row, segment])
        return np.repeat(row, times), np.repeat(segment, times)

    def _draw_failures(
        self, streams: Streams, motion: GroundMotion, first_row: int, rates: FailureRates, p_failure: Floats
    ) -> Failures:
        shape = (motion.iterations, len(self.pipes))
        row, segment = self._draw_cells(streams, motion, rates.repairs, p_failure)
        break_share = np.broadcast_to(rates.break_share, shape)[row, segment]
        breaks = self.draw_breaks(streams, first_row + row, segment, break_share)
        if self.crossings:
            assert motion.earthquakes
            by_offset = self.crossings.draw(streams, motion.earthquakes, first_row)
            row, breaks = np.append(row, by_offset.row), np.append(breaks, by_offset.breaks)
            segment = np.append(segment, self.pipes.crossings.real_segments + by_offset.crossing)
            order = np.lexsort((segment, row))
            row, segment, breaks = row[order], segment[order], breaks[order]
        pga_g = np.broadcast_to(motion.pga_g, shape)[row, segment]
        return replace(self.ignite(streams, first_row + row, segment, breaks, pga_g), row=row.astype(np.int32))

    def draw_breaks(self, streams: Streams, block_row: Integers, segment: Integers, break_share: Floats) -> Booleans:
        """Whether each failure is a break. The arrays are by failure, in order."""
        return _own_draws(streams, Purpose.MODE, block_row, segment) < break_share

    def ignite(
        self, streams: Streams, block_row: Integers, segment: Integers, breaks: Booleans, pga_g: Floats
    ) -> Failures:
        """These failures, and whether each burns. The arrays are by failure, in order."""
        mode: Integers = np.where(breaks, BREAK, LEAK)
        p_ignition = self.ignition.of_failures(streams, block_row, segment, mode, pga_g)
        ignited = _own_draws(streams, Purpose.IGNITION, block_row, segment) < p_ignition
        repeat = repeats.numbered(block_row, segment).astype(np.int32)
        return Failures(block_row.astype(np.int32), segment.astype(np.int32), repeat, mode.astype(np.int8), ignited)


def _own_draws(streams: Streams, purpose: Purpose, block_row: Integers, segment: Integers) -> Floats:
    """An even draw for each failure. Each repeat draws from a further block of rows.

    So a change to one segment, or to one stage, leaves the rest as it was.
    """
    return streams.at(purpose, block_row + BLOCK_ITERATIONS * repeats.numbered(block_row, segment), segment)
