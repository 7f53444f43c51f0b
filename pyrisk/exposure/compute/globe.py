"""Distances between places in degrees. A national network fits no one flat map, so neighbours are found in space."""

from collections.abc import Iterator

import numpy as np
from scipy.spatial import KDTree

from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import batches

_EQUATOR_M, _ECCENTRICITY_SQUARED = 6378137, 0.00669437999014  # WGS 84
_SMALLER_GLOBE_M = 6.3e6  # on it every distance comes out short, so that a search misses nothing
_SHORTEST_DEGREE_OF_LAT_M = 110_574
_PAIRS_AT_ONCE = 2_000_000


def metres_per_degree(lat: Floats) -> tuple[Floats, Floats]:
    """Of longitude and of latitude, as the SQL function result.ellipse has them."""
    flattened = 1 - _ECCENTRICITY_SQUARED * np.sin(np.radians(lat)) ** 2
    of_lon = np.radians(_EQUATOR_M * np.cos(np.radians(lat)) / np.sqrt(flattened))
    return of_lon, np.radians(_EQUATOR_M * (1 - _ECCENTRICITY_SQUARED) / flattened**1.5)


def boxes_around(lon: Floats, lat: Floats, reach_m: float) -> dict[str, Floats]:
    """The west, south, east and north of a few boxes that hold all within reach of these places."""
    lat_deg = 1.01 * reach_m / _SHORTEST_DEGREE_OF_LAT_M
    lon_deg = 1.01 * reach_m / metres_per_degree(np.minimum(np.abs(lat) + lat_deg, 89))[0]
    cell_deg = max(4 * lat_deg, 0.005)  # one box serves the places of a cell, so that few boxes overlap
    cells = np.floor(np.array([lon, lat]) / cell_deg)
    by_cell = np.lexsort(cells)
    starts = np.flatnonzero(np.diff(cells[:, by_cell], prepend=np.inf).any(axis=0))
    return {
        "west": np.minimum.reduceat((lon - lon_deg)[by_cell], starts),
        "south": np.minimum.reduceat((lat - lat_deg)[by_cell], starts),
        "east": np.maximum.reduceat((lon + lon_deg)[by_cell], starts),
        "north": np.maximum.reduceat((lat + lat_deg)[by_cell], starts),
    }


def in_space(points: Floats) -> Floats:
    """By point: x, y and z in metres on WGS 84. Up to 100 km, distances between these are those on the ground."""
    lon, lat = np.reshape(points, (-1, 2)).T
    from_axis_m = np.degrees(metres_per_degree(lat)[0])
    north_m = from_axis_m * np.tan(np.radians(lat)) * (1 - _ECCENTRICITY_SQUARED)
    return np.column_stack([from_axis_m * np.cos(np.radians(lon)), from_axis_m * np.sin(np.radians(lon)), north_m])


def on_the_globe(lon: Floats, lat: Floats) -> Floats:
    """By place: x, y and z in metres."""
    lon, lat = np.radians(lon), np.radians(lat)
    directions = np.column_stack([np.cos(lat) * np.cos(lon), np.cos(lat) * np.sin(lon), np.sin(lat)])
    return np.asarray(_SMALLER_GLOBE_M * directions)


def pairs_within(centres: Floats, radius_m: Floats, others: KDTree) -> Iterator[tuple[Integers, Integers]]:
    """Each centre with each of the others within its radius, and a few beyond; a bounded number at a time."""
    # One search has one radius, so radii are rounded up to steps a fifth apart.
    step = np.ceil(4 * np.log2(np.maximum(radius_m, 1)))
    for one_step in np.unique(step):
        alike, reach_m = np.flatnonzero(step == one_step), 2 ** (one_step / 4)
        neighbours = others.query_ball_point(centres[alike], reach_m, return_length=True)
        for batch in batches.by_cost(neighbours + 1, _PAIRS_AT_ONCE):
            near = KDTree(centres[alike[batch]]).sparse_distance_matrix(others, reach_m, output_type="ndarray")
            yield alike[batch][near["i"]], near["j"]
