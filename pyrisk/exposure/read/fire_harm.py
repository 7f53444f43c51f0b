"""What an earthquake's fires do to people: the deaths of each iteration, and each segment's expected values."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from functools import cached_property, partial

import numpy as np

from pyrisk.damage.compute.failure_means import FailureMeans
from pyrisk.effects.compute.ellipses import Fires
from pyrisk.effects.compute.harm import Harm
from pyrisk.effects.read.fire_effects import FireEffects
from pyrisk.exposure.compute.expected_harm import AtHomes, ExpectedHarm
from pyrisk.exposure.compute.fire_exposure import RoundOfFires
from pyrisk.exposure.compute.harm_map import HarmMap
from pyrisk.exposure.compute.iteration_harm import Deaths, harmed_alone, harmed_by_iteration, harmed_on_land_alone
from pyrisk.exposure.compute.lone_fires import LoneFires
from pyrisk.exposure.compute.population import Period
from pyrisk.exposure.read.population import read_periods
from pyrisk.exposure.read.residents import CityResidents, read_has_people_data, read_residents
from pyrisk.exposure.read.zone_geometry import ZoneGeometry, open_zone_geometry
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.terms import MODES, ZONES
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic, km_of_pipe


@dataclass(frozen=True)
class _Shelter:
    """Indoors or outdoors."""

    share: float  # of the people, over day and night
    share_by_period: Floats
    lethality: HarmMap


@dataclass(frozen=True)
class _Zone:
    """One zone of every fire, and the people whom it can hold."""

    inside: HarmMap
    touched: AtHomes
    near_homes: Integers  # the segments for which `touched` may find any


class FireHarm:
    """It reads the people when they are first needed, which is while other connections measure the zones."""

    def __init__(self, context: RunContext, effects: FireEffects, geometry: ZoneGeometry) -> None:
        self.geometry = geometry
        self._context = context
        self.effects = effects

    def with_effects(self, context: RunContext, effects: FireEffects) -> "FireHarm":
        """The same people under other fires. It serves for deaths alone, as its zones are still those of this one."""
        other = FireHarm(context, effects, self.geometry)
        city = self._city
        if other._reach_m <= self._reach_m:
            other._city = city
        return other

    @cached_property
    def _reach_m(self) -> float:
        """No home farther from a fire bears on its deaths, on its ranking zone, or on the notes."""
        study, sizes, lethality = self._context.study, self.effects.ellipses.sizes, self.effects.lethality
        by_zone_m = np.abs(sizes.offset_m) + np.maximum(sizes.downwind_m, sizes.crosswind_m)
        ranking_m = by_zone_m[..., ZONES.index(study.people.ranking_zone)]
        reaches_m = (ranking_m, lethality.indoors.reach_m, lethality.outdoors.reach_m)
        return max(study.pipes.segment_m, *(float(reach_m.max()) for reach_m in reaches_m))

    @cached_property
    def _city(self) -> CityResidents:
        self.geometry.place_people()
        return read_residents(self._context, self.effects.ellipses, self._reach_m)

    @cached_property
    def _periods(self) -> list[Period]:
        return read_periods(self._context)

    @cached_property
    def _shelters(self) -> list[_Shelter]:
        effects, residents = self.effects, self._city.by_place

        def on_the_map(harm: Harm) -> HarmMap:
            return HarmMap(effects.ellipses, harm, effects.lethality_kind, residents)

        indoors = sum(period.share * period.indoors for period in self._periods)
        by_period = np.array([period.indoors for period in self._periods])
        return [
            _Shelter(indoors, by_period, on_the_map(effects.lethality.indoors)),
            _Shelter(1 - indoors, 1 - by_period, on_the_map(effects.lethality.outdoors)),
        ]

    def deaths_by_iteration(self, round_of_fires: RoundOfFires) -> Deaths:
        """Those to expect, given each iteration's fires."""
        deaths = Deaths.none(round_of_fires.burning.sets)
        for shelter in self._shelters:
            harmed = harmed_by_iteration(shelter.lethality, round_of_fires.fires, round_of_fires.burning)
            deaths.mean[:] += shelter.share * harmed
            deaths.by_period[:] += np.outer(harmed, shelter.share_by_period)
        return deaths

    def lone_fires(self, among: Integers | None = None) -> LoneFires:
        """The deaths of every fire that can burn, or of those of these segments, if it burned alone."""
        segments, winds = np.flatnonzero(self.effects.ellipses.can_burn), len(self._wind_shares)
        if among is not None:
            segments = np.intersect1d(segments, among)
        deaths = np.zeros((winds, len(segments) * len(MODES), len(self._periods)))
        for wind_no in range(winds):
            self._context.progress("Summing each fire's deaths", wind_no, winds)
            fires = Fires.of_each_mode(wind_no, segments)
            for shelter in self._shelters:
                deaths[wind_no] += np.outer(harmed_alone(shelter.lethality, fires), shelter.share_by_period)
        period_shares = np.array([period.share for period in self._periods])
        by_mode = deaths.reshape(winds, len(segments), len(MODES), len(period_shares))
        return LoneFires(segments, by_mode, self._wind_shares, period_shares)

    def _expected_harm(self, harm_map: HarmMap, failures: FailureMeans) -> ExpectedHarm:
        shaking = self._context.study.shaking
        return ExpectedHarm(harm_map, failures, shaking.variability and shaking.correlation == "none")

    def expected_deaths(self, failures: FailureMeans) -> Floats:
        """The deaths that each segment's fires account for."""
        self._context.progress("Summing each segment's deaths", 0, None)
        deaths = np.zeros(len(failures.fires))
        for shelter in self._shelters:
            harm_map = shelter.lethality
            expected = self._expected_harm(harm_map, failures)
            near_homes = np.flatnonzero(harm_map.is_near_homes)
            deaths += shelter.share * expected.by_segment(self._wind_shares, harm_map.at_homes, near_homes)
        return deaths

    def expected_people(self, failures: FailureMeans) -> Floats:
        """By segment: those inside the study's ranking zone. As in every zone, a building counts once touched."""
        self._context.progress("Summing each segment's people", 0, None)
        zone = self._ranking_zone
        return self._expected_harm(zone.inside, failures).by_segment(self._wind_shares, zone.touched, zone.near_homes)

    def people_a_fire(self) -> Floats:
        """By segment and mode: those inside the ranking zone of that fire alone, over all winds."""
        self._context.progress("Summing each fire's people", 0, None)
        zone, can_burn = self._ranking_zone, self.effects.ellipses.can_burn
        people, fuel = np.zeros((len(can_burn), len(MODES))), np.flatnonzero(can_burn)
        for wind_no, share in enumerate(self._wind_shares):
            on_land = harmed_on_land_alone(zone.inside, Fires.of_each_mode(wind_no, fuel))
            people[fuel] += share * on_land.reshape(-1, len(MODES))
            if len(zone.near_homes):
                at_homes = (
                    zone.touched(Fires.of_each_mode(wind_no, zone.near_homes)) @ zone.inside.residents.homes.people
                )
                people[zone.near_homes] += share * at_homes.reshape(-1, len(MODES))
        return people

    @cached_property
    def _ranking_zone(self) -> _Zone:
        city, ellipses = self._city, self.effects.ellipses
        zone_no, sizes = ZONES.index(self._context.study.people.ranking_zone), ellipses.sizes
        axes_m = [axis_m[..., zone_no] for axis_m in (sizes.downwind_m, sizes.crosswind_m, sizes.offset_m)]
        harm = Harm.inside_ellipses(*(axis_m.ravel() for axis_m in axes_m))
        harm_map = HarmMap(ellipses, harm, np.arange(axes_m[0].size).reshape(axes_m[0].shape), city.by_building)

        is_near = city.by_building.homes.any_within(ellipses.lon, ellipses.lat, harm_map.reach_m + city.widest_home_m)
        touched = partial(city.touched_by, self._context, ellipses, zone_no)
        return _Zone(harm_map, touched, np.flatnonzero(is_near & (harm_map.reach_m > 0)))

    def has_people_data(self) -> Booleans:
        """Whether anything is loaded of the people around each segment."""
        self.geometry.place_people()
        return read_has_people_data(self._context, len(self.effects.ellipses.lon))

    def notes(self, length_m: Floats) -> list[Note]:
        """A warning where homes can lie between the zones of neighbouring midpoints. `length_m` is by segment."""
        ellipses, city = self.effects.ellipses, self._city
        sizes, zone_no = ellipses.sizes, ZONES.index(self._context.study.people.ranking_zone)
        by_class_m = 2 * np.minimum(sizes.downwind_m, sizes.crosswind_m)[..., zone_no].max(axis=(1, 2))
        width_m = np.where(ellipses.can_burn, by_class_m[ellipses.size_class], 0)
        too_long = np.flatnonzero((width_m > 0) & (width_m < length_m))
        reach_m = np.hypot(width_m, length_m)[too_long] / 2
        too_long = too_long[city.by_building.homes.any_within(ellipses.lon[too_long], ellipses.lat[too_long], reach_m)]
        if not len(too_long):
            return []
        text = (
            f"On {km_of_pipe(length_m[too_long].sum() / 1000)} beside homes, the segments are longer than their fires "
            "are wide. Fires sit at midpoints, so some homes are missed and others count too often. "
            f"Shorten pipes.segment_m to {max(np.median(width_m[too_long]) // 2, 1):g}."
        )
        return [Note.warning(text, "pipes.segment_m", Topic.LONG_SEGMENTS)]

    @property
    def _wind_shares(self) -> Floats:
        return np.array(self._context.study.wind.shares)


@contextmanager
def open_fire_harm(context: RunContext, effects: FireEffects | None) -> Iterator[FireHarm | None]:
    """None where nothing can burn."""
    if effects is None:
        yield None
        return
    with open_zone_geometry(context, effects.ellipses) as geometry:
        yield FireHarm(context, effects, geometry)
