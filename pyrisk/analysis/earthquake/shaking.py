"""Draws each iteration's field of shaking, which all pipes, power lines and facilities share."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.earthquake import given_motion
from pyrisk.analysis.earthquake.ground_motion import Expected, Medians, ModelledMedians
from pyrisk.analysis.earthquake.sites import Sites, vs30
from pyrisk.analysis.earthquake.source import Source
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.correlation import CorrelatedField, Correlation, pair_up
from pyrisk.runs.context import RunContext
from pyrisk.runs.streams import Purpose, Streams


@dataclass(frozen=True)
class Shaken:
    """Some iterations. Each array has a row for each, or one row for all, and a column for each site."""

    pga_g: Floats
    pgv_cms: Floats
    magnitude: Floats  # a single column; NaN where there is none

    def at(self, sites: slice) -> "Shaken":
        return Shaken(self.pga_g[:, sites], self.pgv_cms[:, sites], self.magnitude)

    def ln_means(self) -> dict[str, Floats]:
        with np.errstate(divide="ignore"):
            return {name: np.log(getattr(self, name)).mean(axis=0) for name in ("pga_g", "pgv_cms")}


@dataclass(frozen=True)
class Scatter:
    between_measures: float
    field: CorrelatedField | None  # None: sites are independent
    sites: int

    def draw(self, streams: Streams, iterations: int) -> tuple[Floats, Floats]:
        """Standard normals between and within events, by iteration, site and measure."""
        between = pair_up(streams[Purpose.BETWEEN_EVENT].standard_normal((iterations, 1, 2)), self.between_measures)
        places = self.field.places if self.field else self.sites
        noise = streams[Purpose.WITHIN_EVENT].standard_normal((iterations, places, 2))
        return between, self.field.of(noise) if self.field else pair_up(noise, self.between_measures)


@dataclass(frozen=True)
class Shaking:
    medians: Medians
    scatter: Scatter | None
    vs30_ms: Floats  # NaN where no model reads it
    has_magnitude: bool

    @property
    def is_fixed(self) -> bool:
        """Whether every iteration has the same field."""
        return self.scatter is None and self.medians.is_fixed

    def draw(self, streams: Streams, iterations: int) -> tuple[Expected, Shaken]:
        expected = self.medians.draw(streams, iterations)
        logs = [expected.pga.ln_median, expected.pgv.ln_median]
        if self.scatter:
            between, within = self.scatter.draw(streams, iterations)
            for measure, motion in enumerate((expected.pga, expected.pgv)):
                logs[measure] = logs[measure] + motion.tau * between[..., measure] + motion.phi * within[..., measure]
        magnitude = expected.events.get("magnitude", np.array([np.nan]))[:, None]
        if len(logs[0]) == 1 and (magnitude == magnitude[0]).all():
            magnitude = magnitude[:1]
        pga_g, pgv_cms, _ = np.broadcast_arrays(np.exp(logs[0]), np.exp(logs[1]), magnitude)
        return expected, Shaken(pga_g, pgv_cms, magnitude)


def _scatter(context: RunContext, sites: Sites) -> Scatter | None:
    settings = context.study.shaking
    if not settings.variability:
        if settings.gives("correlation"):
            context.notes.append("shaking.variability is off, so shaking.correlation has no effect.")
        return None
    between_measures = context.parameter("pga_pgv_correlation", high=1)
    if settings.correlation == "none":
        return Scatter(between_measures, None, len(sites))
    pga_range = "pga_clustered_range_km" if settings.correlation == "clustered" else "pga_range_km"
    ranges = (context.parameter(name, low=0.1, high=1000) for name in (pga_range, "pgv_range_km"))
    correlation = Correlation(next(ranges), next(ranges), between_measures)
    if between_measures > (greatest := 0.99 * correlation.greatest_between_measures):
        raise InputError(
            f"model.parameter: with these {pga_range} and pgv_range_km, no field has a pga_pgv_correlation above "
            f"{greatest:.3f}. Lower it, or bring the ranges closer."
        )
    return Scatter(between_measures, CorrelatedField(sites.lon, sites.lat, correlation), len(sites))


def prepare(context: RunContext, sites: Sites, shakemap: Row | None) -> Shaking:
    study = context.study
    if study.shaking.models:
        assert study.earthquake
        soil = vs30(context, sites)
        medians = ModelledMedians(context, Source(context, study.earthquake, sites), soil)
        return Shaking(medians, _scatter(context, sites), soil, has_magnitude=True)
    given = given_motion.from_shakemap(context, shakemap, sites) if shakemap else given_motion.uniform(context, sites)
    scatter = _scatter(context, sites) if np.any(given.pga.phi) or np.any(given.pgv.phi) else None
    return Shaking(given, scatter, np.full(len(sites), np.nan), has_magnitude=given.magnitude is not None)
