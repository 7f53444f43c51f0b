"""Reads how the study's ground shakes: its medians, its soil and its scatter."""

from dataclasses import replace

import numpy as np

from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.hazard.compute.event_set import EventSet
from pyrisk.hazard.compute.importance import with_importance
from pyrisk.hazard.compute.medians import GivenMedians, ModelledMedians
from pyrisk.hazard.compute.shaking import Scatter, Shaking
from pyrisk.hazard.compute.sites import Sites
from pyrisk.hazard.compute.wide_choice import suits_waves
from pyrisk.hazard.read.given_medians import read_given_medians
from pyrisk.hazard.read.shaking_models import read_model
from pyrisk.hazard.read.soil import read_soil
from pyrisk.hazard.read.source import read_source
from pyrisk.models.shaking.correlation import CorrelatedField, Correlation
from pyrisk.models.shaking.waves import WaveField
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic, no_effect

WIDE_SITES = 50_000  # from so many, a network may be drawn as a wide one. Part of what a seed means.


@notes_about(Subject.SHAKING)
def read_shaking(
    context: RunContext, sites: Sites, shakemap: Row | None, rate_exponent: float, events: EventSet | None = None
) -> Shaking:
    """That of the study's own earthquake, or of a year's `events`. `rate_exponent` is as for `suits_waves`."""
    context.progress("Preparing the ground", 0, None)
    if names := context.study.shaking.models:
        context.notes += no_effect("The shaking comes from models", context.study.written("shaking.component"))
        modelled = _read_modelled_medians(context, names, sites, events)
        return Shaking(modelled, _read_scatter(context, sites, modelled, rate_exponent), modelled.vs30_ms)
    given = read_given_medians(context, shakemap, sites)
    is_uncertain = np.any(given.pga.phi) or np.any(given.pgv.phi)
    scatter = _read_scatter(context, sites, given, rate_exponent) if is_uncertain else None
    return Shaking(given, scatter, vs30_ms=np.full(len(sites), np.nan))


def read_shaking_elsewhere(
    context: RunContext, shaking: Shaking, shakemap: Row | None, table: str, sites: Sites
) -> Shaking:
    """The same earthquakes at the sites of another temporary table, with no correlation between those sites."""
    scatter = shaking.scatter and Scatter(shaking.scatter.pga_pgv_correlation, None, len(sites))
    if isinstance(shaking.medians, ModelledMedians):
        vs30_ms = read_soil(context, sites, table).vs30_ms
        sites_km = shaking.medians.source.local_map.to_km(sites.lon, sites.lat)
        return Shaking(replace(shaking.medians, sites_km=sites_km, vs30_ms=vs30_ms), scatter, vs30_ms)
    given = read_given_medians(context, shakemap, sites)
    return Shaking(given, scatter, vs30_ms=np.full(len(sites), np.nan))


def _read_modelled_medians(
    context: RunContext, names: list[str], sites: Sites, events: EventSet | None
) -> ModelledMedians:
    soil = read_soil(context, sites, "site")
    context.notes += soil.notes
    source = events or read_source(context)
    medians = ModelledMedians(
        source=source,
        names=names,
        models=[read_model(context, name) for name in names],
        model_weights=np.array(context.study.shaking.weights or [1] * len(names), float),
        sites_km=source.local_map.to_km(sites.lon, sites.lat),
        vs30_ms=soil.vs30_ms,
    )
    return with_importance(medians) if events else medians


def _read_scatter(
    context: RunContext, sites: Sites, medians: GivenMedians | ModelledMedians, rate_exponent: float
) -> Scatter | None:
    settings = context.study.shaking
    if not settings.variability:
        if settings.gives("correlation"):
            text = "shaking.variability is off, so shaking.correlation has no effect."
            context.notes.append(Note.warning(text, "shaking.correlation", Topic.NO_EFFECT))
        return None
    pga_pgv_correlation = context.parameter("pga_pgv_correlation", high=1)
    if settings.correlation == "none":
        return Scatter(pga_pgv_correlation, None, len(sites))
    pga_range = "pga_clustered_range_km" if settings.correlation == "clustered" else "pga_range_km"
    correlation = Correlation(
        pga_range_km=context.parameter(pga_range, low=0.1, high=1000),
        pgv_range_km=context.parameter("pgv_range_km", low=0.1, high=1000),
        between_measures=pga_pgv_correlation,
    )
    greatest = 0.99 * correlation.greatest_between_measures
    if pga_pgv_correlation > greatest:
        raise InputError(
            f"model.parameter: with these {pga_range} and pgv_range_km, no field has a pga_pgv_correlation above "
            f"{greatest:.3f}. Lower it, or bring the ranges closer."
        )
    field = WaveField if len(sites) >= WIDE_SITES and suits_waves(medians, rate_exponent) else CorrelatedField
    return Scatter(pga_pgv_correlation, field(sites.lon, sites.lat, correlation), len(sites))
