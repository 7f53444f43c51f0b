"""The tables of plans: the prices that they pay, what they choose, and what it saves."""

from functools import partial
from typing import Any

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from pyrisk.db.tables.base import (
    between,
    column,
    geometry,
    integer,
    metadata,
    model_table,
    number,
    one_of,
    owned_table,
    positive,
    text,
)
from pyrisk.models.terms import GOALS, NETWORKS


def _indicative() -> sa.Column[Any]:
    return column("indicative", sa.Boolean, "Whether it is only a guide, and no price of your own.")


def _few_draws() -> sa.Column[Any]:
    return column("few_draws", sa.Boolean, "Whether so few draws carry the saving that it is rough.")


pipe_price = model_table(
    "pipe_price",
    "What a plan pays to relay pipe. The shipped rows are in US dollars.",
    text("network", "That of the pipe's product.", primary_key=True),
    number("min_diameter_mm", "The row serves pipe from this diameter up to the next row's.", primary_key=True),
    number("cost_per_m", "The price of a metre of new pipe, laid."),
    number("setup_m", "Each stretch also pays for so many metres, to set up the works."),
    _indicative(),
    one_of("network", NETWORKS),
    between("min_diameter_mm", 0, 8000),
    between("setup_m", 0, 100_000),
    *positive("cost_per_m"),
)

repair_price = model_table(
    "repair_price",
    "What a plan takes one repair of a pipe to cost. The shipped rows are in US dollars.",
    text("mode", "leak or break.", primary_key=True),
    number("cost", "The price of mending one."),
    _indicative(),
    one_of("mode", ("leak", "break")),
    between("cost", 0, 1e15),
)

anchor_price = model_table(
    "anchor_price",
    "What a plan pays to anchor a facility. None is shipped, and a facility with no price is left as it is.",
    text("id", "Its class in model.fragility, before it is anchored.", primary_key=True),
    number("cost", "The price of anchoring one."),
    _indicative(),
    *positive("cost"),
)

plan = sa.Table(
    "plan",
    metadata,
    integer("plan_id", "The plan.", sa.Identity(), primary_key=True, autoincrement=True),
    text("study", "The study's name."),
    text("city", "The city."),
    text("analysis", "earthquake, for figures of one earthquake; or yearly, for figures a year."),
    text("goal", "What it cuts: deaths, people, repairs, cost or service."),
    text("measure", "The row of result.plan_saving that stands for the goal."),
    number("budget", "The most that it could spend."),
    number("cost", "What it spends."),
    number("full_cost", "The cost of relaying all pipe, and of anchoring each facility that has a price."),
    column("indicative", sa.Boolean, "Whether any price that it could pay is only a guide."),
    text("material", "That of the new pipe."),
    text("joint", "That of the new pipe; null for the material's usual one.", nullable=True),
    number("before", "The loss without the plan."),
    number("saving", "How much less it is with the plan, on draws that played no part in the choice."),
    number("low", "The lower end of the saving's 95 % confidence interval, which covers sampling alone."),
    number("high", "Its upper end."),
    _few_draws(),
    number("expected", "The saving by the values on which it was chosen, which flatter it a little."),
    number("bound", "By those values, no plan within the budget saves more. Null for service.", nullable=True),
    number("gap", "1 - expected / bound.", nullable=True),
    number("cost_per_life", "Of a yearly study: cost over the deaths saved in plan.life_years.", nullable=True),
    integer("iterations", "Earthquakes on which the saving was measured; under hydraulics, those solved."),
    column("config", JSONB, "The study, with every default filled in."),
    column("inputs", JSONB, "What it read: a list of rows like those of result.run_input."),
    column("notes", ARRAY(sa.Text), "Each assumption made, and each warning."),
    text("version", "The version of pyrisk."),
    column("made_at", sa.DateTime(timezone=True), "When it was begun.", server_default=sa.func.now()),
    one_of("goal", GOALS),
    schema="result",
    comment="One row for each 'pyrisk plan'. Deleting it deletes the plan's other rows.",
)


_plan_table = partial(owned_table, plan, "plan")

plan_item = _plan_table(
    "plan_item",
    "The stretches to relay and the facilities to anchor, with the greatest saving for the money first.",
    text("pipeline_key", "A stretch's pipeline; null for a facility.", nullable=True),
    number("start_m", "Where the stretch starts, along its pipeline.", nullable=True),
    number("end_m", "Where it ends.", nullable=True),
    text("facility_key", "The facility to anchor; null for a stretch.", nullable=True),
    text("name", "The name of the pipeline or the facility.", nullable=True),
    text("location", "Where it lies, by the names of the streets loaded then.", nullable=True),
    number("cost", "Its price, with a stretch's set-up."),
    number("saving", "Its part of result.plan.saving, in proportion to its expected saving."),
    number(
        "expected", "Its expected saving, if no other fire or failure took a share. Null for service.", nullable=True
    ),
    *geometry("GEOMETRY", "The stretch, or the facility."),
)

plan_saving = _plan_table(
    "plan_saving",
    "What a plan does to each loss, on paired draws that played no part in the choice.",
    text("measure", "deaths, people, repairs, repair_cost, or a loss of service. In a yearly study, it is a year's."),
    number("before", "The loss without the plan."),
    number("saving", "How much less it is with the plan."),
    number("low", "The lower end of the saving's 95 % confidence interval."),
    number("high", "Its upper end."),
    _few_draws(),
)

plan_curve = _plan_table(
    "plan_curve",
    "What other budgets would save, by expected values that played no part in choosing. Each has a plan of its own.",
    number("budget", "The most that it could spend."),
    number("cost", "What it spends."),
    number("saving", "Its expected saving, in the measure of the goal."),
    number("share", "That saving, as a share of the loss."),
    number("cost_per_life", "As in result.plan, by the expected saving.", nullable=True),
)

plan_note = _plan_table(
    "plan_note",
    "The notes of a plan, as result.note has those of a run.",
    text("kind", "warning, assumption or information."),
    text("key", "The study key that settles it.", nullable=True),
    text("topic", "A name for the few notes that programs look for.", nullable=True),
    text("text", "The note."),
    text("subject", "What it is about, as in result.note.", nullable=True),
)
