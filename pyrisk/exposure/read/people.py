"""Puts the city's people in its buildings and on its land."""

from dataclasses import dataclass

import numpy as np

from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats
from pyrisk.models.occupancy import Occupancy, share_out
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Subject, Topic, with_subject
from pyrisk.wording import count, some


@dataclass(frozen=True)
class _Totals:
    people_counted: float  # by buildings' own counts
    people_at_points: float
    buildings_outside: int  # with no count of their own, and in no census area
    buildings_without_floor: int
    buildings_by_footprint: int
    buildings_in_two_areas: int
    areas_of_unknown_people: int
    flat_areas: list[str]


@dataclass(frozen=True)
class _CensusAreas:
    """By area."""

    people: Floats
    counted: Floats  # by its buildings' own counts
    floor_m2: Floats  # of its other buildings


def people_inputs(context: RunContext) -> list[object]:
    """Everything that `place_people` rests on."""
    return [
        context.checksum("building"),
        context.checksum("population"),
        context.parameter("default_floor_area_m2"),
        context.parameter("min_floor_per_person_m2"),
    ]


def place_people(context: RunContext) -> list[Note]:
    """Fill pg_temp.building_people, pg_temp.land and pg_temp.census_area, unless the run has already.

    Returns the notes on how it was done.
    """
    return with_subject(Subject.PEOPLE, context.once(_place_people))


def _place_people(context: RunContext) -> list[Note]:
    session = context.session
    context.uses("building")
    context.uses("population")
    session.execute("exposure/people.gather", city=context.city)
    totals = _Totals(**session.rows("exposure/people.totals", city=context.city)[0])
    if totals.flat_areas:
        raise InputError(f"Census areas with people but no area: {some(totals.flat_areas)}. Redraw them.")
    storey_m2, floor_notes = _read_default_storey_m2(context, totals)
    areas = _CensusAreas(**session.arrays("exposure/people.by_area", default_storey_m2=storey_m2))
    least_floor_m2 = context.parameter("min_floor_per_person_m2")
    occupancy = share_out(areas.people, areas.counted, areas.floor_m2, least_floor_m2)
    rows = {
        "area_no": np.arange(len(areas.people)) + 1,
        "people_per_floor_m2": occupancy.people_per_floor_m2,
        "on_land": occupancy.on_land,
    }
    session.copy("pg_temp.occupancy", rows)
    session.execute("exposure/people.settle")
    return floor_notes + _notes_on_rules(totals, areas, occupancy, least_floor_m2)


def _read_default_storey_m2(context: RunContext, totals: _Totals) -> tuple[float, list[Note]]:
    """The area of a storey where none is known, and notes on the floor areas that were estimated."""
    notes = []
    if totals.buildings_by_footprint:
        buildings = count(totals.buildings_by_footprint, "building")
        text = f"floor_area_m2 is unknown for {buildings}: taken as footprint times storeys (one if unknown)."
        notes.append(Note.assumption(text))
    if not totals.buildings_without_floor:
        return 0, notes
    median_m2 = context.session.value("exposure/people.median_storey")
    storey_m2 = median_m2 or context.parameter("default_floor_area_m2", low=1)
    origin = "the median of the others" if median_m2 else "model.parameter"
    buildings = count(totals.buildings_without_floor, "point building")
    text = f"floor_area_m2 is unknown for {buildings}: taken as {storey_m2:,.0f} m² a storey ({origin})."
    notes.append(Note.assumption(text))
    return storey_m2, notes


def _notes_on_rules(totals: _Totals, areas: _CensusAreas, occupancy: Occupancy, least_floor_m2: float) -> list[Note]:
    in_buildings = occupancy.people_per_floor_m2 * areas.floor_m2
    by_rule = {
        "by buildings' own counts": totals.people_counted,
        "spread over buildings by floor area": in_buildings.sum(),
        "spread by land area": occupancy.on_land.sum(),
        "at census points": totals.people_at_points,
    }
    everyone = sum(by_rule.values())
    if not everyone:
        text = "No census area or building has people, so no one is counted near the pipes. Load a population layer."
        return [Note.warning(text, topic=Topic.NO_PEOPLE)]

    rules = "; ".join(f"{people:,.0f} {rule}" for rule, people in by_rule.items() if people)
    notes = [Note.information(f"People: {everyone:,.0f} in all: {rules}.")]
    incomplete = occupancy.incomplete
    if incomplete.any():
        text = (
            f"In {count(incomplete.sum(), 'census area')} the loaded buildings have under {least_floor_m2:g} m² of "
            f"floor a person, so most must be missing. They take {in_buildings[incomplete].sum():,.0f} people; "
            f"the other {occupancy.on_land[incomplete].sum():,.0f} are spread by land area."
        )
        notes.append(Note.assumption(text))
    if overfull := int((areas.counted > areas.people + 0.5).sum()):
        text = f"Buildings' own counts exceed the census in {count(overfull, 'area')}; the buildings' counts stand."
        notes.append(Note.information(text))
    return notes + _notes_on_gaps(totals)


def _notes_on_gaps(totals: _Totals) -> list[Note]:
    """Where people may be missed, or counted twice."""
    texts = []
    if totals.buildings_outside:
        buildings = count(totals.buildings_outside, "building")
        texts.append(f"No people are counted in {buildings} with no count of its own and no census area around it.")
    if totals.buildings_in_two_areas:
        buildings = count(totals.buildings_in_two_areas, "building")
        texts.append(f"Census areas overlap at {buildings}. If the layer holds two levels, people are counted twice.")
    if totals.areas_of_unknown_people:
        areas = count(totals.areas_of_unknown_people, "census area")
        texts.append(f"The population is unknown in {areas}: taken as 0.")
    if totals.people_at_points and totals.people_counted:
        texts.append("Census points are added to buildings' own counts; anyone who is in both is counted twice.")
    return [Note.warning(text, topic=Topic.PEOPLE_MISCOUNTED) for text in texts]
