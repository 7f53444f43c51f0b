"""GeoPackage and GeoJSON."""

import io
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow
import pyogrio

from pyrisk import geopackages
from pyrisk.db.session import Session
from pyrisk.export import qgis_styles
from pyrisk.export.tables import Exported, Table
from pyrisk.runs.plans import Plan
from pyrisk.runs.results import Run

_TYPES = {"int4": pyarrow.int32(), "int8": pyarrow.int64(), "float8": pyarrow.float64(), "bool": pyarrow.bool_()}
_SHAPES = ("Point", "LineString", "Polygon")


def _as_arrow(table: Table, batches: Iterator[list[Any]]) -> pyarrow.Table:
    fields = [(name, _TYPES.get(kind, pyarrow.string())) for name, kind in table.types.items()]
    schema = pyarrow.schema(fields + [("geom", pyarrow.binary())] * table.has_geometry)
    found = [pyarrow.record_batch(list(zip(*rows, strict=True)), schema=schema) for rows in batches]
    return pyarrow.Table.from_batches(found, schema)


def _geometry_options(rows: pyarrow.Table, shape: str) -> dict[str, str]:
    if "geom" not in rows.column_names:
        return {}
    return {"geometry_name": "geom", "geometry_type": shape, "crs": "EPSG:4326"}


def write_geojson(session: Session, table: Table, result: Exported, path: Path) -> None:
    rows = _as_arrow(table, table.batches(session, "wkb"))
    options = {"driver": "GeoJSON", "layer_options": {"RFC7946": "YES"}, **_geometry_options(rows, "Unknown")}
    # Through memory, as GDAL says nothing when the end of a file does not fit on the disk.
    text = io.BytesIO()
    pyogrio.write_arrow(rows, text, layer=table.name, **options)
    path.write_bytes(text.getbuffer())
    result.rows[table.name] = len(rows)


def _add_layer(path: Path, layer: str, rows: pyarrow.Table, shape: str = "Unknown") -> int:
    """Returns the number of its rows."""
    options = {"driver": "GPKG", "dataset_options": geopackages.OPTIONS, **_geometry_options(rows, shape)}
    with geopackages.checked_layer(path, layer, len(rows)):
        pyogrio.write_arrow(rows, path, layer=layer, **options)
    return len(rows)


def write_geopackage(session: Session, owner: Run | Plan, tables: list[Table], result: Exported, path: Path) -> None:
    styles = []
    for table in tables:
        if not (table.has_geometry and table.rows):
            result.rows[table.name] = _add_layer(path, table.name, _as_arrow(table, table.batches(session, "wkb")))
            continue
        # A layer has one kind of shape, so buildings that are points among footprints get their own.
        for place, (dimension, multi) in enumerate(session.execute("report/export.dimensions", source=table.source)):
            layer = table.name + "_points" * bool(place)
            rows = _as_arrow(table, table.batches(session, "multi" if multi else "wkb", dimension))
            result.rows[layer] = _add_layer(path, layer, rows, "Multi" * multi + _SHAPES[dimension])
            styles += qgis_styles.of(session, owner, table, layer, dimension)
    if styles:
        _add_layer(path, "layer_styles", pyarrow.Table.from_pylist(styles))
