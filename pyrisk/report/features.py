"""What a map is made of: sets of features, and themes that colour them."""

from collections.abc import Callable, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import shapely

from pyrisk.db.session import Row, Session
from pyrisk.report import labels
from pyrisk.report.scales import NO_DATA, Scale, graded
from pyrisk.runs.results import Run

MOST_FEATURES = 25_000  # of one kind; more would make the page large and slow

Style = Literal["text", "number", "chance", "metres"]
Popup = dict[str, tuple[str, Style]]
"""By column: its label, and how to print it."""

STRETCH: Popup = {
    "pipeline_key": ("Pipeline", "text"),
    "segment_id": ("Segment", "text"),
    "start_m": ("Starts at", "metres"),
    "length_m": ("Length", "metres"),
}
PIPE: Popup = STRETCH | {
    "product": ("Carries", "text"),
    "material": ("Material", "text"),
    "retrofitted": ("Replaced in this study", "text"),
}
FACILITY: Popup = {
    "name": ("Facility", "text"),
    "facility_key": ("Key", "text"),
    "network": ("Network", "text"),
    "class": ("Kind", "text"),
}
HOLDS: Popup = {"use": ("Use", "text"), "people": ("People", "number")}


@dataclass(frozen=True)
class NodeMarks:
    """How to draw a network, whose features are its sources, then its other nodes, and then its lines."""

    radii: list[float]  # by node, in pixels
    sources: int
    by_people: bool  # whether the radii tell of people


@dataclass(frozen=True)
class Features:
    noun: str
    shapes: Any
    columns: dict[str, list[Any]]
    popup: Popup
    total: int
    marks: NodeMarks | None = None

    @classmethod
    def of(cls, noun: str, rows: list[Row], popup: Popup) -> "Features":
        columns = {name: [row.get(name) for row in rows] for name in popup}
        return cls(noun, shapes_of(rows), columns, popup, rows[0]["total"] if rows else 0)

    def __len__(self) -> int:
        return len(self.shapes)

    @property
    def without_people_data(self) -> list[int]:
        """The places of the segments around which nothing is known of the people."""
        return [place for place, lack in enumerate(self.columns.get("people_nearby", ())) if lack]


@dataclass(frozen=True)
class Theme:
    key: str
    group: str
    title: str
    features: Features
    values: list[Any]  # None leaves a feature out
    scale: Scale
    see_through: bool = False
    without_data: Sequence[int] = ()  # the places of the features that get a class of their own, after the scale's
    lack: str = "no data"  # the name of that class
    numbered: Features | None = None  # lines or points that are outlined, and get markers from 1 up
    focus: list[float] | None = None  # west, south, east, north: where to look first, if not at all of it

    @property
    def colours(self) -> list[str]:
        return [*self.scale.colours, NO_DATA] if self.without_data else self.scale.colours

    @property
    def labels(self) -> list[str]:
        return [*self.scale.labels, self.lack] if self.without_data else self.scale.labels

    def classes(self) -> list[int]:
        """Each feature's place among the colours, or -1 if it is left out."""
        classes = self.scale.classes(self.values)
        for place in self.without_data:
            classes[place] = len(self.scale.colours)
        return classes


def graded_theme(key: str, group: str, title: str, features: Features, column: str) -> Theme:
    text: Callable[[float], str] = labels.percent if features.popup[column][1] == "chance" else labels.number
    return Theme(key, group, title, features, features.columns[column], graded(features.columns[column], text))


def is_as_run(session: Session, run: Run, layer: str) -> bool:
    """Whether the run read this layer of the inventory, and it has not changed since."""
    layers = session.rows("report/facts.layers", run_id=run.run_id, city=run.city)
    return any(row["layer"] == layer and row["rows"] for row in layers)


def fetch(session: Session, query: str, **arguments: Any) -> list[Row]:
    return session.rows(f"report/map.{query}", most=MOST_FEATURES, **arguments)


def shapes_of(rows: list[Row]) -> Any:
    return shapely.from_wkb(np.array([bytes(row["geom"]) for row in rows], object))


def packed(shapes: Any, per_degree: int) -> dict[str, Any]:
    """For the page: whole-number steps from point to point, the points in each path, and the paths in each shape."""
    parts, owner = shapely.get_parts(shapes, return_index=True)
    is_area = shapely.get_dimensions(parts) == 2
    rings, of_part = shapely.get_rings(parts[is_area], return_index=True)
    paths, owner = np.append(rings, parts[~is_area]), np.append(owner[is_area][of_part], owner[~is_area])
    order = np.argsort(owner, kind="stable")
    points, path = shapely.get_coordinates(paths[order], return_index=True)
    closing = (np.diff(path, append=-1) != 0) & (order < len(rings))[path]
    whole = np.round(points[~closing] * per_degree).astype(np.int64)
    return {
        "perDegree": per_degree,
        "steps": np.diff(whole, axis=0, prepend=0).ravel().tolist(),
        "points": np.bincount(path[~closing], minlength=len(paths)).tolist(),
        "paths": np.bincount(owner, minlength=len(shapes)).tolist(),
        "dimensions": "".join(map(str, shapely.get_dimensions(shapes).clip(0).tolist())),
    }
