"""Traces the contours of individual risk."""

from dataclasses import dataclass
from typing import Any

import contourpy
import numpy as np
import shapely

from pyrisk.exposure.compute.grid import CellKeys, GridRisk
from pyrisk.runs.notes import Note

_TILE_CELLS = 128  # along a side
_DECADES_BELOW = 2  # a point without risk counts as this far below the level, since its logarithm has no value
_CELLS_AROUND = np.array([(0, 0), (0, -1), (-1, 0), (-1, -1)])  # that meet at a grid point


@dataclass(frozen=True)
class Contour:
    level_per_year: float
    parts: Any  # Shapely's polygons, in the grid's metres. PostGIS joins them.


def trace_contour(risk: GridRisk, level_per_year: float, cell_m: float) -> Contour:
    """The land at or above a level, a tile at a time. Neighbouring tiles share their edge's points, and so join."""
    points_above = CellKeys.cells(risk.keys[risk.per_year >= level_per_year])
    tile_keys = np.unique(CellKeys.of((points_above[:, None] + _CELLS_AROUND) // _TILE_CELLS))
    polygons = []
    for west, south in CellKeys.cells(tile_keys) * _TILE_CELLS:
        x = west + np.arange(_TILE_CELLS + 1)
        y = south + np.arange(_TILE_CELLS + 1)
        ratio = risk.at(np.stack(np.meshgrid(x, y), axis=-1)) / level_per_year
        decades_above = np.log10(np.maximum(ratio, 10.0**-_DECADES_BELOW))
        filled: Any = contourpy.contour_generator(x, y, decades_above, fill_type="OuterOffset").filled(-1e-12, 100)
        for points, ring_starts in zip(*filled, strict=True):
            outer, *holes = np.split(points, ring_starts[1:-1])
            polygons.append(shapely.Polygon(outer, holes))
    return Contour(level_per_year, shapely.transform(np.array(polygons, object), lambda cells: cells * cell_m))


def unreached_levels(risk: GridRisk, levels: list[float]) -> list[Note]:
    unreached = [f"{level:g}" for level in levels if not (risk.per_year >= level).any()]
    if not unreached:
        return []
    text = f"No grid point reaches a risk of {', '.join(unreached)} a year, so there is no such contour."
    return [Note.information(text, "gas_risk.levels")]
