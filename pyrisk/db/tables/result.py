"""The result schema. Nothing here refers to the inventory, so runs outlive a reload."""

from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from pyrisk.db.result_tables import TIED_BY_TRIGGER
from pyrisk.db.tables.base import column, geometry, integer, metadata, number, one_of, probabilities, text
from pyrisk.models.damage.pipe import LIMIT_STATES
from pyrisk.models.terms import DAMAGE_STATES, MODES, NETWORKS, ZONES

_MOMENT = sa.DateTime(timezone=True)

study = sa.Table(
    "study",
    metadata,
    text("study", "The study's name.", primary_key=True),
    text("city", "The city that it studies."),
    text("analysis", "The kind of analysis."),
    column("config", JSONB, "Its settings as they were given, without defaults."),
    column("stored_at", _MOMENT, "When it was last run."),
    schema="result",
    comment="Each study as it last ran to the end.",
)

run = sa.Table(
    "run",
    metadata,
    integer("run_id", "The run.", sa.Identity(), primary_key=True, autoincrement=True),
    text("study", "The study's name."),
    text("city", "The city."),
    text("analysis", "The kind of analysis."),
    text("status", "running, finished or failed. Only a finished run has results."),
    column("seed", sa.BigInteger, "Seed of the random draws.", nullable=True),
    integer("iterations", "Earthquakes drawn.", nullable=True),
    integer("kept_iterations", "The dynamic tables hold those up to this one, and the extremes.", nullable=True),
    column("config", JSONB, "The study, with every default filled in."),
    text("version", "The version of pyrisk."),
    column("started_at", _MOMENT, "When it began."),
    column("finished_at", _MOMENT, "When it finished or failed.", nullable=True),
    column("notes", ARRAY(sa.Text), "Each assumption made, and each warning.", server_default="{}"),
    text("error", "Why it failed.", nullable=True),
    one_of("status", ("running", "finished", "failed")),
    sa.Index("run_finished_idx", "study", "run_id", postgresql_where=sa.text("status = 'finished'")),
    schema="result",
    comment="One row for each run of a study. Deleting it deletes the run's results.",
)


def result_table(name: str, comment: str, *parts: Any, parent: tuple[str, ...] = ("run",)) -> sa.Table:
    """A table of results. `parent` is the table that owns its rows, then the key shared beside run_id."""
    if name not in TIED_BY_TRIGGER:  # see sql/schema/35_bulk_results.sql
        shared = ("run_id", *parent[1:])
        parts += (sa.ForeignKeyConstraint(shared, [f"result.{parent[0]}.{key}" for key in shared], ondelete="CASCADE"),)
    run_id = integer("run_id", "The run.", primary_key=True)
    return sa.Table(name, metadata, run_id, *parts, schema="result", comment=comment)


def _segment_id() -> sa.Column[Any]:
    return integer("segment_id", "The segment, numbered from 1 by pipeline key and along it.", primary_key=True)


def _iteration() -> sa.Column[Any]:
    return integer("iteration", "The iteration, from 1.", primary_key=True)


def _zone() -> tuple[Any, ...]:
    return text("zone", "The fire or blast zone.", primary_key=True), one_of("zone", ZONES)


def _mode(**options: Any) -> tuple[Any, ...]:
    return text("mode", "Leak or break.", **options), one_of("mode", MODES)


def row_no(**options: Any) -> sa.Column[Any]:
    return integer("row_no", "Place among this table's rows of the run, from 1.", **options)


def _shaking() -> tuple[Any, ...]:
    return (
        number("pga_g", "Peak ground acceleration: geometric mean over the iterations."),
        number("pgv_cms", "Peak ground velocity: geometric mean over the iterations."),
    )


def _ground_failure() -> tuple[Any, ...]:
    return (
        number("p_liquefaction", "Chance that the ground there liquefies."),
        number("p_landslide", "Chance that the ground there slides."),
        *probabilities("p_liquefaction", "p_landslide"),
    )


