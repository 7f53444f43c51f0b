"""Reads the facilities' curves, networks, costs and times."""

import numpy as np

from pyrisk.damage.compute.facilities import Facilities, FragilityCurves, by_damaged_state
from pyrisk.damage.compute.facility_damage import FacilityDamage, GroundFragility
from pyrisk.damage.read.facility_classes import count_facilities, read_classes
from pyrisk.db.session import Row
from pyrisk.hazard.compute.ground_failure import SusceptibleGround
from pyrisk.models.terms import NETWORKS
from pyrisk.runs import records
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject
from pyrisk.wording import some


@notes_about(Subject.FACILITIES)
def read_facilities(context: RunContext, to_anchor: set[str]) -> Facilities:
    """The rows of pg_temp.facility, of which those with these keys are anchored."""
    rows = context.session.rows("damage/assets.facilities")
    classes = read_classes(context, rows, to_anchor) if rows else []
    class_names = sorted(set(classes))
    class_no = np.searchsorted(class_names, classes)
    curve_rows = _read_curve_rows(context, class_names)
    class_rows = _read_class_rows(context, class_names)

    def curves_in(measure: str) -> FragilityCurves:
        by_class = FragilityCurves.from_rows([by_measure.get(measure, {}) for by_measure in curve_rows])
        return records.select(by_class, class_no)

    value = np.array([row["value"] for row in rows], float)
    facilities = Facilities(
        classes=classes,
        network=np.array([NETWORKS.index(row.get("network", "other")) for row in class_rows], np.int64)[class_no],
        pga_curves=curves_in("pga_g"),
        pgv_curves=curves_in("pgv_cms"),
        displacement_curves=curves_in("pgd_m"),
        repair_cost=by_damaged_state(class_rows, "cost_share")[class_no] * value[:, None],
        days_out=by_damaged_state(class_rows, "days")[class_no],
    )
    if uncosted := int((~facilities.has_cost).sum()):
        text = (
            f"The repair cost of {uncosted:,} of {count_facilities(len(facilities))} is unknown, for want of a value "
            "or of cost shares in model.facility_class. It is null, and left out of the networks' sums."
        )
        context.notes.append(Note.warning(text))
    return facilities


def _read_curve_rows(context: RunContext, class_names: list[str]) -> list[dict[str, Row]]:
    """Each class's rows of model.fragility, by measure."""
    by_class = {}
    for name in class_names:
        by_class[name] = {row["measure"]: row for row in context.model_rows("fragility", id=name)}
    if unshakable := [name for name, by_measure in by_class.items() if list(by_measure) == ["pgd_m"]]:
        text = f"Only ground failure can damage {some(unshakable)}: there are no curves for shaking."
        context.notes.append(Note.warning(text))
    return list(by_class.values())


def _read_class_rows(context: RunContext, class_names: list[str]) -> list[Row]:
    """Each class's row of model.facility_class, or an empty row."""
    by_class = {}
    for name in class_names:
        rows = context.model_rows("facility_class", id=name)
        by_class[name] = rows[0] if rows else {}
    if unlisted := [name for name, row in by_class.items() if not row]:
        text = f"model.facility_class has no row for {some(unlisted)}: their network is 'other'."
        context.notes.append(Note.assumption(text))
    return list(by_class.values())


@notes_about(Subject.FACILITIES)
def read_facility_damage(
    context: RunContext, facilities: Facilities, ground: list[SusceptibleGround]
) -> FacilityDamage:
    """The facilities on their ground, with the generic curves for each way in which that can move."""
    by_cause = {}
    for layer in ground:
        for cause in layer.mapped_displacements_m:
            row = context.model_row("ground_fragility", cause=cause)
            by_cause[cause] = GroundFragility(FragilityCurves.from_rows([row]), row["complete_share"])
    return FacilityDamage(facilities, ground, by_cause)
