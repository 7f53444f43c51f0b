"""Damage and fire after an earthquake: PostGIS prepares, NumPy draws, and the results are stored."""

from dataclasses import replace

import numpy as np

from pyrisk.analysis import pipes
from pyrisk.analysis.earthquake import (
    exposure,
    facilities,
    given_motion,
    ground_failure,
    pipe_curves,
    retrofit,
    segments,
    shaking,
    simulation,
    sites,
    sparks,
    store,
)
from pyrisk.analysis.earthquake.blocks import Scenario
from pyrisk.analysis.earthquake.facility_damage import FacilityDamage
from pyrisk.analysis.earthquake.pipe_damage import PipeDamage
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.inventory.cities import layer_warnings
from pyrisk.runs import summary
from pyrisk.runs.context import RunContext


def _gather_assets(context: RunContext) -> Row | None:
    """Fill pg_temp.segment and pg_temp.facility. Returns the study's ShakeMap, if it has one."""
    study = context.study
    has_facilities = study.facilities.include and context.uses("facility")
    if not (context.uses("pipeline") or has_facilities):
        raise InputError(
            f"City '{context.city}' has no pipelines and no facilities to study. "
            "Add them: pyrisk load CITY pipeline FILE."
        )
    context.notes += layer_warnings(context.session, context.city)
    pipes.cut(context, pipe_curves.chosen(context))
    context.session.execute("earthquake/sites.gather_facilities", city=context.city, wanted=has_facilities)
    if study.shaking.shakemap is None:
        return None
    shakemap = given_motion.find_shakemap(context, study.shaking.shakemap)
    sites.keep_within(context, shakemap["fid"], shakemap["name"])
    return shakemap


def _prepare(context: RunContext, shakemap: Row | None) -> tuple[Scenario, sites.Sites]:
    study = context.study
    pieces, plants, places = segments.describe(context), facilities.describe(context), sites.gather(context)
    context.progress("Preparing the ground", 0, None)
    ground = shaking.prepare(context, places, shakemap)
    prone = ground_failure.prepare(context, len(places), ground.has_magnitude)
    of_pipes, of_facilities = slice(0, len(pieces)), slice(len(pieces), len(places))
    pipe_damage = PipeDamage(pieces, sparks.prepare(context, pieces), [kind.among(of_pipes) for kind in prone])
    facility_damage = FacilityDamage(context, plants, [kind.among(of_facilities) for kind in prone])
    shares = np.array(study.wind.shares)
    return Scenario(study.seed, study.iterations, shares, ground, pipe_damage, facility_damage), places


def _retrofitted(context: RunContext, scenario: Scenario, surveyor: exposure.Surveyor) -> Scenario:
    if not len(chosen := retrofit.candidates(context)):
        return scenario
    if context.study.retrofit.worst_segments:
        chosen = retrofit.worst(context, chosen, simulation.simulate(context, scenario, surveyor, store=False))
    context.notes = [note for note in context.notes if note not in scenario.pipes.segments.notes]
    retrofit.replace(context, chosen)
    return replace(scenario, pipes=replace(scenario.pipes, segments=segments.describe(context)))


def _store(context: RunContext, scenario: Scenario, surveyor: exposure.Surveyor, found: simulation.Simulated) -> None:
    study, pieces, vs30_ms = context.study, scenario.pipes.segments, scenario.shaking.vs30_ms
    iterations, of_pipes, of_facilities, distances = found.sums.means()
    context.notes += surveyor.notes(found.exposure, pieces.length_m) + scenario.shaking.medians.notes(distances)
    context.notes += scenario.pipes.undercount_notes(of_pipes, study.pipes.segment_m) + found.notes
    if iterations > study.keep_iterations:
        context.notes.append(
            f"The dynamic tables hold the first {study.keep_iterations:,} of {iterations:,} iterations, and each "
            "output's least and greatest (keep_iterations). All other results use every iteration."
        )
    context.iterations = iterations
    context.progress("Storing results", 0, None)
    keeping = surveyor.keep_atlas()
    with summary.stored_after(context, found.outputs):
        store.receptors(context, surveyor.atlas, found.exposure, iterations)
        store.segments(context, of_pipes, found.exposure, iterations, vs30_ms[: len(pieces)])
        store.zones(context, of_pipes, found.exposure, iterations, pieces.flammable)
        store.facilities(context, scenario.facilities, of_facilities, vs30_ms[len(pieces) :])
    if keeping:
        keeping.result()


def analyse(context: RunContext) -> None:
    context.progress("Cutting segments", 0, None)
    scenario, places = _prepare(context, _gather_assets(context))
    with exposure.surveying(context, places, scenario.pipes.segments.flammable) as surveyor:
        scenario = _retrofitted(context, scenario, surveyor)
        _store(context, scenario, surveyor, simulation.simulate(context, scenario, surveyor, store=True))
