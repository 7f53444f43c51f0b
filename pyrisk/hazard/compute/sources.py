"""Draws each iteration's earthquake, at a point or on a fault, and measures from it to the sites."""

from abc import ABC, abstractmethod
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np
from pyproj import Proj

from pyrisk import crs
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.shaking.motion import Distance
from pyrisk.models.shaking.rupture import Fault, FaultPlane, Ruptures
from pyrisk.runs.records import select
from pyrisk.runs.streams import Purpose, Streams

Range = tuple[float, float]
"""The least and the greatest value, between which draws are even."""


@dataclass(frozen=True)
class Earthquakes:
    """By iteration. NaN is unknown."""

    weight: Floats
    """What it counts for in every mean. In a scenario it is 1; in a yearly run, a rate a year."""
    magnitude: Floats
    depth_km: Floats
    lon: Floats
    lat: Floats
    rupture_length_km: Floats
    rupture_start_km: Floats  # along the trace of its fault
    source_no: Integers  # on a fault, its place among the source's `faults`

    def __len__(self) -> int:
        return len(self.weight)

    @classmethod
    def alike(cls, magnitude: Floats, depth_km: Floats, lon: Floats, lat: Floats) -> "Earthquakes":
        """Those of a scenario, with no rupture."""
        count = len(magnitude)
        length_km, start_km = np.full((2, count), np.nan)
        return cls(np.ones(count), magnitude, depth_km, lon, lat, length_km, start_km, np.zeros(count, np.int64))


@dataclass(frozen=True)
class LocatedEarthquakes:
    """Earthquakes with their places on the source's map."""

    earthquakes: Earthquakes
    epicentre_km: Floats  # by iteration: x and y
    ruptures: Ruptures | None  # None for points
    rake_deg: Floats  # NaN is unknown
    strike_deg: Floats | None = None  # of the ruptures that are on no fault


@dataclass(frozen=True)
class MappedFault:
    """A row of inventory.fault on a source's map, as the run takes it."""

    key: str
    plane: FaultPlane
    rake_deg: float | None
    is_blind: bool
    sense_unknown: bool  # it is strike-slip, whether to the left or the right


def to_point_km(kind: Distance, located: LocatedEarthquakes, rows: Integers, sites_km: Floats) -> Floats:
    """The distances from these rows of the earthquakes, by row and site, where a rupture is its epicentre."""
    east_km = sites_km[:, 0] - located.epicentre_km[rows, 0, None]
    north_km = sites_km[:, 1] - located.epicentre_km[rows, 1, None]
    squared = east_km**2 + north_km**2
    if kind == "rhypo":
        squared += located.earthquakes.depth_km[rows, None] ** 2
    return np.asarray(np.sqrt(squared))


@dataclass(frozen=True)
class LocalMap:
    """A map in km that is equidistant from its centre, so that distances from there are exact."""

    lon: float
    lat: float

    @cached_property
    def projection(self) -> Proj:
        return Proj(proj="aeqd", lon_0=self.lon, lat_0=self.lat, ellps="WGS84", units="km")

    # Both pass lists: pyproj takes an array of one for a number.
    def to_km(self, lon: Floats, lat: Floats) -> Floats:
        """By place: x and y."""
        return np.column_stack(self.projection(lon.tolist(), lat.tolist()))

    def to_degrees(self, places_km: Floats) -> Floats:
        """A row of longitudes, and one of latitudes."""
        x, y = places_km.T.tolist()
        return np.array(self.projection(x, y, inverse=True))


