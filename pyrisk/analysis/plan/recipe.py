"""A plan: choose on expected values, measure on the study's own draws, and store it all or nothing."""

import json
import os
from dataclasses import replace

import numpy as np

from pyrisk.analysis.doubts import notes_on_doubts
from pyrisk.analysis.idle_keys import notes_on_other_analysis
from pyrisk.analysis.plan.budget import Budget
from pyrisk.analysis.plan.choosing import Decision
from pyrisk.analysis.plan.city import City, open_city
from pyrisk.analysis.plan.expected import Damage, Expected
from pyrisk.analysis.plan.goals import decide_for, measure_of, settle_goal
from pyrisk.analysis.plan.measuring import Measured, measure
from pyrisk.analysis.plan.notes import (
    note_on_few_draws,
    notes_on_a_year,
    notes_on_choice,
    with_what_it_means_for_a_plan,
)
from pyrisk.analysis.plan.prices import Prices, read_prices, read_repair_prices
from pyrisk.analysis.plan.store import store_items, store_plan, store_rows
from pyrisk.analysis.store.earthquake import NO_ESCAPE
from pyrisk.damage.read.retrofit import mark_relaid
from pyrisk.db.database import Database
from pyrisk.errors import InputError, suggest
from pyrisk.models.terms import GOALS
from pyrisk.progress import Progress, silent
from pyrisk.runs.execution import Execution
from pyrisk.runs.notes import Subject, with_subject
from pyrisk.runs.plans import CurvePoint, Plan, Saving, read_plan
from pyrisk.runs.trial import file_or_stored_study, open_trial
from pyrisk.study.keys import Study
from pyrisk.version import __version__

_FEW_DRAWS = 30  # with fewer behind the saving, a normal interval misses too often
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

    expected = Expected(city, Damage.of(city, city.scenario), Damage.of(city, renewed))
    decision = decide_for(goal, expected, prices, repairs, budget)
    assert prices.options.cost_of(decision.chosen) <= budget
    own_notes = notes_on_choice(city, prices, decision, budget) + notes_on_a_year(city, goal)

    mark_relaid(context, city.scenario.pipe_damage.pipes, city.new_pipe(decision.chosen))
    measured = measure(city, city.after(decision.chosen), repairs.by_mode)
    name = measure_of(city, goal)
    if decision.chosen.any() and measured.carrying[name] < _FEW_DRAWS:
        own_notes.append(note_on_few_draws(measured.carrying[name], measured.iterations))
        measured.savings[name] = _reaching(measured.savings[name], decision.expected)
    own_notes += repairs.notes if city.segments.stop else []
    context.notes += measured.notes + with_subject(Subject.PLAN, own_notes)
    if goal in ("deaths", "people"):
        context.notes = [with_what_it_means_for_a_plan(note) for note in context.notes]
    if "deaths" in measured.savings and measured.savings["deaths"].before:
        context.notes.append(NO_ESCAPE)
    context.notes[:0] = notes_on_doubts(context)
    return _store(city, goal, budget, prices, decision, measured)


def _reaching(saving: Saving, expected: float) -> Saving:
    """With an interval that reaches the expected saving, since a few draws cannot rule that out."""
    return replace(saving, low=min(saving.low, expected), high=max(saving.high, expected))


def _cost_per_life(city: City, cost: float, deaths_saved: float) -> float | None:
    return cost / (deaths_saved * city.context.study.plan.life_years) if city.is_yearly and deaths_saved > 0 else None


def _curve(city: City, goal: str, decision: Decision, before: float) -> list[CurvePoint]:
    points = []
    for other in decision.curve:
        share = other.saving / decision.loss if decision.loss else 0
        saving = share * before if goal == "service" else other.saving  # its short simulations give only shares well
        cost_per_life = _cost_per_life(city, other.cost, saving) if goal == "deaths" else None
        points.append(CurvePoint(other.budget, other.cost, saving, share, other.bound, cost_per_life))
    return points


def _store(city: City, goal: str, budget: float, prices: Prices, decision: Decision, measured: Measured) -> int:
    context, study = city.context, city.context.study
    context.progress("Storing the plan", 0, None)
    saving, cost = measured.savings[measure_of(city, goal)], prices.options.cost_of(decision.chosen)
    deaths, notes = measured.savings.get("deaths"), list(dict.fromkeys(context.notes))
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
        "bound": None if decision.bound is None else float(decision.bound),
        "gap": None
        if decision.bound is None
        else float(1 - decision.expected / decision.bound if decision.bound else 0),
        "cost_per_life": _cost_per_life(city, cost, deaths.saving if deaths else 0),
        "iterations": measured.iterations,
        "config": json.dumps(json.loads(study.config_json) | {"plan": study.plan.model_dump(exclude_none=True)}),
        "notes": [note.text for note in notes],
        "version": __version__,
    }
    plan_id = store_plan(context.session, row | vars(saving))
    store_items(city, plan_id, prices.options, decision, saving.saving)
    store_rows(context.session, plan_id, "plan_saving", list(measured.savings.values()))
    store_rows(context.session, plan_id, "plan_curve", _curve(city, goal, decision, saving.before))
    store_rows(context.session, plan_id, "plan_note", notes)
    return plan_id
