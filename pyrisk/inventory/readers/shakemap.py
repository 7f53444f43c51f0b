"""USGS ShakeMap grid.xml, versions 3 and 4, with the uncertainty.xml beside it.

A map needs its nodes, PGA and PGV. A fault in anything else costs only that part, with a note.
"""

import math
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import shapely

from pyrisk import encoding
from pyrisk.db.layers import LAYERS
from pyrisk.errors import InputError
from pyrisk.inventory.cells import as_array
from pyrisk.inventory.readers.source import Batch, Request, Source
from pyrisk.models.arrays import Floats
from pyrisk.wording import quoted

# The first of each is the format's own, which some files leave unsaid.
_UNITS: dict[str, dict[str, float]] = {
    "PGA": {"%g": 0.01, "pctg": 0.01, "g": 1},
    "PGV": {"cm/s": 1, "cms": 1, "m/s": 100},
}
_GREATEST = {"PGA": 10, "PGV": 2000, "STDPGA": 5, "STDPGV": 5}
# Some networks label the deviation of the logarithm with the unit of the measure itself. We take it as such where
# its values lie in the range that we assume for one: a deviation in %g or cm/s would fade with the shaking.
_MEASURE_LABELS = ("%g", "pctg", "cm/s", "cms")
_USUAL_SIGMA_LN, _GREATEST_SIGMA_LN = (0.2, 1.2), 1.5
_EVENT_COLUMNS = {"magnitude": "magnitude", "depth": "depth_km", "lon": "epicentre_lon", "lat": "epicentre_lat"}
_ARRAYS = ("pga_g", "pgv_cms", "pga_sigma_ln", "pgv_sigma_ln", "lon_nodes", "lat_nodes")
_FETCH_AGAIN = "Fetch the file again."


@dataclass(frozen=True)
class ShakeMap:
    """The arrays are named as the layer's columns."""

    pga_g: Floats
    pgv_cms: Floats
    pga_sigma_ln: Floats | None
    pgv_sigma_ln: Floats | None
    lon_nodes: Floats
    lat_nodes: Floats
    event: dict[str, Any]
    """What it says of its earthquake: numbers by their columns of the layer, and text by its own names."""
    event_type: str
    """Such as ACTUAL or SCENARIO; empty if it does not say."""
    outline: bytes
    """As WKB."""
    has_uncertainty_file: bool
    """Whether one lay beside it, and was of the same grid."""
    notes: list[str]

    @property
    def array_literals(self) -> dict[str, str | None]:
        """The arrays by column, as PostgreSQL reads them."""
        arrays = {column: getattr(self, column) for column in _ARRAYS}
        return {column: None if values is None else as_array(values) for column, values in arrays.items()}


@dataclass(frozen=True)
class _Grid:
    label: str
    event: dict[str, str]
    lon: Floats
    lat: Floats
    fields: dict[str, Floats]  # south to north, and west to east in each row
    units: dict[str, str]
    event_type: str

    def impossible_value(self, name: str, factor: float = 1) -> str | None:
        """A sentence on the field's first value that cannot be, if it has one."""
        values = self.fields[name]
        bad = np.flatnonzero(~((values >= 0) & (values <= _GREATEST[name] / factor)))
        if not len(bad):
            return None
        row, column = divmod(int(bad[0]), len(self.lon))
        return f"{name} is {values[bad[0]]:g} at lon {self.lon[column]:g}, lat {self.lat[row]:g}, which it cannot be."

    def median(self, name: str, notes: list[str]) -> Floats:
        if name not in self.fields:
            raise InputError(
                f"{self.label} has no field {name}, only {', '.join(self.fields)}. Load the event's grid.xml."
            )
        unit, known = self.units[name], _UNITS[name]
        if not unit:
            unit = next(iter(known))
            notes.append(f"{name} states no unit, and is read in the format's own: {unit}.")
        if unit not in known:
            raise InputError(
                f"{self.label}: {name} is in '{unit}', which is none of {', '.join(known)}. Correct its units."
            )
        if fault := self.impossible_value(name, known[unit]):
            raise InputError(f"{self.label}: {fault} Check the field's units.")
        return self.fields[name] * known[unit]

    def sigma(self, name: str, notes: list[str]) -> Floats | None:
        """The standard deviations of a measure's natural logarithm, if the grid has any that can be trusted."""
        if name not in self.fields:
            return None
        unit, values = self.units[name], self.fields[name]
        left_out = f"So the {name} of {self.label} is left out."
        if fault := self.impossible_value(name):
            notes.append(f"{fault} {left_out}")
            return None
        if not unit or unit.startswith(("ln", "natural")):
            return values
        if unit.startswith("log10"):
            notes.append(f"{name} is in {quoted(unit)}, and is converted to ln units.")
            return values * math.log(10)
        low, high = _USUAL_SIGMA_LN
        span = f"{values.min():g} to {values.max():g}"
        if unit in _MEASURE_LABELS and low <= np.median(values) <= high and values.max() <= _GREATEST_SIGMA_LN:
            notes.append(f"{name} is labelled {quoted(unit)}, but is read in ln units, which its values fit: {span}.")
            return values
        notes.append(
            f"{name} is in {quoted(unit)}, with values of {span}, and not in ln units. {left_out} "
            'If they are ln units, write units="ln".'
        )
        return None


