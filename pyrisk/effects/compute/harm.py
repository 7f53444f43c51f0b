"""The chance of one harm around each kind of fire, as tables in the wind's frame: x runs downwind, and y across."""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np
from numpy.typing import NDArray

from pyrisk.models.arrays import Floats, Integers

CELLS_ALONG, CELLS_ACROSS = 128, 64  # across: on one side of the axis
PLACES = 233  # a Fibonacci number, which spreads them most evenly
_GOLDEN = (5**0.5 - 1) / 2

Extent = tuple[float, float, float]
"""The least and the greatest distance downwind, and the half-width, in metres."""
Chance = Callable[[Floats, Floats], Floats]
"""Of x and y."""


@dataclass(frozen=True)
class Harm:
    """By kind of fire. One that harms no one has an area of 0."""

    near_m: Floats
    far_m: Floats
    half_width_m: Floats
    table: NDArray[np.float32]  # and by cell along and across: the chance at the cell's centre
    area_m2: Floats  # the chance, summed over the ground. Times a density of people, it gives those harmed.
    places: Floats  # and by place: x and y. Each stands for an equal part of that area.

    @classmethod
    def of(cls, chance: Chance, extent: Extent) -> Self:
        """That of one kind, whose chance is 0 beyond the extent."""
        table = _tabulate(chance, extent)
        if table.any():
            extent = _cropped(table, extent)  # a lethal core may be far smaller than the whole
            table = _tabulate(chance, extent)
        near, far, half_width = extent
        area_m2 = float(table.mean()) * (far - near) * 2 * half_width
        places = _places(table) * (far - near, half_width) + (near, 0) if area_m2 else np.zeros((PLACES, 2))
        near_m, far_m, half_width_m, areas_m2 = np.array([*extent, area_m2], float)[:, None]
        return cls(near_m, far_m, half_width_m, table[None].astype(np.float32), areas_m2, places[None])

    @classmethod
    def inside_ellipses(cls, downwind_m: Floats, crosswind_m: Floats, offset_m: Floats) -> Self:
        """A chance of 1 inside each of these ellipses."""
        disc = cls.of(lambda x, y: np.asarray(x**2 + y**2 <= 1, float), (-1, 1, 1))
        places = disc.places * np.column_stack([downwind_m, crosswind_m])[:, None]
        places[..., 0] += offset_m[:, None]
        table = np.broadcast_to(disc.table, (len(offset_m), CELLS_ALONG, CELLS_ACROSS))
        area_m2 = np.pi * downwind_m * crosswind_m
        return cls(offset_m - downwind_m, offset_m + downwind_m, crosswind_m, table, area_m2, places)

    @property
    def middle_m(self) -> Floats:
        """The distance downwind to the centre of a circle that holds it all."""
        return (self.near_m + self.far_m) / 2

    @property
    def radius_m(self) -> Floats:
        """That of the same circle."""
        return np.asarray(np.hypot((self.far_m - self.near_m) / 2, self.half_width_m))

    @property
    def reach_m(self) -> Floats:
        """It harms no one farther from the failure."""
        return np.asarray((np.abs(self.middle_m) + self.radius_m) * (self.area_m2 > 0))

    @property
    def extent_m2(self) -> Floats:
        """The area of the box that holds it all."""
        return (self.far_m - self.near_m) * 2 * self.half_width_m

    @cached_property
    def core_m2(self) -> Floats:
        """The area that it would cover if it had its greatest chance throughout."""
        return np.asarray(self.area_m2 / np.maximum(self.table.max(axis=(1, 2)), 1e-30))

    @cached_property
    def _cells_a_metre(self) -> tuple[Floats, Floats]:
        """Along and across. They are NaN for a kind with no extent, which has no place inside."""
        has_extent = (self.far_m > self.near_m) & (self.half_width_m > 0)
        length_m, half_width_m = np.where(has_extent, [self.far_m - self.near_m, self.half_width_m], np.nan)
        return CELLS_ALONG / length_m, CELLS_ACROSS / half_width_m

    @cached_property
    def _cells(self) -> tuple[NDArray[np.float32], Integers]:
        """The tables in one row, which is the quickest to look up; and where each kind's begins."""
        kinds = len(self.table)
        if not self.table.strides[0]:  # all kinds share one
            return self.table[:1].ravel(), np.zeros(kinds, np.int64)
        return self.table.ravel(), np.arange(kinds) * CELLS_ALONG * CELLS_ACROSS

    def at(self, kind: Integers, x: Floats, y: Floats) -> Floats:
        """The chance at each place. The arrays broadcast."""
        (along_a_metre, across_a_metre), (cells, first_cell) = self._cells_a_metre, self._cells
        along = (x - self.near_m[kind]) * along_a_metre[kind]
        across = np.abs(y) * across_a_metre[kind]
        inside = (along >= 0) & (along < CELLS_ALONG) & (across < CELLS_ACROSS)
        with np.errstate(invalid="ignore"):  # a place outside may get any cell
            cell = first_cell[kind] + along.astype(np.intp) * CELLS_ACROSS + across.astype(np.intp)
        return np.asarray(cells.take(cell, mode="clip") * inside, float)


def _tabulate(chance: Chance, extent: Extent) -> Floats:
    near, far, half_width = extent
    if far <= near or half_width <= 0:
        return np.zeros((CELLS_ALONG, CELLS_ACROSS))
    x = near + (np.arange(CELLS_ALONG) + 0.5) / CELLS_ALONG * (far - near)
    y = (np.arange(CELLS_ACROSS) + 0.5) / CELLS_ACROSS * half_width
    return chance(*np.meshgrid(x, y, indexing="ij"))


def _cropped(table: Floats, extent: Extent) -> Extent:
    """The part of the extent in which the table has any chance, and a cell more."""
    near, far, half_width = extent
    along, across = np.nonzero(table)
    cell_m = (far - near) / CELLS_ALONG
    return (
        max(near + (along.min() - 1) * cell_m, near),
        min(near + (along.max() + 2) * cell_m, far),
        min((across.max() + 2) / CELLS_ACROSS, 1) * half_width,
    )


def _places(table: Floats) -> Floats:
    """A Fibonacci lattice, crowded where the chance is high: x from 0 to 1, and y from -1 to 1."""
    share_upwind = (np.arange(PLACES) + 0.5) / PLACES
    share_aside = 2 * ((np.arange(PLACES) + 0.5) * _GOLDEN % 1) - 1
    along = _quantiles(np.tile(table.sum(axis=1), (PLACES, 1)), share_upwind)
    across = _quantiles(table[along.astype(int)], np.abs(share_aside))
    return np.column_stack([along / CELLS_ALONG, np.sign(share_aside) * across / CELLS_ACROSS])


def _quantiles(weights: Floats, share: Floats) -> Floats:
    """By row of the weights: the place, in cells, before which its share of them lies."""
    so_far, row = weights.cumsum(axis=1), np.arange(len(share))
    wanted = share * so_far[:, -1]
    cell = (so_far <= wanted[:, None]).sum(axis=1)
    return np.asarray(cell + np.minimum(1 - (so_far[row, cell] - wanted) / weights[row, cell], 0.999))
