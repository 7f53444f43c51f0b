"""A plan: choose on expected values, measure on the study's own draws, and store it all or nothing."""

import json
import os

import numpy as np

from pyrisk.analysis.doubts import notes_on_doubts
from pyrisk.analysis.idle_keys import notes_on_other_analysis
from pyrisk.analysis.plan.budget import Budget
from pyrisk.analysis.plan.choosing import Decision
from pyrisk.analysis.plan.city import City, open_city
from pyrisk.analysis.plan.goals import decide_for, measure_of, settle_goal
from pyrisk.analysis.plan.measuring import Measured, allowing_for_rare_losses, measure
from pyrisk.analysis.plan.notes import (
    note_on_few_draws,
    notes_on_a_year,
    notes_on_choice,
    with_what_it_means_for_a_plan,
)
from pyrisk.analysis.plan.prices import Prices, read_prices, read_repair_prices
from pyrisk.analysis.plan.service import through_the_measured
from pyrisk.analysis.plan.store import store_items, store_plan, store_rows
from pyrisk.analysis.store.earthquake import NO_ESCAPE
from pyrisk.damage.read.retrofit import mark_relaid
from pyrisk.db.database import Database
from pyrisk.errors import InputError, suggest
from pyrisk.models.terms import GOALS
from pyrisk.progress import Progress, silent
from pyrisk.runs.execution import Execution
from pyrisk.runs.note_groups import bearing_on
from pyrisk.runs.notes import Note, Subject, with_subject
from pyrisk.runs.plans import CurvePoint, Plan, Saving, read_plan
from pyrisk.runs.trial import file_or_stored_study, open_trial
from pyrisk.study.keys import Study
from pyrisk.version import __version__

_LEAST_ITERATIONS = 2


def plan(
    database: Database,
    study: Study | str | os.PathLike[str],
    budget: float | str,
    *,
    goal: str | None = None,
    workers: int | None = None,
    scheduler: str | None = None,
    progress: Progress = silent,
) -> Plan:
    """Choose the stretches to relay and the facilities to anchor, measure what they save, and store the plan.

    Args:
        study: a scenario or a yearly study; or its file, or its name if it is stored. Its results stay as they are.
        budget: an amount in the currency of the prices, or text such as "2.5M", or "2%" of the cost of all works.
        goal: deaths, people, repairs, cost or service. By default deaths, or what the city can lose without fires.
        workers: as for `run`, and so is `scheduler`.
    """
    asked, execution = Budget.of(budget), Execution(workers, scheduler)
    checked = study if isinstance(study, Study) else file_or_stored_study(database, study)
    _require_plannable(checked, goal)
    with open_trial(database, checked, execution, progress) as context:
        context.notes += notes_on_other_analysis(checked)
        context.model_row("pipe_material", material=checked.plan.material)
        with open_city(context) as city:
            return read_plan(context.session, _plan(city, settle_goal(city, goal), asked))


def _require_plannable(study: Study, goal: str | None) -> None:
    if goal is not None and goal not in GOALS:
        raise InputError(f"There is no goal '{goal}'. {suggest(goal, GOALS)}")
    if study.analysis == "gas_risk":
        raise InputError(
            f"The study '{study.name}' is of everyday gas risk, which new pipe does not change here. "
            "Plan on a scenario or a yearly study."
        )
    if min(study.iterations, study.service.hydraulic_iterations or study.iterations) < _LEAST_ITERATIONS:
        raise InputError("A plan's saving cannot be measured on one iteration. Ask for more.")


