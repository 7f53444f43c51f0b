"""Damage and fire after an earthquake: read the city, draw many earthquakes, and store what they did."""

from pyrisk.analysis.inspection.recipe import store_inspection
from pyrisk.analysis.ranking import worst_segments
from pyrisk.analysis.simulation import simulate
from pyrisk.analysis.stages import read_effects, read_scenario, retrofitted, with_service
from pyrisk.analysis.store.earthquake import store_results
from pyrisk.analysis.store.iterations import KeptIterations
from pyrisk.damage.read.assets import read_assets
from pyrisk.damage.read.crossing_points import add_crossings
from pyrisk.effects.store.zone_sizes import store_zone_sizes
from pyrisk.exposure.read.fire_harm import open_fire_harm
from pyrisk.hazard.read.source import read_fault_keys
from pyrisk.runs.context import RunContext


def analyse(context: RunContext) -> int:
    """Returns the number of iterations drawn."""
    # Hazard and damage: what stands where, how it shakes, and how it fails.
    assets = add_crossings(context, read_assets(context), read_fault_keys(context))
    scenario = read_scenario(context, assets)
    if not context.study.retrofit.lays_pipe:  # new pipe may bring the failures within their limit
        scenario.require_room()

    # Effects: the zones and the lethality of each fire that could break out.
    effects = read_effects(context, assets, scenario)

    # Exposure: as the earthquakes are drawn, PostGIS finds who is inside the zones of their fires.
    with open_fire_harm(context, effects) as harm:
        scenario = retrofitted(context, scenario, harm, worst_segments)
        scenario = with_service(context, assets, scenario)
        if harm:
            store_zone_sizes(context)
        results = simulate(context, scenario, harm, KeptIterations(context, scenario))
        store_results(context, assets, scenario, harm, results)
        if assets.shakemap:
            store_inspection(context, assets, scenario, harm, results)
    return results.iterations
