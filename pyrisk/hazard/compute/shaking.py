"""Draws each iteration's field of shaking, which all pipes, power lines and facilities share."""

from dataclasses import dataclass, replace

import numpy as np

from pyrisk.hazard.compute.medians import DistancesUsed, GivenMedians, MedianMotion, ModelledMedians
from pyrisk.hazard.compute.model_notes import model_notes
from pyrisk.hazard.compute.sources import Earthquakes
from pyrisk.models.arrays import Floats, Singles
from pyrisk.models.shaking.correlation import CorrelatedField, pair_up
from pyrisk.models.shaking.motion import Motion
from pyrisk.models.shaking.waves import SHARES, WaveField, Waves
from pyrisk.runs.notes import Note
from pyrisk.runs.streams import Purpose, Streams


@dataclass(frozen=True)
class GroundMotion:
    """The shaking of some iterations. The first three arrays have a row for each, or one row for all."""

    pga_g: Floats  # a column for each site
    pgv_cms: Floats
    magnitude: Floats  # a single column; NaN where there is none
    weight: Floats  # by iteration
    is_fixed: bool = False
    """Whether every iteration of the study has this one field."""
    earthquakes: Earthquakes | None = None  # by iteration

    @property
    def iterations(self) -> int:
        return len(self.weight)

    def at(self, sites: slice) -> "GroundMotion":
        return replace(self, pga_g=self.pga_g[:, sites], pgv_cms=self.pgv_cms[:, sites])


@dataclass(frozen=True)
class Scatter:
    """How the shaking departs from its medians."""

    pga_pgv_correlation: float
    field: CorrelatedField | WaveField | None  # None: the sites are independent
    sites: int

    def between_events(self, streams: Streams, iterations: int) -> Floats:
        """Standard normals by iteration, a single column, and measure (PGA, PGV)."""
        event_noise = streams[Purpose.BETWEEN_EVENT].standard_normal((iterations, 1, 2))
        return pair_up(event_noise, self.pga_pgv_correlation)

    def draw(self, streams: Streams, iterations: int) -> tuple[Floats, Floats | Singles]:
        """Standard normals between events and within them, by iteration, site and measure (PGA, PGV)."""
        between = self.between_events(streams, iterations)
        if isinstance(self.field, WaveField):
            every_site = self.field.places(np.arange(self.sites))
            fields = [[waves.at(every_site) for waves in pair] for pair in self.waves(streams, iterations)]
            return between, np.array(fields).transpose(0, 2, 1)
        places = self.field.places if self.field else self.sites
        site_noise = streams.normal_pairs(Purpose.WITHIN_EVENT, iterations, places)
        within = self.field.of(site_noise) if self.field else pair_up(site_noise, self.pga_pgv_correlation)
        return between, within

    def waves(self, streams: Streams, iterations: int) -> list[tuple[Waves, Waves]]:
        """The scatter within the next iterations of a wide network, by iteration and measure."""
        assert isinstance(self.field, WaveField)
        return [self.field.waves(shares) for shares in streams[Purpose.WITHIN_EVENT].random((iterations, *SHARES))]


def _scattered(motion: Motion, between: Floats, within: Floats | Singles) -> Floats:
    """The shaking by iteration and site, in g or cm/s."""
    ln_shaking = np.array(within, float, order="C")
    ln_shaking *= motion.phi
    ln_shaking += motion.tau * between
    ln_shaking += motion.ln_median
    return np.asarray(np.exp(ln_shaking, out=ln_shaking))


@dataclass(frozen=True)
class Shaking:
    medians: GivenMedians | ModelledMedians
    scatter: Scatter | None
    vs30_ms: Floats  # by site; NaN where no model reads it

    @property
    def is_fixed(self) -> bool:
        """Whether every iteration has the same field."""
        return self.scatter is None and self.medians.is_fixed

    @property
    def is_wide(self) -> bool:
        """Whether it can be worked out at some sites alone, as `WideShaking`."""
        return self.scatter is not None and isinstance(self.scatter.field, WaveField)

    def draw(self, streams: Streams, iterations: int) -> tuple[MedianMotion, GroundMotion]:
        """The next iterations of a block: their earthquakes and medians, and their shaking at every site."""
        median = self.medians.draw(streams, iterations)
        if self.scatter:
            between, within = self.scatter.draw(streams, iterations)
            pga_g = _scattered(median.pga, between[..., 0], within[..., 0])
            pgv_cms = _scattered(median.pgv, between[..., 1], within[..., 1])
        else:
            pga_g, pgv_cms = np.exp(median.pga.ln_median), np.exp(median.pgv.ln_median)
        magnitude = median.earthquakes.magnitude[:, None]
        one_magnitude = not self.medians.has_magnitude or (magnitude == magnitude[0]).all()
        if len(pga_g) == 1 and one_magnitude:
            magnitude = magnitude[:1]
        # Where only the magnitude varies, ground failure still needs a row for each iteration.
        pga_g, pgv_cms, _ = np.broadcast_arrays(pga_g, pgv_cms, magnitude)
        earthquakes = median.earthquakes
        return median, GroundMotion(pga_g, pgv_cms, magnitude, earthquakes.weight, self.is_fixed, earthquakes)

    def pga_of_events(self, streams: Streams, iterations: int) -> tuple[Floats, Floats | float]:
        """The next iterations' ln PGA by row and site, before the scatter within each event; and the size of that."""
        pga = self.medians.draw(streams, iterations).pga
        if self.scatter is None:
            return pga.ln_median, 0
        return pga.ln_median + pga.tau * self.scatter.between_events(streams, iterations)[..., 0], pga.phi

    def notes(self, distances: DistancesUsed | None) -> list[Note]:
        """What is to be said of the models, once all is drawn."""
        if not isinstance(self.medians, ModelledMedians) or distances is None:
            return []
        return model_notes(self.medians, distances, with_scatter=self.scatter is not None)
