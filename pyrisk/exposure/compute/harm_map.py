"""Puts one harm of an earthquake's fires on the map, among the people."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse
from scipy.spatial import KDTree

from pyrisk.effects.compute.ellipses import Ellipses, Fires
from pyrisk.effects.compute.harm import Harm
from pyrisk.exposure.compute.globe import metres_per_degree, on_the_globe, pairs_within
from pyrisk.exposure.compute.known_probes import KnownProbes
from pyrisk.exposure.compute.residents import Residents
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.runs import records


@dataclass(frozen=True)
class HarmMap:
    ellipses: Ellipses
    harm: Harm
    kind: Integers  # by class of segment, weather and mode: its kind in `harm`
    residents: Residents

    @cached_property
    def reach_m(self) -> Floats:
        """By segment: no fire of it harms anyone farther off."""
        by_class = self.harm.reach_m[self.kind].max(axis=(1, 2))
        return np.where(self.ellipses.can_burn, by_class[self.ellipses.size_class], 0)

    @cached_property
    def reaches_next(self) -> Booleans:
        """By segment but the last: whether its fires and those of the next may harm the same people."""
        apart_m = np.linalg.norm(np.diff(on_the_globe(self.ellipses.lon, self.ellipses.lat), axis=0), axis=1)
        own_m, next_m = self.reach_m[:-1], self.reach_m[1:]
        return np.asarray((apart_m < own_m + next_m) & (own_m > 0) & (next_m > 0))

    @cached_property
    def is_near_homes(self) -> Booleans:
        """Whether each segment's fires may reach a home."""
        return self.residents.homes.any_within(self.ellipses.lon, self.ellipses.lat, self.reach_m) & (self.reach_m > 0)

    @cached_property
    def is_near_land(self) -> Booleans:
        """Whether each segment's fires may reach peopled land."""
        segment, _ = self.residents.land.near(self.ellipses.lon, self.ellipses.lat, self.reach_m)
        return (np.bincount(segment, minlength=len(self.reach_m)) > 0) & (self.reach_m > 0)

    @cached_property
    def known_probes(self) -> KnownProbes:
        return KnownProbes()

    @cached_property
    def _metres_per_degree(self) -> tuple[Floats, Floats]:
        return metres_per_degree(self.ellipses.lat)

    def kinds(self, fires: Fires) -> Integers:
        ellipses = self.ellipses
        return np.asarray(self.kind[ellipses.size_class[fires.segment], ellipses.weather[fires.wind], fires.mode])

    def _downwind(self, fires: Fires) -> tuple[Floats, Floats]:
        """The east and north parts of a metre downwind."""
        from_radians = np.radians(self.ellipses.from_deg)
        return -np.sin(from_radians)[fires.wind], -np.cos(from_radians)[fires.wind]

    def in_degrees(self, fires: Fires, x: Floats, y: Floats) -> tuple[Floats, Floats]:
        """The longitudes and latitudes of places in the fires' own frames. The arrays broadcast."""
        (east, north), (lon_m, lat_m) = self._downwind(fires), self._metres_per_degree
        lon = self.ellipses.lon[fires.segment] + (x * east - y * north) / lon_m[fires.segment]
        lat = self.ellipses.lat[fires.segment] + (x * north + y * east) / lat_m[fires.segment]
        return lon, lat

    def chance_at(self, fires: Fires, lon: Floats, lat: Floats) -> Floats:
        """That of harm at each place from the fire that goes with it. The arrays broadcast."""
        (east, north), (lon_m, lat_m) = self._downwind(fires), self._metres_per_degree
        east_deg, north_deg = lon - self.ellipses.lon[fires.segment], lat - self.ellipses.lat[fires.segment]
        lon_m, lat_m = lon_m[fires.segment], lat_m[fires.segment]
        downwind_m = east_deg * (lon_m * east) + north_deg * (lat_m * north)
        across_m = north_deg * (lat_m * east) - east_deg * (lon_m * north)
        return self.harm.at(self.kinds(fires), downwind_m, across_m)

    def _circles(self, fires: Fires) -> tuple[Floats, Floats]:
        """By fire: the centre on the globe, and the radius, of a circle that holds all its harm."""
        kind = self.kinds(fires)
        lon, lat = self.in_degrees(fires, self.harm.middle_m[kind], np.zeros(len(kind)))
        return on_the_globe(lon, lat), self.harm.radius_m[kind]

    def at_homes(self, fires: Fires) -> sparse.csr_array:
        """Fire x home: the chance of harm."""
        homes = self.residents.homes
        rows, columns, chances = [np.empty(0, np.int32)], [np.empty(0, np.int32)], [np.empty(0)]
        near = np.flatnonzero(self.is_near_homes[fires.segment] & (self.harm.area_m2[self.kinds(fires)] > 0))
        for place, home in pairs_within(*self._circles(records.select(fires, near)), homes.tree):
            chance = self.chance_at(records.select(fires, near[place]), homes.lon[home], homes.lat[home])
            harmed = np.flatnonzero(chance)
            rows.append(near[place[harmed]].astype(np.int32))
            columns.append(home[harmed].astype(np.int32))
            chances.append(chance[harmed])
        entries = np.concatenate(chances), (np.concatenate(rows), np.concatenate(columns))
        return sparse.csr_array(entries, shape=(len(fires.segment), len(homes)))

    def overlaps(self, fires: Fires) -> sparse.csr_array:
        """Fire x fire: each pair of one wind that may harm the same people, with the smaller fire as the row."""
        centres, radius_m = self._circles(fires)
        rank = np.argsort(np.argsort(radius_m, kind="stable"))
        harms = self.harm.area_m2[self.kinds(fires)] > 0
        smaller, larger = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        for wind_no in np.unique(fires.wind):
            of_wind = np.flatnonzero((fires.wind == wind_no) & harms)
            for first, second in pairs_within(centres[of_wind], 2 * radius_m[of_wind], KDTree(centres[of_wind])):
                big, small = of_wind[first], of_wind[second]
                apart_m = np.linalg.norm(centres[big] - centres[small], axis=1)
                meet = (rank[small] < rank[big]) & (apart_m < radius_m[big] + radius_m[small])
                smaller.append(small[meet])
                larger.append(big[meet])
        rows, columns = np.concatenate(smaller), np.concatenate(larger)
        return sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(len(rank), len(rank)))


def as_column(fires: Fires) -> Fires:
    """The same fires, so that each broadcasts over a row of places."""
    return records.combine(lambda values: values[..., None], fires)