def _exposure(layer: str, what: str) -> sa.Table:
    return result_table(
        f"{layer}_exposure",
        f"The chance that a zone touches a {what}. One that it never touched has no row.",
        text(f"{layer}_key", f"The {what}'s key in the inventory.", primary_key=True),
        *_zone(),
        number("probability", "Share of the iterations in which the zone touched it."),
        text("use", "Its use, from the inventory.", nullable=True),
        *([number("people", "The people that the run put in it.")] if layer == "building" else []),
        row_no(),
        *geometry("GEOMETRY", f"The {what} as it was at the time of the run."),
        *probabilities("probability"),
    )


run_input = result_table(
    "run_input",
    "What each run read. A study is stale once any of it differs.",
    text("source", "The inventory or model table, or result.study for the study itself.", primary_key=True),
    column("selector", JSONB, "For a model table, the values that pick its rows; {} for all.", primary_key=True),
    column("content", JSONB, "A layer's checksum, or the model rows themselves; null for none.", nullable=True),
)

note = result_table(
    "note",
    "What each run has to say beside its numbers, in the order of result.run.notes.",
    text(
        "kind", "warning: a result may be wrong or incomplete. assumption: a missing value was taken. Else information."
    ),
    text("key", "The study key that settles it; null where only other data can, or nothing needs to.", nullable=True),
    text(
        "topic",
        "A lasting name for a warning that qualifies the headline figures, such as no_people; else null.",
        nullable=True,
    ),
    text("text", "The note."),
    row_no(primary_key=True),
    text(
        "subject",
        "What it is about: shaking, pipes, facilities, fires, people, service or other. Null in older runs.",
        nullable=True,
    ),
    one_of("kind", ("warning", "assumption", "information")),
)

segment = result_table(
    "segment",
    "Equal pieces of each pipeline, with their chances in one earthquake.",
    _segment_id(),
    text("pipeline_key", "Its pipeline's key in the inventory."),
    number("start_m", "Distance along the pipeline to its start."),
    number("length_m", "Length on the ground."),
    text("product", "What it carries, as the run took it."),
    text("material", "What it is made of; null if unknown.", nullable=True),
    *_shaking(),
    number("vs30_ms", "The Vs30 that the run used; null where no model computed the shaking.", nullable=True),
    number("repair_rate_per_km", "Repair rate from all causes: mean over the iterations."),
    number("ground_repair_rate_per_km", "The part of it that ground failure causes."),
    *_ground_failure(),
    number("p_leak", "Chance that it leaks and does not break. With p_break, it gives the chance of any failure."),
    number("p_break", "Chance of one break or more."),
    number("p_ignition", "Chance of one fire or more."),
    number("people_exposed", "Expected people that its fires account for, in the study's people.ranking_zone."),
    column("retrofitted", sa.Boolean, "Whether the study replaced it with new pipe."),
    text("fragility", "Its curve in model.pipe_fragility; null where a repair rate served.", nullable=True),
    number("strain", "Mean peak compressive strain, by its curve's power law.", nullable=True),
    *(
        number(f"p_{state}", f"Chance that pipe of its curve's length passes the limit: {state}.", nullable=True)
        for state in LIMIT_STATES
    ),
    number("mid_lon", "Longitude of its midpoint, where failures sit."),
    number("mid_lat", "Latitude of its midpoint."),
    *geometry("LINESTRING", "The segment."),
    *(
        number(f"expected_{what}", f"Expected number of {what}. Null in a run of pyrisk 0.1.0.", nullable=True)
        for what in ("leaks", "breaks", "fires")
    ),
    number("deaths", "Expected deaths that its fires account for. Null in a run of pyrisk 0.1.0.", nullable=True),
    column(
        "has_people_data",
        sa.Boolean,
        "False where nothing is loaded of the people around it, so that 0 people is no finding. Null if it cannot "
        "burn, or in a run of pyrisk 0.1.0.",
        nullable=True,
    ),
    number(
        "crossing_failures",
        "The part of its expected leaks and breaks that a fault's offset causes. Null in a run of pyrisk 0.1.0.",
        nullable=True,
    ),
    *probabilities("p_leak", "p_break", "p_ignition"),
)

