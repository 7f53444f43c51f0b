"""A study's what-if changes. They touch the run's own segments and facilities, and never the inventory."""

from dataclasses import replace

import numpy as np

from pyrisk.damage.compute.crossings import Crossings
from pyrisk.damage.compute.pipe_damage import PipeDamage
from pyrisk.damage.compute.pipe_properties import PipeProperties
from pyrisk.damage.compute.segments import NewPipe
from pyrisk.damage.read.applied_plans import read_planned_anchors
from pyrisk.damage.read.crossings import read_crossings
from pyrisk.damage.read.pipe_properties import read_pipe_properties
from pyrisk.damage.read.segments import require_pipelines
from pyrisk.errors import InputError
from pyrisk.hazard.compute.shaking import Shaking
from pyrisk.models.arrays import Integers
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic, km_of_pipe
from pyrisk.wording import count, some

_LEAST_GAIN = 0.1  # it only prompts a warning


def read_keys_to_anchor(context: RunContext) -> set[str]:
    """Those of the facilities that the study anchors, itself or by a plan."""
    anchor = context.study.retrofit.anchor
    keys = {facility["key"] for facility in context.session.rows("damage/assets.facilities")}
    if anchor and not keys:
        raise InputError("retrofit.anchor: the study has no facilities. Remove it.")
    asked = keys if anchor is True else set(anchor or ())
    if unknown := sorted(asked - keys):
        raise InputError(f"retrofit.anchor: the study has no facility {some(unknown)}. Give their keys.")
    planned = read_planned_anchors(context)
    if left_out := sorted(planned - keys):
        text = f"A plan anchors facilities that this study leaves out: {some(left_out)}."
        context.notes.append(Note.warning(text, "retrofit.plan", Topic.NO_EFFECT))
    return asked | planned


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


def read_relaid(context: RunContext, before: PipeDamage, shaking: Shaking, new: NewPipe) -> PipeDamage:
    """The stage once some segments, and their crossings, are new pipe. Its notes replace those from before."""
    outdated = before.pipes.notes + (before.crossings.notes if before.crossings else [])
    context.notes = [note for note in context.notes if note not in outdated]
    relaid = before.pipes.segments.relaid(new)
    return replace(
        before, pipes=read_pipe_properties(context, relaid), crossings=read_crossings(context, relaid, shaking)
    )


def mark_relaid(context: RunContext, pipes: PipeProperties, new: NewPipe) -> None:
    """Record the new pipe in pg_temp.segment, from which the results and the stage of service take it."""
    rows = pipes.crossings.with_their_crossings(new.segments)
    context.session.execute("damage/segments.mark_relaid", ids=(rows + 1).tolist(), material=new.material)


def note_on_new_pipe(pipes: PipeProperties, new: NewPipe, which: str, key: str) -> Note:
    """`which` follows the count of segments, as in ", those of plan 3,"."""
    km = pipes.length_m[new.segments].sum() / 1000
    text = (
        f"Retrofit: {count(len(new.segments), 'segment')} ({km:,.2f} km){which} taken as new pipe of {new.material}, "
        "of the same size and under the study's repair rate."
    )
    return Note.information(text, key)


def notes_on_little_gain(before: PipeDamage, after: PipeDamage, chosen: Integers) -> list[Note]:
    """Warnings, where the study's own new pipe is hardly better than the old."""
    notes = _notes_on_no_gain(before.pipes, after.pipes, chosen)
    if before.crossings and after.crossings:
        relaid = np.flatnonzero(np.isin(before.pipes.crossings.host, chosen))
        notes += _notes_on_crossings(before.crossings, after.crossings, relaid)
    return notes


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
