"""Makes the study's stages under changed assumptions. It reads again only those that a change touches."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass, field, replace
from typing import Any

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.open_study import read_effects_for_trial
from pyrisk.analysis.sensitivity import scaled
from pyrisk.analysis.sensitivity.baseline import Baseline
from pyrisk.analysis.sensitivity.sampling import Fires, Variant
from pyrisk.damage.compute.pipe_damage import PipeDamage
from pyrisk.damage.read.crossings import read_crossings
from pyrisk.damage.read.facilities import read_facilities
from pyrisk.damage.read.ignition import read_ignition
from pyrisk.damage.read.pipe_properties import read_pipe_properties
from pyrisk.damage.read.retrofit import read_keys_to_anchor
from pyrisk.hazard.compute.event_set import EventSet
from pyrisk.hazard.compute.ground_failure import ground_at
from pyrisk.hazard.compute.medians import ModelledMedians
from pyrisk.hazard.read.ground_failure import read_susceptible_ground
from pyrisk.hazard.read.soil import read_soil
from pyrisk.models.arrays import Booleans
from pyrisk.progress import silent
from pyrisk.runs.context import RunContext
from pyrisk.runs.trial import TrialContext
from pyrisk.service.read.pipes import read_pipes
from pyrisk.service.read.service import reread_service
from pyrisk.study.keys import Study
from pyrisk.study.study_file import make_study

_OF_IGNITION = {"pipes.default_pressure_kpa", "pipes.default_diameter_mm"}
_OF_OUTAGES_AND_HOLES = {"facilities.default_anchored", "service.leak_size", "pipes.default_water_material"}
_OF_FIRES_ALONE = {
    "pipes.default_valve_m",
    "pipes.default_velocity_ms",
    "consequence.leak_share",
    "consequence.leak_mm",
}


@dataclass(frozen=True)
class Fill:
    """A value for a field of PipeKind, on some segments."""

    segments: Booleans
    field: str
    value: Any


@dataclass(frozen=True)
class Change:
    keys: Mapping[str, Any] = field(default_factory=dict)  # as --set takes them
    fills: Sequence[Fill] = ()
    factors: Mapping[str, float] = field(default_factory=dict)  # by assumption

    def __or__(self, other: "Change") -> "Change":
        return Change({**self.keys, **other.keys}, [*self.fills, *other.fills], {**self.factors, **other.factors})

    @property
    def moves_damage(self) -> bool:
        """Whether the iterations must be drawn again."""
        return bool(self.fills or self.factors or self.keys.keys() - _OF_FIRES_ALONE)

    @property
    def moves_service(self) -> bool:
        others = self.keys.keys() - _OF_FIRES_ALONE - _OF_IGNITION
        return bool(self.fills or self.factors.keys() - {"ignition"} or others)


def changed_study(study: Study, keys: Mapping[str, Any]) -> Study:
    return make_study(study.model_dump(exclude_unset=True), keys) if keys else study


def read_variant(context: TrialContext, baseline: Baseline, change: Change) -> Variant:
    context = context.under(changed_study(context.study, change.keys))
    context.progress = silent  # or its steps would hide that of the whole
    scenario, fires, keys = baseline.scenario, baseline.fires, set(change.keys)
    if change.fills:
        scenario = replace(scenario, pipe_damage=read_filled(context, baseline, change.fills))
    if keys & _OF_IGNITION:
        ignition = read_ignition(context, scenario.pipe_damage.pipes.flammable)
        scenario = replace(scenario, pipe_damage=replace(scenario.pipe_damage, ignition=ignition))
    if fires and keys & (_OF_IGNITION | _OF_FIRES_ALONE):
        effects = read_effects_for_trial(context, baseline.assets, scenario)
        assert effects
        harm = fires.harm.with_effects(context, effects)
        fires = Fires(harm, harm.lone_fires())
    scenario = _with_ground(context, baseline, scenario, keys)
    if "facilities.default_anchored" in keys:
        facilities = read_facilities(context, read_keys_to_anchor(context))
        scenario = replace(scenario, facility_damage=replace(scenario.facility_damage, facilities=facilities))
    scenario = _with_service(context, scenario, keys)
    return Variant(_with_factors(scenario, change.factors), fires)


def read_filled(context: TrialContext, baseline: Baseline, fills: Sequence[Fill]) -> PipeDamage:
    """The pipes and their fault crossings, as if the inventory had held these values."""
    context, scenario = context.aside(), baseline.scenario
    segments = scenario.pipe_damage.pipes.segments
    for fill in fills:
        segments = segments.changed(fill.segments, **{fill.field: fill.value})
    pipes, crossings = read_pipe_properties(context, segments), read_crossings(context, segments, scenario.shaking)
    return replace(scenario.pipe_damage, pipes=pipes, crossings=crossings)


def _with_ground(context: RunContext, baseline: Baseline, scenario: Scenario, keys: set[str]) -> Scenario:
    assets, shaking = baseline.assets, scenario.shaking
    if "shaking.vs30_ms" in keys:
        # In place, so that a year keeps its chances of drawing each earthquake.
        assert isinstance(shaking.medians, ModelledMedians)
        vs30_ms = read_soil(context, assets.sites, "site").vs30_ms
        shaking = replace(shaking, medians=replace(shaking.medians, vs30_ms=vs30_ms), vs30_ms=vs30_ms)
        scenario = replace(scenario, shaking=shaking)
    if "ground_failure.groundwater_m" in keys:
        ground = read_susceptible_ground(context, assets.sites, has_magnitude=shaking.medians.has_magnitude)
        scenario = replace(
            scenario,
            pipe_damage=replace(scenario.pipe_damage, ground=ground_at(ground, assets.segment_sites)),
            facility_damage=replace(scenario.facility_damage, ground=ground_at(ground, assets.facility_sites)),
        )
    return scenario


def _with_service(context: RunContext, scenario: Scenario, keys: set[str]) -> Scenario:
    service = scenario.service
    if service is None:
        return scenario
    if "service.workers" in keys:
        networks = {name: replace(one, pipes=read_pipes(context, one.graph)) for name, one in service.networks.items()}
        service = replace(service, networks=networks)
    if keys & _OF_OUTAGES_AND_HOLES:
        service = reread_service(context, service, scenario.facility_damage.facilities)
    return replace(scenario, service=service)


def _with_factors(scenario: Scenario, factors: Mapping[str, float]) -> Scenario:
    damage, medians = scenario.pipe_damage, scenario.shaking.medians
    of_pipes = [factors.get(name, 1) for name in ("fuel_repair_rate", "water_repair_rate", "break_share")]
    damage = replace(damage, pipes=scaled.scaled_pipes(damage.pipes, *of_pipes))
    if "ignition" in factors:
        damage = replace(damage, ignition=scaled.ScaledIgnition(damage.ignition, factors["ignition"]))
    if "earthquake_rate" in factors:
        assert isinstance(medians, ModelledMedians) and isinstance(medians.source, EventSet)
        medians = replace(medians, source=scaled.scaled_events(medians.source, factors["earthquake_rate"]))
    if "shaking_model" in factors:
        assert isinstance(medians, ModelledMedians)
        medians = scaled.scaled_medians(medians, factors["shaking_model"])
    return replace(
        scenario,
        shaking=replace(scenario.shaking, medians=medians),
        pipe_damage=damage,
        facility_damage=scaled.scaled_facilities(scenario.facility_damage, factors.get("facility_strength", 1)),
    )
