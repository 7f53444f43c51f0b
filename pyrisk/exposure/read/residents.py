"""Reads the people whom an earthquake's fires can reach, once they are placed, and asks PostGIS whom a zone touches."""

from dataclasses import dataclass

import numpy as np
import shapely
from scipy import sparse

from pyrisk.db.session import Row
from pyrisk.effects.compute.ellipses import Ellipses, Fires
from pyrisk.exposure.compute.census_land import CensusLand
from pyrisk.exposure.compute.globe import boxes_around
from pyrisk.exposure.compute.residents import Homes, Residents
from pyrisk.exposure.read.connections import array_literal, touched_rows
from pyrisk.models.arrays import Booleans, Integers
from pyrisk.runs import batches, records
from pyrisk.runs.context import RunContext

_NUMBERS = ("lon", "lat", "people", "across_m")
_HOME = np.dtype([("fid", ">i8"), ("is_building", "?"), *((name, ">f8") for name in _NUMBERS)])
_POINT_UP_TO_M = 30  # across; the people of a larger building are spread over its footprint
_FIRES_A_QUERY = 20_000


@dataclass(frozen=True)
class _LayerHomes:
    """The rows of one layer that are homes."""

    fids: Integers  # rising
    home: Integers  # the place of each among the homes

    def homes_with(self, fids: Integers) -> Integers:
        """The places of those with these fids."""
        return np.asarray(self.home[np.searchsorted(self.fids, fids)])


@dataclass(frozen=True)
class CityResidents:
    by_building: Residents  # every building is a home, as a zone counts it whole
    by_place: Residents  # large footprints are land, as a fire kills only where it reaches
    widest_home_m: float
    by_layer: dict[str, _LayerHomes]  # by the column of the query `touched`

    def touched_by(self, context: RunContext, ellipses: Ellipses, zone_no: int, fires: Fires) -> sparse.csr_array:
        """Fire x home: 1 where the zone touches any part of it."""
        session, numbers = context.session, ellipses.numbering.numbers(fires)
        has_points = bool(len(self.by_layer["census_points"].fids))
        parts = []
        for batch in batches.by_count(len(numbers), _FIRES_A_QUERY):
            count = len(numbers[batch])
            session.execute("exposure/residents.create_zone")
            session.copy("pg_temp.one_zone", {"place": np.arange(count)} | ellipses.arguments(zone_no, numbers[batch]))
            rows = session.rows("exposure/residents.touched", city=context.city, has_points=has_points)
            touches = sparse.csr_array((count, len(self.by_building.homes)))
            for column, layer in self.by_layer.items():
                touched = touched_rows([row[column] or b"" for row in rows])
                is_home = np.isin(touched.fids, layer.fids)
                fire = np.repeat(np.arange(count), touched.counts)[is_home]
                home = layer.homes_with(touched.fids[is_home])
                touches += sparse.csr_array((np.ones(len(home)), (fire, home)), shape=touches.shape)
            parts.append(touches)
        return sparse.vstack(parts, format="csr")


def read_residents(context: RunContext, ellipses: Ellipses, reach_m: float) -> CityResidents:
    """The city's people, who must have been placed. Buildings beyond this reach of every fire may be left out."""
    boxes = boxes_around(ellipses.lon[ellipses.can_burn], ellipses.lat[ellipses.can_burn], reach_m)
    sides = {side: array_literal(degrees) for side, degrees in boxes.items()}
    rows = np.frombuffer(context.session.value("exposure/residents.homes", city=context.city, **sides) or b"", _HOME)
    rows = rows[np.lexsort([rows[name] for name in _NUMBERS])]  # so that no sum depends on the order of loading
    homes = Homes(rows["lon"].astype(float), rows["lat"].astype(float), rows["people"].astype(float))
    fids, is_building = rows["fid"].astype(np.int64), rows["is_building"]
    by_layer = {"buildings": _homes_of(fids, is_building), "census_points": _homes_of(fids, ~is_building)}
    land = _land_of(context.session.rows("exposure/residents.land"))
    by_building = Residents(homes, land)

    large_fids = array_literal(fids[is_building & (rows["across_m"] > _POINT_UP_TO_M)])
    footprints = context.session.rows("exposure/residents.footprints", fids=large_fids)
    by_place = by_building
    if footprints:
        spread = by_layer["buildings"].homes_with(np.array([footprint["fid"] for footprint in footprints]))
        for footprint, people in zip(footprints, homes.people[spread], strict=True):
            footprint["people_per_m2"] = people / footprint["area_m2"]
        at_points = records.select(homes, np.setdiff1d(np.arange(len(homes)), spread))
        by_place = Residents(at_points, records.concatenate([land, _land_of(footprints)]))
    return CityResidents(by_building, by_place, float(rows["across_m"].max(initial=0)), by_layer)


def _homes_of(fids: Integers, in_layer: Booleans) -> _LayerHomes:
    home = np.flatnonzero(in_layer)
    home = home[np.argsort(fids[home])]
    return _LayerHomes(fids[home], home)


def _land_of(rows: list[Row]) -> CensusLand:
    pieces = shapely.from_wkb(np.array([bytes(row["wkb"]) for row in rows], object))
    shapely.prepare(pieces)
    area_m2, people_per_m2 = (np.array([row[name] for row in rows], float) for name in ("area_m2", "people_per_m2"))
    return CensusLand(pieces, area_m2, people_per_m2)


def read_segments_with_people_data(context: RunContext) -> Integers:
    """The ids of the fuel segments around which anything is known of the people. Those must have been placed."""
    reach_m = context.parameter("people_data_reach_m", high=20_000)
    found = context.session.arrays("exposure/residents.with_data", city=context.city, reach_m=reach_m)
    return found["segment_id"]


def read_has_people_data(context: RunContext, segments: int) -> Booleans:
    """By segment; false for one that cannot burn."""
    has_data = np.zeros(segments, bool)
    has_data[context.once(read_segments_with_people_data) - 1] = True
    return has_data
