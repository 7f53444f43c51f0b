"""Draws each iteration's earthquake, and measures from it to the sites."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from pyproj import Proj

from pyrisk import crs
from pyrisk.analysis.earthquake.sites import Sites
from pyrisk.db.session import Row
from pyrisk.errors import InputError, suggest
from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.motion import Distance
from pyrisk.models.shaking.rupture import Fault, Ruptures, Scaling, mechanism
from pyrisk.runs.context import RunContext
from pyrisk.runs.streams import Purpose, Streams
from pyrisk.study.keys import Earthquake, ends
from pyrisk.wording import some


@dataclass(frozen=True)
class Events:
    columns: dict[str, NDArray[Any]]  # of result.iteration
    epicentre_km: Floats
    ruptures: Ruptures | None


class Source:
    """Its map is equidistant from the earthquake's place, so distances from a single point are exact."""

    def __init__(self, context: RunContext, earthquake: Earthquake, sites: Sites) -> None:
        assert earthquake.depth_km is not None
        self._earthquake, self._depth_km = earthquake, ends(earthquake.depth_km)
        self.rake_deg, self.fault = earthquake.rake_deg, None
        if earthquake.fault is None:
            self._box = [ends(value) for value in earthquake.place]
            self.centre = self._to_degrees(*np.mean(self._box, axis=1))
            self._map = _map_around(*self.centre)
        else:
            row = _fault_row(context, earthquake.fault)
            trace = shapely.from_wkb(bytes(row["trace"]))
            self.centre = trace.centroid.x, trace.centroid.y
            self._map = _map_around(*self.centre)
            self.rake_deg = row["rake_deg"] if self.rake_deg is None else self.rake_deg
            self.fault = self._fault(context, row, shapely.transform(trace, self._map, interleaved=False))
        self._sites_km = np.column_stack(self._map(sites.lon, sites.lat))

    @property
    def is_fixed(self) -> bool:
        """Whether every iteration has the same earthquake."""
        if self.fault:
            return False
        return all(low == high for low, high in (ends(self._earthquake.magnitude), self._depth_km, *self._box))

    def _to_degrees(self, x: Any, y: Any) -> tuple[Any, Any]:
        if self._earthquake.crs is None:
            return x, y
        lon, lat = crs.to_degrees(self._earthquake.crs).transform(x, y)
        if not np.all((np.abs(lon) <= 180) & (np.abs(lat) <= 90)):
            raise InputError(
                f"earthquake.x and earthquake.y are off the globe in {self._earthquake.crs}. Check all three."
            )
        return lon, lat

    def _fault(self, context: RunContext, row: Row, trace_km: Any) -> Fault:
        name = f"fault '{self._earthquake.fault}'"
        dip_deg = row["dip_deg"] if self._earthquake.dip_deg is None else self._earthquake.dip_deg
        if dip_deg is None:
            context.notes.append(f"The dip of {name} is unknown: taken as vertical (earthquake.dip_deg).")
            dip_deg = 90
        edges = _edges(trace_km)
        if dip_deg < 1 or not len(edges) or np.array_equal(edges[0, 0], edges[-1, 1]):
            raise InputError(f"The {name} needs a dip of 1° or more, and a trace with two different ends. Correct it.")
        sizes = (
            context.model_row("rupture_size", quantity=quantity, mechanism=mechanism(self.rake_deg))
            for quantity in ("subsurface_length", "down_dip_width")
        )
        fault = Fault(edges, dip_deg, *(Scaling(size["a"], size["b"]) for size in sizes))
        if dip_deg < 90:
            east, north = edges[-1, 1] - edges[0, 0]
            strike = np.degrees(np.arctan2(east, north))
            context.notes.append(
                f"The {name} is taken to dip {dip_deg:g}° to the right of its trace, "
                f"towards {(strike + 90) % 360:.0f}°. "
                "If it dips the other way, reverse the line (ST_Reverse)."
            )
        greatest = ends(self._earthquake.magnitude)[1]
        if (length_km := float(fault.length.median(np.array(greatest)))) > fault.length_km:
            context.notes.append(
                f"Magnitude {greatest:g} ruptures about {length_km:,.0f} km, and the {name} is only "
                f"{fault.length_km:,.0f} km long: ruptures stop at its ends."
            )
        return fault

    def draw(self, streams: Streams, iterations: int) -> Events:
        magnitude = streams[Purpose.MAGNITUDE].uniform(*ends(self._earthquake.magnitude), iterations)
        depth_km = streams[Purpose.DEPTH].uniform(*self._depth_km, iterations)
        shares = streams[Purpose.PLACE].random((iterations, 2))
        columns = {"magnitude": magnitude, "depth_km": depth_km}
        if self.fault:
            ruptures = self.fault.ruptures(magnitude, depth_km, shares[:, 0])
            columns["lon"], columns["lat"] = _each(self._map, *ruptures.epicentre.T, inverse=True)
            columns["rupture_length_km"] = ruptures.end - ruptures.start
            return Events(columns, ruptures.epicentre, ruptures)
        x, y = (low + (high - low) * share for (low, high), share in zip(self._box, shares.T, strict=True))
        columns["lon"], columns["lat"] = _each(self._to_degrees, x, y)
        return Events(columns, _each(self._map, columns["lon"], columns["lat"]).T, None)

    def distance_km(self, kind: Distance, events: Events, rows: NDArray[np.int64]) -> Floats:
        """For some of the events, by event and site."""
        if kind == "rjb" and self.fault and events.ruptures:
            chosen = Ruptures(*(values[rows] for values in vars(events.ruptures).values()))
            return self.fault.joyner_boore_km(chosen, self._sites_km)
        squared = sum((self._sites_km[:, axis] - events.epicentre_km[rows, axis, None]) ** 2 for axis in (0, 1))
        return np.asarray(np.sqrt(squared + (kind == "rhypo") * events.columns["depth_km"][rows, None] ** 2))


def _map_around(lon: float, lat: float) -> Proj:
    return Proj(proj="aeqd", lon_0=lon, lat_0=lat, ellps="WGS84", units="km")


def _each(transform: Any, x: Floats, y: Floats, **options: bool) -> Floats:
    # As lists: pyproj takes an array of one for a number.
    return np.array(transform(x.tolist(), y.tolist(), **options))


def _fault_row(context: RunContext, wanted: str) -> Row:
    if not context.uses("fault"):
        raise InputError(f"City '{context.city}' has no faults. Add them: pyrisk load CITY fault FILE.")
    rows = context.session.rows("earthquake/source.fault", city=context.city, wanted=wanted)
    rows = [row for row in rows if row["key"] == wanted] or rows
    if len(rows) > 1:
        keys = some(row["key"] for row in rows)
        raise InputError(f"earthquake.fault: several faults are named '{wanted}'. Give one of their keys: {keys}.")
    if not rows:
        known = context.session.value("earthquake/source.fault_names", city=context.city)
        raise InputError(f"earthquake.fault: no fault has the key or name '{wanted}'. {suggest(wanted, known)}")
    return rows[0]


def _edges(trace: Any) -> Floats:
    """The parts of a trace in a row, all running the way of the longest."""
    parts = sorted(shapely.get_parts(trace), key=lambda part: -part.length)
    lines = [shapely.get_coordinates(part) for part in parts]
    strike = lines[0][-1] - lines[0][0]
    lines = [line if (line[-1] - line[0]) @ strike >= 0 else line[::-1] for line in lines]
    lines.sort(key=lambda line: float(line[0] @ strike))
    edges = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    return np.asarray(edges[(edges[:, 0] != edges[:, 1]).any(axis=1)])
