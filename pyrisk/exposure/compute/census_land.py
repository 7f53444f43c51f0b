"""The people who are spread evenly over census areas: their density at any place, and samples of small areas."""

from dataclasses import dataclass
from functools import cached_property
from typing import Any

import numpy as np
import shapely

from pyrisk.exposure.compute.globe import metres_per_degree
from pyrisk.models.arrays import Booleans, Floats, Integers

MOST_SAMPLES = 377  # of one piece
_PLASTIC = 1.324717957244746  # its powers give a sequence that covers a square evenly, wherever it is cut off
_EVEN = (0.5 + np.arange(64 * MOST_SAMPLES)[:, None] / (_PLASTIC, _PLASTIC**2)) % 1


@dataclass(frozen=True)
class Samples:
    """Places, each with the people that it stands for."""

    owner: Integers  # what it belongs to, such as its piece's place among those asked for
    lon: Floats
    lat: Floats
    people: Floats


@dataclass(frozen=True)
class CensusLand:
    """By piece: a part of a census area, or a large building's footprint."""

    pieces: Any  # Shapely's polygons, in degrees, prepared
    area_m2: Floats
    people_per_m2: Floats

    @cached_property
    def _tree(self) -> Any:
        return shapely.STRtree(self.pieces)

    @cached_property
    def _even_places(self) -> dict[int, Floats]:
        """By piece, as they are needed."""
        return {}

    def near(self, lon: Floats, lat: Floats, reach_m: Floats) -> tuple[Integers, Integers]:
        """The pairs of a place and a piece within its reach, and a few beyond; ordered by place."""
        if not len(self.pieces):
            return np.empty(0, np.int64), np.empty(0, np.int64)
        x, y = reach_m / np.array(metres_per_degree(lat))
        place, piece = self._tree.query(shapely.box(lon - x, lat - y, lon + x, lat + y))
        return place, piece

    def holds(self, piece: Integers, lon: Floats, lat: Floats) -> Booleans:
        """Whether each piece holds each of its row of places, which lie close together."""
        boxes = shapely.box(lon.min(axis=1), lat.min(axis=1), lon.max(axis=1), lat.max(axis=1))
        is_covered = shapely.covers(self.pieces[piece], boxes)
        inside = np.repeat(is_covered[:, None], lon.shape[1], axis=1)
        cut = np.flatnonzero(~is_covered & shapely.intersects(self.pieces[piece], boxes))
        inside[cut] = shapely.contains_xy(self.pieces[piece[cut], None], lon[cut], lat[cut])
        return inside

    def samples(self, piece: Integers, samples_each: Integers) -> Samples:
        """So many places in each of these pieces, up to MOST_SAMPLES."""
        distinct, which = np.unique(piece, return_inverse=True)
        places = np.array([self._places_in(number) for number in distinct.tolist()]).reshape(-1, MOST_SAMPLES, 2)
        owner = np.repeat(np.arange(len(piece)), samples_each)
        sample = np.arange(len(owner)) - (samples_each.cumsum() - samples_each)[owner]
        lon, lat = places[which[owner], sample].T
        people = self.people_per_m2[piece] * self.area_m2[piece] / samples_each
        return Samples(owner, lon, lat, people[owner])

    def _places_in(self, piece: int) -> Floats:
        if piece not in self._even_places:
            shape = self.pieces[piece]
            corner, opposite = np.reshape(shape.bounds, (2, 2))
            filled = shape.area / max(np.prod(opposite - corner), 1e-300)
            tried = corner + _EVEN[: int(1.2 * MOST_SAMPLES / max(filled, 0.01))] * (opposite - corner)
            inside = tried[shapely.contains_xy(shape, *tried.T)]
            if not len(inside):  # a sliver
                inside = shapely.get_coordinates(shapely.point_on_surface(shape))
            self._even_places[piece] = np.resize(inside, (MOST_SAMPLES, 2))
        return self._even_places[piece]
