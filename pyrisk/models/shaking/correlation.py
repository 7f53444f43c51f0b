"""Within-event scatter of PGA and PGV that is correlated over distance, without a matrix over all sites.

Each measure has the correlation exp(-3 s / L) of Jayaram and Baker (2009). Between the measures it is
rho exp(-3 s / L'), with 1 / L'^2 the mean of their 1 / L^2, which makes a valid bivariate field.

Sites are taken from coarse to fine, and each is drawn given its nearest earlier ones (Vecchia's
method). Time and memory grow in proportion to the sites.
"""

from dataclasses import dataclass
from itertools import pairwise

import numpy as np
from scipy import sparse

from pyrisk.models.arrays import Floats, Integers, Singles
from pyrisk.models.sphere import EARTH_RADIUS_KM, unit_vectors

NEIGHBOURS = 20
PRECISION = np.float32
_SITES_AT_ONCE = 2000


@dataclass(frozen=True)
class Correlation:
    pga_range_km: float
    pgv_range_km: float
    between_measures: float

    @property
    def cross_range_km(self) -> float:
        return float(((self.pga_range_km**-2 + self.pgv_range_km**-2) / 2) ** -0.5)

    @property
    def greatest_between_measures(self) -> float:
        """Fields of unlike range cannot be alike at every site."""
        return float(self.cross_range_km / (self.pga_range_km * self.pgv_range_km) ** 0.5)

    def blocks(self, apart_km: Floats) -> Floats:
        """For each separation, the 2 x 2 correlations of PGA and PGV."""
        pga, pgv, cross = (
            np.exp(-3 * apart_km / range_km) for range_km in (self.pga_range_km, self.pgv_range_km, self.cross_range_km)
        )
        cross *= self.between_measures
        return np.stack([pga, cross, cross, pgv], axis=-1).reshape(*apart_km.shape, 2, 2)


def pair_up(noise: Floats | Singles, correlation: float) -> Floats:
    """Independent standard normals, in pairs along the last axis, made into correlated pairs."""
    return np.stack([noise[..., 0], correlation * noise[..., 0] + (1 - correlation**2) ** 0.5 * noise[..., 1]], axis=-1)


def _coarse_to_fine(points: Floats) -> Integers:
    """An order in which each cell of ever finer grids gets its most central point in turn."""
    shuffled = np.random.default_rng(0).permutation(len(points))  # the same for every seed
    points = points[shuffled] - points.min(axis=0)
    turn, cell_km = np.full(len(points), np.inf), float(points.max()) + 1
    while np.isinf(turn).any():
        corners = np.floor(points / cell_km)
        off_centre = np.abs(points / cell_km - corners - 0.5).sum(axis=1)
        ranked = np.lexsort((off_centre, turn, *corners.T))
        firsts = ranked[np.diff(corners[ranked], axis=0, prepend=-1).any(axis=1)]
        turn[firsts] = np.minimum(turn[firsts], 1 / cell_km)
        cell_km /= 1.5
    return shuffled[np.argsort(turn, kind="stable")]


def _earlier_neighbours(points: Floats) -> Integers:
    """For each point, the nearest of those before it; -1 where there are too few."""
    from scipy.spatial import KDTree

    neighbours = np.full((len(points), NEIGHBOURS), -1)
    start = 1
    while start < len(points):
        stop = min(2 * start, start + 50_000, len(points))
        _, found = KDTree(points[:stop]).query(points[start:stop], k=list(range(1, 3 * NEIGHBOURS + 1)))
        earlier = found < np.arange(start, stop)[:, None]
        first = np.argsort(~earlier, axis=1, kind="stable")[:, :NEIGHBOURS]
        neighbours[start:stop] = np.take_along_axis(np.where(earlier, found, -1), first, axis=1)
        start = stop
    return neighbours


def _conditionals(points: Floats, members: Integers, correlation: Correlation) -> tuple[Floats, Floats]:
    """Weights on the neighbours' values, and on fresh noise. Each row of `members` ends with the site itself."""
    places = points[members]
    # A missing neighbour is put so far from all else that it gets no weight.
    places[..., 0] += (members < 0) * 1e6 * np.arange(1, members.shape[1] + 1)
    apart_km = np.sqrt(sum((places[:, :, None, axis] - places[:, None, :, axis]) ** 2 for axis in range(3)))
    size = 2 * members.shape[1]
    joint = correlation.blocks(np.asarray(apart_km)).transpose(0, 1, 3, 2, 4).reshape(-1, size, size)
    weights = np.linalg.solve(joint[:, :-2, :-2], joint[:, :-2, -2:]).transpose(0, 2, 1)
    noise = np.linalg.cholesky(joint[:, -2:, -2:] - weights @ joint[:, :-2, -2:])
    return np.asarray(weights, float), np.asarray(noise, float)


class CorrelatedField:
    def __init__(self, lon: Floats, lat: Floats, correlation: Correlation) -> None:
        unit = unit_vectors(lon, lat)
        # Sites within a metre share one value; apart, they would make the correlations singular.
        distinct, place = np.unique((unit * EARTH_RADIUS_KM).round(3), axis=0, return_inverse=True)
        order = _coarse_to_fine(distinct)
        points, self.places = distinct[order], len(distinct)

        neighbours = _earlier_neighbours(points)
        members = np.column_stack([neighbours, np.arange(self.places)])
        parts = [
            _conditionals(points, members[start : start + _SITES_AT_ONCE], correlation)
            for start in range(0, self.places, _SITES_AT_ONCE)
        ]
        weights, noise = (np.concatenate(part) for part in zip(*parts, strict=True))

        # Places whose neighbours are all drawn are drawn together, so they are numbered level by level.
        depth = np.zeros(self.places + 1, np.int64)
        for site in range(1, self.places):
            depth[site] = depth[neighbours[site]].max() + 1
        self._by_depth = by_depth = np.argsort(depth[:-1], kind="stable")
        number = np.argsort(by_depth)
        self._place_of_site = number[np.argsort(order)[place.ravel()]]
        self._noise = noise[by_depth, :, :, None].astype(PRECISION)

        weights, neighbours = weights[by_depth].astype(PRECISION), number[np.maximum(neighbours[by_depth], 0)]
        columns = (2 * neighbours[..., None] + (0, 1)).reshape(self.places, 1, -1)
        rows = np.arange(0, weights.size + 1, 2 * NEIGHBOURS)
        entries = (weights.ravel(), np.broadcast_to(columns, weights.shape).ravel(), rows)
        given = sparse.csr_array(entries, shape=(2 * self.places,) * 2)
        ends = (2 * np.cumsum(np.bincount(depth[:-1]))).tolist()
        self._levels = [(slice(start, stop), given[start:stop]) for start, stop in pairwise(ends)]

    def of(self, noise: Floats | Singles) -> Singles:
        """Standard normals by iteration, place and measure become fields by iteration, site and measure."""
        by_place = np.ascontiguousarray(noise.transpose(1, 2, 0), PRECISION)[self._by_depth]
        by_place[:, 1] *= self._noise[:, 1, 1]
        by_place[:, 1] += self._noise[:, 1, 0] * by_place[:, 0]
        by_place[:, 0] *= self._noise[:, 0, 0]
        values = by_place.reshape(2 * self.places, -1)
        for level, weights in self._levels:
            values[level] += weights @ values
        return np.asarray(by_place[self._place_of_site].transpose(2, 0, 1))
