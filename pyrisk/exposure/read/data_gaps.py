"""Notes on pipe that runs on beyond the data, where it would otherwise look harmless."""

from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic


def notes_on_census(context: RunContext, of_what: str) -> list[Note]:
    """A warning if some fuel pipe lies in no census area. `of_what` follows its length, as in 'km of gas line'."""
    km = context.session.value("exposure/people.fuel_km_beyond_census", city=context.city)
    if not km:
        return []
    return [Note.warning(f"{km:,.1f} {of_what} lie outside every census area.", topic=Topic.OUTSIDE_CENSUS)]


def notes_on_fuel_pipe(context: RunContext, fuel_km: float, km_reaching_no_building: float) -> list[Note]:
    """Warnings where its fires can count no buildings, or no people."""
    of_the_whole, notes = f"of {fuel_km:,.1f} km of fuel pipe", []
    if not context.uses("building"):
        text = "No building layer: every count of buildings is 0 for want of data."
        notes.append(Note.warning(text, topic=Topic.NO_BUILDINGS))
    elif km_reaching_no_building:
        pipe = f"{km_reaching_no_building:,.1f} {of_the_whole}"
        notes.append(Note.warning(f"On {pipe} no zone reaches a loaded building, so no buildings are counted there."))
    return notes + notes_on_census(context, of_the_whole)
