"""The inspection list of a run on a ShakeMap, and the values by which it is ranked."""

import sqlalchemy as sa

from pyrisk.db.tables.base import geometry, integer, model_table, number, one_of, probabilities, text
from pyrisk.db.tables.result import result_table

inspection_value = model_table(
    "inspection_value",
    "What the inspection list weighs deaths and lost service by, and what it assumes where they are unknown.",
    text("name", "What it is, ending in its unit.", primary_key=True),
    number("value", "Its value."),
    text("description", "What it does."),
    sa.CheckConstraint("value BETWEEN 0 AND 1e12", name="value_in_range"),
    sa.CheckConstraint("name !~ '_(share|chance)$' OR value <= 1", name="value_is_a_share"),
)

inspection = result_table(
    "inspection",
    "Where to look first after an earthquake. Only a run on a ShakeMap has rows. Figures are rounded for reading.",
    integer("rank", "Its place by falling score, from 1.", primary_key=True),
    text("kind", "stretch (of pipe), crossing (of a pipe and a fault) or facility."),
    text("asset_key", "The pipeline's or the facility's key in the inventory."),
    text("name", "Its name in the inventory.", nullable=True),
    text("location", "Where it is, by the names of streets; null if no named street is near.", nullable=True),
    text("reason", "Why it is listed, in a sentence."),
    number("lon", "Longitude of the place to go to: on a stretch, the middle of its worst segment."),
    number("lat", "Latitude of that place."),
    text("network", "The service that it belongs to: water, gas, power or other."),
    text("product", "What the pipe carries; null for a facility.", nullable=True),
    number("start_m", "Distance along the pipeline to its start; null for a facility.", nullable=True),
    number("length_m", "Length of the stretch; 0 for a crossing, and null for a facility.", nullable=True),
    number(
        "p_failure",
        "Chance that the stretch leaks or breaks, or that the facility is out of service. Null for a crossing, "
        "since a ShakeMap does not say which fault slipped.",
        nullable=True,
    ),
    number(
        "p_failure_if_slipped",
        "For a crossing: the chance that it leaks or breaks, if the rupture ran along this fault beneath it. "
        "Null if the magnitude is unknown.",
        nullable=True,
    ),
    number("p_fire", "For a stretch that can burn: the chance of a fire.", nullable=True),
    number(
        "deaths_if_fire",
        "Deaths to expect if it burns. Null if it cannot, or if nothing is loaded of the people near it.",
        nullable=True,
    ),
    number(
        "people_cut_off",
        "Those who have no other supply but tanks, if it alone breaks or stops. Null if its customers are unknown.",
        nullable=True,
    ),
    number("days_out", "For a facility: the days to expect, if it is out. Null if its class has none.", nullable=True),
    number("score", "The loss to expect, in the money of model.inspection_value. It serves only to rank."),
    text(
        "assumed",
        "What its score takes for want of data: fault slip, magnitude, deaths, customers, service area or days.",
        nullable=True,
    ),
    number("pga_g", "Peak ground acceleration at the place to go to, as in result.segment or result.facility."),
    number("pgv_cms", "Peak ground velocity there."),
    text("fault", "For a crossing: the fault's name, or else its key.", nullable=True),
    integer("first_segment_id", "The first of its rows of result.segment; null for a facility.", nullable=True),
    integer("last_segment_id", "The last of them.", nullable=True),
    *geometry("GEOMETRY", "A line for a stretch, and else a point."),
    one_of("kind", ("stretch", "crossing", "facility")),
    *probabilities("p_failure", "p_failure_if_slipped", "p_fire"),
)
