"""The works of the stored plans that a study applies as its retrofit."""

import numpy as np

from pyrisk.damage.compute.segments import NewPipe
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, km_of_pipe
from pyrisk.wording import quoted, some

_MOVED_M = 1  # a pipeline that lies further than this from a stretch is no longer the one that was planned
_SAME_LENGTH = 0.01  # it only prompts a warning


def _read_plans(context: RunContext) -> list[Row]:
    plans = []
    for plan_id in context.study.retrofit.plan or ():
        found = context.session.rows("plan/apply.describe", plan_id=plan_id, moved_m=_MOVED_M)
        if not found:
            raise InputError(f"retrofit.plan: there is no plan {plan_id}. 'pyrisk plans' lists them.")
        (plan,) = found
        if plan["city"] != context.city:
            raise InputError(f"retrofit.plan: plan {plan_id} is of the city {quoted(plan['city'])}. Give another.")
        for noun, keys in (("pipeline", plan["changed_pipelines"]), ("facility", plan["lost_facilities"])):
            if keys:
                raise InputError(
                    f"retrofit.plan: since plan {plan_id} was made, the {noun} {some(keys)} has been removed or "
                    "redrawn. Make a new plan."
                )
        plans.append(plan)
    return plans


def read_planned_anchors(context: RunContext) -> set[str]:
    """The keys of the facilities that the plans anchor."""
    return {key for plan in context.once(_read_plans) for key in plan["facility_keys"]}


def read_planned_pipe(context: RunContext) -> dict[int, NewPipe]:
    """By plan, for each that relays any of the study's segments: those whose midpoints lie on its stretches."""
    by_plan = {}
    for plan in context.once(_read_plans):
        segments = context.session.arrays("plan/apply.segments", plan_id=plan["plan_id"])
        relaid_m = segments["length_m"].sum()
        if abs(relaid_m - plan["length_m"]) > _SAME_LENGTH * plan["length_m"]:
            text = (
                f"Plan {plan['plan_id']} relays {km_of_pipe(plan['length_m'] / 1000)}, but this study's segments on "
                f"its stretches come to {km_of_pipe(relaid_m / 1000)}. Cut them as the plan's study did."
            )
            context.notes.append(Note.warning(text, "pipes.segment_m"))
        if relaid_m:
            by_plan[plan["plan_id"]] = NewPipe(np.asarray(segments["segment_id"] - 1), plan["material"], plan["joint"])
    return by_plan
