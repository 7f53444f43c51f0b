"""Reads how long facilities stay out, and which substation each pump depends on."""

from collections.abc import Mapping

import numpy as np

from pyrisk.damage.compute.facilities import Facilities, by_damaged_state
from pyrisk.damage.read.facility_classes import count_facilities
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Integers
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic
from pyrisk.service.compute.facility_outages import FacilityOutages
from pyrisk.service.compute.graph import NOWHERE, Graph
from pyrisk.wording import quoted, some


def read_facility_outages(context: RunContext, facilities: Facilities, roles: list[Row]) -> FacilityOutages:
    """`roles` has each facility's row of model.facility_role, or an empty one."""
    p_out = np.nan_to_num(by_damaged_state(roles, "p_out"))
    is_timeless = p_out.any(axis=1) & np.isnan(facilities.days_out[:, 0])
    if timeless := sorted({facilities.classes[number] for number in np.flatnonzero(is_timeless)}):
        text = (
            f"model.facility_class has no days for {some(timeless)}. Such a facility is taken to miss the first hours "
            "alone, so the days without service are too few. Fill them in."
        )
        context.notes.append(Note.warning(text, topic=Topic.SERVICE_LEFT_OUT))
    return FacilityOutages(p_out, facilities.days_out, by_damaged_state(roles, "sd_days"))


def read_substations(context: RunContext, graph: Graph, power: Graph | None, roles: Mapping[str, Row]) -> Integers:
    """By facility attached to the graph: the node of the power network on which it depends, or NOWHERE."""
    keys = graph.attached.keys
    dependent = sorted({key for key in keys if roles[key]["needs_power"]}) if graph is not power else []
    if not dependent:
        return np.full(len(keys), NOWHERE)
    node_of, substations = {}, []
    if power:
        places = zip(power.attached.keys, power.attached.node.tolist(), strict=True)
        node_of = {key: node for key, node in places if power.is_fed[node]}
        substations = [key for key in node_of if roles[key]["role"] == "station"]
    rows = context.session.rows(
        "service/damage.powered",
        city=context.city,
        keys=dependent,
        substations=substations,
        reach_m=context.study.service.substation_reach_m,
    )
    for row in rows:
        if row["named"] and row["named"] not in node_of:
            raise InputError(
                f"inventory.facility, key {quoted(row['key'])}: its substation_key, {quoted(row['named'])}, is no "
                "substation of the city. Give the key of one, or leave it empty for the nearest."
            )
    on_the_grid = [row for row in rows if not row["generator"]]
    context.notes += _notes_on_power(on_the_grid)
    node = {row["key"]: node_of.get(row["named"] or row["nearest"], NOWHERE) for row in on_the_grid}
    return np.array([node.get(key, NOWHERE) for key in keys])


def _notes_on_power(on_the_grid: list[Row]) -> list[Note]:
    def described(rows: list[Row]) -> str:
        return f"{count_facilities(len(rows))} with pumps ({some((row['key'] for row in rows), 3)})"

    notes = []
    if by_distance := [row for row in on_the_grid if row["nearest"] and not row["named"]]:
        text = f"substation_key is unknown for {described(by_distance)}: taken as the nearest."
        notes.append(Note.assumption(text))
    if unsure := [row for row in on_the_grid if row["generator"] is None and (row["named"] or row["nearest"])]:
        notes.append(Note.assumption(f"No generator is assumed at {described(unsure)} (facility.generator)."))
    if alone := [row for row in on_the_grid if not (row["named"] or row["nearest"])]:
        text = f"Power never fails for {described(alone)}, with no substation within service.substation_reach_m."
        notes.append(Note.assumption(text, "service.substation_reach_m"))
    return notes
