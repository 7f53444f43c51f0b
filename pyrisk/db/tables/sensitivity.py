"""The tables of sensitivity studies: the ranges that they try, and what those do to the answer."""

from functools import partial

import sqlalchemy as sa
from sqlalchemy.dialects.postgresql import ARRAY, JSONB

from pyrisk.db.tables.base import column, integer, metadata, model_table, number, one_of, owned_table, text

assumption_range = model_table(
    "assumption_range",
    "The ends between which 'pyrisk sensitivity' moves each assumption. No run reads them.",
    text("assumption", "Its name. One with no row is not moved.", primary_key=True),
    text("low", "One end: a number, a name, or true or false. Of several materials, the strongest is taken."),
    text("high", "The other end. Of several materials, the weakest is taken."),
    column("relative", sa.Boolean, "Whether the ends are factors on what the run took."),
)

sensitivity = sa.Table(
    "sensitivity",
    metadata,
    integer("sensitivity_id", "The sensitivity study.", sa.Identity(), primary_key=True, autoincrement=True),
    text("study", "The study's name."),
    text("city", "The city."),
    text("analysis", "earthquake, for figures of one earthquake; or yearly, for those of a year's earthquakes."),
    text("measure", "What the answer counts, such as deaths."),
    number("answer", "Its mean, as a run of the study gives it."),
    number("low", "The lower end of the span that all the assumptions give. It is no confidence interval."),
    number("high", "Its upper end."),
    number("model_low", "The lower end of the span that the models alone give, which no survey narrows."),
    number("model_high", "Its upper end."),
    integer("iterations", "Earthquakes drawn for the answer."),
    integer("sample", "The first so many of them, which are drawn again for each end of each range."),
    column("config", JSONB, "The study, with every default filled in."),
    column("inputs", JSONB, "What it read: a list of rows like those of result.run_input."),
    text("version", "The version of pyrisk."),
    column("made_at", sa.DateTime(timezone=True), "When it was begun.", server_default=sa.func.now()),
    schema="result",
    comment="One row for each 'pyrisk sensitivity'. Deleting it deletes its other rows.",
)


_sensitivity_table = partial(owned_table, sensitivity, "sensitivity study")

sensitivity_assumption = _sensitivity_table(
    "sensitivity_assumption",
    "Each assumption that was moved, with the greatest effect on the answer first.",
    text("assumption", "Its name in model.assumption_range."),
    text("label", "The same in words."),
    text("kind", "data, if a survey can settle it; else model."),
    text("taken", "What the run took."),
    text("low", "One end of its range."),
    text("high", "The other end."),
    text("source", "Where the range comes from."),
    number("at_low", "The answer at the first end, with all else as in the run."),
    number("at_high", "The answer at the other end."),
    number("swing", "The greatest of those two and the answer itself, less the least."),
    number(
        "worst_kept", "The share of the worst tenth of the pipe that stays in it. Null with no pipe.", nullable=True
    ),
    integer("ranking_place", "Its place by worst_kept, from 1 for the least. Equal ones share it.", nullable=True),
    number("lacking_km", "The length of pipe that lacks the value; null if it is not one of pipes.", nullable=True),
    one_of("kind", ("data", "model")),
)

sensitivity_effect = _sensitivity_table(
    "sensitivity_effect",
    "What each assumption does to each main measure. In a yearly study, they are a year's.",
    text("assumption", "Its name in model.assumption_range."),
    text("measure", "Such as deaths, fires, repairs or people_without_water."),
    number("answer", "Its mean, as a run of the study gives it."),
    number("at_low", "The same at the low end of the assumption."),
    number("at_high", "The same at its high end."),
)

sensitivity_advice = _sensitivity_table(
    "sensitivity_advice",
    "The missing data that moves the answer, in the order in which it is worth collecting.",
    text("data", "What to collect."),
    column("columns", ARRAY(sa.Text), "The columns of the inventory, or the study keys, that take it."),
    text("lacking", "What lacks it, in words."),
    number("lacking_km", "The length of pipe that lacks it; null if it is not data of pipes.", nullable=True),
    number("low", "The least that this data alone could make the answer."),
    number("high", "The most."),
    number("left_low", "The lower end of the span, once this and the data before it bear out what the run took."),
    number("left_high", "Its upper end."),
)

sensitivity_note = _sensitivity_table(
    "sensitivity_note",
    "The notes of a sensitivity study, as result.note has those of a run.",
    text("kind", "warning, assumption or information."),
    text("key", "The study key that settles it.", nullable=True),
    text("topic", "A name for the few notes that programs look for.", nullable=True),
    text("subject", "What it is about.", nullable=True),
    text("text", "The note."),
)
