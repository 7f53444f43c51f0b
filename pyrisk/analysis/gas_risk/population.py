"""The people within reach of the gas lines: at buildings and census points, and spread over land."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from pyrisk.analysis import people
from pyrisk.analysis.gas_risk import grid
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.context import RunContext

_TILE = 32  # cells a side


@dataclass(frozen=True)
class Receptors:
    """In the order of pg_temp.receptor."""

    places: Floats
    people: Floats

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.places)


class Land:
    """People on each square metre, sampled by PostGIS a tile at a time as the tiles are needed."""

    def __init__(self, context: RunContext, on: grid.Grid) -> None:
        self._context, self._srid, self._cell_m = context, on.srid, context.parameter("land_sample_m", low=5)
        self.is_empty = not context.session.value("gas_risk/people.flatten_land", srid=on.srid)
        self._tiles: dict[int, Floats] = {}

    def _fetch(self, keys: Integers) -> None:
        self._tiles |= {key: np.zeros((_TILE, _TILE)) for key in keys.tolist()}
        x, y = grid.cells_of(keys).T.tolist()
        found = self._context.session.arrays(
            "gas_risk/people.sample_land", x=x, y=y, tile=_TILE, cell_m=self._cell_m, srid=self._srid
        )
        tile, within = np.divmod(np.column_stack([found["x"], found["y"]]), _TILE)
        owners = grid.keys_of(tile)
        for key in np.unique(owners).tolist():
            self._tiles[key][tuple(within[owners == key].T)] = found["people_per_m2"][owners == key]

    def density(self, points: Floats) -> Floats:
        cells = np.floor(points.reshape(-1, 2) / self._cell_m).astype(np.int64)
        first = cells.min(axis=0) // _TILE
        cells -= first * _TILE
        tile, within = np.divmod(cells, _TILE)
        high = tile[:, 1].max() + 1
        numbers = tile[:, 0] * high + tile[:, 1]
        used = np.bincount(numbers) > 0
        keys = grid.keys_of(first + np.column_stack(np.divmod(np.flatnonzero(used), high)))
        if len(missing := keys[[key not in self._tiles for key in keys.tolist()]]):
            self._fetch(missing)
        stack = np.array([self._tiles[key] for key in keys.tolist()])
        return np.asarray(stack[(np.cumsum(used) - 1)[numbers], within[:, 0], within[:, 1]].reshape(points.shape[:-1]))


def gather(context: RunContext, on: grid.Grid) -> tuple[Receptors, Land]:
    default_floor_m2 = people.place(context)
    found = context.session.arrays("gas_risk/people.gather", city=context.city, default_floor_m2=default_floor_m2)
    (beyond,) = context.session.rows("gas_risk/people.beyond_census")
    if beyond["km"]:
        context.notes.append(f"{beyond['km']:,.1f} km of gas line lie outside every census area.")
    if not context.uses("building"):
        context.notes.append("No building layer: there is no risk by building, and contours hold 0 buildings.")
    places = on.to_metres(np.column_stack([found["lon"], found["lat"]]))
    return Receptors(np.nan_to_num(places, posinf=1e12), found["people"]), Land(context, on)
