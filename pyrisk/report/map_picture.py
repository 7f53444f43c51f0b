"""A theme of the map as a still picture."""

import textwrap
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

from pyrisk.report import map_signs
from pyrisk.report.base_map import BaseMap
from pyrisk.report.drawing import INK, Picture
from pyrisk.report.features import NodeMarks, Theme
from pyrisk.report.map_signs import FAULT, KM_A_DEGREE
from pyrisk.report.rupture import RupturePart
from pyrisk.report.scales import NO_DATA

_RUPTURE_LINES: dict[str, Any] = {"always": (4, "-"), "sometimes": (4, (0, (0.8, 0.6))), "epicentres": (1.5, ":")}
_CENSUS, _CENSUS_EDGE = "#f7f4ec", "#c9c2b2"


def _add(
    axes: Axes,
    shapes: Any,
    colour: str,
    *,
    width: float,
    dot: float,
    backdrop: bool = False,
    alpha: float = 1,
    dashes: Any = "-",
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


def _add_lacking(axes: Axes, shapes: Any) -> None:
    """Lines are joined, so that their dots run on, and points are hollow."""
    dimensions = shapely.get_dimensions(shapes)
    lines = np.array([shapely.line_merge(shapely.multilinestrings(shapely.get_parts(shapes[dimensions == 1])))])
    _add(axes, lines, "#ffffff", width=1.8, dot=0)
    _add(axes, lines, NO_DATA, width=1.8, dot=0, dashes=":")
    x, y = shapely.get_coordinates(shapes[dimensions == 0]).T
    axes.scatter(x, y, s=45, c="#ffffff", edgecolors=NO_DATA, linestyles="--", zorder=2)


def _add_rupture(axes: Axes, parts: list[RupturePart]) -> list[Artist]:
    """Returns its entries of the legend."""
    keys: list[Artist] = []
    for part in parts:
        shapes = np.array([part.shape])
        if part.kind == "epicentre":
            star: dict[str, Any] = {"color": FAULT, "marker": "*", "ms": 14, "lw": 0}
            keys += axes.plot(part.shape.x, part.shape.y, label=part.label, **star)
        elif part.kind == "plane":
            _add(axes, shapes, FAULT, width=0, dot=0, alpha=0.08, backdrop=True)
            keys.append(Patch(color=FAULT, alpha=0.12, label=part.label))
        else:
            width, dashes = _RUPTURE_LINES[part.kind]
            _add(
                axes, shapely.boundary(shapes) if part.shape.area else shapes, FAULT, width=width, dot=0, dashes=dashes
            )
            keys.append(Line2D([], [], color=FAULT, lw=width, linestyle=dashes, label=part.label))
    for key in keys:
        key.set_label(textwrap.fill(str(key.get_label()), 28))
    return keys


def _add_outlines(axes: Axes, theme: Theme) -> None:
    """A ring around each numbered feature. Its ends show where one stretch meets the next."""
    for shape in shapely.get_parts(theme.numbered.shapes[::-1]) if theme.numbered else ():
        x, y = shapely.get_coordinates(shape).T
        for colour, width in ((INK, 7), ("#ffffff", 5.2)):
            dot = "o" if len(x) == 1 else ""
            axes.plot(x, y, color=colour, lw=width, solid_capstyle="round", marker=dot, ms=width + 4, zorder=2)


def _add_classes(axes: Axes, theme: Theme, base: BaseMap) -> None:
    classes = np.array(theme.classes())
    is_of_assets = theme.features.noun in ("segments", "places", "works") or theme.numbered is theme.features
    pipes = partial(_add, axes, base.pipelines, "#44505c", width=0.6, dot=0)
    if is_of_assets:
        pipes()  # under the colours, for the pipe that the theme leaves out
        _add_outlines(axes, theme)
    if theme.without_data:
        _add_lacking(axes, theme.features.shapes[list(theme.without_data)])
    for place, colour in enumerate(theme.scale.colours):
        dot = 45 if is_of_assets or theme.features.noun in ("facilities", "crossings") else 4
        alpha = 0.65 if theme.see_through else 1
        width = 1.8 if theme.labels[place] == "none" else 3
        _add(axes, theme.features.shapes[classes == place], colour, width=width, dot=dot, alpha=alpha)
    if not is_of_assets:
        _add_outlines(axes, theme)
        pipes()


def _draw(theme: Theme, base: BaseMap, axes: Axes) -> None:
    own = shapely.total_bounds(theme.features.shapes)
    west, south, east, north = theme.focus or (base.bounds if np.isnan(own).any() else own)
    squeeze = np.cos(np.radians((south + north) / 2))
    margin = max(0.06 * max(north - south, (east - west) * squeeze), 0.002) * (2 if theme.focus else 1)
    tall = max(0.25 * (east - west) * squeeze - (north - south) / 2, 0) + margin
    wide = (max(0.35 * (north - south) - (east - west) * squeeze / 2, 0) + margin) / squeeze
    _add(axes, base.census, _CENSUS, width=0, dot=0, backdrop=True)
    _add(axes, base.built_up, "#f0f1f2", width=0, dot=0, backdrop=True)
    _add(axes, shapely.boundary(base.census), _CENSUS_EDGE, width=0.4, dot=0, backdrop=True)
    _add(axes, base.buildings, "#d5d9dd", width=0, dot=0.3, backdrop=True)
    _add(axes, base.streets, "#c3c9cf", width=0.4, dot=0, backdrop=True)
    has_faults = len(base.faults) > 0 and theme.features.noun != "faults"
    if has_faults:
        _add(axes, base.faults, FAULT, width=1, dot=0, dashes="--")
    of_rupture = _add_rupture(axes, base.rupture)
    marks, symbols = theme.features.marks, []
    if marks:
        symbols = _add_network(axes, theme, marks)
    else:
        _add_classes(axes, theme, base)
    axes.set(
        xlim=(west - wide, east + wide), ylim=(south - tall, north + tall), aspect=1 / squeeze, xticks=[], yticks=[]
    )
    axes.spines[:].set_visible(True)
    map_signs.add(axes, theme, base)
    width_km = (east - west + 2 * wide) * squeeze * KM_A_DEGREE
    bar_km = MaxNLocator(6, steps=[1, 2, 5, 10]).tick_values(0, width_km)[1]
    axes.plot([0, bar_km / width_km], [-0.025] * 2, color=INK, lw=2, transform=axes.transAxes, clip_on=False)
    axes.text(bar_km / width_km + 0.015, -0.025, f"{bar_km:g} km", va="center", transform=axes.transAxes)
    swatches: list[Artist] = [
        Patch(color=colour, label=label) for colour, label in zip(theme.colours, theme.labels, strict=True)
    ]
    if theme.without_data and theme.features.noun == "segments":
        swatches[-1] = Line2D([], [], color=NO_DATA, lw=1.8, linestyle=":", label=theme.lack)
    elif theme.without_data:
        swatches[-1] = Patch(facecolor="white", edgecolor=NO_DATA, linestyle="--", label=theme.lack)
    if theme.numbered:
        swatches.append(Patch(facecolor="white", edgecolor=INK, lw=1.3, label=f"numbered {theme.numbered.noun}"))
    swatches += symbols + of_rupture
    swatches += [Line2D([], [], color=FAULT, lw=1, linestyle="--", label="fault")] * has_faults
    swatches += [Patch(facecolor=_CENSUS, edgecolor=_CENSUS_EDGE, label="census area")] * (len(base.census) > 0)
    partial_note = f"The {len(theme.features):,} most exposed" if theme.features.total > len(theme.features) else None
    if marks:
        left_out = theme.features.total > len(marks.radii)
        partial_note = f"All lines, and the {len(marks.radii):,}\nmost affected nodes" if left_out else None
    axes.legend(handles=swatches, loc="upper left", bbox_to_anchor=(1.01, 1), title=partial_note)


def of(theme: Theme, base: BaseMap) -> Picture:
    return Picture(f"map-{theme.key}", theme.title, partial(_draw, theme, base), (8, 7))