def _number_or_nan(text: str) -> float:
    try:
        return float(text)
    except ValueError:
        return math.nan


def _table(label: str, text: str, width: int) -> Floats:
    """A row for each node. What is no number is NaN, which matters only in a field that is used."""
    rows = [line for line in text.splitlines() if line.strip()]
    try:
        table = np.loadtxt(rows, ndmin=2) if rows else np.empty((0, width))
    except ValueError:
        try:
            table = np.loadtxt(rows, ndmin=2, converters=_number_or_nan)
        except ValueError as error:
            fault = str(error).partition(";")[0].rstrip(".")
            raise InputError(f"{label}, grid_data: {fault}. {_FETCH_AGAIN}") from None
    if table.shape[1] != width:
        raise InputError(f"{label} names {width} fields, and its rows have {table.shape[1]}. {_FETCH_AGAIN}")
    return table


def _parse(path: Path, label: str, stated: str | None) -> _Grid:
    try:
        root = ElementTree.fromstring(
            path.read_text(encoding=encoding.detect(path, stated)).strip().removesuffix("\x1a")
        )
    except ElementTree.ParseError as error:
        raise InputError(f"{label} is not whole XML: {error}. {_FETCH_AGAIN}") from None
    layout, event = root.find("{*}grid_specification"), root.find("{*}event")
    try:
        named = {field.attrib["name"].strip().upper(): field for field in root.findall("{*}grid_field")}
        index = {name: int(field.attrib["index"]) - 1 for name, field in named.items()}
        if layout is None or not {"LON", "LAT"} <= set(index) or sorted(index.values()) != list(range(len(index))):
            raise ValueError
        width, height = int(layout.attrib["nlon"]), int(layout.attrib["nlat"])
    except (KeyError, ValueError):
        raise InputError(f"{label} is no ShakeMap grid: it lacks the grid's size or fields. Load a grid.xml.") from None
    table = _table(label, root.findtext("{*}grid_data") or "", len(index))
    if len(table) != width * height or not len(table):
        raise InputError(f"{label} declares {width} x {height} nodes, and holds {len(table):,}. {_FETCH_AGAIN}")
    off_globe = ~(np.abs(table[:, [index["LON"], index["LAT"]]]) <= (540, 90)).all(axis=1)
    if off_globe.any():
        raise InputError(f"{label}, grid_data: node {off_globe.argmax() + 1} is not on the globe. {_FETCH_AGAIN}")
    east = np.unwrap(table[:, index["LON"]], period=360)
    (lon, column), (lat, row) = (
        np.unique(axis.round(6), return_inverse=True) for axis in (east, table[:, index["LAT"]])
    )
    node = row * len(lon) + column
    if (len(lon), len(lat)) != (width, height) or len(np.unique(node)) != len(table) or min(width, height) < 2:
        raise InputError(f"{label}: its nodes do not form a grid of {width} x {height}. {_FETCH_AGAIN}")
    table = table[np.argsort(node)]
    details = {"event_id": root.get("event_id", "")} | (event.attrib if event is not None else {})
    units = {name: field.get("units", "").strip().lower() for name, field in named.items()}
    fields = {name: table[:, place] for name, place in index.items()}
    return _Grid(label, details, lon, lat, fields, units, root.get("shakemap_event_type", ""))


