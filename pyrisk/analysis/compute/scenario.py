"""Chains the hazard, damage and service stages for one block of iterations. Any thread or machine can do it.

A scenario is frozen and holds only arrays, so `dataclasses.replace` makes a variant that draws with no database.
"""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.compute.draws import AssetMeans, AssetTotals, Draws, Iterations
from pyrisk.analysis.compute.integration import ExpectedDamage, Integration
from pyrisk.analysis.compute.wide_means import integrated_means
from pyrisk.damage.compute import thinning
from pyrisk.damage.compute.building_fires import BuildingFires
from pyrisk.damage.compute.facility_damage import FacilityDamage
from pyrisk.damage.compute.failures import Failures
from pyrisk.damage.compute.networks import Networks
from pyrisk.damage.compute.pipe_damage import PipeDamage
from pyrisk.hazard.compute.medians import MedianMotion
from pyrisk.hazard.compute.scatter_nodes import ScatterNodes
from pyrisk.hazard.compute.shaking import GroundMotion, Shaking
from pyrisk.hazard.compute.sources import Earthquakes
from pyrisk.hazard.compute.wide_shaking import WideShaking
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import batches, records
from pyrisk.runs.streams import BLOCK_ITERATIONS, Purpose, Streams
from pyrisk.service.compute.service import Service, ServiceBlock

CELLS_AT_ONCE = 400_000  # iterations x sites; bounds memory and does not affect the draws
_BEYOND_EVERY_SEED = 2**63


@dataclass(frozen=True)
class Block:
    draws: Draws
    totals: AssetTotals
    service: ServiceBlock | None = None


@dataclass(frozen=True)
class _Span:
    """Some iterations of a block, which were drawn together."""

    earthquakes: Earthquakes
    shaking_model: NDArray[np.str_]
    failures: Failures
    facility_state: NDArray[np.int8]
    expected: ExpectedDamage | None = None


