"""GeoPackage and GeoJSON."""

from collections.abc import Iterator
from pathlib import Path
from typing import Any

import pyarrow
import pyogrio
from pyogrio.errors import DataLayerError, DataSourceError

from pyrisk.db.session import Session
from pyrisk.errors import PyriskError
from pyrisk.export import qgis_styles
from pyrisk.export.tables import Exported, Table
from pyrisk.runs.results import Run

_TYPES = {"int4": pyarrow.int32(), "int8": pyarrow.int64(), "float8": pyarrow.float64(), "bool": pyarrow.bool_()}
_SHAPES = ("Point", "LineString", "Polygon")
_PACKAGE = {"driver": "GPKG", "dataset_options": {"VERSION": "1.2"}}  # which older GIS tools open without a warning


def _write(path: Path, layer: str, table: Table, batches: Iterator[list[Any]], shape: str, **options: Any) -> int:
    fields = [(name, _TYPES.get(kind, pyarrow.string())) for name, kind in table.types.items()]
    schema = pyarrow.schema(fields + [("geom", pyarrow.binary())] * table.has_geometry)
    found = [pyarrow.record_batch(list(zip(*rows, strict=True)), schema=schema) for rows in batches]
    if table.has_geometry:
        options |= {"geometry_name": "geom", "geometry_type": shape, "crs": "EPSG:4326"}
    try:
        pyogrio.write_arrow(pyarrow.Table.from_batches(found, schema), path, layer=layer, **options)
    except (DataLayerError, DataSourceError) as error:
        raise PyriskError(f"{path.name} cannot be written: {error}. Check the space on its disk.") from None
    return sum(map(len, found))


def write_geojson(session: Session, table: Table, result: Exported, path: Path) -> None:
    options = {"driver": "GeoJSON", "layer_options": {"RFC7946": "YES"}}
    result.rows[table.name] = _write(path, table.name, table, table.batches(session, "wkb"), "Unknown", **options)


def write_geopackage(session: Session, run: Run, tables: list[Table], result: Exported, path: Path) -> None:
    styles = []
    for table in tables:
        if not (table.has_geometry and table.rows):
            result.rows[table.name] = _write(
                path, table.name, table, table.batches(session, "wkb"), "Unknown", **_PACKAGE
            )
            continue
        # A layer has one kind of shape, so buildings that are points among footprints get their own.
        for place, (dimension, multi) in enumerate(session.execute("report/export.dimensions", source=table.source)):
            layer, batches = (
                table.name + "_points" * bool(place),
                table.batches(session, "multi" if multi else "wkb", dimension),
            )
            result.rows[layer] = _write(path, layer, table, batches, "Multi" * multi + _SHAPES[dimension], **_PACKAGE)
            styles += qgis_styles.of(session, run, table, layer, dimension)
    if styles:
        pyogrio.write_arrow(pyarrow.Table.from_pylist(styles), path, layer="layer_styles", **_PACKAGE)
