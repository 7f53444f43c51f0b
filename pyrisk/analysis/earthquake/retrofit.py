"""A study's what-if changes to the pipes. They touch the run's own segments, and never the inventory."""

import numpy as np

from pyrisk.analysis.earthquake.simulation import Simulated
from pyrisk.errors import InputError
from pyrisk.models.arrays import Integers
from pyrisk.models.terms import ZONES
from pyrisk.runs.context import RunContext
from pyrisk.wording import count, some


def candidates(context: RunContext) -> Integers:
    """The segments that may be replaced, from 0."""
    wanted = context.study.retrofit
    if wanted.material is None:
        return np.empty(0, np.int64)
    context.model_row("pipe_material", material=wanted.material)
    keys = context.session.value("segments.pipeline_keys", city=context.city)
    if unknown := sorted(set(wanted.pipelines or ()) - set(keys)):
        raise InputError(f"retrofit.pipelines: city '{context.city}' has no pipeline {some(unknown)}. Give their keys.")
    found: Integers = context.session.arrays("segments.of_pipelines", keys=wanted.pipelines)["segment_id"] - 1
    if not len(found):
        raise InputError("retrofit.material: the study has no pipe to replace. Remove it.")
    return found


def worst(context: RunContext, among: Integers, before: Simulated) -> Integers:
    """As a report ranks them: by the people that their fires expose, then by their chance of failing."""
    people = before.exposure.segment_people[ZONES.index(context.study.people.ranking_zone), among]
    failing = (before.sums.pipes["p_leak"] + before.sums.pipes["p_break"])[among]
    return np.sort(among[np.lexsort((among, -failing, -people))[: context.study.retrofit.worst_segments]])


def replace(context: RunContext, segments: Integers) -> None:
    wanted = context.study.retrofit
    ids = (segments + 1).tolist()
    km = context.session.value("segments.replace", ids=ids, material=wanted.material, joint=wanted.joint)
    which = ", the worst of the same study without it," * (wanted.worst_segments is not None)
    context.notes.append(
        f"Retrofit: {count(len(ids), 'segment')} ({km:,.2f} km){which} taken as new pipe of {wanted.material}, "
        "of the same size and under the study's repair rate."
    )
