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
from pyrisk.damage.compute.pipe_properties import PipeCurves, PipeProperties
from pyrisk.errors import InputError
from pyrisk.hazard.compute.ground_failure import GroundFailure, SusceptibleGround
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.hazard.compute.site_means import SiteMeans
from pyrisk.hazard.compute.sources import Earthquakes
from pyrisk.models.arrays import SUREST, TINY, Floats, Integers
from pyrisk.models.damage.pipe import LIMIT_STATES, failure_probability
from pyrisk.models.terms import BREAK, LEAK
from pyrisk.runs import records
from pyrisk.runs.streams import BLOCK_ITERATIONS, Purpose, Streams
from pyrisk.runs.weights import weighted_mean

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


@dataclass(frozen=True)
class _FailureRates:
    """By row of the ground motion, and segment."""

    repairs_per_km: Floats
    repairs: Floats  # expected on the segment, which fails with the chance 1 - exp(-repairs)
    break_share: Floats | float
    ground_share: Floats | float = 0  # of the repairs


@dataclass(frozen=True)
class PipeDamage:
    pipes: PipeProperties
    ignition: Ignition
    ground: list[SusceptibleGround]  # whose sites are the segments
    can_repeat: bool  # whether a segment can fail more than once in an earthquake
    crossings: Crossings | None = None

    def draw(self, streams: Streams, motion: GroundMotion, first_row: int) -> PipeDraws:
        """The failures and the mean chances under the motion at the segments.

        `first_row` is the place in its block of the motion's first iteration. A fixed motion covers a whole block.
        """
        rates, p_failure, means = self._chances(motion)
        return PipeDraws(self._draw_failures(streams, motion, first_row, rates, p_failure), means)

    def means(self, motion: GroundMotion) -> SegmentMeans:
        """The means of `draw`, without the failures."""
        return self._chances(motion)[2]

    def _chances(self, motion: GroundMotion) -> tuple[_FailureRates, Floats, SegmentMeans]:
        """The rates and the chance of failure, by row of the motion and segment; and the means over those rows."""
        weight = motion.weight
        rates, curve_means = self._rates_from_shaking(motion)
        ground_failures = [layer.failure(motion) for layer in self.ground]
        mean_ground_rate = np.zeros(len(self.pipes))
        if ground_failures:
            ground_repairs_per_km = self._ground_repairs_per_km(motion, ground_failures)
            rates = self._with_ground_failure(rates, ground_repairs_per_km)
            mean_ground_rate[self._on_weak_ground] = weighted_mean(ground_repairs_per_km, weight)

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
        rates = self._rates(motion)
        return self._draw_failures(streams, motion, first_row, rates, failure_probability(rates.repairs))

    def expected(self, motion: GroundMotion, chances: CrossingChances | None) -> ExpectedFailures:
        """What each row of the motion is expected to do, given its `crossing_chances`. Nothing is drawn."""
        rates, fuel = self._rates(motion), self.fuel_segments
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

    def _means_with_crossings(self, means: SegmentMeans, motion: GroundMotion, rates: _FailureRates) -> SegmentMeans:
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
        self._require_room(motion, self._rates(motion).repairs)

    def _rates(self, motion: GroundMotion) -> _FailureRates:
        """From all causes."""
        rates, _ = self._rates_from_shaking(motion)
        if ground_failures := [layer.failure(motion) for layer in self.ground]:
            return self._with_ground_failure(rates, self._ground_repairs_per_km(motion, ground_failures))
        return rates

    def _require_room(self, motion: GroundMotion, repairs: Floats) -> None:
        repairs = np.broadcast_to(repairs, (motion.iterations, len(self.pipes)))
        expected_failures = repairs[0].sum() * len(repairs) if motion.is_fixed else repairs.sum()
        if expected_failures > limits.FAILURES_AT_ONCE:
            raise InputError(
                f"This shaking would give over {limits.FAILURES_AT_ONCE:,} failures in {BLOCK_ITERATIONS} iterations. "
                "Check its size and units, or let each segment fail once with pipes.repeat_failures = false."
            )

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
        return _FailureRates(repairs_per_km, repairs, break_share), means

    @cached_property
    def _on_weak_ground(self) -> Integers:
        """The segments that any layer says can fail."""
        return np.unique(np.concatenate([layer.sites for layer in self.ground]))

    def _ground_repairs_per_km(self, motion: GroundMotion, ground_failures: list[GroundFailure]) -> Floats:
        """By row of the motion, and segment on weak ground."""
        weak = self._on_weak_ground
        repairs_per_km = np.zeros((len(motion.pgv_cms), len(weak)))
        for failure in ground_failures:
            if_it_fails = records.select(self.pipes.repair_rate, failure.sites).displaced(failure.greatest_m)
            repairs_per_km[:, np.searchsorted(weak, failure.sites)] += failure.probability * if_it_fails
        return repairs_per_km * self.pipes.ground_factor[weak]

    def _with_ground_failure(self, rates: _FailureRates, ground_repairs_per_km: Floats) -> _FailureRates:
        """The rates from both causes together. It uses up the arrays of `rates`."""
        weak, repairs_per_km, repairs = self._on_weak_ground, rates.repairs_per_km, rates.repairs
        ground_repairs = ground_repairs_per_km * self.pipes.length_m[weak] / 1000
        repairs_per_km[:, weak] += ground_repairs_per_km
        repairs[:, weak] += ground_repairs
        share_on_weak = ground_repairs / np.maximum(repairs[:, weak], TINY)

        break_share, ground_share = np.full(repairs.shape, rates.break_share, float), np.zeros(repairs.shape)
        of_ground = np.broadcast_to(self.pipes.repair_rate.ground_break_share, len(self.pipes))[weak]
        break_share[:, weak] += (of_ground - break_share[:, weak]) * share_on_weak
        ground_share[:, weak] = share_on_weak
        return _FailureRates(repairs_per_km, repairs, break_share, ground_share)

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
        self, streams: Streams, motion: GroundMotion, first_row: int, rates: _FailureRates, p_failure: Floats
    ) -> Failures:
        # Each iteration and segment has its own draw for each purpose. So a change to one segment, or to one stage,
        # leaves the rest as it was.
        shape = (motion.iterations, len(self.pipes))
        row, segment = self._draw_cells(streams, motion, rates.repairs, p_failure)
        repeat = repeats.numbered(row, segment)

        def at_failures(values: Floats | float) -> Floats:
            return np.asarray(np.broadcast_to(values, shape)[row, segment])

        def own_draws(purpose: Purpose) -> Floats:
            """Each repeat draws from a further block of rows."""
            return streams.at(purpose, first_row + row + BLOCK_ITERATIONS * repeat, segment)

        breaks = own_draws(Purpose.MODE) < at_failures(rates.break_share)
        if self.crossings:
            assert motion.earthquakes
            by_offset = self.crossings.draw(streams, motion.earthquakes, first_row)
            row, breaks = np.append(row, by_offset.row), np.append(breaks, by_offset.breaks)
            segment = np.append(segment, self.pipes.crossings.real_segments + by_offset.crossing)
            order = np.lexsort((segment, row))
            row, segment, breaks = row[order], segment[order], breaks[order]
            repeat = repeats.numbered(row, segment)
        mode: Integers = np.where(breaks, BREAK, LEAK)
        p_ignition = self.ignition.of_failures(streams, first_row + row, segment, mode, at_failures(motion.pga_g))
        ignited = own_draws(Purpose.IGNITION) < p_ignition
        return Failures(
            row.astype(np.int32), segment.astype(np.int32), repeat.astype(np.int32), mode.astype(np.int8), ignited
        )
