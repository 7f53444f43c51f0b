"""What a run says of its inspection list: how it is ranked, what is left off, and what was assumed."""

from collections import Counter

from pyrisk.analysis.inspection.places import Assumed, Place
from pyrisk.analysis.inspection.values import Values
from pyrisk.runs.notes import Note
from pyrisk.wording import count


def notes_on_list(listed: list[Place], left_off: list[Place], values: Values) -> list[Note]:
    unlikely = sum(place.chance < values.least_chance for place in left_off)
    text = f"The inspection list has {count(len(listed), 'place')} (result.inspection)."
    if unlikely:
        text += f" It leaves off {unlikely:,} whose chance of failure is under {100 * values.least_chance:g} %."
    if len(left_off) > unlikely:
        text += f" It leaves off {len(left_off) - unlikely:,} that rank lower."
    if listed and left_off:
        share = sum(place.score for place in listed) / sum(place.score for place in listed + left_off)
        text += f" Those listed hold {int(100 * share)} % of the loss to expect."
    notes = [Note.information(text)]
    if listed:
        notes.append(Note.assumption(_on_weights(values)))
    for assumed, places in Counter(assumed for place in listed for assumed in place.assumed).items():
        finding, taken_as = _on_assumed(values)[assumed]
        text = f"For {count(places, 'place')} on the inspection list, {finding}: {taken_as} (model.inspection_value)."
        notes.append(Note.assumption(text))
    return notes


def _on_weights(values: Values) -> str:
    return (
        f"The inspection list is ranked by chance times loss. A death counts {values.death_cost:,.0f}, and a person's "
        f"day without water {values.water_day_cost:g}, without power {values.power_day_cost:g} and without gas "
        f"{values.gas_day_cost:g}. A break lasts {values.repair_days:g} days, and no outage counts for over "
        f"{values.counted_days:g}. A pipe on a loop still counts by its bore, and a facility with a stand-by by a "
        "share of its load (model.inspection_value)."
    )


def _on_assumed(values: Values) -> dict[Assumed, tuple[str, str]]:
    """What is lacking, and what is taken for it."""
    return {
        "fault slip": (
            "it is unknown whether the fault slipped",
            "weighed by how near the fault and the crossing lie to the epicentre, or in full if the map states none",
        ),
        "magnitude": ("the magnitude is unknown", f"taken as {values.unknown_magnitude:g}"),
        "deaths": (
            "the people near are unknown",
            f"a fire is taken to kill {values.unknown_fire_deaths:,.3g}, and no fewer than the run's other fires do",
        ),
        "customers": (
            "the customers are unknown",
            f"taken as {values.pipe_100mm_people:,.0f} for 100 mm pipe and more by the square of the bore, "
            f"{values.unknown_facility_people:,.0f} for a facility, and {values.unknown_network_people:,.0f} for a "
            "whole network",
        ),
        "service area": ("no line shows whom the facility serves", "taken as those nearest to it"),
        "days": ("the days out of service are unknown", f"taken as {values.repair_days:g}"),
    }
