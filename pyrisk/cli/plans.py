"""pyrisk plan and plans."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.notes import print_notes
from pyrisk.cli.shared import (
    AllNotes,
    Db,
    Json,
    Scheduler,
    Settings,
    StudyName,
    Tiles,
    Workers,
    overrides,
    require_page_possible,
)
from pyrisk.models.terms import GOALS

_ITEMS_ON_A_SCREEN = 10


def plan(
    study: StudyName,
    budget: Annotated[
        str, typer.Option(metavar="AMOUNT", help="Such as 2500000 or 2.5M; or 2% of the cost of all works.")
    ],
    goal: Annotated[
        str | None,
        typer.Option(
            metavar="deaths|people|repairs|cost|service",
            help="What to cut. Default: deaths, if any.",
            autocompletion=lambda: list(GOALS),
        ),
    ] = None,
    settings: Settings = None,
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Also write its report, with a map.")] = None,
    tiles: Tiles = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    notes: AllNotes = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Choose the stretches to relay and the facilities to anchor for a budget, and measure what they save."""
    from pyrisk.runs.trial import file_or_stored_study

    require_page_possible(out, tiles)
    database = pyrisk.connect(db)
    checked = file_or_stored_study(database, study, overrides(settings))
    with output.progress() as progress:
        made = pyrisk.plan(
            database, checked, budget, goal=goal, workers=workers, scheduler=scheduler, progress=progress
        )
        if out:
            pyrisk.write_plan_report(database, made.plan_id, out, tiles=tiles)
    present_plan(database, made, json=json, notes=notes)
    if out and not json:
        output.say(f"Wrote {out}.")


def present_plan(database: "pyrisk.Database", made: "pyrisk.Plan", *, json: bool, notes: bool) -> None:
    from pyrisk.runs.plans import read_plan_notes

    if json:
        output.print_json(made)
    else:
        _print_plan(made)
    with database.session() as session:
        found = read_plan_notes(session, made)
    print_notes(found, f"pyrisk show plan:{made.plan_id} --notes", json=json, in_full=notes)


def _print_plan(made: "pyrisk.Plan") -> None:
    from pyrisk.report import plan_answer as words
    from pyrisk.report.rounding import estimate

    output.paragraph(
        f"Plan {made.plan_id} of study '{made.study}' in '{made.city}': budget {words.money(made.budget)}."
    )
    output.paragraph(" ".join(filter(None, [*words.lead(made), words.cost_of_a_life(made)])))
    output.say()
    if made.items:
        _print_items(made)
        output.table(
            ("Loss", ">Without it", ">Saved", ">95 % interval"),
            (
                (words.loss_name(made, row.measure), estimate(row.before), estimate(row.saving), words.interval(row))
                for row in made.savings
                if row.saving or row.measure == made.measure
            ),
        )
        output.paragraph(f"Measured on {made.iterations:,} fresh, paired draws. {words.how_good(made)}")
        output.say()
    if sentence := words.more_money(made):
        has_lives = any(point.cost_per_life for point in made.curve)
        output.table(
            (">Budget", ">Saves", *[">Cost for each life"] * has_lives),
            (
                (words.money(point.budget), estimate(point.saving), *[estimate(point.cost_per_life)] * has_lives)
                for point in made.curve
            ),
        )
        output.paragraph(sentence)
        output.say()


def _print_items(made: "pyrisk.Plan") -> None:
    from pyrisk.report import plan_answer as words

    shown = made.items[:_ITEMS_ON_A_SCREEN] if output.on_screen() else made.items
    output.table(
        (">", "Work", ">Cost", ">Saves"),
        (
            (
                number,
                ", ".join(filter(None, (words.place(item), item.location))),
                words.money(item.cost),
                words.saved_by(item, made),
            )
            for number, item in enumerate(shown, start=1)
        ),
    )
    if others := len(made.items) - len(shown):
        output.say(f"And {others:,} more: pyrisk export plan:{made.plan_id} --out plan.xlsx")
    output.say()


def plans(
    study: Annotated[str | None, typer.Argument(help="Only this study's.")] = None, json: Json = False, db: Db = None
) -> None:
    """List plans, newest first."""
    from pyrisk.report import plan_answer as words

    found = pyrisk.list_plans(pyrisk.connect(db), study)
    if json:
        rows = ("items", "savings", "curve")  # a list of plans has none
        output.print_json({"plans": [{k: v for k, v in asdict(one).items() if k not in rows} for one in found]})
        return
    output.table(
        (">Plan", "Study", "Goal", ">Cost", ">Saves", "Made"),
        (
            (
                one.plan_id,
                one.study,
                one.goal,
                words.money(one.cost),
                words.share_saved(one) if words.is_clear(one) or not one.cost else "unclear",
                output.moment(one.made_at) + ", stale" * one.stale,
            )
            for one in found
        ),
    )
