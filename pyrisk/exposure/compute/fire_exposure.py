"""What the fires of a round of iterations expose, from the zone cache; and its sums over the rounds."""

from collections.abc import Callable
from dataclasses import dataclass
from typing import Self

import numpy as np

from pyrisk.damage.compute.failures import Failures
from pyrisk.effects.compute.ellipses import Ellipses, Fires
from pyrisk.exposure.compute.counting import ZoneCount, ZoneLayout, count_zone
from pyrisk.exposure.compute.cover import Cover, Unite
from pyrisk.exposure.compute.ellipse_sets import EllipseSets
from pyrisk.exposure.compute.neighbours import Neighbours, Shapes
from pyrisk.exposure.compute.receptors import ReceptorKind
from pyrisk.exposure.compute.unions import GroupUnions
from pyrisk.exposure.compute.zone_cache import ZoneCache
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.terms import MODES, ZONES

EVERY_FIRE_UP_TO = 20_000  # under one wind; beyond that, and under a rose, only fires that burn get their ellipses


@dataclass(frozen=True)
class RoundOfFires:
    """The distinct fires that a round measures, and when each burns. An ellipse is a place among those fires."""

    ellipses: Ellipses
    numbers: Integers  # rising
    fires: Fires
    is_every_fire: bool  # whether they are all that can burn
    burning: EllipseSets  # a set for each iteration
    weight: Floats  # by iteration

    @classmethod
    def of(cls, ellipses: Ellipses, failures: Failures, wind: Integers, weight: Floats) -> Self:
        """`wind` and `weight` are by iteration."""
        numbering, ignited = ellipses.numbering, failures.ignited
        row = failures.row[ignited].astype(np.int64)
        segment, mode = failures.segment[ignited].astype(np.int64), failures.mode[ignited].astype(np.int64)
        burning = numbering.numbers(Fires(wind[row], segment, mode))
        if failures.repeat[ignited].any():  # two such fires of one segment have the same zones, and count as one
            row, burning = np.unique(np.column_stack([row, burning]), axis=0).T

        fuel_segments = np.flatnonzero(ellipses.can_burn)
        is_every_fire = numbering.winds == 1 and len(fuel_segments) * len(MODES) <= EVERY_FIRE_UP_TO
        possible = numbering.numbers(Fires.of_each_mode(0, fuel_segments))
        # One fire at least, so that the people are placed, and noted, even if nothing burns.
        numbers = np.union1d(burning, possible if is_every_fire else possible[:1])
        sets = EllipseSets(row, np.searchsorted(numbers, burning), len(weight))
        return cls(ellipses, numbers, numbering.fires(numbers), is_every_fire, sets, weight)


@dataclass(frozen=True)
class ZoneExposure:
    """That of one zone in one round."""

    count: ZoneCount
    receptors: Integers  # the cache's number for each receptor of the count
    touches_a_building: Booleans  # by ellipse


def measure_zone(
    cache: ZoneCache,
    receptor_ranks: Integers,
    zone_no: int,
    round_of_fires: RoundOfFires,
    unite: Unite,
    check_cancelled: Callable[[], None] = lambda: None,
) -> ZoneExposure:
    """The cache must hold the round's fires. It gains the unions that it lacks, which `unite` measures."""
    zone, rows = cache.zones[zone_no], cache.rows_of(round_of_fires.numbers)
    # Cut down to these fires, in a fixed order, so that no sum depends on what else the cache holds.
    touches = zone.touches[rows]
    receptors = np.flatnonzero(np.bincount(touches.indices))
    receptors = receptors[np.argsort(receptor_ranks[receptors])]

    def cover_of(sets_of_ellipses: Integers, overlap_only: bool) -> Cover:
        known = zone.overlaps if overlap_only else zone.unions
        return known.cover_of(round_of_fires.numbers[sets_of_ellipses], lambda sets: unite(sets, overlap_only))

    wind = round_of_fires.fires.wind
    axes = round_of_fires.ellipses.arguments(zone_no, round_of_fires.numbers)
    area_m2 = np.pi * axes["downwind_m"] * axes["crosswind_m"]
    layout = ZoneLayout(
        wind=wind,
        touches=touches[:, receptors].astype(float),
        people=np.array(cache.receptors.people, float)[receptors],
        kind=np.array(cache.receptors.kinds, np.int64)[receptors],
        unions=GroupUnions(Neighbours.of(Shapes.of(**axes), area_m2, zone.boxes[rows], wind), cover_of),
    )
    count = count_zone(layout, round_of_fires.burning, round_of_fires.weight, check_cancelled)
    buildings_touched = layout.touches @ (layout.kind == ReceptorKind.BUILDING)
    return ZoneExposure(count, receptors, buildings_touched > 0)


@dataclass(frozen=True)
class ZoneContents:
    """By iteration and zone, with overlaps counted once. The fields are columns of result.iteration_zone."""

    area_m2: Floats
    people: Floats
    buildings: Integers

    @classmethod
    def of(cls, zones: list[ZoneExposure]) -> Self:
        return cls(
            area_m2=np.column_stack([zone.count.area_m2 for zone in zones]),
            people=np.column_stack([zone.count.people for zone in zones]),
            buildings=np.column_stack([zone.count.buildings for zone in zones]).astype(np.int64),
        )

    @classmethod
    def empty(cls, iterations: int) -> Self:
        shape = (iterations, len(ZONES))
        return cls(np.zeros(shape), np.zeros(shape), np.zeros(shape, np.int64))


class ExposureSums:
    """Sums over all the rounds' iterations, each times its weight."""

    def __init__(self, segments: int) -> None:
        self.people = np.zeros((len(ZONES), segments))
        """By zone and segment: those whom its fires account for."""
        self.times_touched = np.zeros((len(ZONES), 0))
        """By zone and receptor of the cache."""
        self.people_alone = np.full((len(ZONES), segments, len(MODES)), np.nan)
        """No sum: those inside one fire's zone, by zone, segment and mode. NaN unless every fire was measured."""
        self._was_measured = np.zeros(segments, bool)
        self._reaches_a_building = np.zeros(segments, bool)

    @property
    def reaches_no_building(self) -> Booleans:
        """By segment: whether it has fires that were measured, and none of their zones touches a building."""
        return self._was_measured & ~self._reaches_a_building

    def add(self, round_of_fires: RoundOfFires, zones: list[ZoneExposure], receptors_in_cache: int) -> None:
        fires, segments = round_of_fires.fires, len(self._was_measured)
        new_receptors = receptors_in_cache - self.times_touched.shape[1]
        self.times_touched = np.pad(self.times_touched, ((0, 0), (0, new_receptors)))
        self._was_measured[fires.segment] = True
        for zone_no, zone in enumerate(zones):
            self.times_touched[zone_no, zone.receptors] += zone.count.times_touched
            self.people[zone_no] += np.bincount(fires.segment, zone.count.people_shared, segments)
            self._reaches_a_building[fires.segment[zone.touches_a_building]] = True
            if round_of_fires.is_every_fire:
                self.people_alone[zone_no, fires.segment, fires.mode] = zone.count.people_alone
