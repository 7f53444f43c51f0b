"""The inventory schema: one table for each layer."""

from collections.abc import Iterator
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from pyrisk.db.layers import LAYERS, Layer
from pyrisk.db.tables.base import between, column, geometry, metadata, one_of, text

_TYPES = {
    "text": sa.Text,
    "category": sa.Text,
    "number": sa.Double,
    "integer": sa.Integer,
    "boolean": sa.Boolean,
    "array": ARRAY(sa.Double),
    "time": sa.DateTime(timezone=True),
}
_GEOMETRY_TYPES = {"point": "ST_Point", "line": "ST_LineString", "polygon": "ST_Polygon"}

key_sequence = sa.Sequence("key_seq", schema="inventory", metadata=metadata)


def _own_columns(layer: Layer) -> Iterator[Any]:
    for own in layer.columns:
        links = [sa.ForeignKey(f"model.{own.references}.{own.name}")] if own.references else []
        yield column(own.name, _TYPES[own.kind], own.comment, *links, nullable=not own.required)
        if own.bounds:
            yield between(own.name, *own.bounds)
        if own.choices:
            yield one_of(own.name, own.choices)


def _geometry(layer: Layer) -> Iterator[Any]:
    if not layer.shapes:
        return
    # A single PostGIS type would refuse either the plain or the multipart form.
    kind = "POINT" if layer.shapes == ("point",) else "GEOMETRY"
    yield from geometry(kind, f"The {' or '.join(layer.shapes)}, in longitude and latitude.")
    types = [_GEOMETRY_TYPES[shape] for shape in layer.shapes]
    types += [_GEOMETRY_TYPES[s].replace("ST_", "ST_Multi") for s in layer.shapes if s != "point"]
    listed = ", ".join(f"'{name.upper()}'" for name in types)
    # Written so that PostGIS's geometry_columns view does not take the first name for the column's type.
    yield sa.CheckConstraint(
        f"array_position(ARRAY[{listed}], upper(ST_GeometryType(geom))) IS NOT NULL", name="geom_shape"
    )
    yield sa.CheckConstraint("geom @ ST_MakeEnvelope(-180, -90, 180, 90, 4326)", name="geom_in_degrees")


def _declare(layer: Layer) -> sa.Table:
    return sa.Table(
        layer.name,
        metadata,
        column("fid", sa.BigInteger, "Row id for GIS tools.", sa.Identity(), primary_key=True, autoincrement=True),
        text("city", "The city that it belongs to."),
        text(
            "key",
            "The owner's id for it, unique in its city and layer.",
            server_default=sa.text("'auto-' || nextval('inventory.key_seq')"),
        ),
        *_own_columns(layer),
        column("attributes", JSONB, "Every source column that was not mapped.", server_default="{}"),
        *_geometry(layer),
        sa.UniqueConstraint("city", "key"),
        schema="inventory",
        comment=layer.comment,
    )


tables = {name: _declare(layer) for name, layer in LAYERS.items()}

sa.Index(
    "zone_size_one_for_each_case",
    tables["zone_size"].c.city,
    sa.text("coalesce(pipeline_key, '')"),
    tables["zone_size"].c.mode,
    tables["zone_size"].c.zone,
    unique=True,
)
