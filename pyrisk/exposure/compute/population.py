"""The people within reach of the gas lines: at buildings and census points, and spread over land."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.spatial import KDTree

from pyrisk.exposure.compute.grid import CellKeys
from pyrisk.models.arrays import Floats, Integers

TILE_CELLS = 32  # along a side


@dataclass(frozen=True)
class PeopleAtPoints:
    """By receptor, in the order of pg_temp.receptor. A building stands at its centroid."""

    places: Floats  # x and y on the grid's map
    people: Floats

    @cached_property
    def tree(self) -> KDTree:
        return KDTree(self.places)


@dataclass(frozen=True)
class LandSamples:
    """By cell that has people on it."""

    cells: Integers  # column and row
    people_per_m2: Floats


class PeopleOnLand:
    """Their density on square cells, sampled a tile at a time as the tiles are needed."""

    def __init__(self, cell_m: float, sample_tiles: Callable[[Integers], LandSamples]) -> None:
        """`sample_tiles` takes tiles as pairs of column and row."""
        self._cell_m = cell_m
        self._sample_tiles = sample_tiles
        self._tiles: dict[int, Floats] = {}  # by CellKeys

    def _add_tiles(self, keys: Integers) -> None:
        samples = self._sample_tiles(CellKeys.cells(keys))
        tile, within_tile = np.divmod(samples.cells, TILE_CELLS)
        key_of_sample = CellKeys.of(tile)
        for key in keys.tolist():
            inside = key_of_sample == key
            column, row = within_tile[inside].T
            self._tiles[key] = np.zeros((TILE_CELLS, TILE_CELLS))
            self._tiles[key][column, row] = samples.people_per_m2[inside]

    def density(self, points: Floats) -> Floats:
        """People on a square metre at each point. The last axis of `points` has x and y."""
        cells = np.floor(points.reshape(-1, 2) / self._cell_m).astype(np.int64)
        first_tile = cells.min(axis=0) // TILE_CELLS
        tile, within_tile = np.divmod(cells - first_tile * TILE_CELLS, TILE_CELLS)
        # Numbered within their own box, the tiles in use are found without sorting the points.
        box_shape = tuple(tile.max(axis=0) + 1)
        tile_no = np.ravel_multi_index(tuple(tile.T), box_shape)
        in_use = np.bincount(tile_no) > 0
        keys = CellKeys.of(first_tile + np.column_stack(np.unravel_index(np.flatnonzero(in_use), box_shape)))

        if missing := [key for key in keys.tolist() if key not in self._tiles]:
            self._add_tiles(np.array(missing))
        stacked = np.array([self._tiles[key] for key in keys.tolist()])
        place_in_stack = (np.cumsum(in_use) - 1)[tile_no]
        density = stacked[place_in_stack, within_tile[:, 0], within_tile[:, 1]]
        return np.asarray(density.reshape(points.shape[:-1]))


@dataclass(frozen=True)
class Period:
    """Day or night."""

    share: float  # of all time
    indoors: float  # the share of the people


@dataclass(frozen=True)
class Population:
    at_points: PeopleAtPoints
    on_land: PeopleOnLand | None  # None where there are none
    periods: list[Period]
