"""Puts the city's people in its buildings and on its land."""

from typing import Any

import numpy as np
from numpy.typing import NDArray

from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.occupancy import Occupancy, share_out
from pyrisk.runs.context import RunContext
from pyrisk.wording import count, some


def _default_floor_m2(context: RunContext, totals: Row) -> float:
    """Also notes how floor areas were estimated, for the buildings that take census people."""
    if totals["from_footprint"]:
        context.notes.append(
            f"floor_area_m2 is unknown for {count(totals['from_footprint'], 'building')}: taken as footprint "
            "times storeys (one if unknown)."
        )
    if not totals["floorless"]:
        return 0
    median = context.session.value("people.median_floor")
    floor_m2: float = median or context.parameter("default_floor_area_m2", low=1)
    context.notes.append(
        f"floor_area_m2 is unknown for {count(totals['floorless'], 'point building')}: "
        f"taken as {floor_m2:,.0f} m² a storey "
        f"({'the median of the others' if median else 'model.parameter'})."
    )
    return floor_m2


def _note_rules(
    context: RunContext, totals: Row, areas: dict[str, NDArray[Any]], shared: Occupancy, limit_m2: float
) -> None:
    in_buildings = shared.people_per_floor_m2 * areas["floor_m2"]
    served = {
        "by buildings' own counts": totals["counted"],
        "spread over buildings by floor area": in_buildings.sum(),
        "spread by land area": shared.on_land.sum(),
        "at census points": totals["at_points"],
    }
    if sum(served.values()):
        rules = "; ".join(f"{people:,.0f} {rule}" for rule, people in served.items() if people)
        context.notes.append(f"People: {sum(served.values()):,.0f} in all: {rules}.")
    else:
        context.notes.append(
            "The city has no people: every count of people is 0 for want of data. Load a population layer."
        )
    if shared.incomplete.any():
        context.notes.append(
            f"In {count(shared.incomplete.sum(), 'census area')} the loaded buildings have under {limit_m2:g} m² of "
            f"floor a person, so most must be missing. They take {in_buildings[shared.incomplete].sum():,.0f} people; "
            f"the other {shared.on_land[shared.incomplete].sum():,.0f} are spread by land area."
        )
    if overfull := int((areas["counted"] > areas["people"] + 0.5).sum()):
        context.notes.append(
            f"Buildings' own counts exceed the census in {count(overfull, 'area')}; the buildings' counts stand."
        )
    gaps = {
        "outside": (
            "building",
            "No people are counted in {} with no count of its own and no census area around it.",
        ),
        "in_two_areas": (
            "building",
            "Census areas overlap at {}. If the layer holds two levels, people are counted twice.",
        ),
        "unknown_areas": ("census area", "The population is unknown in {}: taken as 0."),
    }
    if sum(served.values()):
        context.notes += [note.format(count(totals[key], noun)) for key, (noun, note) in gaps.items() if totals[key]]
    if totals["at_points"] and totals["counted"]:
        context.notes.append(
            "Census points are added to buildings' own counts; anyone who is in both is counted twice."
        )


def inputs(context: RunContext) -> list[object]:
    """Everything that `place` rests on."""
    parameters = ("default_floor_area_m2", "min_floor_per_person_m2")
    return [context.checksum("building"), context.checksum("population"), *map(context.parameter, parameters)]


def place(context: RunContext) -> float:
    """Fill pg_temp.dwelling, pg_temp.occupancy and pg_temp.land. Returns the area of a storey where none is known."""
    session = context.session
    context.uses("building")
    context.uses("population")
    session.execute("people.gather", city=context.city)
    (totals,) = session.rows("people.totals", city=context.city)
    if totals["flat_areas"]:
        raise InputError(f"Census areas with people but no area: {some(totals['flat_areas'])}. Redraw them.")
    default_floor_m2 = _default_floor_m2(context, totals)
    areas = session.arrays("people.by_area", default_floor_m2=default_floor_m2)
    limit_m2 = context.parameter("min_floor_per_person_m2")
    shared = share_out(areas["people"], areas["counted"], areas["floor_m2"], limit_m2)
    session.copy(
        "pg_temp.occupancy",
        {
            "area_no": np.arange(1, len(shared.on_land) + 1),
            "people_per_floor_m2": shared.people_per_floor_m2,
            "on_land": shared.on_land,
        },
    )
    session.execute("people.settle_land")
    _note_rules(context, totals, areas, shared, limit_m2)
    return default_floor_m2
