"""The fuel lines' segments on the grid's map, and the points along them at which failures are summed."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
import shapely

from pyrisk.damage.compute.gas_failures import FuelSegment
from pyrisk.exposure.compute.grid import Grid
from pyrisk.models.arrays import Floats, Integers


@dataclass(frozen=True)
class Pieces:
    """Short straight pieces of some segments. Each has several points of failure in a row, or one at its middle."""

    segment: Integers  # a place among the lines' segments
    share: Floats  # of that segment's failures
    middle: Floats  # by piece: x and y
    offsets: Floats  # by piece and point: x and y, from the middle

    def __len__(self) -> int:
        return len(self.segment)

    @property
    def points_each(self) -> int:
        return int(self.offsets.shape[1])

    @property
    def points(self) -> Floats:
        """The x and y of every point of failure, piece by piece."""
        return np.asarray((self.middle[:, None] + self.offsets).reshape(-1, 2))


@dataclass(frozen=True)
class FuelLines:
    segments: Sequence[FuelSegment]
    grid: Grid
    shapes: Any  # by segment: Shapely's lines, in the grid's metres
    true_north_deg: Floats  # by segment

    @classmethod
    def on_a_grid(cls, segments: Sequence[FuelSegment], cell_m: float, grid: Grid | None = None) -> Self:
        """On this grid, or else on the one that suits them."""
        lon = np.array([segment.lon for segment in segments])
        lat = np.array([segment.lat for segment in segments])
        grid = grid or Grid(lon, lat, cell_m)
        grid.require_true_to_scale(lon, lat)
        shapes = shapely.transform(shapely.from_wkb([segment.hex_wkb for segment in segments]), grid.to_metres)
        return cls(segments, grid, shapes, grid.true_north_deg(lon, lat))

    @property
    def rows(self) -> Integers:
        """Each segment's place among all those of the run."""
        return np.array([segment.segment_id - 1 for segment in self.segments])

    def _points_along(self, segment: Integers, share: Floats | float) -> Floats:
        points = shapely.line_interpolate_point(self.shapes[segment], share, normalized=True)
        return np.asarray(shapely.get_coordinates(points))

    def midpoints(self, segments: Integers) -> Pieces:
        """One piece for each of these segments, with all its failures at its midpoint."""
        offsets = np.zeros((len(segments), 1, 2))
        return Pieces(segments, np.ones(len(segments)), self._points_along(segments, 0.5), offsets)

    def pieces(self, segments: Integers, piece_m: float, step_m: float) -> Pieces:
        """These segments in equal pieces of `piece_m` at most, whose points are `step_m` apart at most."""
        pieces_each = np.ceil(shapely.length(self.shapes[segments]) / piece_m).astype(int)
        pieces_each = np.maximum(pieces_each, 1)  # a fault crossing has no length
        segment = np.repeat(segments, pieces_each)
        share = np.repeat(1 / pieces_each, pieces_each)
        first_piece = np.repeat(np.cumsum(pieces_each) - pieces_each, pieces_each)
        start = (np.arange(len(segment)) - first_piece) * share
        first = self._points_along(segment, start)
        last = self._points_along(segment, start + share)
        points = int(np.ceil(piece_m / step_m))
        from_middle = (np.arange(points) + 0.5) / points - 0.5  # in lengths of the piece
        offsets = from_middle[:, None] * (last - first)[:, None]
        return Pieces(segment, share, (first + last) / 2, offsets)
