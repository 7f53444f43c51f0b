"""Which ellipses of one zone lie near each other. It measures nothing: it only spares PostGIS needless unions."""

from dataclasses import dataclass
from typing import Self

import numpy as np
import shapely
from scipy import sparse

from pyrisk.exposure.compute.globe import metres_per_degree
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.runs import records

_MARGIN = 1.002  # the edge of PostGIS's polygon of 64 sides lies between 0.9996 and 1.0008 of the true ellipse


@dataclass(frozen=True)
class Shapes:
    """By ellipse: two columns, of longitude and latitude."""

    centre: Floats
    downwind: Floats  # from the centre to the end of each axis
    crosswind: Floats

    @classmethod
    def of(
        cls, lon: Floats, lat: Floats, from_deg: Floats, downwind_m: Floats, crosswind_m: Floats, offset_m: Floats
    ) -> Self:
        """From the arguments of the SQL function result.ellipse."""
        lon_m, lat_m = metres_per_degree(lat)
        east, north = -np.sin(np.radians(from_deg)), -np.cos(np.radians(from_deg))
        along = np.column_stack([east / lon_m, north / lat_m])
        across = np.column_stack([-north / lon_m, east / lat_m])
        centre = np.column_stack([lon, lat]) + offset_m[:, None] * along
        return cls(centre, downwind_m[:, None] * along, crosswind_m[:, None] * across)

    def seen_from(self, other: "Shapes") -> "Shapes":
        """Each on the map on which the other that goes with it is the unit circle."""
        size = _cross(other.downwind, other.crosswind)

        def mapped(step: Floats) -> Floats:
            return np.column_stack([_cross(step, other.crosswind) / size, _cross(other.downwind, step) / size])

        return Shapes(mapped(self.centre - other.centre), mapped(self.downwind), mapped(self.crosswind))

    def clear_the_unit_circle(self) -> Booleans:
        """True only where a line at right angles to the way between their centres parts the two."""
        distance = np.sqrt(_dot(self.centre, self.centre))
        # Its reach towards the circle, and the test, are both times the distance, which may be 0.
        reach = np.hypot(_dot(self.downwind, self.centre), _dot(self.crosswind, self.centre))
        return np.asarray(distance**2 > _MARGIN * (distance + reach))

    @property
    def radius(self) -> Floats:
        """That of a circle which holds it."""
        squares = np.maximum(_dot(self.downwind, self.downwind), _dot(self.crosswind, self.crosswind))
        askew = np.abs(_dot(self.downwind, self.crosswind))
        return np.asarray(_MARGIN * np.sqrt(squares + askew))

    def lie_in_the_unit_circle(self) -> Booleans:
        """True only where a circle around it does too."""
        return _is_in_the_unit_circle(self.centre, self.radius)

    def overlap_in_the_unit_circle(self, other: "Shapes") -> Booleans:
        """True only where all that it shares with the other lies in it."""
        # Circles through the two points where two circles cross hold their overlap, if their centres lie between.
        # Take the one whose centre is nearest to the origin.
        step = other.centre - self.centre
        step_squared = _dot(step, step)
        part = np.clip(-_dot(self.centre, step) / np.maximum(step_squared, 1e-12), 0, 1)
        squared = (1 - part) * self.radius**2 + part * other.radius**2 - part * (1 - part) * step_squared
        return _is_in_the_unit_circle(self.centre + part[:, None] * step, np.sqrt(np.maximum(squared, 0)))


@dataclass(frozen=True)
class Neighbours:
    """Each matrix is ellipse x ellipse, and holds pairs of one wind."""

    shapes: Shapes
    with_area: Integers  # the ellipses that are not empty
    boxes_meet: sparse.csr_array  # with the later one as the row
    may_cross: sparse.csr_array  # with the smaller as the row; less those surely apart, or one inside the other
    lies_inside: sparse.csr_array  # the row is surely inside the column

    @classmethod
    def of(cls, shapes: Shapes, area_m2: Floats, boxes: Floats, wind: Integers) -> Self:
        """`boxes` has each ellipse's west, south, east and north; NaN if it is empty."""
        later, earlier = _boxes_that_meet(boxes, wind)
        is_smaller = area_m2[later] <= area_m2[earlier]
        smaller, larger = np.where(is_smaller, later, earlier), np.where(is_smaller, earlier, later)
        seen = records.select(shapes, smaller).seen_from(records.select(shapes, larger))
        inside = seen.lie_in_the_unit_circle()
        crossing = ~(inside | seen.clear_the_unit_circle())

        def pairs(rows: Integers, columns: Integers) -> sparse.csr_array:
            return sparse.csr_array((np.ones(len(rows), bool), (rows, columns)), shape=(len(boxes), len(boxes)))

        return cls(
            shapes=shapes,
            with_area=np.flatnonzero(~np.isnan(boxes[:, 0])),
            boxes_meet=pairs(later, earlier),
            may_cross=pairs(smaller[crossing], larger[crossing]),
            lies_inside=pairs(smaller[inside], larger[inside]),
        )

    def matter(self, sets: Integers) -> Booleans:
        """For rows of an ellipse and its neighbours: false for each whose overlap with it another surely covers."""
        first, *others = (records.select(self.shapes, column) for column in sets.T)
        # Only one that reaches deeper may stand in for another, so that no two stand in for each other.
        seen = [other.seen_from(first) for other in others]
        depth = [shapes.radius - np.sqrt(_dot(shapes.centre, shapes.centre)) for shapes in seen]
        matters = np.ones(sets.shape, bool)
        for cover, cover_depth in zip(others, depth, strict=True):
            row, place = np.nonzero((np.array(depth) < cover_depth).T & matters[:, 1:])
            its_cover, other = records.select(cover, row), records.select(self.shapes, sets[row, 1 + place])
            own = records.select(first, row).seen_from(its_cover)
            is_covered = own.overlap_in_the_unit_circle(other.seen_from(its_cover))
            matters[row[is_covered], 1 + place[is_covered]] = False
        return matters


def _is_in_the_unit_circle(centre: Floats, radius: Floats) -> Booleans:
    return np.asarray(_MARGIN * (np.sqrt(_dot(centre, centre)) + radius) < 1)


def _boxes_that_meet(boxes: Floats, wind: Integers) -> tuple[Integers, Integers]:
    """The later and the earlier of each such pair of one wind."""
    later, earlier = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
    has_area = ~np.isnan(boxes[:, 0])
    for wind_no in np.unique(wind):
        ellipses = np.flatnonzero((wind == wind_no) & has_area)
        diagonals = shapely.linestrings(boxes[ellipses].reshape(-1, 2, 2))  # quicker to make than the boxes
        first, second = shapely.STRtree(diagonals).query(diagonals)
        later.append(ellipses[first[first > second]])
        earlier.append(ellipses[second[first > second]])
    return np.concatenate(later), np.concatenate(earlier)


def _dot(one: Floats, other: Floats) -> Floats:
    return np.asarray(one[:, 0] * other[:, 0] + one[:, 1] * other[:, 1])


def _cross(one: Floats, other: Floats) -> Floats:
    return np.asarray(one[:, 0] * other[:, 1] - one[:, 1] * other[:, 0])