def _plan(city: City, goal: str, asked: Budget) -> int:
    """Returns the plan's id."""
    context = city.context
    renewed = city.after(np.ones(city.options, bool))
    prices, repairs = read_prices(city, renewed.facility_damage.facilities.classes), read_repair_prices(context)
    budget = asked.amount(prices.full_cost)

    decision = decide_for(city, goal, renewed, prices, repairs, budget)
    assert prices.options.cost_of(decision.chosen) <= budget
    own_notes = notes_on_choice(city, prices, decision, budget) + notes_on_a_year(city, goal)

    mark_relaid(context, city.scenario.pipe_damage.pipes, city.new_pipe(decision.chosen))
    measured = measure(city, city.after(decision.chosen), repairs.by_mode)
    name = measure_of(city, goal)
    if decision.chosen.any():
        expected = decision.saving_on_curve(budget)
        saving = allowing_for_rare_losses(measured.savings[name], expected, decision.variance, measured.draws[name])
        measured.savings[name] = saving
        own_notes += [note_on_few_draws(measured.draws[name], measured.iterations)] * saving.few_draws
    own_notes += repairs.notes if city.segments.stop else []
    context.notes += with_subject(Subject.PLAN, own_notes)
    context.notes = _notes_for_goal(city, goal, measured)
    return _store(city, goal, budget, prices, decision, measured)


def _notes_for_goal(city: City, goal: str, measured: Measured) -> list[Note]:
    """The context's and those that a run adds at its end. Only warnings that bear on the goal still lead."""
    notes = notes_on_doubts(city.context) + city.context.notes + measured.notes
    if "deaths" in measured.savings and measured.savings["deaths"].before:
        notes.append(NO_ESCAPE)
    if goal in ("deaths", "people"):
        return bearing_on(map(with_what_it_means_for_a_plan, notes), people=True, service=False)
    return bearing_on(notes, people=False, service=goal == "service")


def _cost_per_life(city: City, cost: float, deaths_saved: float) -> float | None:
    return cost / (deaths_saved * city.context.study.plan.life_years) if city.is_yearly and deaths_saved > 0 else None


def _curve(city: City, goal: str, budget: float, decision: Decision, measured: Saving) -> list[CurvePoint]:
    points, loss = [], measured.before if goal == "service" else decision.loss
    for other in through_the_measured(decision, budget, measured) if goal == "service" else decision.curve:
        cost_per_life = _cost_per_life(city, other.cost, other.saving) if goal == "deaths" else None
        points.append(CurvePoint(other.budget, other.cost, other.saving, other.saving / (loss or 1), cost_per_life))
    return points


def _store(city: City, goal: str, budget: float, prices: Prices, decision: Decision, measured: Measured) -> int:
    context, study = city.context, city.context.study
    context.progress("Storing the plan", 0, None)
    saving, cost = measured.savings[measure_of(city, goal)], prices.options.cost_of(decision.chosen)
    deaths, notes = measured.savings.get("deaths"), list(dict.fromkeys(context.notes))
    bound = None if decision.bound is None else float(decision.bound)
    row = {
        "study": study.name,
        "city": study.city,
        "analysis": study.analysis,
        "goal": goal,
        "budget": budget,
        "cost": cost,
        "full_cost": prices.full_cost,
        "indicative": bool(prices.is_indicative.any()),
        "material": study.plan.material,
        "joint": study.plan.joint,
        "expected": float(decision.expected),
        "bound": bound,
        "gap": bound and 1 - float(decision.expected) / bound,
        "cost_per_life": _cost_per_life(city, cost, deaths.saving if deaths else 0),
        "iterations": measured.draws[saving.measure],
        "inputs": json.dumps(context.inputs_read()),
        "config": json.dumps(json.loads(study.config_json) | {"plan": study.plan.model_dump(exclude_none=True)}),
        "notes": [note.text for note in notes],
        "version": __version__,
    }
    plan_id = store_plan(context.session, row | vars(saving))
    store_items(city, plan_id, prices.options, decision, saving.saving)
    store_rows(context.session, plan_id, "plan_saving", list(measured.savings.values()))
    store_rows(context.session, plan_id, "plan_curve", _curve(city, goal, budget, decision, saving))
    store_rows(context.session, plan_id, "plan_note", notes)
    return plan_id
