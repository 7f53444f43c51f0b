"""What a picture of a map places by its frame: numbered markers, the names of faults, and a sign to the rupture."""

from typing import Any

import numpy as np
import shapely
from matplotlib.axes import Axes

from pyrisk.models.arrays import Floats
from pyrisk.report import labels, marker_places
from pyrisk.report.base_map import BaseMap
from pyrisk.report.drawing import INK
from pyrisk.report.features import Theme
from pyrisk.report.rupture import RupturePart

KM_A_DEGREE = 111.2
FAULT = "#0b7a5c"
MARKER_POINTS = 15
_MOST_FAULT_NAMES, _LEAST_NAMED_POINTS = 4, 80
_COMPASS = ("↑ {} N", "↗ {} NE", "→ {} E", "↘ {} SE", "↓ {} S", "↙ {} SW", "← {} W", "↖ {} NW")


class _Frame:
    """The map as it will be printed, in points from its lower left corner."""

    def __init__(self, axes: Axes) -> None:
        axes.apply_aspect()
        self.corner, far_corner = np.column_stack([axes.get_xlim(), axes.get_ylim()])
        self.size: Floats = np.array(axes.bbox.size) * 72 / axes.figure.dpi
        self.points_a_degree = self.size / (far_corner - self.corner)
        self.box = shapely.box(0, 0, *self.size)

    def placed(self, shapes: Any) -> Any:
        return shapely.transform(shapes, lambda degrees: (degrees - self.corner) * self.points_a_degree)

    def in_view(self, shapes: Any) -> Any:
        return shapely.intersection(self.placed(shapes), self.box)


def _points_along(shapes: Any) -> Floats:
    return np.asarray(shapely.get_coordinates(shapely.segmentize(shapes, 3)))


def _text_box(middle: Floats, text: str) -> Any:
    half = np.array([2.6 * len(text) + 4, 8])  # a little more than it takes
    return shapely.box(*(middle - half), *(middle + half))


def _add_sign(axes: Axes, frame: _Frame, parts: list[RupturePart]) -> list[Any]:
    """Points to a rupture that lies off the map. Returns the room that this takes."""
    marked = [part for part in parts if part.kind != "plane"]
    rupture, middle = frame.placed(shapely.GeometryCollection([part.shape for part in marked])), frame.size / 2
    if not marked or any(piece.intersects(frame.box) for piece in rupture.geoms):
        return []
    way = shapely.get_coordinates(shapely.shortest_line(shapely.Point(middle), rupture))[1] - middle
    km = np.hypot(*way) / frame.points_a_degree[1] * KM_A_DEGREE
    noun = marked[0].kind.capitalize() if marked[0].kind.startswith("epicentre") else "Rupture"
    text = _COMPASS[round(4 * np.arctan2(*way) / np.pi) % 8].format(f"{noun}, {labels.about(km)} km")
    room = middle - np.array(_text_box(np.zeros(2), text).bounds[2:]) - 3
    place = middle + way / np.max(np.abs(way) / room)
    look: dict[str, Any] = {"color": "white", "ha": "center", "va": "center", "size": 8, "zorder": 6}
    axes.annotate(text, tuple(place), xycoords="axes points", bbox={"boxstyle": "round", "color": FAULT}, **look)
    return [_text_box(place, text)]


def _add_markers(axes: Axes, frame: _Frame, shapes: Any, taken: list[Any]) -> list[Any]:
    """Returns the room that they take."""
    visible = {number: _points_along(shape) for number, shape in enumerate(frame.in_view(shapes), start=1) if shape}
    if not visible:
        return []
    anchors = np.array([points[len(points) // 2] for points in visible.values()])
    in_the_way = np.concatenate([*visible.values(), *map(_points_along, taken)])
    places = marker_places.spread(anchors, in_the_way, frame.size, MARKER_POINTS)
    has_room = ~np.isnan(places[:, 0])
    numbers, anchors, places = np.array(list(visible))[has_room], anchors[has_room], places[has_room]
    for number, anchor, place in zip(numbers, anchors / frame.size, places / frame.size, strict=True):
        axes.plot(*np.column_stack([anchor, place]), color=INK, lw=0.6, transform=axes.transAxes, zorder=4)
        look: dict[str, Any] = {"ha": "center", "va": "center_baseline", "size": 7.5, "weight": "bold", "zorder": 6}
        axes.text(place[0], place[1], str(number), transform=axes.transAxes, **look)
    x, y = (places / frame.size).T
    axes.scatter(x, y, MARKER_POINTS**2, c="white", edgecolors=INK, lw=1, transform=axes.transAxes, zorder=5)
    return list(shapely.buffer(shapely.points(places), MARKER_POINTS / 2))


def _name_faults(axes: Axes, frame: _Frame, base: BaseMap, taken: list[Any]) -> None:
    """Those of which most is in view, where there is room."""
    visible = frame.in_view(base.faults)
    boxes: dict[str, Any] = {}
    for fault in np.argsort(-shapely.length(visible), kind="stable"):
        name, points = base.fault_names[fault], _points_along(visible[fault])
        if not name or name in boxes or visible[fault].length < _LEAST_NAMED_POINTS:
            continue
        for share in (0.15, 0.85, 0.3, 0.7, 0.5):
            place = points[int(share * len(points))] + (2.2 * len(name) + 6, 5)
            box = _text_box(place, name)
            if frame.box.contains(box) and not any(box.intersects(other) for other in [*taken, *boxes.values()]):
                look: dict[str, Any] = {"color": FAULT, "ha": "center", "va": "center", "size": 7.5, "style": "italic"}
                axes.annotate(name, tuple(place), xycoords="axes points", **look)
                boxes[name] = box
                break
        if len(boxes) == _MOST_FAULT_NAMES:
            return


def add(axes: Axes, theme: Theme, base: BaseMap) -> None:
    """The axes must have their limits."""
    frame = _Frame(axes)
    taken = _add_sign(axes, frame, base.rupture)
    if theme.numbered:
        taken += _add_markers(axes, frame, theme.numbered.shapes, taken)
    _name_faults(axes, frame, base, taken)
