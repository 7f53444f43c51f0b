"""A study's what-if changes to the pipes. They touch the run's own segments, and never the inventory."""

from dataclasses import replace

import numpy as np

from pyrisk.damage.compute.crossings import Crossings
from pyrisk.damage.compute.pipe_damage import PipeDamage
from pyrisk.damage.compute.pipe_properties import PipeProperties
from pyrisk.damage.compute.segments import Segments
from pyrisk.damage.read.crossings import read_crossings
from pyrisk.damage.read.pipe_properties import read_pipe_properties
from pyrisk.damage.read.segments import require_pipelines
from pyrisk.errors import InputError
from pyrisk.hazard.compute.shaking import Shaking
from pyrisk.models.arrays import Integers
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic, km_of_pipe
from pyrisk.wording import count

_LEAST_GAIN = 0.1  # it only prompts a warning


def read_candidates(context: RunContext) -> Integers:
    """The segments that the study may relay; none if it lays no new pipe."""
    retrofit = context.study.retrofit
    if retrofit.material is None:
        return np.empty(0, np.int64)
    context.model_row("pipe_material", material=retrofit.material)
    require_pipelines(context, "retrofit.pipelines", set(retrofit.pipelines or ()))
    segment_ids = context.session.arrays("damage/segments.of_pipelines", keys=retrofit.pipelines)["segment_id"]
    if not len(segment_ids):
        raise InputError("retrofit.material: the study has no pipe to replace. Remove it.")
    return np.asarray(segment_ids - 1)


def read_relaid(
    context: RunContext, segments: Segments, before: PipeDamage, shaking: Shaking, chosen: Integers
) -> PipeDamage:
    """The stage once the chosen segments, and their crossings, are new pipe. Its notes replace those from before."""
    retrofit = context.study.retrofit
    assert retrofit.material
    rows = segments.crossings.with_their_crossings(chosen)
    km = context.session.value("damage/segments.mark_relaid", ids=(rows + 1).tolist(), material=retrofit.material)
    which = ", the worst of the same study without it," if retrofit.worst_segments else ""
    text = (
        f"Retrofit: {count(len(chosen), 'segment')} ({km:,.2f} km){which} taken as new pipe of {retrofit.material}, "
        "of the same size and under the study's repair rate."
    )
    outdated = before.pipes.notes + (before.crossings.notes if before.crossings else [])
    context.notes = [note for note in context.notes if note not in outdated]
    context.notes.append(Note.information(text, "retrofit.material"))
    relaid = segments.relaid(rows, retrofit.material, retrofit.joint)
    pipes, crossings = read_pipe_properties(context, relaid), read_crossings(context, relaid, shaking)
    context.notes += _notes_on_no_gain(before.pipes, pipes, chosen)
    if before.crossings and crossings:
        context.notes += _notes_on_crossings(
            before.crossings, crossings, rows[len(chosen) :] - pipes.crossings.real_segments
        )
    return replace(before, pipes=pipes, crossings=crossings)


def _notes_on_crossings(before: Crossings, after: Crossings, relaid: Integers) -> list[Note]:
    no_gain = int((after.frailty[relaid] > (1 - _LEAST_GAIN) * before.frailty[relaid]).sum())
    if not no_gain:
        return []
    text = (
        f"Retrofit: at {count(no_gain, 'fault crossing')}, the new pipe bears an offset hardly better than the old "
        "one did, or worse (model.crossing_pipe)."
    )
    return [Note.warning(text, "retrofit.material", Topic.NO_EFFECT)]


def _notes_on_no_gain(before: PipeProperties, after: PipeProperties, chosen: Integers) -> list[Note]:
    by_rate = chosen if before.curves is None else np.setdiff1d(chosen, before.curves.segments)
    no_stronger = after.shaking_factor[by_rate] >= before.shaking_factor[by_rate]
    no_stronger &= after.ground_factor[by_rate] >= before.ground_factor[by_rate]
    if not no_stronger.any():
        return []
    pipe = km_of_pipe(before.length_m[by_rate[no_stronger]].sum() / 1000)
    text = (
        f"Retrofit: under the study's repair rate, the new pipe is no stronger than {pipe} that it replaces. "
        "Try another retrofit.material or retrofit.joint."
    )
    return [Note.warning(text, "retrofit.material", Topic.NO_EFFECT)]
