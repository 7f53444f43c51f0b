"""All the earthquakes of a year, drawn with weights, so that those which do the damage come up often.

Each source is cut into strata, whose rates are exact. A stratum is drawn with a chance of our choosing, and an
earthquake within it as nature would. Its weight is the rate over that chance, so the mean of weight x output is the
output's yearly sum, whatever the chances are.
"""

from dataclasses import dataclass, field
from functools import cached_property

import numpy as np

from pyrisk.hazard.compute.source_areas import SourceAreas
from pyrisk.hazard.compute.sources import Earthquakes, LocalMap, LocatedEarthquakes, MappedFault, Range, to_point_km
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.shaking.motion import Distance
from pyrisk.models.shaking.rupture import Ruptures
from pyrisk.models.sources import floating
from pyrisk.models.sources.magnitudes import MagnitudeBins
from pyrisk.runs import records
from pyrisk.runs.streams import Purpose, Streams

SHARES = 6  # the even draws that settle one earthquake within its stratum


@dataclass(frozen=True)
class Strata:
    """By stratum: some magnitudes of a fault, or of one ring of a source area."""

    source_no: Integers
    ring: Integers  # a place among the rings of all areas; 0 on a fault
    magnitudes: MagnitudeBins


@dataclass(frozen=True)
class EventSet:
    """Its sources are numbered from the faults, and on through the areas."""

    local_map: LocalMap
    reach_km: float  # from the city; sources beyond it are left out
    faults: list[MappedFault]
    seismic_faults: list[floating.SeismicFault]  # the same ones
    areas: SourceAreas | None
    magnitudes_by_rake: dict[float | None, Range]  # None is unknown
    strata: Strata
    chance: Floats  # by stratum: that of being drawn
    crossed: frozenset[str] = frozenset()  # the keys of the faults that pipes cross

    is_fixed: bool = field(default=False, init=False)

    @property
    def magnitude(self) -> Range:
        return float(self.strata.magnitudes.low.min()), float(self.strata.magnitudes.high.max())

    @property
    def rate_per_year(self) -> float:
        return float(self.strata.magnitudes.rate_per_year.sum())

    def keeps_its_distance(self, kind: Distance) -> bool:
        return False

    @cached_property
    def _limits(self) -> Floats:
        return np.cumsum(self.chance)[:-1]

    def draw(self, streams: Streams, iterations: int) -> LocatedEarthquakes:
        stratum = np.searchsorted(self._limits, streams.spread(Purpose.STRATUM, iterations), side="right")
        return self.locate(stratum, streams[Purpose.PLACE].random((iterations, SHARES)))

    def locate(self, stratum: Integers, shares: Floats) -> LocatedEarthquakes:
        """An earthquake of each of these strata, from its SHARES even draws from 0 to 1."""
        strata, count = records.select(self.strata, stratum), len(stratum)
        magnitude, of_place = strata.magnitudes.magnitude_at(shares[:, 0]), shares[:, 1:]
        start, end, near, far, depth_km, strike_deg, rake_deg = np.full((7, count), np.nan)
        epicentre_km = np.empty((count, 2))

        def put(rows: Integers, ruptures: Ruptures) -> None:
            start[rows], end[rows], near[rows], far[rows] = ruptures.start, ruptures.end, ruptures.near, ruptures.far
            epicentre_km[rows] = ruptures.epicentre

        on_fault = strata.source_no < len(self.faults)
        for fault_no in np.unique(strata.source_no[on_fault]).tolist():
            rows = np.flatnonzero(strata.source_no == fault_no)
            fault = self.seismic_faults[fault_no]
            ruptures, depth_km[rows] = fault.ruptures(magnitude[rows], of_place[rows, :4])
            put(rows, ruptures)
            rake_deg[rows] = self.faults[fault_no].rake_deg
        if self.areas and not on_fault.all():
            rows = np.flatnonzero(~on_fault)
            in_areas = self.areas.ruptures(strata.ring[rows], magnitude[rows], of_place[rows])
            put(rows, in_areas.ruptures)
            depth_km[rows], strike_deg[rows], rake_deg[rows] = in_areas.depth_km, in_areas.strike_deg, in_areas.rake_deg

        lon, lat = self.local_map.to_degrees(epicentre_km)
        earthquakes = Earthquakes(
            weight=strata.magnitudes.rate_per_year / self.chance[stratum],
            magnitude=magnitude,
            depth_km=depth_km,
            lon=lon,
            lat=lat,
            rupture_length_km=np.where(end > start, end - start, np.nan),
            rupture_start_km=np.where(on_fault, start, np.nan),
            source_no=strata.source_no,
        )
        ruptures = Ruptures(start, end, near, far, epicentre_km)
        return LocatedEarthquakes(earthquakes, epicentre_km, ruptures, rake_deg, strike_deg)

    def distance_km(self, kind: Distance, located: LocatedEarthquakes, rows: Integers, sites_km: Floats) -> Floats:
        """The distances from these rows of the earthquakes, by row and site."""
        if kind != "rjb":
            return to_point_km(kind, located, rows, sites_km)
        assert located.ruptures and located.strike_deg is not None
        distance_km = np.empty((len(rows), len(sites_km)))
        fault_no = np.minimum(located.earthquakes.source_no[rows], len(self.faults))  # beyond the last: an area
        for number in np.unique(fault_no).tolist():
            same = fault_no == number
            ruptures = records.select(located.ruptures, rows[same])
            if number < len(self.faults):
                distance_km[same] = self.faults[number].plane.joyner_boore_km(ruptures, sites_km)
            else:
                distance_km[same] = floating.joyner_boore_km(ruptures, located.strike_deg[rows[same]], sites_km)
        return distance_km