def _uncertainty(path: Path, grid: _Grid, stated: str | None, notes: list[str]) -> _Grid | None:
    beside = (path.with_name(path.name.replace("grid", "uncertainty")), path.with_name("uncertainty.xml"))
    for other in beside:
        if other != path and other.is_file():
            try:
                found = _parse(other, other.name, stated)
            except (InputError, OSError) as error:
                notes.append(f"{other.name} lies beside it but cannot be read, and is not used: {error}")
                break
            same_nodes = np.array_equal(found.lon, grid.lon) and np.array_equal(found.lat, grid.lat)
            if same_nodes and found.event["event_id"] == grid.event["event_id"]:
                notes.append(f"The uncertainty comes from {other.name}, which lies beside it.")
                return found
            notes.append(f"{other.name} lies beside it but is of another event or grid, and is not used.")
            break
    return None


def _event_cells(grid: _Grid, notes: list[str]) -> dict[str, Any]:
    """What the map says of its earthquake, less any number that cannot be."""
    bounds = {column.name: column.bounds for column in LAYERS["shakemap"].columns if column.bounds}
    cells: dict[str, Any] = {name: text for name, text in grid.event.items() if name not in _EVENT_COLUMNS}
    for name, column in _EVENT_COLUMNS.items():
        if not (text := grid.event.get(name, "").strip()):
            continue
        number = _number_or_nan(text.replace(",", "."))
        if name == "lon" and 180 < number <= 360:
            number -= 360
        low, high = bounds[column]
        if low <= number <= high:
            cells[column] = number
        else:
            notes.append(f"The event's {name} cannot be {quoted(text)}, and is left out.")
    return cells


def _outline(grid: _Grid) -> bytes:
    turns = (shapely.box(grid.lon[0] + turn, grid.lat[0], grid.lon[-1] + turn, grid.lat[-1]) for turn in (-360, 0, 360))
    return bytes(shapely.union_all([part & shapely.box(-180, -90, 180, 90) for part in turns]).wkb)


def read_map(path: Path, label: str, stated_encoding: str | None = None) -> ShakeMap:
    """A grid, with the uncertainty that lies beside it. Errors call the file `label`."""
    notes: list[str] = []
    grid = _parse(path, label, stated_encoding)
    pga_g, pgv_cms = grid.median("PGA", notes), grid.median("PGV", notes)
    beside = _uncertainty(path, grid, stated_encoding, notes)

    def sigma(field: str) -> Floats | None:
        found = beside.sigma(field, notes) if beside else None
        return grid.sigma(field, notes) if found is None else found

    return ShakeMap(
        pga_g=pga_g,
        pgv_cms=pgv_cms,
        pga_sigma_ln=sigma("STDPGA"),
        pgv_sigma_ln=sigma("STDPGV"),
        lon_nodes=grid.lon,
        lat_nodes=grid.lat,
        event=_event_cells(grid, notes),
        event_type=grid.event_type,
        outline=_outline(grid),
        has_uncertainty_file=beside is not None,
        notes=notes,
    )


@contextmanager
def read(path: Path, label: str, request: Request) -> Iterator[Source]:
    if request.layer.name != "shakemap":
        raise InputError(f"{label}: an .xml file loads only as the layer shakemap.")
    shakemap = read_map(path, label, request.options.encoding)
    name = str(request.options.constants.get("name") or shakemap.event["event_id"] or path.stem)
    cells: dict[str, Any] = {"key": name, "name": name} | shakemap.array_literals
    cells |= {key: value for key, value in shakemap.event.items() if key not in cells}
    size = f"{len(shakemap.lon_nodes)} x {len(shakemap.lat_nodes)}"
    notes = [*shakemap.notes, f'It has {size} nodes. A study uses it with shaking.shakemap = "{name}".']
    batch = Batch([1], {key: [value] for key, value in cells.items()}, [shakemap.outline])
    yield Source(label, list(cells), iter([batch]), has_geometry=True, crs="EPSG:4326", notes=notes)
