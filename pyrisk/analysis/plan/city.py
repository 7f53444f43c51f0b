"""A study's city as it stands, and as it would be after any works."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.compute.integration import Integration
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.ranking import worst_segments, worst_segments_of_a_year
from pyrisk.analysis.stages import read_effects, read_scenario, retrofitted, with_service
from pyrisk.damage.compute.segments import NewPipe
from pyrisk.damage.read.assets import read_assets
from pyrisk.damage.read.crossing_points import add_crossings
from pyrisk.damage.read.facilities import read_facilities
from pyrisk.damage.read.retrofit import read_keys_to_anchor, read_relaid
from pyrisk.exposure.compute.lone_fires import LoneFires
from pyrisk.exposure.read.fire_harm import FireHarm, open_fire_harm
from pyrisk.hazard.read.rated_sources import read_rated_sources
from pyrisk.hazard.read.source import read_fault_keys
from pyrisk.models.arrays import Booleans
from pyrisk.models.terms import MODES
from pyrisk.runs.context import RunContext
from pyrisk.runs.trial import aside
from pyrisk.service.read.service import reread_service


@dataclass(frozen=True)
class City:
    """Its options are its real segments, and then its facilities."""

    context: RunContext
    scenario: Scenario  # with the study's own retrofit
    harm: FireHarm | None  # None where nothing can burn
    lone_fires: LoneFires | None  # likewise
    facility_keys: list[str]

    @property
    def segments(self) -> slice:
        return self.scenario.pipe_damage.pipes.crossings.real

    @property
    def facilities(self) -> slice:
        return slice(self.segments.stop, None)

    @property
    def options(self) -> int:
        return self.scenario.pipe_damage.pipes.crossings.real_segments + len(self.facility_keys)

    @property
    def is_yearly(self) -> bool:
        return self.scenario.integration is not None

    def new_pipe(self, chosen: Booleans) -> NewPipe:
        settings = self.context.study.plan
        return NewPipe(np.flatnonzero(chosen[self.segments]), settings.material, settings.joint)

    def after(self, chosen: Booleans) -> Scenario:
        """The scenario once these options are taken. It draws the same earthquakes."""
        context, before = aside(self.context), self.scenario
        keys = {self.facility_keys[number] for number in np.flatnonzero(chosen[self.facilities])}
        facilities = read_facilities(context, read_keys_to_anchor(context) | keys)
        return replace(
            before,
            pipe_damage=read_relaid(context, before.pipe_damage, before.shaking, self.new_pipe(chosen)),
            facility_damage=replace(before.facility_damage, facilities=facilities),
            service=before.service and reread_service(context, before.service, facilities),
        )


@contextmanager
def open_city(context: RunContext) -> Iterator[City]:
    """Reads the stages as a run of the study does."""
    assets, is_yearly = read_assets(context), context.study.analysis == "yearly"
    if is_yearly:
        events = read_rated_sources(context, assets.sites).event_set()
        assets = add_crossings(context, assets, [fault.key for fault in events.faults])
        scenario = read_scenario(context, assets, replace(events, crossed=assets.crossed_faults))
    else:
        assets = add_crossings(context, assets, read_fault_keys(context))
        scenario = read_scenario(context, assets)

    with open_fire_harm(context, read_effects(context, assets, scenario)) as harm:
        lone_fires = harm.lone_fires() if harm else None
        if is_yearly:
            deaths_a_fire = lone_fires.mean_deaths if lone_fires else np.empty((0, len(MODES)))
            scenario = replace(scenario, integration=Integration(deaths_a_fire))
        scenario = retrofitted(context, scenario, harm, worst_segments_of_a_year if is_yearly else worst_segments)
        facility_keys = [row["key"] for row in context.session.rows("damage/assets.facilities")]
        yield City(context, with_service(context, assets, scenario), harm, lone_fires, facility_keys)
