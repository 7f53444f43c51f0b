"""Stores what all the iterations of an earthquake study come to."""

from concurrent.futures import ThreadPoolExecutor

from pyrisk.analysis.compute.results import Results
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.compute.statistics import distributions_of
from pyrisk.analysis.store.summary import store_distributions
from pyrisk.damage.read.assets import Assets
from pyrisk.damage.store.assets import store_excluded_assets, store_facilities, store_segments
from pyrisk.effects.store.zone_sizes import store_zone_sizes
from pyrisk.exposure.read.zone_geometry import ZoneGeometry
from pyrisk.exposure.store.fire_exposure import store_receptors, store_segment_exposure
from pyrisk.exposure.store.zone_cache import store_zone_cache
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note


def store_results(
    context: RunContext, assets: Assets, scenario: Scenario, geometry: ZoneGeometry | None, results: Results
) -> None:
    context.progress("Storing results", 0, None)
    context.notes += results.notes + _notes_on_kept_iterations(context.study.keep_iterations, results.iterations)
    # Two threads fit the distributions and keep the cache, while this one waits for the database.
    with ThreadPoolExecutor(2) as beside:
        fitting = beside.submit(distributions_of, results.outputs)
        keeping = None
        if geometry and geometry.cache_has_grown:
            keeping = beside.submit(store_zone_cache, context, geometry.digest, geometry.cache)
        _store_assets(context, assets, scenario, results)
        if geometry:
            _store_exposure(context, geometry, results)
        store_distributions(context, fitting.result())
        if keeping:
            keeping.result()


def _store_assets(context: RunContext, assets: Assets, scenario: Scenario, results: Results) -> None:
    means, vs30_ms = results.assets.means.mean, scenario.shaking.vs30_ms
    people_exposed = results.people_exposed(context.study.people.ranking_zone)
    store_segments(context, scenario.pipe_damage.pipes, means.segments, vs30_ms[assets.segment_sites], people_exposed)
    store_facilities(context, scenario.facility_damage.facilities, means.facilities, vs30_ms[assets.facility_sites])
    if assets.some_left_out:
        store_excluded_assets(context)


def _store_exposure(context: RunContext, geometry: ZoneGeometry, results: Results) -> None:
    sums, weight = results.exposure, results.total_weight
    store_zone_sizes(context)
    store_receptors(context, geometry.cache.receptors, sums, weight)
    store_segment_exposure(context, sums, weight, results.assets.means.mean.segments, geometry.ellipses.can_burn)


def _notes_on_kept_iterations(kept: int, iterations: int) -> list[Note]:
    if iterations <= kept:
        return []
    text = (
        f"The dynamic tables hold the first {kept:,} of {iterations:,} iterations, and each "
        "output's least and greatest (keep_iterations). All other results use every iteration."
    )
    return [Note.information(text, "keep_iterations")]
