"""Ruptures on a fault, sized by Wells and Coppersmith (1994). Places are in km on a local map."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyrisk.models.arrays import Floats


def mechanism(rake_deg: float | None) -> str:
    """The row of Wells and Coppersmith's tables."""
    if rake_deg is None:
        return "all"
    if 45 < abs(rake_deg) < 135:
        return "reverse" if rake_deg > 0 else "normal"
    return "strike_slip"


@dataclass(frozen=True)
class Scaling:
    """log10 size = a + b M."""

    a: float
    b: float

    def median(self, magnitude: Floats) -> Floats:
        return np.asarray(10 ** (self.a + self.b * magnitude))


@dataclass(frozen=True)
class Ruptures:
    """Each covers the trace from `start` to `end`, moved from `near` to `far` towards the dip."""

    start: Floats
    end: Floats
    near: Floats
    far: Floats
    epicentre: Floats  # x, y


@dataclass(frozen=True)
class FaultPlane:
    """It dips to the right of the line from the trace's first point to its last."""

    edges: Floats  # edge, its start and end, x and y
    dip_deg: float

    @cached_property
    def _axes(self) -> Floats:
        """Columns: along the strike, and towards the dip."""
        chord = self.edges[-1, 1] - self.edges[0, 0]
        x, y = chord / np.hypot(*chord)
        return np.array([[x, y], [y, -x]])

    @cached_property
    def _marks(self) -> Floats:
        """The distance along the trace to each edge's start, and to the end."""
        return np.concatenate([[0], np.cumsum(np.hypot(*(self.edges[:, 1] - self.edges[:, 0]).T))])

    @property
    def length_km(self) -> float:
        return float(self._marks[-1])

    @property
    def is_usable(self) -> bool:
        """Whether it has a dip of 1° or more, and a trace with two different ends."""
        return self.dip_deg >= 1 and len(self.edges) > 0 and not np.array_equal(self.edges[0, 0], self.edges[-1, 1])

    @property
    def dip_direction_deg(self) -> float:
        east, north = self.edges[-1, 1] - self.edges[0, 0]
        return float((np.degrees(np.arctan2(east, north)) + 90) % 360)

    @property
    def side_by_side_km(self) -> float:
        """The length along the strike that parts of its trace share. Ruptures meet such parts one after another."""
        starts, ends = self.edges[:, 0] @ self._axes[:, 0], self.edges[:, 1] @ self._axes[:, 0]
        first_edges = np.flatnonzero(np.append(True, (self.edges[1:, 0] != self.edges[:-1, 1]).any(axis=1)))
        low, high = starts[first_edges], np.maximum.reduceat(ends, first_edges)
        reached = np.maximum.accumulate(high)[:-1]
        return float(np.maximum(np.minimum(high[1:], reached) - low[1:], 0).sum())

    def above(self, along: Floats, down_dip: Floats) -> Floats:
        """The x and y of the surface above points of the plane, so far along the trace and down from it."""
        edge = np.minimum(np.searchsorted(self._marks, along, side="right"), len(self.edges)) - 1
        part = ((along - self._marks[edge]) / np.diff(self._marks)[edge])[:, None]
        on_trace = self.edges[edge, 0] * (1 - part) + self.edges[edge, 1] * part
        return np.asarray(on_trace + (down_dip * np.cos(np.radians(self.dip_deg)))[:, None] * self._axes[:, 1])

    def joyner_boore_km(self, ruptures: Ruptures, sites: Floats) -> Floats:
        """By rupture and site: the distance to the rupture's outline on the surface, and 0 above it."""
        u, v = (sites @ self._axes).T
        nearest = np.full((len(ruptures.start), len(sites)), np.inf)
        for (first, last), low, high in zip(self.edges @ self._axes, self._marks[:-1], self._marks[1:], strict=True):
            rows = np.flatnonzero((ruptures.start < high) & (ruptures.end > low))
            if not len(rows):
                continue
            du, dv = (last - first) / (high - low)
            begin, end = (np.clip(mark[rows], low, high) - low for mark in (ruptures.start, ruptures.end))
            # Ruptures of one width that span the whole edge have the same piece of it, which is measured once.
            pieces = np.column_stack([begin, end, ruptures.near[rows], ruptures.far[rows]])
            pieces, piece_no = np.unique(pieces, axis=0, return_inverse=True)
            begin, end, near, far = pieces.T[..., None]
            su, sv = u - first[0], v - first[1]
            # The piece sweeps a parallelogram. Its nearest copy is the one level with the site, within the sweep.
            level = np.clip(su / (du or 1e-12), begin, end) * dv
            sv = sv - np.clip(sv - level, near, far)
            foot = np.clip(su * du + sv * dv, begin, end)
            squared = (su - foot * du) ** 2 + (sv - foot * dv) ** 2
            nearest[rows] = np.minimum(nearest[rows], squared[piece_no.ravel()])
        return np.asarray(np.sqrt(nearest))


@dataclass(frozen=True)
class Fault(FaultPlane):
    """That of a scenario, whose ruptures have a length and a width for each magnitude."""

    length: Scaling
    width: Scaling

    def ruptures(self, magnitude: Floats, depth_km: Floats, share: Floats) -> Ruptures:
        """The hypocentre is `share` of the way along. Its rupture is centred on it, then moved to fit the fault."""
        along = share * self.length_km
        length = np.minimum(self.length.median(magnitude), self.length_km)
        start = np.clip(along - length / 2, 0, self.length_km - length)
        dip = np.radians(self.dip_deg)
        down_dip, width = depth_km / np.sin(dip), self.width.median(magnitude)
        top = np.maximum(down_dip - width / 2, 0)
        epicentre = self.above(along, down_dip)
        return Ruptures(start, start + length, top * np.cos(dip), (top + width) * np.cos(dip), epicentre)