@dataclass(frozen=True)
class Source(ABC):
    magnitude: Range
    depth_km: Range
    rake_deg: float | None
    local_map: LocalMap

    @property
    def is_fixed(self) -> bool:
        """Whether every iteration has the same earthquake."""
        return False

    def keeps_its_distance(self, kind: Distance) -> bool:
        """Whether every iteration has the same magnitude, and the same distances of this kind."""
        return self.is_fixed

    @property
    def faults(self) -> list[MappedFault]:
        """Those on which its earthquakes happen."""
        return []

    @property
    def magnitudes_by_rake(self) -> dict[float | None, Range]:
        return {self.rake_deg: self.magnitude}

    @abstractmethod
    def _locate(self, magnitude: Floats, depth_km: Floats, shares: Floats) -> LocatedEarthquakes:
        """The earthquakes that two even draws from 0 to 1, for each iteration, put in their places."""

    def draw(self, streams: Streams, iterations: int) -> LocatedEarthquakes:
        magnitude = streams[Purpose.MAGNITUDE].uniform(*self.magnitude, iterations)
        depth_km = streams[Purpose.DEPTH].uniform(*self.depth_km, iterations)
        shares = streams[Purpose.PLACE].random((iterations, 2))
        return self._locate(magnitude, depth_km, shares)

    def distance_km(self, kind: Distance, located: LocatedEarthquakes, rows: Integers, sites_km: Floats) -> Floats:
        """The distances from these rows of the earthquakes, by row and site."""
        return to_point_km(kind, located, rows, sites_km)


@dataclass(frozen=True)
class PointSource(Source):
    """An epicentre anywhere in a box, which may be a single point."""

    x: Range
    y: Range
    crs: str | None  # of x and y; None for longitude and latitude

    @property
    def is_fixed(self) -> bool:
        return all(low == high for low, high in (self.magnitude, self.depth_km, self.x, self.y))

    def _locate(self, magnitude: Floats, depth_km: Floats, shares: Floats) -> LocatedEarthquakes:
        x = self.x[0] + (self.x[1] - self.x[0]) * shares[:, 0]
        y = self.y[0] + (self.y[1] - self.y[0]) * shares[:, 1]
        lon, lat = in_degrees(x, y, self.crs)
        earthquakes = Earthquakes.alike(magnitude, depth_km, lon, lat)
        rake_deg = np.full(len(magnitude), self.rake_deg, float)
        return LocatedEarthquakes(earthquakes, self.local_map.to_km(lon, lat), None, rake_deg)


@dataclass(frozen=True)
class FaultSource(Source):
    """A hypocentre anywhere along a fault, with a rupture that fits its magnitude."""

    fault: Fault
    key: str
    is_blind: bool
    sense_unknown: bool

    @property
    def faults(self) -> list[MappedFault]:
        return [MappedFault(self.key, self.fault, self.rake_deg, self.is_blind, self.sense_unknown)]

    def keeps_its_distance(self, kind: Distance) -> bool:
        """A rupture that fills the fault is the same wherever it starts."""
        one_size = all(low == high for low, high in (self.magnitude, self.depth_km))
        fills_fault = self.fault.length.median(np.array(self.magnitude[0])) >= self.fault.length_km
        return kind == "rjb" and one_size and bool(fills_fault)

    def _locate(self, magnitude: Floats, depth_km: Floats, shares: Floats) -> LocatedEarthquakes:
        ruptures = self.fault.ruptures(magnitude, depth_km, shares[:, 0])
        lon, lat = self.local_map.to_degrees(ruptures.epicentre)
        earthquakes = replace(
            Earthquakes.alike(magnitude, depth_km, lon, lat),
            rupture_length_km=ruptures.end - ruptures.start,
            rupture_start_km=ruptures.start,
        )
        rake_deg = np.full(len(magnitude), self.rake_deg, float)
        return LocatedEarthquakes(earthquakes, ruptures.epicentre, ruptures, rake_deg)

    def distance_km(self, kind: Distance, located: LocatedEarthquakes, rows: Integers, sites_km: Floats) -> Floats:
        if kind != "rjb":
            return super().distance_km(kind, located, rows, sites_km)
        assert located.ruptures
        return self.fault.joyner_boore_km(select(located.ruptures, rows), sites_km)


def in_degrees(x: Floats, y: Floats, system: str | None) -> tuple[Floats, Floats]:
    """The longitudes and latitudes of epicentres given in a CRS. With none, they are in degrees already."""
    if system is None:
        return x, y
    lon, lat = np.array(crs.to_degrees(system).transform(x.tolist(), y.tolist()))
    if not np.all((np.abs(lon) <= 180) & (np.abs(lat) <= 90)):
        raise InputError(f"earthquake.x and earthquake.y are off the globe in {system}. Check all three.")
    return lon, lat
