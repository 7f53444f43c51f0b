"""The gas lines' segments on the grid's map, and the points along them at which failures are summed."""

from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely

from pyrisk.analysis import pipes
from pyrisk.analysis.gas_risk.grid import Grid
from pyrisk.analysis.pipes import Lengths
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.context import RunContext


@dataclass(frozen=True)
class Sources:
    """Short pieces of some segments. Each stands for several failures in a row, or for one at its middle."""

    segment: Integers  # an index into the gas lines' segments
    share: Floats  # of that segment's failures
    middle: Floats
    along: Floats  # piece, failure, x and y: from the middle

    def __getitem__(self, part: Any) -> "Sources":
        return Sources(self.segment[part], self.share[part], self.middle[part], self.along[part])

    def __len__(self) -> int:
        return len(self.segment)


@dataclass(frozen=True)
class Lines:
    rows: list[Row]
    grid: Grid
    shapes: Any  # in the grid's metres
    true_north_deg: Floats

    def midpoints(self, chosen: Integers) -> Sources:
        middle = shapely.get_coordinates(shapely.line_interpolate_point(self.shapes[chosen], 0.5, normalized=True))
        return Sources(chosen, np.ones(len(chosen)), middle, np.zeros((len(chosen), 1, 2)))

    def sources(self, chosen: Integers, piece_m: float, step_m: float) -> Sources:
        pieces = np.ceil(shapely.length(self.shapes[chosen]) / piece_m).astype(int)
        segment, share = np.repeat(chosen, pieces), np.repeat(1 / pieces, pieces)
        start = (np.arange(len(segment)) - np.repeat(np.cumsum(pieces) - pieces, pieces)) * share
        first, last = (
            shapely.get_coordinates(shapely.line_interpolate_point(self.shapes[segment], at, normalized=True))
            for at in (start, start + share)
        )
        steps = int(np.ceil(piece_m / step_m))
        along = ((np.arange(steps) + 0.5) / steps - 0.5)[:, None] * (last - first)[:, None]
        return Sources(segment, share, (first + last) / 2, along)


def gather(context: RunContext) -> Lines:
    if not context.uses("pipeline"):
        raise InputError(f"City '{context.city}' has no pipelines. Add them: pyrisk load CITY pipeline FILE.")
    pipes.cut(context)
    assumed_km, gases = Lengths(), set()
    for kind in context.session.rows("segments.kinds"):
        product = pipes.product_of(context, kind, assumed_km)
        if product["flammable"] and context.model_row("fuel", product=product["product"])["phase"] == "gas":
            gases.add(product["product"])
        elif product["flammable"]:
            assumed_km["The failure rates are for gas, so {} with liquid fuel is left out."] += kind["km"]
    if not gases:
        raise InputError(f"City '{context.city}' has no gas lines. Check the product column of its pipelines.")
    context.notes += assumed_km.notes()
    context.uses("land_use")
    rows = context.session.rows(
        "gas_risk/lines.gather",
        city=context.city,
        gases=sorted(gases),
        default_product=context.study.pipes.default_product,
    )
    lon, lat = np.array([(row["lon"], row["lat"]) for row in rows]).T
    grid = Grid(lon, lat, context.study.gas_risk.cell_m)
    return Lines(rows, grid, grid.in_metres([row["wkb"] for row in rows]), grid.true_north_deg(lon, lat))
