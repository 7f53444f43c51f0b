"""One layer of one city, as the checks read it: the boxes of all rows, and the whole of only a few."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely
from numpy.typing import NDArray
from psycopg2 import sql

from pyrisk.db import queries
from pyrisk.db.layers import Layer
from pyrisk.db.session import Session
from pyrisk.inventory.checks.finding import excused_in_sql
from pyrisk.models.arrays import Floats, Integers

M_PER_DEGREE = 111_200

# A row of PostgreSQL's binary COPY: the number of fields, then each field's size and value.
_FIELD = [("size", ">i4"), ("value", ">f8")]
_BOX_ROW = np.dtype([("fields", ">i2"), ("size", ">i4"), ("fid", ">i8"), ("bounds", _FIELD, 4)])
_HEADER_BYTES, _TRAILER_BYTES = 19, 2


@dataclass(frozen=True)
class Feature:
    key: str
    columns: dict[str, Any]
    attributes: dict[str, Any]
    shape: Any
    """In degrees."""
    place: int
    """In the order of loading."""

    def is_called(self, name: str | None) -> bool:
        """By key or by name. None calls every row."""
        return name is None or name in (self.key, self.columns.get("name"))


Twins = tuple[Feature, Feature]


class LayerRows:
    """A row is known here by its place in `boxes`, which follows the order of loading."""

    def __init__(
        self,
        session: Session,
        city: str,
        layer: Layer,
        table: sql.Identifier | None = None,
        boxes: Floats | None = None,
    ) -> None:
        """A caller that has the `boxes` of all rows spares their reading."""
        self.session, self.city, self.layer, self._boxes = session, city, layer, boxes
        self.table = table or sql.Identifier("inventory", layer.name)

    @cached_property
    def _fids_and_boxes(self) -> tuple[Integers, Floats]:
        statement = sql.SQL(queries.named("inventory/checks.boxes")).format(
            table=self.table, city=sql.Literal(self.city)
        )
        copied = self.session.copy_out(statement)
        rows = np.frombuffer(copied.getbuffer()[_HEADER_BYTES:-_TRAILER_BYTES], _BOX_ROW)
        fids = rows["fid"].astype(np.int64)
        order = np.argsort(fids, kind="stable")
        return fids[order], rows["bounds"]["value"].astype(np.float64)[order]

    @property
    def fids(self) -> Integers:
        return self._fids_and_boxes[0]

    @property
    def boxes(self) -> Floats:
        """West, south, east and north, in degrees."""
        return self._fids_and_boxes[1] if self._boxes is None else self._boxes

    @cached_property
    def metres_per_degree(self) -> Floats:
        """East and north, at the layer's middle. That is close enough to say what is near."""
        lat = np.clip(np.median(self.boxes[:, 1]), -89, 89)
        return np.array([M_PER_DEGREE * np.cos(np.radians(lat)), M_PER_DEGREE])

    @cached_property
    def is_point(self) -> NDArray[np.bool_]:
        return np.asarray((self.boxes[:, 0] == self.boxes[:, 2]) & (self.boxes[:, 1] == self.boxes[:, 3]))

    def features(self, places: Integers) -> dict[int, Feature]:
        """These rows whole, by their places. A row that was deleted meanwhile is left out."""
        if not len(places):
            return {}
        names = [column.name for column in self.layer.columns]
        found = self.session.execute(
            "inventory/checks.features",
            table=self.table,
            columns=sql.SQL(", ").join(map(sql.Identifier, names)),
            fids=self.as_parameter(places),
        ).fetchall()
        found_places = np.searchsorted(self.fids, [row[0] for row in found]).tolist()
        shapes = _from_wkb([row[3] for row in found])
        features = {}
        for place, shape, (_, key, attributes, _, *values) in zip(found_places, shapes, found, strict=True):
            attributes = attributes if isinstance(attributes, dict) else {}
            features[place] = Feature(key, dict(zip(names, values, strict=True)), attributes, shape, place)
        return dict(sorted(features.items()))

    def shapes(self, places: Integers) -> NDArray[Any]:
        """The shape of each of these rows, in degrees."""
        distinct, which = np.unique(places, return_inverse=True)
        found = self.session.execute("inventory/checks.shapes", table=self.table, fids=self.as_parameter(distinct))
        rows = found.fetchall()
        shapes = np.full(len(distinct), shapely.Point(), dtype=object)
        shapes[np.searchsorted(self.fids[distinct], [fid for fid, _ in rows])] = _from_wkb([wkb for _, wkb in rows])
        return np.asarray(shapes[which])

    def with_people(self, least: float, rule: str) -> Integers:
        """The rows that have more people than this, and are not excused from the rule."""
        fids = self.session.value(
            "inventory/checks.peopled", table=self.table, city=self.city, least=least, excused=excused_in_sql(rule)
        )
        return np.flatnonzero(np.isin(self.fids, fids)) if fids else np.array([], np.int64)

    def as_parameter(self, places: Integers) -> str:
        """Their fids as the text of an array, which PostgreSQL reads far sooner than a list of numbers."""
        return "{" + ",".join(map(str, np.unique(self.fids[places]).tolist())) + "}"


def _from_wkb(cells: list[memoryview]) -> NDArray[Any]:
    """Plain SQL can write shapes that GEOS refuses, such as a line of one point. They come back empty."""
    shapes = shapely.from_wkb(np.array([bytes(cell) for cell in cells], dtype=object), on_invalid="ignore")
    shapes[shapely.is_missing(shapes)] = shapely.Point()
    return np.asarray(shapes)
