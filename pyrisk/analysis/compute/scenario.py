"""Chains the hazard, damage and service stages for one block of iterations. Any thread or machine can do it.

A scenario is frozen and holds only arrays, so `dataclasses.replace` makes a variant that draws with no database.
"""

import math
from collections.abc import Sequence
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyrisk.analysis.compute.draws import AssetMeans, AssetTotals, Draws, Iterations
from pyrisk.analysis.compute.integration import ExpectedDamage, Integration
from pyrisk.damage.compute.building_fires import BuildingFires
from pyrisk.damage.compute.facility_damage import FacilityDamage
from pyrisk.damage.compute.networks import Networks
from pyrisk.damage.compute.pipe_damage import PipeDamage
from pyrisk.hazard.compute.medians import MedianMotion
from pyrisk.hazard.compute.scatter_nodes import ScatterNodes
from pyrisk.hazard.compute.shaking import Shaking
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import batches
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
        streams = Streams(self.seed, block_no)
        numbers = self._numbers_in(block_no)
        segments = len(self.pipe_damage.pipes)

        in_buildings = None
        if self.building_fires:
            in_buildings = self.building_fires.expected(Streams(self.seed, block_no), len(numbers))

        parts, facility_states, totals = [], [], AssetTotals()
        for rows in batches.by_count(len(numbers), self._rows_at_once):
            median, motion = self.shaking.draw(streams, len(numbers[rows]))
            at_pipes, at_facilities = motion.at(slice(0, segments)), motion.at(slice(segments, None))
            of_facilities = self.facility_damage.draw(streams, at_facilities)
            if self.integration:
                failures = self.pipe_damage.draw_failures(streams, at_pipes, first_row=rows.start)
                expected = self._integrate(streams, median, totals)
            else:
                of_pipes = self.pipe_damage.draw(streams, at_pipes, first_row=rows.start)
                failures, expected = of_pipes.failures, None
                totals.means.add(AssetMeans(of_pipes.means, of_facilities.means), motion.weight.sum())
            totals.add_distances(median.distances)
            iterations = Iterations(
                number=numbers[rows],
                earthquakes=median.earthquakes,
                shaking_model=median.shaking_model,
                wind=self._draw_winds(streams, motion.iterations),
                networks=self.networks.add_up(failures, of_facilities.state),
                building_fires=None if in_buildings is None else in_buildings[rows],
                expected=expected,
            )
            parts.append(Draws(iterations, failures))
            if self.service:
                facility_states.append(of_facilities.state)
        draws = Draws.joined(parts)
        if self.service is None:
            return Block(draws, totals)
        states, weight = np.concatenate(facility_states), draws.iterations.earthquakes.weight
        return Block(draws, totals, self.service.draw(streams, draws.failures, states, weight, int(numbers[0]) - 1))

    def average_block(self, block_no: int, variants: Sequence["Scenario"]) -> list[AssetTotals]:
        """Each variant's means by asset under this scenario's shaking, which is drawn once. No failure is drawn."""
        streams, totals, segments = (
            Streams(self.seed, block_no),
            [AssetTotals() for _ in variants],
            len(self.pipe_damage.pipes),
        )
        for rows in batches.by_count(len(self._numbers_in(block_no)), self._rows_at_once):
            _, motion = self.shaking.draw(streams, rows.stop - rows.start)
            at_pipes, at_facilities = motion.at(slice(0, segments)), motion.at(slice(segments, None))
            for variant, of_variant in zip(variants, totals, strict=True):
                of_facilities = variant.facility_damage.draw(streams, at_facilities).means
                of_variant.means.add(
                    AssetMeans(variant.pipe_damage.means(at_pipes), of_facilities), motion.weight.sum()
                )
        return totals

    def integrate_block(self, block_no: int) -> AssetTotals:
        """A yearly block's rates by asset alone, for which no field and no failure is drawn."""
        streams, totals = Streams(self.seed, block_no), AssetTotals()
        for rows in batches.by_count(len(self._numbers_in(block_no)), self._rows_at_once):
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
