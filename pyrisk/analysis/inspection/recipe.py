"""Ranks stretches, fault crossings and facilities in one list, by the loss to expect at each."""

from dataclasses import replace

import numpy as np

from pyrisk.analysis.compute.results import Results
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.inspection.crossings import read_crossing_places
from pyrisk.analysis.inspection.customers import customers_by_network
from pyrisk.analysis.inspection.facilities import facility_places
from pyrisk.analysis.inspection.notes import notes_on_list
from pyrisk.analysis.inspection.pipes import read_pipe_losses, read_stretches
from pyrisk.analysis.inspection.places import Place
from pyrisk.analysis.inspection.reasons import reason
from pyrisk.analysis.inspection.values import read_values
from pyrisk.damage.read.assets import Assets
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.runs.context import RunContext

_FIGURES = ("p_failure", "p_failure_if_slipped", "p_fire", "deaths_if_fire", "people_cut_off", "days_out", "score")


def store_inspection(
    context: RunContext, assets: Assets, scenario: Scenario, harm: FireHarm | None, results: Results
) -> None:
    """Write result.inspection, once the run's other results are stored."""
    context.progress("Ranking what to inspect", 0, None)
    values = read_values(context)
    customers = customers_by_network(scenario.service, values)
    places = facility_places(scenario, results.assets.means.mean.facilities.reached, customers, values)
    if len(assets.segments):
        pipes = read_pipe_losses(context, scenario, customers, values)
        values = replace(values, unknown_fire_deaths=pipes.unknown_fire_deaths)  # so that the notes quote it
        places += read_stretches(context, pipes, values)
        if assets.crossings_found:
            places += read_crossing_places(context, scenario, harm, pipes, values)

    places.sort(key=lambda place: (-place.score, place.kind, place.number))
    listed: list[Place] = []
    left_off: list[Place] = []
    for place in places:
        is_listed = place.chance >= values.least_chance and place.score > 0 and len(listed) < values.most_places
        (listed if is_listed else left_off).append(place)
    context.notes += notes_on_list(listed, left_off, values)
    if listed:
        _store(context, listed)


def _store(context: RunContext, listed: list[Place]) -> None:
    columns = {
        "rank": np.arange(len(listed)) + 1,
        "kind": [place.kind for place in listed],
        "number": np.array([place.number for place in listed]),
        "reason": [reason(place) for place in listed],
        "network": [place.network for place in listed],
        "assumed": [", ".join(place.assumed) or None for place in listed],
        "fault": [place.fault for place in listed],
        "start_m": np.array([place.start_m for place in listed]),
        "first_segment_id": np.ma.masked_equal([place.first_segment_id or 0 for place in listed], 0),
        "last_segment_id": np.ma.masked_equal([place.last_segment_id or 0 for place in listed], 0),
        # Three digits are more than any of them is good for.
        **{name: np.array([float(f"{getattr(place, name):.3g}") for place in listed]) for name in _FIGURES},
    }
    context.uses("street")
    context.session.execute("analysis/inspection.create_listed")
    context.session.copy("pg_temp.listed", columns)
    context.session.execute("analysis/inspection.store", run_id=context.run_id, city=context.city)
