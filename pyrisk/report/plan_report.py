"""The report of a plan: its works on the map, what they save, and what other budgets would."""

import os
from functools import partial
from pathlib import Path

import shapely
from matplotlib.axes import Axes
from matplotlib.ticker import FuncFormatter

from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.report import answer, base_map, labels, map_data, map_picture, page, plan_answer, rounding, scales
from pyrisk.report.answer import Answer, Figure
from pyrisk.report.base_map import BaseMap
from pyrisk.report.drawing import BLUE, ORANGE, Picture
from pyrisk.report.features import Features, Popup, Theme, fetch, shapes_of
from pyrisk.report.record import record_of
from pyrisk.report.sensitivity_answer import read_span_of_plan
from pyrisk.runs.plans import Plan, read_plan, read_plan_notes
from pyrisk.runs.results import read_run

MOST_NUMBERED = 20
_ITEM: Popup = {
    "row_no": ("Number", "text"),
    "location": ("Where", "text"),
    "name": ("Name", "text"),
    "pipeline_key": ("Pipeline", "text"),
    "facility_key": ("Facility", "text"),
    "start_m": ("Starts at", "metres"),
    "end_m": ("Ends at", "metres"),
    "cost": ("Cost", "number"),
    "saving": ("Saves", "number"),
}
_RELAY, _ANCHOR = "pipe to relay", "facility to anchor"
_COLOURS = {_RELAY: ORANGE, _ANCHOR: BLUE}
_WIDE_SPAN = 10  # times the plan's cost; a longer curve gets a second picture for its start


def _theme(session: Session, plan: Plan) -> Theme:
    rows = session.rows("report/plan.items", plan_id=plan.plan_id)
    kinds = [_RELAY if row["pipeline_key"] is not None else _ANCHOR for row in rows]
    shown = [kind for kind in _COLOURS if kind in kinds]
    scale = scales.Scale([_COLOURS[kind] for kind in shown], shown, categories=shown)
    numbered = Features.of("works", rows[:MOST_NUMBERED], _ITEM)
    works = Features.of("works", rows, _ITEM)
    focus = shapely.total_bounds(works.shapes).tolist()
    return Theme("plan", "Plan", "The works", works, kinds, scale, numbered=numbered, focus=focus)


def _base(session: Session, plan: Plan, theme: Theme) -> BaseMap:
    """The rupture is that of a run of the same earthquake, if there is one."""
    pipelines = shapes_of(fetch(session, "loaded_pipelines", city=plan.city))
    alike = session.value("report/plan.run_of_same_earthquake", plan_id=plan.plan_id)
    runs = [read_run(session, alike)] if alike else []
    return base_map.around(session, plan.city, pipelines, theme.features.shapes, theme.features.shapes, runs)


def _draw_curve(plan: Plan, up_to: float, axes: Axes) -> None:
    points = [point for point in plan.curve if point.cost <= up_to]
    costs, savings = [0, *(point.cost for point in points)], [0, *(point.saving for point in points)]
    axes.plot(costs, savings, ".-", color=BLUE, label="the plan for each budget")
    errors = [[plan.saving - plan.low], [plan.high - plan.saving]]
    axes.errorbar(plan.cost, plan.saving, errors, fmt="o", color=ORANGE, capsize=3, label="this plan, as measured")
    axes.set(xlabel="Cost", ylabel="Saved")
    axes.set_xlim(left=0)
    axes.set_ylim(bottom=min(0, plan.low))
    for axis in (axes.xaxis, axes.yaxis):
        axis.set_major_formatter(FuncFormatter(lambda value, _: labels.short(value)))
    axes.locator_params(axis="x", nbins=5)
    axes.legend(loc="lower right")


def curves(plan: Plan) -> list[Picture]:
    """The whole curve, and its start where the plan would be lost in a corner of that."""
    last = plan.curve[-1]
    if last.saving <= 0:
        return []
    title = f"{plan_answer.loss_name(plan).capitalize()} saved, by cost"
    pictures = [Picture("curve", title, partial(_draw_curve, plan, last.cost))]
    if 0 < _WIDE_SPAN * plan.cost < last.cost:
        near = partial(_draw_curve, plan, 4 * plan.budget)
        pictures.append(Picture("curve-near", f"{title}, near this budget", near))
    return pictures


def pictures(session: Session, plan: Plan) -> list[Picture]:
    """Its map, if it has any works, and its curves."""
    if not plan.items:
        return curves(plan)
    theme = _theme(session, plan)
    return [map_picture.of(theme, _base(session, plan, theme)), *curves(plan)]


def _answer(session: Session, plan: Plan) -> Answer:
    opening = answer.opened(read_plan_notes(session, plan))
    opening.span = read_span_of_plan(session, plan.plan_id)
    opening.lead = plan_answer.lead(plan)
    name, many = plan_answer.loss_name(plan), "such earthquakes"
    if plan.analysis == "yearly":
        name, many = f"{name}, from earthquakes", "years"
    opening.figures = [answer.figure_of(plan.before, None, f"{name}, without the plan", many)]
    if plan.items:
        of_all = f"{labels.percent(plan.cost / plan.full_cost, 2)} of all possible works"
        opening.figures += [
            Figure(
                rounding.large(plan.saving),
                "saved by it" + ", in too few draws" * plan.few_draws,
                f"95 % interval of sampling: {plan_answer.interval(plan)}",
            ),
            Figure(plan_answer.money(plan.cost), "is its cost", of_all),
        ]
    if plan.cost_per_life:
        years = labels.years(plan.config["plan"]["life_years"])
        opening.figures.append(Figure(rounding.estimate(plan.cost_per_life), "for each life saved", f"over {years}"))
    (city,) = session.rows("report/plan.contents", city=plan.city, product=plan.config["pipes"]["default_product"])
    opening.record = record_of(plan.config, set(city["contents"]), set(), city["sizes_are_given"])
    opening.record.unchecked.append("what a retrofit saves")
    return opening


def write_plan_report(
    database: Database, plan_id: int, path: str | os.PathLike[str], *, tiles: str | None = None
) -> Path:
    """Write a stored plan's report as one HTML file that works offline. `tiles` is as for `write_report`."""
    file, online = Path(path), map_data.tiles(tiles)
    page.require_html(file)
    with database.session() as session, session.transaction(snapshot=True):
        write(session, read_plan(session, plan_id), file, online)
    return file


def write(session: Session, plan: Plan, file: Path, tiles: dict[str, str] | None) -> None:
    data = None
    if plan.items:
        theme = _theme(session, plan)
        data = map_data.of([theme], _base(session, plan, theme), tiles=tiles, fires=None, startWithFires=False)
    facts = {"answer": _answer(session, plan), "notes": read_plan_notes(session, plan), "curves": curves(plan)}
    page.write(file, "plan.html", plan=plan, words=plan_answer, most_numbered=MOST_NUMBERED, map=data, **facts)
