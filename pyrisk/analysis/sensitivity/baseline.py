"""Reads a study's stages as its run does, and draws the run's own answer, which the variants then scale."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.compute.integration import Integration
from pyrisk.analysis.compute.year import Year, per_earthquake
from pyrisk.analysis.ranking import worst_segments, worst_segments_of_a_year
from pyrisk.analysis.sensitivity.measures import main_measures
from pyrisk.analysis.sensitivity.sampling import Fires, Variant
from pyrisk.analysis.simulation import simulate
from pyrisk.analysis.stages import read_scenario, retrofitted, with_service
from pyrisk.damage.read.assets import Assets, read_assets
from pyrisk.damage.read.crossing_points import add_crossings
from pyrisk.effects.read.fire_effects import FireEffects, read_fire_effects
from pyrisk.exposure.read.fire_harm import open_fire_harm
from pyrisk.hazard.read.rated_sources import read_rated_sources
from pyrisk.hazard.read.source import read_fault_keys
from pyrisk.models.terms import MODES
from pyrisk.runs import records
from pyrisk.runs.context import RunContext
from pyrisk.runs.weights import standard_error


@dataclass(frozen=True)
class Baseline(Variant):
    """The study as it stands."""

    assets: Assets


@dataclass(frozen=True)
class Answers:
    by_measure: dict[str, float]
    standard_errors: dict[str, float]
    iterations: int


def read_effects_again(context: RunContext, assets: Assets) -> FireEffects:
    """For a study with fuel pipe. It leaves no temporary table behind, so each variant can read its own."""
    context.session.execute("analysis/sensitivity.set_savepoint")
    effects = read_fire_effects(context, records.select(assets.sites, assets.segment_sites))
    context.session.execute("analysis/sensitivity.back_to_savepoint")
    return effects


@contextmanager
def open_baseline(context: RunContext) -> Iterator[Baseline]:
    """With the study's retrofit in place."""
    is_yearly = context.study.analysis == "yearly"
    assets = read_assets(context)
    if is_yearly:
        events = read_rated_sources(context, assets.sites).event_set()
        assets = add_crossings(context, assets, [fault.key for fault in events.faults])
        scenario = read_scenario(context, assets, replace(events, crossed=assets.crossed_faults))
    else:
        assets = add_crossings(context, assets, read_fault_keys(context))
        scenario = read_scenario(context, assets)

    effects = read_effects_again(context, assets) if scenario.pipe_damage.pipes.flammable.any() else None
    with open_fire_harm(context, effects) as harm:
        fires = Fires(harm, harm.lone_fires()) if harm else None
        if is_yearly:
            deaths_a_fire = fires.alone.mean_deaths if fires else np.empty((0, len(MODES)))
            scenario = replace(scenario, integration=Integration(deaths_a_fire))
        scenario = retrofitted(context, scenario, harm, worst_segments_of_a_year if is_yearly else worst_segments)
        yield Baseline(with_service(context, assets, scenario), fires, assets)


def draw_answers(context: RunContext, baseline: Baseline) -> Answers:
    """The means that a run would store. Its notes go to the context."""
    scenario, fires = baseline.scenario, baseline.fires
    year = Year(scenario.networks, fires.alone if fires else None) if scenario.integration else None
    results = simulate(context, scenario, fires.harm if fires else None, None, year)
    context.notes += results.notes
    outputs = year.terms(results.outputs) if year else per_earthquake(results.outputs)
    by_measure = main_measures(outputs)
    return Answers(
        by_measure={measure: float(values.mean()) for measure, values in by_measure.items()},
        standard_errors={measure: standard_error(values) for measure, values in by_measure.items()},
        iterations=results.iterations,
    )
