"""Reads how often gas lines fail in everyday use."""

import numpy as np

from pyrisk.damage.compute.gas_failures import ALL_CAUSES, Correction, FailureFrequencies, GasSegment
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import OPENINGS
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic
from pyrisk.wording import some

_TABLED_FOR_KM = 1000
_EXCAVATION = "external_interference"


@notes_about(Subject.PIPES)
def read_failure_frequencies(context: RunContext, segments: list[GasSegment]) -> FailureFrequencies:
    by_cause = _read_causes(context)
    corrections = _read_corrections(context, list(by_cause))
    frequencies = FailureFrequencies(by_cause, corrections, _read_stated_rates(context, segments))
    context.notes += frequencies.notes(segments)
    return frequencies


def _by_opening(row: Row) -> Floats:
    return np.array([row[f"{opening}_rate"] for opening in OPENINGS], float)


def _read_causes(context: RunContext) -> dict[str, Floats]:
    """Failures for a km and a year, by cause and opening. Those of unknown size are shared out like the others."""
    rows = context.model_rows("failure_frequency")
    sized = np.array([_by_opening(row) for row in rows])
    if not sized.any():
        raise InputError("model.failure_frequency has no rate for any size of opening. Restore its rows.")
    by_cause = {}
    for row, of_cause in zip(rows, sized, strict=True):
        pattern = of_cause if of_cause.any() else sized.sum(axis=0)
        unsized = row["unknown_rate"] * pattern / pattern.sum()
        by_cause[row["cause"]] = (of_cause + unsized) / _TABLED_FOR_KM
    total = _TABLED_FOR_KM * np.sum(list(by_cause.values()))
    text = (
        f"Lines fail {total:.3g} times for each 1,000 km and year before corrections "
        "(model.failure_frequency). Failures of unknown size are shared among the sizes in proportion to those "
        "known for their cause, or for all causes where it has none."
    )
    context.notes.append(Note.assumption(text))
    return by_cause


def _read_corrections(context: RunContext, causes: list[str]) -> list[Correction]:
    """Those that have any factor other than 1."""
    grouped: dict[tuple[str, str], list[Row]] = {}
    for row in context.model_rows("frequency_factor"):
        if row["cause"] != ALL_CAUSES and row["cause"] not in causes:
            raise InputError(
                f"model.frequency_factor: '{row['cause']}' is no cause. Choose from: all, {some(causes, 20)}."
            )
        grouped.setdefault((row["cause"], row["attribute"]), []).append(row)
    corrections = []
    for (cause, attribute), rows in grouped.items():
        if any(row["factor"] != 1 for row in rows):
            # In reverse, so that the first of two rows that differ only in letter case wins.
            by_land_use = {row["land_use"].lower(): float(row["factor"]) for row in reversed(rows)}
            from_value = {row["from_value"]: float(row["factor"]) for row in reversed(rows)}
            corrections.append(Correction(cause, attribute, by_land_use, from_value))
    by_diameter = _read_excavation_by_diameter(context, causes, corrections)
    if not corrections:
        attributes = "wall, cover, age or land use" if by_diameter else "diameter, wall, cover, age or land use"
        context.notes.append(Note.assumption(f"No correction is made for {attributes} (model.frequency_factor)."))
    return corrections + by_diameter


def _read_excavation_by_diameter(context: RunContext, causes: list[str], own: list[Correction]) -> list[Correction]:
    """The correction that goes with the observed chances of ignition, unless the owner has one for the same."""
    key = "gas_risk.excavation_by_diameter"
    if not context.study.gas_risk.excavation_by_diameter:
        return []
    reason = None
    if _EXCAVATION not in causes:
        reason = f"model.failure_frequency has no cause {_EXCAVATION}"
    if any(one.attribute == "diameter_mm" and one.cause in (_EXCAVATION, ALL_CAUSES) for one in own):
        reason = "model.frequency_factor already corrects for diameter"
    if reason:
        context.notes.append(Note.information(f"{reason}, so model.excavation_factor is not applied.", key))
        return []
    factors = {row["from_diameter_mm"]: float(row["factor"]) for row in context.model_rows("excavation_factor")}
    text = "Damage by excavation is corrected for diameter as in the United States (model.excavation_factor)."
    context.notes.append(Note.assumption(text, key))
    return [Correction(_EXCAVATION, "diameter_mm", {}, factors, if_unknown=context.study.pipes.default_diameter_mm)]


def _read_stated_rates(context: RunContext, segments: list[GasSegment]) -> dict[str, Floats]:
    """Failures for a km and a year, by pipeline key and opening, where the owner states them."""
    rows = context.model_rows("pipeline_frequency", city=context.city)
    by_pipeline = {row["pipeline_key"]: _by_opening(row) / _TABLED_FOR_KM for row in rows}
    if unused := sorted(by_pipeline.keys() - {segment.pipeline_key for segment in segments}):
        text = f"model.pipeline_frequency names gas lines that the city lacks: {some(unused)}."
        context.notes.append(Note.warning(text, topic=Topic.NO_EFFECT))
    return by_pipeline
