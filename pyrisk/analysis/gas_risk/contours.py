"""Contours of individual risk, and what lies inside them."""

from typing import Any

import contourpy
import numpy as np
import shapely

from pyrisk.analysis.gas_risk import grid
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.context import RunContext

_TILE = 128  # cells a side
_DECADES_BELOW = 2  # a point without risk counts as this far below the level, since its logarithm has no value


def _traced(keys: Integers, risk: Floats, level: float) -> list[Any]:
    """Polygons in cells, a tile at a time. Neighbouring tiles share their edge's points, and so join exactly."""
    above = grid.cells_of(keys[risk >= level])
    tiles = np.unique(grid.keys_of((above[:, None] - np.array([(0, 0), (0, 1), (1, 0), (1, 1)])) // _TILE))
    polygons = []
    for corner in grid.cells_of(tiles) * _TILE:
        x, y = (start + np.arange(_TILE + 1) for start in corner)
        wanted = grid.keys_of(np.stack(np.meshgrid(x, y), axis=-1))
        found = np.minimum(np.searchsorted(keys, wanted), len(keys) - 1)
        height = np.log10(np.maximum(risk[found] * (keys[found] == wanted) / level, 10.0**-_DECADES_BELOW))
        filled: Any = contourpy.contour_generator(x, y, height, fill_type="OuterOffset").filled(-1e-12, 100)
        for points, offsets in zip(*filled, strict=True):
            outer, *holes = np.split(points, offsets[1:-1])
            polygons.append(shapely.Polygon(outer, holes))
    return polygons


def store(context: RunContext, on: grid.Grid, keys: Integers, risk: Floats) -> None:
    session, settings = context.session, context.study.gas_risk
    session.execute("gas_risk/store.create_contour_part")
    for level in settings.levels:
        parts = shapely.transform(np.array(_traced(keys, risk, level), object), lambda cells: cells * on.cell_m)
        session.copy(
            "pg_temp.contour_part", {"level": np.full(len(parts), level), "geom": shapely.to_wkb(parts, hex=True)}
        )
    session.execute("gas_risk/store.contours", srid=on.srid, city=context.city, **class_limits(context))
    if unreached := [f"{level:g}" for level in settings.levels if not (risk >= level).any()]:
        context.notes.append(
            f"No grid point reaches a risk of {', '.join(unreached)} a year, so there is no such contour."
        )


def class_limits(context: RunContext) -> dict[str, float]:
    settings = context.study.gas_risk
    return {
        "run_id": context.run_id,
        "acceptable": settings.acceptable_per_year,
        "intolerable": settings.intolerable_per_year,
    }
