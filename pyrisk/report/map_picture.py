"""A theme of the map as a still picture."""

from functools import partial
from typing import Any

import numpy as np
import shapely
from matplotlib.artist import Artist
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.lines import Line2D
from matplotlib.patches import Patch, PathPatch
from matplotlib.path import Path
from matplotlib.ticker import MaxNLocator

from pyrisk.report.base_map import BaseMap
from pyrisk.report.drawing import INK, Picture
from pyrisk.report.features import NodeMarks, Theme

_KM_A_DEGREE = 111.2
_FAULT = "#0b7a5c"


def _add(
    axes: Axes,
    shapes: Any,
    colour: str,
    *,
    width: float,
    dot: float,
    backdrop: bool = False,
    alpha: float = 1,
    dashes: str = "-",
) -> None:
    parts = shapely.get_parts(shapes[~shapely.is_empty(shapes)])
    points, lines, areas = (parts[shapely.get_dimensions(parts) == dimension] for dimension in range(3))
    shared: dict[str, Any] = {"rasterized": backdrop, "zorder": 1 if backdrop else 2}
    if len(areas):
        xy, ring = shapely.get_coordinates(shapely.get_rings(shapely.orient_polygons(areas)), return_index=True)
        path = Path(xy, np.where(np.diff(ring, prepend=-1), Path.MOVETO, Path.LINETO))
        axes.add_artist(PathPatch(path, color=colour, alpha=alpha, lw=0.3 * (not backdrop), **shared))
    if len(lines):
        xy, line = shapely.get_coordinates(lines, return_index=True)
        paths = np.split(xy, np.flatnonzero(np.diff(line)) + 1)
        axes.add_collection(LineCollection(paths, colors=colour, linewidths=width, linestyles=dashes, **shared))
    if len(points):
        edge = INK if dot > 10 else "none"
        axes.scatter(shapely.get_x(points), shapely.get_y(points), s=dot, c=colour, edgecolors=edge, lw=0.5, **shared)


def _add_network(axes: Axes, theme: Theme, marks: NodeMarks) -> list[Artist]:
    """Draws its lines, nodes and sources. Returns what the legend needs beside the colours."""
    classes, shapes, nodes = np.array(theme.classes()), theme.features.shapes, len(marks.radii)
    never_served = classes == len(theme.scale.colours)
    for place in range(len(shapes) - 1, nodes - 1, -1):
        dashes = "--" if never_served[place] else "-"
        _add(axes, shapes[[place]], theme.colours[classes[place]], width=1.3, dot=0, dashes=dashes)
    colours, is_source = np.array(theme.colours)[classes[:nodes]], np.arange(nodes) < marks.sources
    fills = np.where(never_served[:nodes], "#ffffff", colours)
    edges = np.where(never_served[:nodes], colours, np.where(is_source, INK, "#ffffff"))
    areas = (1.2 * np.array(marks.radii)) ** 2
    widths = np.where(is_source | never_served[:nodes], 1, 0.3 * (areas > 12))
    for marker, chosen in (("o", ~is_source), ("s", is_source)):
        order = np.flatnonzero(chosen)[np.argsort(classes[:nodes][chosen], kind="stable")]
        if len(order):
            x, y = shapely.get_coordinates(shapes[order]).T
            look: dict[str, Any] = {"c": fills[order], "edgecolors": edges[order], "lw": widths[order]}
            axes.scatter(x, y, areas[order], marker=marker, zorder=3, **look)
    keys = {"s": "source", "o": "node, sized by its people" if marks.by_people else "node"}
    return [Line2D([], [], color=INK, mfc="white", lw=0, marker=marker, label=name) for marker, name in keys.items()]


def _add_classes(axes: Axes, theme: Theme, base: BaseMap) -> None:
    classes = np.array(theme.classes())
    pipes = partial(_add, axes, base.pipelines, "#44505c", width=0.6, dot=0)
    if theme.features.noun == "segments":
        pipes()  # under the colours, for the pipe that the theme leaves out
    for place, colour in enumerate(theme.colours):
        dot, alpha = 45 if theme.features.noun in ("facilities", "crossings") else 4, 0.65 if theme.see_through else 1
        _add(axes, theme.features.shapes[classes == place], colour, width=3, dot=dot, alpha=alpha)
    if theme.features.noun != "segments":
        pipes()


def _draw(theme: Theme, base: BaseMap, axes: Axes) -> None:
    own = shapely.total_bounds(theme.features.shapes)
    west, south, east, north = base.bounds if np.isnan(own).any() else own
    squeeze = np.cos(np.radians((south + north) / 2))
    margin = max(0.06 * max(north - south, (east - west) * squeeze), 0.002)
    tall = max(0.25 * (east - west) * squeeze - (north - south) / 2, 0) + margin
    wide = (max(0.35 * (north - south) - (east - west) * squeeze / 2, 0) + margin) / squeeze
    _add(axes, base.built_up, "#f0f1f2", width=0, dot=0, backdrop=True)
    _add(axes, base.buildings, "#d5d9dd", width=0, dot=0.3, backdrop=True)
    _add(axes, base.streets, "#c3c9cf", width=0.4, dot=0, backdrop=True)
    has_faults = len(base.faults) > 0 and theme.features.noun != "faults"
    if has_faults:
        _add(axes, base.faults, _FAULT, width=1, dot=0, dashes="--")
    marks, symbols = theme.features.marks, []
    if marks:
        symbols = _add_network(axes, theme, marks)
    else:
        _add_classes(axes, theme, base)
    axes.set(
        xlim=(west - wide, east + wide), ylim=(south - tall, north + tall), aspect=1 / squeeze, xticks=[], yticks=[]
    )
    axes.spines[:].set_visible(True)
    width_km = (east - west + 2 * wide) * squeeze * _KM_A_DEGREE
    bar_km = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, width_km)[1]
    axes.plot([0, bar_km / width_km], [-0.025] * 2, color=INK, lw=2, transform=axes.transAxes, clip_on=False)
    axes.text(bar_km / width_km + 0.015, -0.025, f"{bar_km:g} km", va="center", transform=axes.transAxes)
    swatches: list[Artist] = [
        Patch(color=colour, label=label) for colour, label in zip(theme.colours, theme.labels, strict=True)
    ]
    if marks and theme.without_data:
        swatches[-1] = Patch(facecolor="white", edgecolor=theme.colours[-1], linestyle="--", label=theme.lack)
    swatches += symbols
    swatches += [Line2D([], [], color=_FAULT, lw=1, linestyle="--", label="fault")] * has_faults
    partial_note = f"The {len(theme.features):,} most exposed" if theme.features.total > len(theme.features) else None
    if marks:
        left_out = theme.features.total > len(marks.radii)
        partial_note = f"All lines, and the {len(marks.radii):,}\nmost affected nodes" if left_out else None
    axes.legend(handles=swatches, loc="upper left", bbox_to_anchor=(1.01, 1), title=partial_note)


def of(theme: Theme, base: BaseMap) -> Picture:
    return Picture(f"map-{theme.key}", theme.title, partial(_draw, theme, base), (8, 7))
