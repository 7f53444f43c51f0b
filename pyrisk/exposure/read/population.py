"""Reads the people around the lines that a map of risk is for."""

import numpy as np

from pyrisk.exposure.compute.grid import Grid
from pyrisk.exposure.compute.population import (
    TILE_CELLS,
    LandSamples,
    PeopleAtPoints,
    PeopleOnLand,
    Period,
    Population,
)
from pyrisk.exposure.read.data_gaps import notes_on_census
from pyrisk.exposure.read.people import place_people
from pyrisk.models.arrays import Integers
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic
from pyrisk.wording import count

_OUT_OF_REACH_M = 1e12  # for a place that the grid's projection cannot hold
_NEAR_M, _GAP_M = 100, 20  # they only prompt a warning


@notes_about(Subject.PEOPLE)
def read_population(context: RunContext, grid: Grid) -> Population:
    """For a study of gas risk. It places the people, and fills what `read_receptors` does."""
    context.progress("Placing people", 0, None)
    context.notes += place_people(context)
    context.notes += notes_on_census(context, "km of gas line")
    if not context.uses("building"):
        text = "No building layer: there is no risk by building, and contours hold 0 buildings."
        context.notes.append(Note.warning(text))
    return read_population_around(context, grid, read_receptors(context, grid))


@notes_about(Subject.PEOPLE)
def read_receptors(context: RunContext, grid: Grid) -> PeopleAtPoints:
    """The people must have been placed. It fills pg_temp.receptor and pg_temp.land_on_grid."""
    receptors = context.session.arrays("exposure/population.gather", city=context.city)
    context.session.execute("exposure/population.flatten_land", srid=grid.srid)
    if large := context.session.value("exposure/population.count_large_buildings", near_m=_NEAR_M, gap_m=_GAP_M):
        subject = "The map of risk" if context.study.analysis == "yearly" else "Gas risk"
        text = (
            f"{subject} puts a building's people at its centroid. For {count(large, 'large building')} near a line, "
            f"that is over {_GAP_M} m behind the nearest wall, so their risk may be far too low. Load them in parts."
        )
        context.notes.append(Note.warning(text, topic=Topic.HARM_LEFT_OUT))
    places = grid.to_metres(np.column_stack([receptors["lon"], receptors["lat"]]))
    return PeopleAtPoints(np.nan_to_num(places, posinf=_OUT_OF_REACH_M), receptors["people"])


def read_population_around(context: RunContext, grid: Grid, receptors: PeopleAtPoints) -> Population:
    """Those of `read_receptors`, with the people on land and the times of day."""
    return Population(receptors, _read_people_on_land(context, grid), read_periods(context))


def _read_people_on_land(context: RunContext, grid: Grid) -> PeopleOnLand | None:
    cell_m = context.parameter("land_sample_m", low=5)
    if not context.session.value("exposure/population.has_land"):
        return None

    def sample_tiles(tiles: Integers) -> LandSamples:
        x, y = tiles.T.tolist()
        columns = context.session.arrays(
            "exposure/population.sample_land", x=x, y=y, tile=TILE_CELLS, cell_m=cell_m, srid=grid.srid
        )
        return LandSamples(np.column_stack([columns["x"], columns["y"]]), columns["people_per_m2"])

    return PeopleOnLand(cell_m, sample_tiles)


def read_periods(context: RunContext) -> list[Period]:
    day_share = context.parameter("day_share", high=1)
    day = Period(day_share, indoors=context.parameter("indoors_by_day", high=1))
    night = Period(1 - day_share, indoors=context.parameter("indoors_by_night", high=1))
    return [day, night]
