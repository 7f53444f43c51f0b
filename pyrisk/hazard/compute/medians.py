"""Each iteration's median shaking and the size of its scatter: from ground-motion models, or as given."""

import math
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyrisk.hazard.compute.event_set import EventSet
from pyrisk.hazard.compute.sources import Earthquakes, LocatedEarthquakes, Range, Source
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.shaking.motion import GroundMotionModel, Motion
from pyrisk.runs.streams import Purpose, Streams


@dataclass(frozen=True)
class DistancesUsed:
    """The distances at which the models have been used, by model and site. A model not yet drawn is infinitely far."""

    nearest_km: Floats
    farthest_km: Floats

    def including(self, other: "DistancesUsed") -> "DistancesUsed":
        nearest_km = np.minimum(self.nearest_km, other.nearest_km)
        farthest_km = np.maximum(self.farthest_km, other.farthest_km)
        return DistancesUsed(nearest_km, farthest_km)


@dataclass(frozen=True)
class MedianMotion:
    """Some iterations before their scatter is drawn. A motion has a row for each, or one for all, by site."""

    earthquakes: Earthquakes
    shaking_model: NDArray[np.str_]  # by iteration
    pga: Motion
    pgv: Motion
    distances: DistancesUsed | None  # None where the shaking is given


@dataclass(frozen=True)
class GivenMedians:
    """Those of a ShakeMap, or the same everywhere. What is known of the earthquake does not change them."""

    name: str
    pga: Motion
    pgv: Motion
    magnitude: Range | None
    depth_km: float | None = None
    lon: float | None = None
    lat: float | None = None

    @property
    def is_fixed(self) -> bool:
        return self.magnitude is None or self.magnitude[0] == self.magnitude[1]

    @property
    def has_magnitude(self) -> bool:
        return self.magnitude is not None

    def draw(self, streams: Streams, iterations: int) -> MedianMotion:
        def always(value: float | None) -> Floats:
            return np.full(iterations, np.nan if value is None else value, float)

        magnitude = always(None)
        if self.magnitude:
            magnitude = streams[Purpose.MAGNITUDE].uniform(*self.magnitude, iterations)
        earthquakes = Earthquakes.alike(magnitude, always(self.depth_km), always(self.lon), always(self.lat))
        return MedianMotion(earthquakes, np.full(iterations, self.name), self.pga, self.pgv, distances=None)


@dataclass(frozen=True)
class ModelledMedians:
    """Each iteration draws an earthquake from the source, and one of the models."""

    source: Source | EventSet
    names: list[str]
    models: list[GroundMotionModel]
    model_weights: Floats
    sites_km: Floats  # by site: x and y on the source's map
    vs30_ms: Floats

    has_magnitude = True

    @property
    def is_fixed(self) -> bool:
        return self.source.is_fixed and len(self.models) == 1

    def draw(self, streams: Streams, iterations: int) -> MedianMotion:
        located = self.source.draw(streams, iterations)
        limits = (np.cumsum(self.model_weights) / self.model_weights.sum())[:-1]
        drawn_model = np.searchsorted(limits, streams[Purpose.SHAKING_MODEL].random(iterations), side="right")
        return self.of(located, drawn_model)

    def of(self, located: LocatedEarthquakes, drawn_model: Integers) -> MedianMotion:
        """The medians of these earthquakes. `drawn_model` has each one's place among the models."""
        all_alike = len(self.models) == 1 and self.source.keeps_its_distance(self.models[0].distance)
        model_of_row = drawn_model[:1] if all_alike else drawn_model
        sites = len(self.vs30_ms)
        # By measure (PGA, PGV), row and site.
        ln_median, tau, phi = np.empty((3, 2, len(model_of_row), sites))
        nearest_km = np.full((len(self.models), sites), np.inf)
        farthest_km = np.zeros((len(self.models), sites))
        for model_no in np.unique(model_of_row).tolist():
            model = self.models[model_no]
            rows = np.flatnonzero(model_of_row == model_no)
            distinct_rows = rows[:1] if self.source.keeps_its_distance(model.distance) else rows
            distance_km = self.source.distance_km(model.distance, located, distinct_rows, self.sites_km)
            nearest_km[model_no] = distance_km.min(axis=0)
            farthest_km[model_no] = distance_km.max(axis=0)
            magnitude = located.earthquakes.magnitude[distinct_rows, None]
            rakes_deg, rake_no = np.unique(located.rake_deg[distinct_rows], return_inverse=True)
            for number, rake_deg in enumerate(rakes_deg.tolist()):
                same = slice(None) if len(rakes_deg) == 1 else rake_no == number
                known_rake_deg = None if math.isnan(rake_deg) else rake_deg
                motions = model.motions(magnitude[same], distance_km[same], self.vs30_ms, known_rake_deg)
                for measure, motion in enumerate(motions):
                    ln_median[measure, rows[same]] = motion.ln_median
                    tau[measure, rows[same]] = motion.tau
                    phi[measure, rows[same]] = motion.phi
        if not self.is_fixed:
            shape = (2, len(drawn_model), sites)
            ln_median, tau, phi = (np.broadcast_to(values, shape) for values in (ln_median, tau, phi))

        return MedianMotion(
            earthquakes=located.earthquakes,
            shaking_model=np.array(self.names)[drawn_model],
            pga=Motion(ln_median[0], tau[0], phi[0]),
            pgv=Motion(ln_median[1], tau[1], phi[1]),
            distances=DistancesUsed(nearest_km, farthest_km),
        )
