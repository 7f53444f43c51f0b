"""Stores what all the events of a yearly study come to."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyrisk.analysis.compute.exceedance import Exceedance
from pyrisk.analysis.compute.outputs import Output
from pyrisk.analysis.compute.results import Results
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.compute.year import Year, per_earthquake
from pyrisk.analysis.store.earthquake import NO_ESCAPE, notes_on_kept_iterations, people_data_column
from pyrisk.damage.read.assets import Assets
from pyrisk.damage.store.crossings import store_yearly_crossings
from pyrisk.damage.store.yearly import store_yearly_facilities, store_yearly_segments
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.exposure.store.zone_cache import store_zone_cache
from pyrisk.hazard.compute.hazard_curves import MEASURES, Hazard, HazardCurves, HazardSites, level_at
from pyrisk.hazard.compute.rated_sources import RatedSource
from pyrisk.hazard.store.yearly import store_source_shares
from pyrisk.runs.context import RunContext
from pyrisk.runs.records import as_columns
from pyrisk.runs.weights import FEW_EVENTS
from pyrisk.service.store.service import store_service


@dataclass(frozen=True)
class _ReturnPeriod:
    """A row of result.return_period."""

    measure: str
    zone: str | None
    facility_key: str | None
    years: float
    value: float
    events: float


def store_assets(
    context: RunContext, assets: Assets, scenario: Scenario, harm: FireHarm | None, results: Results, year: Year
) -> None:
    """Write the tables of segments and facilities, while the fires' geometry is at hand."""
    study, damage, per_year = context.study, scenario.pipe_damage, results.assets.per_year.mean
    context.notes += results.notes + notes_on_kept_iterations(study.keep_iterations, results.iterations)
    context.progress("Storing results", 0, None)
    crossings, deaths = damage.pipes.crossings, np.zeros(len(damage.pipes))
    on_people: dict[str, Any] = {}
    if harm and year.lone_fires:
        alone = (per_year.segments.fires * year.lone_fires.mean_deaths).sum(axis=1)
        deaths = damage.on_all_segments(year.deaths.share_left * alone)
        on_people["has_people_data"] = people_data_column(harm, crossings, deaths)
        context.notes += [NO_ESCAPE] if deaths.any() else []
        if harm.geometry.cache_has_grown:
            store_zone_cache(context, harm.geometry.digest, harm.geometry.cache)
    on_people["deaths_per_year"] = crossings.folded(deaths)
    errors = per_year.standard_errors(crossings, results.iterations)
    if assets.crossings_found:
        store_yearly_crossings(context, damage, per_year.segments, per_year.crossings, errors.crossings, deaths)
    vs30_ms, facilities = scenario.shaking.vs30_ms, scenario.facility_damage.facilities
    store_yearly_segments(context, damage, per_year.segments, errors.segments, vs30_ms[assets.segment_sites], on_people)
    store_yearly_facilities(context, facilities, per_year.facilities, errors.facilities, vs30_ms[assets.facility_sites])
    if results.service:
        store_service(context, results.service, results.iterations)


def store_year(
    context: RunContext,
    sources: Sequence[RatedSource],
    results: Results,
    year: Year,
    hazard: Hazard,
    sites: HazardSites,
    curves: HazardCurves,
) -> None:
    """Write result.exceedance, return_period and source_share."""
    all_years = context.study.yearly.return_periods
    rows, stored = [], 0
    for output, values in per_earthquake(results.outputs).items():
        curve = Exceedance.of(values, year.weight[: len(values)])
        stored += _store_exceedance(context, output, curve.thinned(), stored)
        rows += [_ReturnPeriod(*output, None, years, *curve.reached_at(1 / years)) for years in all_years]
    of_shaking = list(_return_periods_of_shaking(hazard, sites, curves, all_years))
    columns = as_columns(rows + of_shaking)
    context.store("return_period", columns | {"few_events": np.array(columns["events"]) < FEW_EVENTS})

    amounts = year.by_source(len(sources))
    for row in of_shaking:
        if row.measure == "pga_g" and row.facility_key is None and not np.isnan(row.value):
            amounts[f"pga_g_{row.years:.10g}"] = curves.at_centre.rate_by_source(row.value, len(sources))
    store_source_shares(context, sources, amounts)


def _store_exceedance(context: RunContext, output: Output, curve: Exceedance, stored: int) -> int:
    """Returns the number of rows."""
    points, rates = len(curve.values), curve.rates
    columns = {
        "measure": [output.measure] * points,
        "zone": [output.zone] * points,
        "value": curve.values,
        "rate_per_year": rates.per_year,
        "standard_error": rates.standard_error,
        "return_period_years": 1 / rates.per_year,
        "events": rates.effective_events,
        "few_events": rates.effective_events < FEW_EVENTS,
    }
    return context.store("exceedance", columns, first_row_no=stored + 1) if points else 0


def _return_periods_of_shaking(
    hazard: Hazard, sites: HazardSites, curves: HazardCurves, all_years: list[float]
) -> Iterator[_ReturnPeriod]:
    for measure in MEASURES:
        read, rates = sites.is_read[measure], curves.rates[measure]
        levels, curve_rates, curve_events = hazard.levels[measure][read], rates.per_year, rates.effective_events
        for key, per_year, events in zip(sites.facility_keys, curve_rates[:, read], curve_events[:, read], strict=True):
            for years in all_years:
                level = level_at(1 / years, levels, per_year)
                events_there = 0 if np.isnan(level) else float(events[np.searchsorted(levels, level, side="right") - 1])
                yield _ReturnPeriod(measure, None, key, years, level, events_there)
