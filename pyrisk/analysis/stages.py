"""Reads the stages that a scenario and a year of earthquakes share."""

from dataclasses import replace

import numpy as np

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.idle_keys import notes_on_earthquake
from pyrisk.analysis.ranking import Ranking
from pyrisk.damage.compute.pipe_damage import PipeDamage
from pyrisk.damage.compute.segments import NewPipe
from pyrisk.damage.read.applied_plans import read_planned_pipe
from pyrisk.damage.read.assets import Assets
from pyrisk.damage.read.building_fires import read_building_fires
from pyrisk.damage.read.crossing_points import notes_on_crossings_left_out
from pyrisk.damage.read.crossings import read_crossings
from pyrisk.damage.read.facilities import read_facilities, read_facility_damage
from pyrisk.damage.read.ignition import read_ignition
from pyrisk.damage.read.pipe_properties import read_pipe_properties
from pyrisk.damage.read.retrofit import (
    mark_relaid,
    note_on_new_pipe,
    notes_on_little_gain,
    read_candidates,
    read_keys_to_anchor,
    read_relaid,
)
from pyrisk.effects.read.fire_effects import FireEffects, read_fire_effects
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.hazard.compute.event_set import EventSet
from pyrisk.hazard.compute.ground_failure import ground_at
from pyrisk.hazard.read.ground_failure import read_susceptible_ground
from pyrisk.hazard.read.shaking import read_shaking
from pyrisk.runs import records
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note
from pyrisk.service.read.service import read_service


def read_scenario(context: RunContext, assets: Assets, events: EventSet | None = None) -> Scenario:
    """The hazard and damage stages, ready to draw the study's earthquake, or a year's `events`."""
    pipes = read_pipe_properties(context, assets.segments)
    facilities = read_facilities(context, read_keys_to_anchor(context))
    rate_exponent = float(np.max(pipes.repair_rate.shaking.exponent, initial=0))
    shaking = read_shaking(context, assets.sites, assets.shakemap, rate_exponent, events)
    ground = read_susceptible_ground(context, assets.sites, has_magnitude=shaking.medians.has_magnitude)
    ignition = read_ignition(context, pipes.flammable)
    classed_ground = [layer.kind for layer in ground if layer.classes]
    context.notes += notes_on_earthquake(context.study, pipes.flammable, classed_ground)
    if pipes.flammable.any() and not context.study.pipes.fault_crossings:
        context.notes += notes_on_crossings_left_out(context)
    crossings = read_crossings(context, assets.segments, shaking)
    return Scenario(
        seed=context.study.seed,
        iterations=context.study.iterations,
        wind_shares=np.array(context.study.wind.shares),
        shaking=shaking,
        pipe_damage=PipeDamage(
            pipes, ignition, ground_at(ground, assets.segment_sites), context.study.pipes.repeat_failures, crossings
        ),
        facility_damage=read_facility_damage(context, facilities, ground_at(ground, assets.facility_sites)),
        building_fires=read_building_fires(context, shaking, assets.shakemap),
    )


def read_effects(context: RunContext, assets: Assets, scenario: Scenario) -> FireEffects | None:
    """The zones and the lethality of each fire that could break out; None where nothing can burn."""
    if not scenario.pipe_damage.pipes.flammable.any():
        return None
    return read_fire_effects(context, records.select(assets.sites, assets.segment_sites))


def with_service(context: RunContext, assets: Assets, scenario: Scenario) -> Scenario:
    """The scenario with each network that has a source. It reads the pipes as a retrofit has left them."""
    return replace(scenario, service=read_service(context, scenario.facility_damage.facilities, assets.shakemap))


def retrofitted(context: RunContext, scenario: Scenario, harm: FireHarm | None, rank: Ranking) -> Scenario:
    """The scenario with the study's own new pipe laid, and then that of the plans that it applies."""
    retrofit, pipes = context.study.retrofit, scenario.pipe_damage.pipes
    chosen = read_candidates(context)
    if retrofit.material:
        which = ""
        if retrofit.worst_segments:
            chosen = rank(context, scenario, harm, chosen, retrofit.worst_segments)
            which = ", the worst of the same study without it,"
        new, before = NewPipe(chosen, retrofit.material, retrofit.joint), scenario.pipe_damage
        scenario = _with_new_pipe(context, scenario, new, note_on_new_pipe(pipes, new, which, "retrofit.material"))
        context.notes += notes_on_little_gain(before, scenario.pipe_damage, chosen)
    for plan_id, new in read_planned_pipe(context).items():
        note = note_on_new_pipe(pipes, new, f", those of plan {plan_id},", "retrofit.plan")
        scenario = _with_new_pipe(context, scenario, new, note)
    return scenario


def _with_new_pipe(context: RunContext, scenario: Scenario, new: NewPipe, note: Note) -> Scenario:
    context.notes.append(note)
    mark_relaid(context, scenario.pipe_damage.pipes, new)
    return replace(scenario, pipe_damage=read_relaid(context, scenario.pipe_damage, scenario.shaking, new))