@dataclass(frozen=True)
class Scenario:
    seed: int
    iterations: int  # at most
    wind_shares: Floats
    shaking: Shaking  # whose sites are the segments, and then the facilities
    pipe_damage: PipeDamage
    facility_damage: FacilityDamage
    building_fires: BuildingFires | None
    integration: Integration | None = None  # in a yearly run, which takes its means from that and not from the draws
    service: Service | None = None
    needs_means: bool = True  # if not, a wide network is spared integrating them by asset

    @cached_property
    def networks(self) -> Networks:
        return Networks(self.pipe_damage.pipes.network, self.facility_damage.facilities)

    @property
    def block_numbers(self) -> range:
        return range(math.ceil(self.iterations / BLOCK_ITERATIONS))

    def independent(self, iterations: int) -> "Scenario":
        """The same scenario on random numbers that no study draws, for a choice that its own draws will score."""
        return replace(self, seed=self.seed + _BEYOND_EVERY_SEED, iterations=iterations)

    @property
    def _rows_at_once(self) -> int:
        """How many of a block's iterations are drawn together, at most."""
        sites = len(self.pipe_damage.pipes) + len(self.facility_damage.facilities)
        return BLOCK_ITERATIONS if self.shaking.is_fixed else max(CELLS_AT_ONCE // sites, 1)

    def require_room(self) -> None:
        """Raises an InputError if the very first draws would, for having too many failures."""
        if self.pipe_damage.can_repeat:
            iterations = min(self.iterations, BLOCK_ITERATIONS, self._rows_at_once)
            _, motion = self.shaking.draw(Streams(self.seed, 0), iterations)
            self.pipe_damage.require_room(motion.at(slice(0, len(self.pipe_damage.pipes))))

    def _numbers_in(self, block_no: int) -> Integers:
        iterations_before = block_no * BLOCK_ITERATIONS
        return 1 + np.arange(iterations_before, min(iterations_before + BLOCK_ITERATIONS, self.iterations))

    def draw_block(self, block_no: int) -> Block:
        streams, numbers = Streams(self.seed, block_no), self._numbers_in(block_no)
        if self.shaking.is_wide:
            totals = self._wide_totals(block_no, self) if self.needs_means else AssetTotals()
            spans = [self._draw_thinned(streams, len(numbers), totals)]
        else:
            totals = AssetTotals()
            spans = [self._draw_span(streams, rows, totals) for rows in self._spans_of(block_no)]

        in_buildings = None
        if self.building_fires:
            in_buildings = self.building_fires.expected(Streams(self.seed, block_no), len(numbers))

        earthquakes = records.concatenate([span.earthquakes for span in spans])
        totals.weight = float(earthquakes.weight.sum())
        failures = Failures.joined([span.failures for span in spans], [len(span.earthquakes) for span in spans])
        states = np.concatenate([span.facility_state for span in spans])
        iterations = Iterations(
            number=numbers,
            earthquakes=earthquakes,
            shaking_model=np.concatenate([span.shaking_model for span in spans]),
            wind=self._draw_winds(streams, len(numbers)),
            networks=self.networks.add_up(failures, states),
            building_fires=in_buildings,
            expected=records.concatenate([span.expected for span in spans]),
        )
        draws = Draws(iterations, failures)
        if self.service is None:
            return Block(draws, totals)
        service = self.service.draw(streams, failures, states, earthquakes.weight, int(numbers[0]) - 1)
        return Block(draws, totals, service)

    def _spans_of(self, block_no: int) -> Iterator[slice]:
        return batches.by_count(len(self._numbers_in(block_no)), self._rows_at_once)

    def _at_assets(self, motion: GroundMotion) -> tuple[GroundMotion, GroundMotion]:
        """The motion at the segments, and at the facilities."""
        segments = len(self.pipe_damage.pipes)
        return motion.at(slice(0, segments)), motion.at(slice(segments, None))

    def _draw_span(self, streams: Streams, rows: slice, totals: AssetTotals) -> _Span:
        """The next rows of a block, from the shaking at every site. Their means by asset are added to `totals`."""
        median, motion = self.shaking.draw(streams, rows.stop - rows.start)
        at_pipes, at_facilities = self._at_assets(motion)
        of_facilities = self.facility_damage.draw(streams, at_facilities)
        if self.integration:
            failures = self.pipe_damage.draw_failures(streams, at_pipes, first_row=rows.start)
            expected = self._integrate(streams, median, totals)
        else:
            of_pipes = self.pipe_damage.draw(streams, at_pipes, first_row=rows.start)
            failures, expected = of_pipes.failures, None
            totals.means.add(AssetMeans(of_pipes.means, of_facilities.means), motion.weight.sum())
        totals.add_distances(median.distances)
        return _Span(median.earthquakes, median.shaking_model, failures, of_facilities.state, expected)

    def _draw_thinned(self, streams: Streams, iterations: int, totals: AssetTotals) -> _Span:
        """A whole block of a wide network, from the shaking at the facilities and at the segments that might fail."""
        shaking = WideShaking.draw(self.shaking, streams, iterations)
        failures = thinning.draw(self.pipe_damage, streams, shaking)
        facilities = len(self.pipe_damage.pipes) + np.arange(len(self.facility_damage.facilities))
        spans = batches.by_count(iterations, CELLS_AT_ONCE // max(len(facilities), 1))
        states = [self.facility_damage.draw(streams, shaking.everywhere(rows, facilities)).state for rows in spans]
        totals.add_distances(shaking.median.distances)
        return _Span(shaking.median.earthquakes, shaking.median.shaking_model, failures, np.concatenate(states))

    def _wide_totals(self, block_no: int, variant: "Scenario") -> AssetTotals:
        """A wide network's means by asset under this shaking. The first block brings them, and the others nothing."""
        totals = AssetTotals()
        if block_no == 0:
            assert self.shaking.scatter
            median = self.shaking.medians.draw(Streams(self.seed, 0), 1)
            correlation = self.shaking.scatter.pga_pgv_correlation
            totals.means.add(integrated_means(median, correlation, variant.pipe_damage, variant.facility_damage), 1)
        return totals

    def average_block(self, block_no: int, variants: Sequence["Scenario"]) -> list[AssetTotals]:
        """Each variant's means by asset under this scenario's shaking, which is drawn once. No failure is drawn."""
        if self.shaking.is_wide:
            return [self._wide_totals(block_no, variant) for variant in variants]
        streams, totals = Streams(self.seed, block_no), [AssetTotals() for _ in variants]
        for rows in self._spans_of(block_no):
            _, motion = self.shaking.draw(streams, rows.stop - rows.start)
            at_pipes, at_facilities = self._at_assets(motion)
            for variant, of_variant in zip(variants, totals, strict=True):
                means = AssetMeans(variant.pipe_damage.means(at_pipes), variant.facility_damage.means(at_facilities))
                of_variant.means.add(means, motion.weight.sum())
        return totals

    def integrate_block(self, block_no: int) -> AssetTotals:
        """A yearly block's rates by asset alone, for which no field and no failure is drawn."""
        streams, totals = Streams(self.seed, block_no), AssetTotals()
        for rows in self._spans_of(block_no):
            self._integrate(streams, self.shaking.medians.draw(streams, rows.stop - rows.start), totals)
        return totals

    def _integrate(self, streams: Streams, median: MedianMotion, totals: AssetTotals) -> ExpectedDamage:
        """What each of these earthquakes is expected to do. Their rates by asset are added to `totals`."""
        assert self.integration
        nodes = ScatterNodes.draw(streams, len(median.earthquakes), self.shaking.scatter)
        expected, rates = self.integration.over(nodes, median, self.pipe_damage, self.facility_damage, self.networks)
        totals.per_year.add(rates, len(median.earthquakes))
        return expected

    def _draw_winds(self, streams: Streams, iterations: int) -> Integers:
        limits = self.wind_shares.cumsum()[:-1]
        return np.searchsorted(limits, streams[Purpose.WIND].random(iterations), side="right")
