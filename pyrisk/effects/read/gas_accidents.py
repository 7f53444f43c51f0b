"""Reads what may follow a failure of each gas segment."""

from pyrisk.damage.compute.gas_failures import GasSegment
from pyrisk.effects.compute.event_tree import EventTree, GasIgnition, OutcomeModel, WorstCase
from pyrisk.effects.compute.gas_accidents import GasAccidents
from pyrisk.effects.compute.wind import wind_notes
from pyrisk.effects.read.releases import read_releases
from pyrisk.errors import InputError
from pyrisk.models.consequence.lethality import Shelter
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note


def read_gas_accidents(context: RunContext, segments: list[GasSegment]) -> GasAccidents:
    settings = context.study.consequence
    model = _read_outcome_model(context)
    releases = read_releases(context, [segment.segment_id for segment in segments], of_flame=model.has_flame)
    if settings.leak_mm:
        text = "Only an earthquake study reads consequence.leak_mm, so it has no effect."
        context.notes.append(Note.warning(text, "consequence.leak_mm"))
    hole = "midway, in ratio, between that and the bore" if settings.hole_mm is None else "as given"
    text = f"A pinhole is taken as {settings.pinhole_mm:g} mm, and a hole {hole} (consequence.hole_mm)."
    context.notes.append(Note.assumption(text, "consequence.hole_mm"))
    context.notes += wind_notes(context.study.wind, sizes_the_zones=True, in_sectors=True)
    return GasAccidents(releases, model)


def _read_outcome_model(context: RunContext) -> OutcomeModel:
    shelter = Shelter(
        clothed_share=context.parameter("clothed_share", high=1),
        toxic_indoors_share=context.parameter("toxic_indoors_share", high=1),
        blast_indoors=context.parameter("blast_indoors", high=1),
    )
    if context.study.gas_risk.method == "worst_case":
        text = (
            "worst_case follows the Bushehr study: every failure, at a segment's midpoint, gives the worse of its "
            "blast and its H2S. It has no chance of ignition, and no heat."
        )
        context.notes.append(Note.information(text, "gas_risk.method"))
        return WorstCase(shelter)
    explosion_share = context.parameter("explosion_share", high=1)
    rows = sorted(context.model_rows("gas_ignition"), key=lambda row: row["above_mm"])
    if not rows or rows[0]["above_mm"]:
        raise InputError("model.gas_ignition needs a row with above_mm = 0. Add it.")
    ignitions = [GasIgnition(row["above_mm"], row["probability"], row["early_share"]) for row in rows]
    return EventTree(shelter, ignitions, explosion_share)
