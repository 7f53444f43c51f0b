"""The model schema's general tables. Every coefficient is an editable row that names its source."""

import sqlalchemy as sa

from pyrisk.db.tables.base import (
    between,
    column,
    integer,
    model_table,
    number,
    one_of,
    positive,
    probabilities,
    text,
)
from pyrisk.models.terms import DAMAGED_STATES, MODES, NETWORKS, ZONES

product = model_table(
    "product",
    "What pipelines may carry.",
    text("product", "Its name in inventory.pipeline.", primary_key=True),
    column("flammable", sa.Boolean, "Whether a release can burn."),
    text("network", "The network that its repairs count towards.", server_default="fuel"),
    one_of("network", NETWORKS),
)

pipe_material = model_table(
    "pipe_material",
    "What pipelines may be made of.",
    text("material", "Its name in inventory.pipeline.", primary_key=True),
    column("ductile", sa.Boolean, "Whether it takes the ductile factor of the repair rate."),
    integer("brittle_before_year", "Pipe older than this, or of unknown age, is brittle.", nullable=True),
)

ignition_branch = model_table(
    "ignition_branch",
    "The chances on the branches of the ignition tree.",
    text("branch", "The branch.", primary_key=True),
    text("mode", "Leak or break.", primary_key=True),
    number("probability", "Its chance."),
    one_of(
        "branch",
        ("flammable_release", *(f"power_{state}" for state in DAMAGED_STATES), "one_vehicle", "other_spark"),
    ),
    one_of("mode", MODES),
    *probabilities("probability"),
)

street_kind = model_table(
    "street_kind",
    "Traffic by type of street. The row 'default' serves every type that has none.",
    text("kind", "Its name in inventory.street, in lower case.", primary_key=True),
    number("width_m", "Width, for streets that give none."),
    number("occupied_share", "Share of the carriageway that running vehicles take up."),
    *positive("width_m"),
    *probabilities("occupied_share"),
)

fitted_zone = model_table(
    "fitted_zone",
    "The ellipse around one fire, where inventory.zone_size gives none.",
    text("mode", "Leak or break.", primary_key=True),
    text("zone", "The zone.", primary_key=True),
    number("area_m2", "Area of the ellipse."),
    number("elongation", "Length along the wind over width across it."),
    number("offset_share", "Shift of the centre downwind, as a share of the downwind half-axis."),
    one_of("mode", MODES),
    one_of("zone", ZONES),
    between("area_m2", 0, 1e8),
    between("elongation", 0.1, 10),
    between("offset_share", -1, 1),
)

parameter = model_table(
    "parameter",
    "Single values that belong to no other model table.",
    text("name", "What it is, ending in its unit.", primary_key=True),
    number("value", "Its value."),
    text("description", "What it does."),
    sa.CheckConstraint("value >= 0 AND value < 'Infinity'", name="value_in_range"),
)
