"""The shaking of a wide network whose medians never change, worked out only where it is asked for."""

from dataclasses import dataclass
from functools import cache

import numpy as np
from scipy.special import ndtri

from pyrisk.hazard.compute.medians import MedianMotion
from pyrisk.hazard.compute.shaking import GroundMotion, Shaking
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.shaking.motion import Motion
from pyrisk.models.shaking.waves import GREATEST, WaveField, Waves
from pyrisk.runs.streams import Streams

PGA, PGV = 0, 1

# A Fibonacci lattice, laid over a normal that is wider than the scatter and leans to its upper tail, where damage lies.
_NODES, _GENERATOR = 377, 233
_CENTRE, _WIDTH = (0.5, 0.4), 1.7


@dataclass(frozen=True)
class WideShaking:
    """Some iterations. Each value is the one that `Shaking.draw` would give from the same streams."""

    median: MedianMotion  # with one row
    between: Floats  # standard normals, by iteration and measure
    field: WaveField
    waves: list[tuple[Waves, Waves]]  # by iteration and measure

    @classmethod
    def draw(cls, shaking: Shaking, streams: Streams, iterations: int) -> "WideShaking":
        scatter = shaking.scatter
        assert scatter and isinstance(scatter.field, WaveField)
        median, between = shaking.medians.draw(streams, iterations), scatter.between_events(streams, iterations)
        return cls(median, between[:, 0], scatter.field, scatter.waves(streams, iterations))

    def __len__(self) -> int:
        return len(self.between)

    def at(self, measure: int, row: Integers, site: Integers) -> Floats:
        """PGA in g or PGV in cm/s, for each pair of an iteration and a site. The rows never fall."""
        within, places = np.empty(len(row)), self.field.places(site)
        starts = np.flatnonzero(np.diff(row, prepend=-1))
        for start, stop in zip(starts, np.append(starts, len(row))[1:], strict=True):
            within[start:stop] = self.waves[row[start]][measure].at(places[start:stop])
        motion = _at((self.median.pga, self.median.pgv)[measure], site)
        return np.asarray(np.exp(motion.ln_median + motion.tau * self.between[row, measure] + motion.phi * within))

    def everywhere(self, rows: slice, sites: Integers) -> GroundMotion:
        """That of a span of iterations, at all of these sites."""
        numbers = np.arange(len(self))[rows]
        row, site = np.repeat(numbers, len(sites)), np.tile(sites, len(numbers))
        pga_g, pgv_cms = (self.at(measure, row, site).reshape(len(numbers), len(sites)) for measure in (PGA, PGV))
        return self.motion(pga_g, pgv_cms)

    def strongest(self, between: float, sites: slice) -> GroundMotion:
        """One row, which no iteration passes unless its scatter between events is above `between`."""
        motions = _at(self.median.pga, sites), _at(self.median.pgv, sites)
        pga_g, pgv_cms = (np.exp(one.ln_median + one.tau * between + one.phi * GREATEST)[None] for one in motions)
        return self.motion(pga_g, pgv_cms)

    def motion(self, pga_g: Floats, pgv_cms: Floats) -> GroundMotion:
        """These values, by row and site, with the earthquake's magnitude."""
        return GroundMotion(pga_g, pgv_cms, self.median.earthquakes.magnitude[:1, None], np.ones(len(pga_g)))


def _at(motion: Motion, sites: Integers | slice) -> Motion:
    """By site, from a motion of one row."""
    shape = motion.ln_median.shape
    return Motion(*(np.broadcast_to(values, shape)[0][sites] for values in (motion.ln_median, motion.tau, motion.phi)))


@cache
def lattice() -> tuple[Floats, Floats]:
    """Pairs of independent standard normals, and their weights, for integrating over both."""
    number = np.arange(_NODES)
    standard = ndtri((np.column_stack([number, number * _GENERATOR % _NODES]) + 0.5) / _NODES)
    nodes = _CENTRE + _WIDTH * standard
    weight = np.exp((standard**2 - nodes**2).sum(axis=1) / 2)
    return nodes, weight / weight.sum()


def over_all_scatter(median: MedianMotion, correlation: float, sites: slice) -> GroundMotion:
    """A weighted row for each node of the lattice. A site's means over them are those over endless iterations."""
    nodes, weight = lattice()
    of_pga, own = nodes.T[..., None]  # the lattice is finest along its axes, and only PGA has thresholds
    of_pgv = correlation * of_pga + (1 - correlation**2) ** 0.5 * own
    pga, pgv = _at(median.pga, sites), _at(median.pgv, sites)
    pga_g, pgv_cms = np.exp(pga.ln_median + pga.sigma * of_pga), np.exp(pgv.ln_median + pgv.sigma * of_pgv)
    return GroundMotion(pga_g, pgv_cms, median.earthquakes.magnitude[:1, None], weight)