zone_size = result_table(
    "zone_size",
    "The ellipses that the run used. Segments that cannot burn have none.",
    _segment_id(),
    integer(
        "weather_no", "The wind's speed and stability, as in result.iteration; 1 without a rose.", primary_key=True
    ),
    *_mode(primary_key=True),
    *_zone(),
    number("downwind_m", "Half-axis along the wind."),
    number("crosswind_m", "Half-axis across the wind."),
    number("offset_m", "Shift of the centre downwind of the failure."),
    text("origin", "Where the size came from: 'inventory', 'physics' or 'fitted'."),
    row_no(),
)

segment_exposure = result_table(
    "segment_exposure",
    "The people that each segment's own fires expose, by zone.",
    _segment_id(),
    *_zone(),
    number("people", "Mean, with people inside several fires shared among them. Adds up to result.summary."),
    number(
        "people_alone",
        "Expected people if no other fire burned. Free of sampling noise; null under a rose, "
        "or above 10,000 fuel segments.",
        nullable=True,
    ),
    row_no(),
)

building_exposure = _exposure("building", "building")
land_use_exposure = _exposure("land_use", "parcel")

summary = result_table(
    "summary",
    "The distribution of each output over the iterations. Gas risk is summed, not drawn, and has only the mean.",
    text("measure", "Such as leaks, breaks, ignitions, deaths, building_fires, people, or water_repairs."),
    text("zone", "The zone; null for what belongs to none.", nullable=True),
    number("mean", "Mean."),
    number("sd", "Sample standard deviation; null for one iteration.", nullable=True),
    number("standard_error", "Sampling error of the mean; null for one iteration.", nullable=True),
    number("p05", "5th percentile.", nullable=True),
    number("p50", "Median.", nullable=True),
    number("p95", "95th percentile.", nullable=True),
    number("min", "Least value.", nullable=True),
    number("max", "Greatest value.", nullable=True),
    integer("min_iteration", "The first iteration that gave the least value.", nullable=True),
    integer("max_iteration", "The first iteration that gave the greatest value.", nullable=True),
    row_no(primary_key=True),
    integer("sampled_iterations", "Where only the run's first iterations stand behind it, how many.", nullable=True),
    sa.UniqueConstraint("run_id", "measure", "zone", postgresql_nulls_not_distinct=True),
)

distribution_fit = result_table(
    "distribution_fit",
    "Distributions fitted to each output. One with under 30 values above zero, or that never varies, has none.",
    text("measure", "The output, as in result.summary."),
    text("zone", "Its zone; null for what belongs to none.", nullable=True),
    text("distribution", "normal, lognormal, gamma or beta; for counts, also poisson or negative_binomial."),
    column("parameters", JSONB, "Its parameters, by name."),
    number("zero_share", "Share of the iterations that gave 0. A continuous distribution describes the rest."),
    number("ks_distance", "Kolmogorov-Smirnov distance: the greatest error in any cumulative chance above zero."),
    number("p_value", "Of that test. Too kind, as the parameters come from the same values."),
    column("adequate", sa.Boolean, "Whether the distance is 0.05 or less, or the p-value 0.2 or more."),
    column("best", sa.Boolean, "Whether it is the output's best. If that is not adequate, nothing fits."),
    row_no(primary_key=True),
)

