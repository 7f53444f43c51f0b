"""A scenario or a yearly study, read as its run reads it and held open, for those who try changes to it."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.compute.integration import Integration
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.ranking import worst_segments, worst_segments_of_a_year
from pyrisk.analysis.stages import read_effects, read_scenario, retrofitted, with_service
from pyrisk.damage.read.assets import Assets, read_assets
from pyrisk.damage.read.crossing_points import add_crossings
from pyrisk.effects.read.fire_effects import FireEffects
from pyrisk.exposure.compute.lone_fires import LoneFires
from pyrisk.exposure.read.fire_harm import FireHarm, open_fire_harm
from pyrisk.hazard.read.rated_sources import read_rated_sources
from pyrisk.hazard.read.source import read_fault_keys
from pyrisk.models.terms import MODES
from pyrisk.runs.trial import TrialContext


@dataclass(frozen=True)
class OpenStudy:
    context: TrialContext
    assets: Assets
    scenario: Scenario  # with the study's own retrofit
    harm: FireHarm | None  # None where nothing can burn
    lone_fires: LoneFires | None  # likewise


def read_effects_for_trial(context: TrialContext, assets: Assets, scenario: Scenario) -> FireEffects | None:
    """As `read_effects`, but it leaves no temporary table behind, so each variant can read its own."""
    context.session.execute("runs/runs.set_savepoint")
    effects = read_effects(context, assets, scenario)
    context.session.execute("runs/runs.back_to_savepoint")
    return effects


@contextmanager
def open_study(context: TrialContext) -> Iterator[OpenStudy]:
    assets, is_yearly = read_assets(context), context.study.analysis == "yearly"
    if is_yearly:
        events = read_rated_sources(context, assets.sites).event_set()
        assets = add_crossings(context, assets, [fault.key for fault in events.faults])
        scenario = read_scenario(context, assets, replace(events, crossed=assets.crossed_faults))
    else:
        assets = add_crossings(context, assets, read_fault_keys(context))
        scenario = read_scenario(context, assets)

    with open_fire_harm(context, read_effects_for_trial(context, assets, scenario)) as harm:
        lone_fires = harm.lone_fires() if harm else None
        if is_yearly:
            deaths_a_fire = lone_fires.mean_deaths if lone_fires else np.empty((0, len(MODES)))
            scenario = replace(scenario, integration=Integration(deaths_a_fire))
        scenario = retrofitted(context, scenario, harm, worst_segments_of_a_year if is_yearly else worst_segments)
        yield OpenStudy(context, assets, with_service(context, assets, scenario), harm, lone_fires)
