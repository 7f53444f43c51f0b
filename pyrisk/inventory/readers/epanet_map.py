"""Where the nodes and links of an EPANET file lie, and whether that is a true map."""

from collections import defaultdict
from collections.abc import Iterator

import numpy as np
from pyproj import Geod

from pyrisk import crs
from pyrisk.errors import InputError
from pyrisk.inventory.options import LoadOptions
from pyrisk.inventory.readers.epanet_grammar import Entry, InputFile
from pyrisk.wording import count, some

Point = tuple[float, float]

_FOOT_M = 0.3048
_ELLIPSOID = Geod(ellps="WGS84")
_PIPES_MEASURED = 5000
# Pipes as drawn against their stated lengths: beyond these factors the map is doubtful, or no map at all.
_DOUBTFUL, _DRAWING = 2, 30


class NetworkMap:
    def __init__(self, file: InputFile, options: LoadOptions, lengths_used: str = "length on the map") -> None:
        self._file, self._options, self._lengths_used = file, options, lengths_used
        self._axis_order = -1 if options.swap_axes else 1
        self._to_degrees = crs.to_degrees(options.crs or "EPSG:4326")
        self._metres_per_unit = 1 if file.is_metric() else _FOOT_M
        self._unreadable_lines: list[int] = []
        self.nodes = dict(self._points("COORDINATES"))
        self._vertices: dict[str, list[Point]] = defaultdict(list)
        for link, point in self._points("VERTICES"):
            self._vertices[link].append(point)

    def _points(self, section: str) -> Iterator[tuple[str, Point]]:
        """Each id and point of a section. Like EPANET, this goes on past a line that it cannot read."""
        for entry in self._file.entries(section):
            try:
                x, y = entry.number(1), entry.number(2)
            except ValueError:
                x = y = None
            if x is None or y is None:
                self._unreadable_lines.append(entry.line)
            else:
                yield entry.id, (x, y)

    def course(self, link: Entry) -> list[Point]:
        """A link's points. Raises KeyError for a node without coordinates, and IndexError if the entry names none."""
        return [self.nodes[link.words[1]], *self._vertices.get(link.id, ()), self.nodes[link.words[2]]]

    def stated_length_m(self, pipe: Entry) -> float | None:
        length = pipe.number(3)
        return None if length is None else length * self._metres_per_unit

    def line_through(self, point: Point, length_m: float) -> list[Point]:
        """The ends of a line of this length, drawn east to west through a point."""
        x, y = point[:: self._axis_order]
        lon, lat = self._to_degrees.transform(x, y)
        ends = [_ELLIPSOID.fwd(lon, lat, azimuth, length_m / 2)[:2] for azimuth in (270, 90)]
        return [self._to_degrees.transform(*end, direction="INVERSE")[:: self._axis_order] for end in ends]

    def _scale(self) -> float | None:
        """The median of the pipes' drawn length on the ground over their stated length."""
        ratios = []
        for pipe in self._file.entries("PIPES")[:_PIPES_MEASURED]:
            try:
                points = np.array(self.course(pipe))[:, :: self._axis_order]
                stated_m = self.stated_length_m(pipe)
            except (KeyError, IndexError, ValueError):
                continue  # reported with its line when the pipes are loaded
            if stated_m and stated_m > 0:
                ratios.append(_ELLIPSOID.line_length(*self._to_degrees.transform(*points.T)) / stated_m)
        return float(np.median(ratios)) if ratios else None

    def check(self) -> list[str]:
        """Notes on the map. Raises InputError if it is none."""
        label, lines = self._file.label, sorted(self._unreadable_lines)
        if lines and not self.nodes:
            raise InputError(f"{label}, line {lines[0]}: expected an id, x and y. Correct the line.")
        if not self.nodes:
            raise InputError(f"{label} has no [COORDINATES], so nothing can be placed. Export it with its map.")
        notes = self._check_scale()
        if lines:
            notes.append(
                f"Passed over, for want of an id, x and y: {count(len(lines), 'line')} of the map ({some(lines)})."
            )
        return notes

    def _check_scale(self) -> list[str]:
        """The format has no CRS, but the stated lengths show whether the coordinates are a true map."""
        label, scale = self._file.label, self._scale()
        off_by = np.inf if not scale or np.isnan(scale) else max(scale, 1 / scale)
        # A file whose lengths are in the wrong unit has its diameters in the wrong one too.
        units_hint = ""
        if abs(off_by * _FOOT_M - 1) < 0.15:
            taken = "metres and mm" if self._file.is_metric() else "feet and inches"
            units_hint = f" Feet against metres would do that, so check UNITS too: pipes are read in {taken}."
        if not self._options.crs and off_by > _DOUBTFUL:
            x, y = next(iter(self.nodes.values()))
            raise InputError(
                f"{label} states no CRS, and coordinates such as ({x:.10g}, {y:.10g}) do not fit the pipes' "
                "lengths as longitude and latitude. Name the CRS with --crs EPSG:CODE; drawing coordinates must "
                f"first be georeferenced in a GIS.{units_hint}"
            )
        if scale is None or np.isnan(scale) or off_by <= _DOUBTFUL:
            return []
        finding = f"under this CRS the pipes are {scale:.3g} times their stated length"
        if off_by > _DRAWING:
            raise InputError(
                f"{label}: {finding}. Check --crs; drawing coordinates must first be georeferenced in a GIS."
            )
        return [f"Check --crs: {finding}.{units_hint} Runs use the {self._lengths_used}."]
