"""EPANET .inp files: pipes as pipelines, tanks and pumps as facilities, valves as valves."""

import re
from collections import defaultdict
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any

import numpy as np
import shapely
from pyproj import Geod

from pyrisk import crs, encoding
from pyrisk.db.layers import WIDEST_PIPE_MM
from pyrisk.errors import InputError
from pyrisk.inventory.problems import Problem
from pyrisk.inventory.readers.source import Batch, Request, Source
from pyrisk.wording import count, some

_US_FLOW_UNITS = ("CFS", "GPM", "MGD", "IMGD", "AFD")  # these put lengths in feet and pipe sizes in inches
_SI_FLOW_UNITS = ("LPS", "LPM", "MLD", "CMH", "CMD", "CMS")
_TOKEN = re.compile(r'"([^"]*)"|(\S+)')
# Pipes as drawn against their stated lengths: beyond these factors the map is doubtful, or no map at all.
_DOUBTFUL, _DRAWING = 2, 30

_CONTENT = {
    "pipeline": (("PIPES",), ("id", "product", "diameter", "stated_length_m", "node1", "node2")),
    "facility": (("TANKS", "PUMPS"), ("id", "class")),
    "valve": (("VALVES",), ("id", "node1", "node2")),
}

_Line = tuple[int, list[str]]
_Point = tuple[float, float]


@dataclass
class _Network:
    label: str
    sections: dict[str, list[_Line]]
    nodes: dict[str, _Point] = field(init=False)
    vertices: dict[str, list[_Point]] = field(init=False)
    metres_per_unit: float = field(init=False)
    stubs: int = 0
    dummies: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        self.metres_per_unit = 1 if self.is_metric() else 0.3048
        self.nodes = {words[0]: self._point(line, words) for line, words in self.sections["COORDINATES"]}
        self.vertices = defaultdict(list)
        for line, words in self.sections["VERTICES"]:
            self.vertices[words[0]].append(self._point(line, words))

    def _point(self, line: int, words: list[str]) -> _Point:
        try:
            return float(words[1]), float(words[2])
        except (ValueError, IndexError):
            raise InputError(f"{self.label}, line {line}: expected an id, x and y. Correct the line.") from None

    def is_metric(self) -> bool:
        stated = [words[-1].upper() for _, words in self.sections["OPTIONS"] if words[0].upper() == "UNITS"]
        flow = stated[-1] if stated else "GPM"  # EPANET's own default
        if flow not in _US_FLOW_UNITS + _SI_FLOW_UNITS:
            raise InputError(f"{self.label}: '{flow}' is no EPANET flow unit. Correct UNITS under [OPTIONS].")
        return flow in _SI_FLOW_UNITS

    def path(self, words: list[str]) -> list[_Point]:
        """A link's course. Raises KeyError for a node without coordinates."""
        return [self.nodes[words[1]], *self.vertices.get(words[0], ()), self.nodes[words[2]]]


def _sections(path: Path, codec: str) -> dict[str, list[_Line]]:
    sections: dict[str, list[_Line]] = defaultdict(list)
    current = ""
    with path.open(encoding=codec) as file:
        for number, line in enumerate(file, start=1):
            words = [inside or bare for inside, bare in _TOKEN.findall(line.partition(";")[0])]
            if words and words[0].startswith("["):
                current = words[0].strip("[]").upper()
            elif words:
                sections[current].append((number, words))
    return sections


def _scale(network: _Network, request: Request) -> float | None:
    """The median of the pipes' drawn length on the ground over their stated length."""
    to_degrees = crs.to_degrees(request.options.crs or "EPSG:4326")
    ellipsoid, ratios = Geod(ellps="WGS84"), []
    for _, words in network.sections["PIPES"][:5000]:
        try:
            points = np.array(network.path(words))[:, :: -1 if request.options.swap_axes else 1]
            ratios.append(
                ellipsoid.line_length(*to_degrees.transform(*points.T)) / (float(words[3]) * network.metres_per_unit)
            )
        except (KeyError, IndexError, ValueError, ZeroDivisionError):
            continue  # reported with its line when the pipes are loaded
    return float(np.median(ratios)) if ratios else None


