"""Nodes over one side of the wind's axis, at whole multiples of a step: x runs downwind, and y across."""

import math
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Self

import numpy as np

from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.bilinear import bilinear


@dataclass(frozen=True)
class Lattice:
    step_m: float
    first_column: int  # its x, in steps
    columns: int
    rows: int  # the first lies on the axis

    @classmethod
    def around(cls, extent: tuple[float, float, float], step_m: float) -> Self:
        """Over the least and greatest x and the half-width, with a margin: nothing inside them touches its edge."""
        near, far, half_width = extent
        first_column = math.floor(near / step_m) - 2
        return cls(step_m, first_column, math.ceil(far / step_m) + 3 - first_column, math.ceil(half_width / step_m) + 3)

    @classmethod
    def holding(cls, parts: Sequence["Lattice"]) -> Self:
        """The least that has all the nodes of these, which have one step."""
        first_column = min(part.first_column for part in parts)
        columns = max(part.first_column + part.columns for part in parts) - first_column
        return cls(parts[0].step_m, first_column, columns, max(part.rows for part in parts))

    @property
    def x(self) -> Floats:
        return (self.first_column + np.arange(self.columns, dtype=float)) * self.step_m

    @property
    def y(self) -> Floats:
        return np.arange(self.rows, dtype=float) * self.step_m

    def part(self, inner: "Lattice") -> tuple[slice, slice]:
        """The columns and rows that a lattice inside this one takes up."""
        start = inner.first_column - self.first_column
        return slice(start, start + inner.columns), slice(inner.rows)

    def covers(self, x: Floats, y: Floats, margin_m: float = 0) -> Booleans:
        """Whether each place lies on the lattice or its mirror image, or within the margin of them."""
        along = (x > self.x[0] - margin_m) & (x < self.x[-1] + margin_m)
        across = np.abs(y) < self.y[-1] + margin_m
        return np.asarray(along & across)

    def read(self, tables: Floats, x: Floats, y: Floats) -> Floats:
        """The values at these places, of tables that end with the axes x and y and are 0 on the lattice's edge."""
        return bilinear(tables, x / self.step_m - self.first_column, np.abs(y) / self.step_m)
