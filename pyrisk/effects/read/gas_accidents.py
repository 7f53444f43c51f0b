"""Reads what may follow a failure of each gas segment."""

from pyrisk.damage.compute.gas_failures import GasSegment
from pyrisk.damage.read.ignition_record import BY_THE_RECORD, read_recorded_chance
from pyrisk.effects.compute.event_tree import (
    EventTree,
    Ignited,
    IgnitionByOpening,
    IgnitionByRecord,
    OutcomeModel,
    WorstCase,
)
from pyrisk.effects.compute.gas_accidents import GasAccidents
from pyrisk.effects.compute.releases import Releases
from pyrisk.effects.compute.wind import wind_notes
from pyrisk.effects.read.releases import read_releases
from pyrisk.errors import InputError
from pyrisk.models.consequence.lethality import Shelter
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic

_AS_RECORDED = {"pinhole": "leak", "hole": "puncture", "rupture": "rupture"}


@notes_about(Subject.FIRES)
def read_gas_accidents(context: RunContext, segments: list[GasSegment], known: Releases | None = None) -> GasAccidents:
    """`known` has the releases of these segments and perhaps of others, if an earthquake's stages have read them."""
    settings, segment_ids = context.study.consequence, [segment.segment_id for segment in segments]
    in_use = {selector.get("name") for selector in context.selectors("model.parameter")}  # by an earthquake's fires
    model = _read_outcome_model(context, sorted({segment.product for segment in segments}))
    releases = (
        known.of_segments(segment_ids) if known else read_releases(context, segment_ids, of_flame=model.has_flame)
    )
    for key in () if known else settings.given_of("leak_mm", "leak_share"):
        text = f"Only an earthquake study reads consequence.{key}, so it has no effect."
        context.notes.append(Note.warning(text, f"consequence.{key}", Topic.NO_EFFECT))
    hole = "midway, in ratio, between that and the bore" if settings.hole_mm is None else "as given"
    text = f"A pinhole is taken as {settings.pinhole_mm:g} mm, and a hole {hole} (consequence.hole_mm)."
    context.notes.append(Note.assumption(text, "consequence.hole_mm"))
    context.notes += wind_notes(context.study.wind, sizes_the_zones=True, in_sectors=True)
    accidents = GasAccidents(releases, model)
    if not any(rupture.burns_as_cloud for rupture in accidents.ruptures()):
        for name in {"early_ignition_share", "explosion_share", "blast_indoors"} - in_use:
            context.ignores("parameter", name=name)
    return accidents


def _read_shelter(context: RunContext) -> Shelter:
    return Shelter(
        clothed_share=context.parameter("clothed_share", high=1),
        toxic_indoors_share=context.parameter("toxic_indoors_share", high=1),
        blast_indoors=context.parameter("blast_indoors", high=1),
    )


def _read_outcome_model(context: RunContext, products: list[str]) -> OutcomeModel:
    study, shelter = context.study, _read_shelter(context)
    if study.gas_risk.method == "worst_case":
        text = (
            "worst_case follows the Bushehr study: every failure, at a segment's midpoint, gives the worse of its "
            "blast and its H2S. It has no chance of ignition, and no heat."
        )
        context.notes.append(Note.information(text, "gas_risk.method"))
        context.ignores("probit", effect="heat")
        context.ignores("parameter", name="clothed_share")
        context.ignores("parameter", name="blast_indoors")
        return WorstCase(shelter)
    context.ignores("probit", effect="blast")
    explosion_share = context.parameter("explosion_share", high=1)
    ignition = _read_by_record(context, products) if study.ignition.model == "observed" else _read_by_opening(context)
    return EventTree(shelter, ignition, explosion_share)


def _read_by_opening(context: RunContext) -> IgnitionByOpening:
    rows = context.model_rows("gas_ignition")
    above_mm = {row["above_mm"]: Ignited(row["probability"], row["early_share"]) for row in rows}
    if 0 not in above_mm:
        raise InputError("model.gas_ignition needs a row with above_mm = 0. Add it.")
    return IgnitionByOpening(above_mm)


def _read_by_record(context: RunContext, products: list[str]) -> IgnitionByRecord:
    chances = {}
    for product in products:
        for opening, failure in _AS_RECORDED.items():
            chances[product, opening] = read_recorded_chance(context, product, "transmission", failure)
    context.notes.append(BY_THE_RECORD)
    return IgnitionByRecord(chances, context.parameter("early_ignition_share", high=1))