def _check_map(network: _Network, request: Request) -> list[str]:
    """The format has no CRS, but the stated lengths show whether the coordinates are a true map."""
    if not network.nodes:
        raise InputError(f"{network.label} has no [COORDINATES], so nothing can be placed. Export it with its map.")
    scale = _scale(network, request)
    off_by = np.inf if not scale or np.isnan(scale) else max(scale, 1 / scale)
    if not request.options.crs and off_by > _DOUBTFUL:
        x, y = next(iter(network.nodes.values()))
        raise InputError(
            f"{network.label} states no CRS, and coordinates such as ({x:.10g}, {y:.10g}) do not fit the pipes' "
            "lengths as longitude and latitude. Name the CRS with --crs EPSG:CODE; drawing coordinates must "
            "first be georeferenced in a GIS."
        )
    if scale is None or np.isnan(scale) or off_by <= _DOUBTFUL:
        return []
    finding = f"under this CRS the pipes are {scale:.3g} times their stated length"
    if off_by > _DRAWING:
        raise InputError(
            f"{network.label}: {finding}. Check --crs; drawing coordinates must first be georeferenced in a GIS."
        )
    return [f"Check --crs: {finding}. Runs use the length on the map."]


def _stub(network: _Network, at: _Point, length: str, request: Request) -> list[_Point]:
    """A line of the stated length, drawn east to west through a point."""
    order = -1 if request.options.swap_axes else 1
    to_degrees = crs.to_degrees(request.options.crs or "EPSG:4326")
    x, y = at[::order]
    lon, lat = to_degrees.transform(x, y)
    half_m = float(length) * network.metres_per_unit / 2
    ends = [Geod(ellps="WGS84").fwd(lon, lat, azimuth, half_m)[:2] for azimuth in (270, 90)]
    return [to_degrees.transform(*end, direction="INVERSE")[::order] for end in ends]


def _element(network: _Network, section: str, words: list[str], request: Request) -> tuple[dict[str, Any], Any]:
    """One line's cells and geometry."""
    cells: dict[str, Any] = {"id": words[0], "class": f"epanet_{section[:-1].lower()}"}
    if section == "TANKS":
        return cells, shapely.Point(network.nodes[words[0]])
    points = network.path(words)
    cells |= {"node1": words[1], "node2": words[2]}
    if section != "PIPES":
        return cells, shapely.LineString(points).interpolate(0.5, normalized=True)
    cells |= {
        "product": "water",
        "diameter": words[4],
        "stated_length_m": float(words[3]) * network.metres_per_unit,
    }
    # Modellers join tanks and sources by pipes of absurd width, so that these lose no head.
    if float(words[4]) * (1 if network.metres_per_unit == 1 else 25.4) > WIDEST_PIPE_MM:
        network.dummies.append(words[0])
        cells["diameter"] = None
    # Rounded coordinates may put both ends on one spot; the pipe must keep its length to keep its risk.
    if len(set(points)) == 1:
        network.stubs += 1
        points = _stub(network, points[0], words[3], request)
    return cells, shapely.LineString(points)


def _batch(network: _Network, request: Request) -> Batch:
    sections, columns = _CONTENT[request.layer.name]
    batch = Batch([], {name: [] for name in columns})
    geometries = []
    for section in sections:
        for line, words in network.sections[section]:
            cells, geometry = {"id": words[0]}, None
            try:
                cells, geometry = _element(network, section, words, request)
            except KeyError as error:
                batch.problems.append(Problem(line, None, None, f"node {error} is not under [COORDINATES]. Add it"))
            except (IndexError, ValueError):
                batch.problems.append(Problem(line, None, None, f"this is no whole entry of [{section}]. Correct it"))
            # Tanks are nodes and pumps are links, so EPANET lets them share an id.
            if section == "PUMPS" and words[0] in batch.cells["id"]:
                cells["id"] = f"pump {words[0]}"
            batch.rows.append(line)
            geometries.append(geometry)
            for name in columns:
                batch.cells[name].append(cells.get(name))
    batch.geometry = shapely.to_wkb(geometries).tolist() if geometries else []
    return batch


@contextmanager
def read(path: Path, label: str, request: Request) -> Iterator[Source]:
    if request.layer.name not in _CONTENT:
        raise InputError(f"{label} is an EPANET file, which loads as one of: {', '.join(_CONTENT)}.")
    network = _Network(label, _sections(path, encoding.detect(path, request.options.encoding)))
    notes = _check_map(network, request)
    batch = _batch(network, request)
    if not batch.rows:
        sections = " or ".join(f"[{section}]" for section in _CONTENT[request.layer.name][0])
        raise InputError(f"{label} has nothing under {sections}, so nothing was loaded. Check the layer's name.")
    if network.dummies:
        notes.append(
            f"A diameter above {WIDEST_PIPE_MM:,} mm is a modelling device, and is left unknown: "
            f"{some(network.dummies)}."
        )
    if network.stubs:
        notes.append(
            f"Both ends are on one spot in {count(network.stubs, 'pipe')}; each is drawn east to west "
            "through it, at its stated length."
        )
    yield Source(
        label,
        list(batch.cells),
        iter([batch]),
        has_geometry=True,
        units={"diameter": "mm" if network.is_metric() else "in"},
        row_word="line",
        notes=notes,
    )
