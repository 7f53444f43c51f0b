"""The result schema's tables of risk around fuel lines: from everyday failures, and from earthquakes."""

from typing import Any

from sqlalchemy import Boolean

from pyrisk.db.tables.base import column, geometry, integer, number, one_of, text
from pyrisk.db.tables.result import result_table, row_no
from pyrisk.models.terms import OPENINGS

_BY_EARTHQUAKES_ALONE = "where earthquakes alone reach the level. Null unless the run is yearly."


def _class(comment: str) -> tuple[Any, ...]:
    return text("risk_class", comment), one_of("risk_class", ("acceptable", "alarp", "intolerable"))


def _risk() -> tuple[Any, ...]:
    return (
        number("risk_per_year", "Chance of death in a year for someone who stays there, in the open."),
        *_class("acceptable, alarp or intolerable, by the study's limits."),
    )


def _parts(name: str) -> tuple[Any, ...]:
    """The columns that split this one by cause."""
    earthquake = f"The part of {name} from earthquakes. Null unless the run is yearly."
    everyday = f"The part of {name} from everyday failures. Null unless a yearly run added them."
    return number(f"earthquake_{name}", earthquake, nullable=True), number(f"everyday_{name}", everyday, nullable=True)


def _inside_contour() -> tuple[Any, ...]:
    return (
        number("level_per_year", "The level.", primary_key=True),
        *_class("The least class of the land inside."),
        number("area_m2", "Its area."),
        number("people", "People inside."),
        integer("buildings", "Buildings whose centroid is inside."),
        row_no(),
        *geometry("MULTIPOLYGON", "The land at or above the level."),
    )


def _stretch() -> tuple[Any, ...]:
    return (
        number("start_m", "Distance along the pipeline to its start."),
        number("length_m", "Length on the ground."),
        number("deaths_per_year", "Deaths expected from its failures."),
    )


individual_risk = result_table(
    "individual_risk",
    "Yearly risk of death on a grid, from all the lines. A point that none can harm has no row.",
    integer("point_id", "The grid point.", primary_key=True),
    *_risk(),
    *geometry("POINT", "The grid point."),
    *_parts("risk_per_year"),
)

pipeline_share = result_table(
    "pipeline_share",
    "Each pipeline's part of result.individual_risk. The view result.pipeline_risk adds the geometry.",
    text("pipeline_key", "The pipeline's key in the inventory.", primary_key=True),
    integer("point_id", "The grid point.", primary_key=True),
    number("risk_per_year", "The risk there from this pipeline."),
    row_no(),
    *_parts("risk_per_year"),
)

building_risk = result_table(
    "building_risk",
    "Individual risk at each building's centroid. One that no line can harm has no row.",
    text("building_key", "The building's key in the inventory.", primary_key=True),
    *_risk(),
    text("use", "Its use, from the inventory.", nullable=True),
    number("people", "The people that the run put in it."),
    row_no(),
    *geometry("GEOMETRY", "The building as it was at the time of the run."),
    *_parts("risk_per_year"),
)

risk_contour = result_table(
    "risk_contour",
    "Where individual risk reaches each level. A contour includes those of higher levels.",
    *_inside_contour(),
    number("earthquake_area_m2", f"The area {_BY_EARTHQUAKES_ALONE}", nullable=True),
    number("earthquake_people", f"The people {_BY_EARTHQUAKES_ALONE}", nullable=True),
    integer("earthquake_buildings", f"The buildings {_BY_EARTHQUAKES_ALONE}", nullable=True),
)

cause_contour = result_table(
    "cause_contour",
    "Where one cause alone reaches each level, in a yearly run. result.risk_contour is for their sum.",
    text("cause", "earthquake or everyday.", primary_key=True),
    one_of("cause", ("earthquake", "everyday")),
    *_inside_contour(),
)

contour_land_use = result_table(
    "contour_land_use",
    "The land of each use inside each contour.",
    number("level_per_year", "The contour's level."),
    text("use", "The use, from the inventory.", nullable=True),
    number("area_m2", "Its area inside the contour."),
    integer("parcels", "Parcels that are partly or wholly inside."),
    row_no(primary_key=True),
    parent=("risk_contour", "level_per_year"),
)

threat_zone = result_table(
    "threat_zone",
    "The land that a rupture of each pipeline can expose. A level that is never reached has no row.",
    text("pipeline_key", "The pipeline's key in the inventory.", primary_key=True),
    text("hazard", "h2s_ppm or blast_psi.", primary_key=True),
    number("level", "The concentration or overpressure.", primary_key=True),
    number("reach_m", "The greatest distance from a rupture."),
    column("cut_off", Boolean, "Whether it goes on beyond the plume model's range."),
    row_no(),
    *geometry("MULTIPOLYGON", "The zone."),
)

fn_curve = result_table(
    "fn_curve",
    "Societal risk. Deaths are expected values, so they need not be whole.",
    number("deaths", "Deaths in one accident.", primary_key=True),
    number("frequency_per_year", "How often an accident kills that many or more."),
    row_no(),
    *_parts("frequency_per_year"),
    column(
        "few_events",
        Boolean,
        "In a yearly run: whether it is too rare for the drawn events to show well.",
        nullable=True,
    ),
)

gas_segment = result_table(
    "gas_segment",
    "Equal pieces of each gas line, with their failures and their part of the societal risk.",
    integer("segment_id", "The segment, numbered by pipeline key and along it.", primary_key=True),
    text("pipeline_key", "Its pipeline's key in the inventory."),
    *_stretch(),
    number("share", "Its share of all deaths expected; null where there are none.", nullable=True),
    *(number(f"{opening}s_per_year", f"How often it gets a {opening}.") for opening in OPENINGS),
    *geometry("LINESTRING", "The segment."),
    column(
        "has_people_data",
        Boolean,
        "False where no people are loaded around it, so that 0 deaths is no finding. "
        "Null in runs from before this column.",
        nullable=True,
    ),
)

worst_kilometre = result_table(
    "worst_kilometre",
    "The kilometre of each gas line with the most deaths expected. row_no 1 is the worst of all.",
    text("pipeline_key", "The pipeline's key in the inventory.", primary_key=True),
    *_stretch(),
    row_no(),
    *geometry("MULTILINESTRING", "The stretch."),
)
