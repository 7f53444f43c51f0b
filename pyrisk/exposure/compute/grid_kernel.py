"""Sums a kernel over many failures, at the points of the risk grid.

Each cell of the grid is divided into a fine lattice. A matrix holds what a failure at each node of that lattice adds
to the square of grid points around its cell, so a product with it does the work for many failures at once.
"""

from collections.abc import Iterable, Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pyrisk.exposure.compute.grid import CellKeys, GridRisk, PointSpans
from pyrisk.exposure.compute.kernel import Kernel
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.runs import batches

_TILE_CELLS = 64  # along a side
_ENTRIES_AT_ONCE = 4_000_000
_CORNERS = np.array([(0, 0), (0, 1), (1, 0), (1, 1)])


@dataclass(frozen=True)
class _CellFailures:
    """The cells that hold any failure, ordered by tile. Places are pairs of column and row."""

    origin: Integers  # the cell at which the first tile starts
    tile: Integers  # by cell
    within_tile: Integers  # by cell
    per_year: sparse.csr_array  # cell x node of its lattice


class GridKernel:
    def __init__(self, kernel: Kernel, cell_m: float, failures: Iterable[Floats]) -> None:
        """`failures` are all the points that it will be asked about, in batches. Only their nodes get a row."""
        self._cell_m = cell_m
        self._nodes = int(np.ceil(cell_m / kernel.step_m))  # along a cell's side
        self._reach = int(kernel.reach_m / cell_m) + 1  # in cells
        self._side = 2 * self._reach + 1  # of the square of grid points that a failure can reach

        reach_in_nodes = int(kernel.reach_m / cell_m * self._nodes)
        offsets = np.arange(-reach_in_nodes, reach_in_nodes + 1)
        x_index, y_index = np.nonzero(self._offsets_in_use(offsets, failures))
        offset = np.array([offsets[x_index], offsets[y_index]])
        chances = kernel.at(*(offset * cell_m / self._nodes))
        offset, chances = offset[:, chances > 0], chances[chances > 0]
        # A grid point that is `cell` cells from a failure's own lies cell x nodes - node from the failure.
        cell = -(-offset // self._nodes)
        node = cell * self._nodes - offset
        rows = np.ravel_multi_index(tuple(node), (self._nodes, self._nodes))
        columns = np.ravel_multi_index(tuple(cell + self._reach), (self._side, self._side))
        shape = (self._nodes**2, self._side**2)
        self._node_to_square = sparse.csr_array((chances, (rows, columns)), shape=shape)

    def _offsets_in_use(self, offsets: Integers, failures: Iterable[Floats]) -> Booleans:
        """By offset in x and in y, in nodes: whether any failure's node has a grid point there."""
        # Large cells have more nodes along a side than there are offsets, so only those met are given a place.
        nodes_met, place_of_offset = np.unique(-offsets % self._nodes, return_inverse=True)
        place_of_node = np.full(self._nodes, -1)  # the others share a spare one, at the end
        place_of_node[nodes_met] = np.arange(len(nodes_met))
        in_use = np.zeros((len(nodes_met) + 1, len(nodes_met) + 1), bool)
        for points in failures:
            below = np.floor(points / self._cell_m * self._nodes).astype(np.int64)
            places = place_of_node[(below + _CORNERS[:, None]) % self._nodes]
            in_use[places[..., 0], places[..., 1]] = True
        return in_use[place_of_offset][:, place_of_offset]

    def risk_from(self, points: Floats, per_year: Floats) -> GridRisk:
        """The risk from failures at these points, in the grid's metres, that happen this often."""
        return GridRisk.sum_of(list(self._by_tile(self._onto_nodes(points, per_year))))

    def points_reached(self, points: Floats) -> PointSpans:
        """The grid points to which `risk_from` gives any risk, at a small part of its cost."""
        failures = self._onto_nodes(points, np.ones(len(points)))
        cell_no, node_no = failures.per_year.nonzero()
        cells = failures.origin + failures.tile * _TILE_CELLS + failures.within_tile
        corner_key = CellKeys.of(cells[cell_no] - self._reach)
        parts = []
        for number in np.unique(node_no):
            in_square = np.column_stack(np.divmod(self._node_to_square[[number]].indices.astype(np.int64), self._side))
            from_corner = CellKeys.of(in_square) - CellKeys.of(np.zeros(2, np.int64))
            around = PointSpans.union_of([PointSpans(from_corner, from_corner + 1)])
            corners = corner_key[node_no == number, None]
            parts.append(PointSpans((corners + around.first).ravel(), (corners + around.beyond).ravel()))
        return PointSpans.union_of(parts)

    def _onto_nodes(self, points: Floats, per_year: Floats) -> _CellFailures:
        """Each failure, shared bilinearly among the four nodes around it."""
        in_nodes = points / self._cell_m * self._nodes
        below = np.floor(in_nodes).astype(np.int64)
        beyond = in_nodes - below
        corners = _CORNERS[:, None]
        share = np.where(corners, beyond, 1 - beyond).prod(axis=2)  # by corner and failure
        cell, node = np.divmod((below + corners).reshape(-1, 2), self._nodes)

        origin = cell.min(axis=0)
        tile, within_tile = np.divmod(cell - origin, _TILE_CELLS)
        tiled_shape = (*(tile.max(axis=0) + 1), _TILE_CELLS, _TILE_CELLS)
        cell_numbers = np.ravel_multi_index((*tile.T, *within_tile.T), tiled_shape)
        distinct, rows = np.unique(cell_numbers, return_inverse=True)
        places = np.column_stack(np.unravel_index(distinct, tiled_shape))
        columns = np.ravel_multi_index(tuple(node.T), (self._nodes, self._nodes))
        by_node = sparse.csr_array(((share * per_year).ravel(), (rows, columns)), shape=(len(distinct), self._nodes**2))
        return _CellFailures(origin, places[:, :2], places[:, 2:], by_node)

    def _by_tile(self, failures: _CellFailures) -> Iterator[GridRisk]:
        """Each tile's risk, summed on a flattened canvas that is wide enough for all that the tile can reach."""
        canvas_shape = (_TILE_CELLS + self._side, _TILE_CELLS + self._side)
        canvas_size = int(np.prod(canvas_shape))
        # On the canvas: the corner of each cell's square, and each point of a square from its corner.
        square_corner = np.ravel_multi_index(tuple(failures.within_tile.T), canvas_shape)
        from_corner = np.ravel_multi_index(tuple(np.indices((self._side, self._side))), canvas_shape).ravel()

        _, first_cells, cells_each = np.unique(CellKeys.of(failures.tile), return_index=True, return_counts=True)
        for first, cells in zip(first_cells, cells_each, strict=True):
            canvas = np.zeros(canvas_size)
            for batch in batches.by_count(cells, _ENTRIES_AT_ONCE // self._side**2):
                start, stop = first + batch.start, first + batch.stop
                squares = (failures.per_year[start:stop] @ self._node_to_square).tocoo()
                on_canvas = square_corner[start + squares.row] + from_corner[squares.col]
                canvas += np.bincount(on_canvas, squares.data, canvas_size)
            reached = np.flatnonzero(canvas)
            canvas_corner = failures.origin + failures.tile[first] * _TILE_CELLS - self._reach
            grid_cells = canvas_corner + np.column_stack(np.unravel_index(reached, canvas_shape))
            yield GridRisk(CellKeys.of(grid_cells), canvas[reached])