facility = result_table(
    "facility",
    "Damage to each facility.",
    text("facility_key", "Its key in the inventory.", primary_key=True),
    text("name", "Its name in the inventory.", nullable=True),
    text("class", "The id of model.fragility that the run used."),
    text("network", "water, power, fuel or other."),
    *_shaking(),
    number("vs30_ms", "The Vs30 that the run used; null where no model computed the shaking.", nullable=True),
    *_ground_failure(),
    *(number(f"p_{state}", f"Chance that its damage is: {state}.") for state in DAMAGE_STATES),
    text("damage_class", "One state that sums up the five chances."),
    number("repair_cost", "Expected cost of repair; null without a value or cost shares.", nullable=True),
    number("days_out", "Expected days out of service; null where its class has no times.", nullable=True),
    row_no(),
    *geometry("GEOMETRY", "The facility."),
    *probabilities(*(f"p_{state}" for state in DAMAGE_STATES)),
    one_of("damage_class", DAMAGE_STATES),
)

excluded_asset = result_table(
    "excluded_asset",
    "What the run left out because it lies outside the ShakeMap.",
    row_no(primary_key=True),
    text("layer", "pipeline or facility."),
    text("asset_key", "Its key in the inventory."),
    number("length_m", "For a pipeline, the length left out.", nullable=True),
    *geometry("GEOMETRY", "The facility, or the part of the pipeline."),
)

iteration = result_table(
    "iteration",
    "One drawn earthquake and its failures.",
    _iteration(),
    number("magnitude", "Moment magnitude; null where the study gives no earthquake.", nullable=True),
    number("depth_km", "Depth of the hypocentre.", nullable=True),
    number("lon", "Longitude of the epicentre.", nullable=True),
    number("lat", "Latitude of the epicentre.", nullable=True),
    text("shaking_model", "The ground-motion model drawn, or 'shakemap' or 'uniform'."),
    number("rupture_length_km", "Length of the rupture, on a fault.", nullable=True),
    number("wind_from_deg", "Where the wind blows from, clockwise from true north."),
    number("wind_speed_ms", "Its speed."),
    text("stability", "The air's Pasquill class."),
    integer("weather_no", "Numbers the distinct pairs of speed and stability, from 1."),
    integer("leaks", "Leaks."),
    integer("breaks", "Breaks."),
    integer("ignitions", "Leaks and breaks that burn."),
    number("deaths", "Deaths to expect from those fires. Null in a run of pyrisk 0.1.0.", nullable=True),
    number("building_fires", "Fires to expect in buildings; null where the run gives none.", nullable=True),
    text("source_key", "In a yearly run, the key of its fault or source area.", nullable=True),
    text("source_layer", "In a yearly run, which of the two: fault or source_area.", nullable=True),
    number("rate_per_year", "In a yearly run, its weight: the earthquakes a year that it stands for.", nullable=True),
)

iteration_zone = result_table(
    "iteration_zone",
    "What lies inside each zone in each iteration, with overlaps counted once.",
    _iteration(),
    *_zone(),
    number("area_m2", "Area of the union of the zone's ellipses."),
    number("people", "People inside."),
    integer("buildings", "Buildings that it touches."),
    row_no(),
)

iteration_network = result_table(
    "iteration_network",
    "The damage to each network in each iteration.",
    _iteration(),
    text("network", "water, power, fuel or other.", primary_key=True),
    *(integer(f"facilities_{state}", f"Facilities whose damage is: {state}.") for state in DAMAGE_STATES),
    integer("leaks", "Leaks."),
    integer("breaks", "Breaks."),
    integer("repairs", "Leaks and breaks together."),
    number("repair_cost", "Summed over the facilities that have a repair_cost; null if none has.", nullable=True),
    row_no(),
    one_of("network", NETWORKS),
)

failure = result_table(
    "failure",
    "Each leak and break drawn.",
    _iteration(),
    _segment_id(),
    *_mode(),
    column("ignited", sa.Boolean, "Whether it burns."),
    row_no(),
    integer(
        "failure_no", "Numbers a segment's failures in one iteration, from 1.", primary_key=True, server_default="1"
    ),
    integer("crossing_no", "For a failure by a fault's offset, its row of result.crossing.", nullable=True),
)
