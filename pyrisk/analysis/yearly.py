"""A year's risk: weighted earthquakes from every source go through a scenario's stages, and everyday risk is added."""

from dataclasses import replace

import numpy as np

from pyrisk.analysis.compute.integration import Integration
from pyrisk.analysis.compute.year import Year
from pyrisk.analysis.ranking import worst_segments_of_a_year
from pyrisk.analysis.risk_map import EarthquakeFires, map_risk, read_risk_map
from pyrisk.analysis.simulation import simulate
from pyrisk.analysis.stages import read_effects, read_scenario, retrofitted, with_service
from pyrisk.analysis.store.iterations import KeptIterations
from pyrisk.analysis.store.yearly import store_assets, store_year
from pyrisk.analysis.store.yearly_summary import store_summary
from pyrisk.damage.read.assets import read_assets
from pyrisk.damage.read.crossing_points import add_crossings
from pyrisk.effects.store.zone_sizes import store_zone_sizes
from pyrisk.exposure.read.fire_harm import open_fire_harm
from pyrisk.hazard.compute.hazard_curves import EVENTS_A_TASK, Hazard, HazardCurves
from pyrisk.hazard.read.hazard_curves import read_hazard
from pyrisk.hazard.read.rated_sources import read_rated_sources
from pyrisk.hazard.store.yearly import store_hazard_curves, store_source_rates
from pyrisk.models.terms import MODES
from pyrisk.runs.context import RunContext

# Curves at a few sites cost little, so they get up to this many events even if the study asks for fewer.
_HAZARD_EVENTS, _HAZARD_CELLS = 20_000, 500_000


def analyse(context: RunContext) -> int:
    """Returns the number of events drawn."""
    # Hazard and damage: what stands where, which earthquakes can come, and how it fails.
    assets = read_assets(context)
    sources = read_rated_sources(context, assets.sites)
    events = sources.event_set()
    assets = add_crossings(context, assets, [fault.key for fault in events.faults])
    scenario = read_scenario(context, assets, replace(events, crossed=assets.crossed_faults))
    hazard, hazard_sites = read_hazard(context, scenario.shaking, assets.sites.middle, scenario.independent(0).seed)
    effects = read_effects(context, assets, scenario)
    risk_map = read_risk_map(context, effects)

    # Exposure: each event is drawn as a scenario's is, and beside that its scatter is integrated.
    with open_fire_harm(context, effects) as harm:
        lone_fires = harm.lone_fires() if harm else None
        deaths_a_fire = lone_fires.mean_deaths if lone_fires else np.empty((0, len(MODES)))
        scenario = replace(scenario, integration=Integration(deaths_a_fire))
        scenario = retrofitted(context, scenario, harm, worst_segments_of_a_year)
        scenario = with_service(context, assets, scenario)
        if harm:
            store_zone_sizes(context)
        year = Year(scenario.networks, lone_fires)
        kept = KeptIterations(context, scenario, sources.all)
        results = simulate(context, scenario, harm, kept, year)
        store_assets(context, assets, scenario, harm, results, year)

    curves = _sum_hazard(context, hazard, results.iterations)
    store_source_rates(context, sources.all)
    store_hazard_curves(context, hazard, hazard_sites, curves)
    store_year(context, sources.all, results, year, hazard, hazard_sites, curves)

    # One map, with everyday risk.
    on_the_map = {}
    if risk_map and lone_fires:
        fires_per_year = results.assets.per_year.mean.segments.fires
        fn_curve = year.deaths.fn_curve(lone_fires, fires_per_year)
        burning_per_year = scenario.pipe_damage.on_all_segments(fires_per_year)
        fires = EarthquakeFires(burning_per_year, fn_curve, year.deaths.resolved_per_year, year.deaths.share_left)
        on_the_map = map_risk(context, risk_map, fires)
    summed = on_the_map | {"earthquakes_per_year": events.rate_per_year}
    store_summary(context, year.terms(results.outputs), summed, results.iterations)
    return results.iterations


def _sum_hazard(context: RunContext, hazard: Hazard, iterations: int) -> HazardCurves:
    events = max(iterations, min(_HAZARD_EVENTS, _HAZARD_CELLS // len(hazard.shaking.vs30_ms)))
    tasks = range(-(-events // EVENTS_A_TASK))
    parts = []
    for part in context.workers.map(hazard.sum_task, tasks):
        parts.append(part)
        context.progress("Summing hazard curves", len(parts), len(tasks))
    return HazardCurves.joined(parts)
