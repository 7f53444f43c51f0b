"""Stores what all the iterations of an earthquake study come to."""

from concurrent.futures import ThreadPoolExecutor
from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.compute.results import Results
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.compute.statistics import distributions_of
from pyrisk.analysis.store.summary import store_distributions
from pyrisk.damage.compute.crossing_rows import CrossingRows
from pyrisk.damage.compute.failure_means import FailureMeans
from pyrisk.damage.read.assets import Assets
from pyrisk.damage.store.assets import store_excluded_assets, store_facilities, store_segments
from pyrisk.damage.store.crossings import store_crossings
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.exposure.read.zone_geometry import ZoneGeometry
from pyrisk.exposure.store.fire_exposure import store_receptors, store_segment_exposure
from pyrisk.exposure.store.zone_cache import store_zone_cache
from pyrisk.models.arrays import Floats
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic
from pyrisk.service.store.service import store_service

NO_ESCAPE = Note.warning(
    "Take the deaths as high. They assume that everyone is at home, and that no one escapes from 35 kW/m². In real "
    "pipeline fires, most people did escape.",
    topic=Topic.NO_ESCAPE,
)


def store_results(
    context: RunContext, assets: Assets, scenario: Scenario, harm: FireHarm | None, results: Results
) -> None:
    geometry = harm.geometry if harm else None
    context.notes += results.notes + notes_on_kept_iterations(context.study.keep_iterations, results.iterations)
    # Two threads fit the distributions and keep the cache, while this one waits for the database.
    with ThreadPoolExecutor(2) as beside:
        fitting = beside.submit(distributions_of, results.outputs)
        keeping = None
        if geometry and geometry.cache_has_grown:
            keeping = beside.submit(store_zone_cache, context, geometry.digest, geometry.cache)
        damage, means = scenario.pipe_damage, results.assets.means.mean.segments
        crossings = damage.pipes.crossings
        if geometry:  # first, as PostgreSQL takes these rows while the expected values are summed
            _store_exposure(context, geometry, crossings, results)
        people, deaths = _people_and_deaths(harm, means.failures)
        if deaths.any():
            context.notes.append(NO_ESCAPE)
        context.progress("Storing results", 0, None)
        on_people = {"people_exposed": crossings.folded(people), "deaths": crossings.folded(deaths)}
        if harm:
            on_people["has_people_data"] = people_data_column(harm, crossings, people + deaths)
        _store_assets(context, assets, scenario, results, on_people)
        if assets.crossings_found:
            store_crossings(context, damage, means, deaths)
        if results.service:
            store_service(context, results.service, results.iterations)
        store_distributions(context, fitting.result(), results.iterations)
        if keeping:
            keeping.result()


def _people_and_deaths(harm: FireHarm | None, failures: FailureMeans) -> tuple[Floats, Floats]:
    """Those that each segment's fires are expected to expose, and to kill."""
    if harm is None:
        return np.zeros(len(failures.fires)), np.zeros(len(failures.fires))
    deaths = harm.expected_deaths(failures)  # first, as it asks nothing of the database, which is still storing
    return harm.expected_people(failures), deaths


def people_data_column(harm: FireHarm, crossings: CrossingRows, harmed: Floats) -> NDArray[Any]:
    """By real segment: whether anything is known of the people around it; None for one that cannot burn."""
    has_data = harm.has_people_data()[crossings.real] | (crossings.folded(harmed) > 0)
    return np.where(harm.geometry.ellipses.can_burn[crossings.real], has_data, np.array(None))


def _store_assets(
    context: RunContext, assets: Assets, scenario: Scenario, results: Results, on_people: dict[str, Any]
) -> None:
    means, vs30_ms = results.assets.means.mean, scenario.shaking.vs30_ms
    store_segments(context, scenario.pipe_damage.pipes, means.segments, vs30_ms[assets.segment_sites], on_people)
    store_facilities(context, scenario.facility_damage.facilities, means.facilities, vs30_ms[assets.facility_sites])
    if assets.some_left_out:
        store_excluded_assets(context)


def _store_exposure(context: RunContext, geometry: ZoneGeometry, crossings: CrossingRows, results: Results) -> None:
    sums, weight = results.exposure, results.total_weight
    store_receptors(context, geometry.cache.receptors, sums, weight)
    means = results.assets.means.mean.segments
    store_segment_exposure(context, sums, weight, means, geometry.ellipses.can_burn, crossings)


def notes_on_kept_iterations(kept: int, iterations: int) -> list[Note]:
    if iterations <= kept:
        return []
    text = (
        f"The dynamic tables hold the first {kept:,} of {iterations:,} iterations, and each "
        "output's least and greatest (keep_iterations). All other results use every iteration."
    )
    return [Note.information(text, "keep_iterations")]
