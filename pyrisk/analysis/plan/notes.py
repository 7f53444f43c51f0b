"""What a plan has to say of its choice and of its saving."""

from dataclasses import replace

import numpy as np

from pyrisk.analysis.plan.choosing import Decision
from pyrisk.analysis.plan.city import City
from pyrisk.analysis.plan.prices import Prices
from pyrisk.analysis.plan.service import RULES
from pyrisk.damage.compute.crossing_rows import CrossingRows
from pyrisk.damage.compute.segments import Segments
from pyrisk.damage.read.pipe_properties import read_pipe_properties
from pyrisk.runs.notes import Note, Topic, no_effect
from pyrisk.wording import count

# These only prompt notes.
_NOTABLE_GAP, _NOTABLE_OVERLAP, _LEFT_OVER = 0.01, 0.02, 0.25


def notes_on_choice(city: City, prices: Prices, decision: Decision, budget: float) -> list[Note]:
    notes = _notes_on_spending(city, prices, decision, budget)
    if decision.ran_out_of_time and decision.bound:
        text = "The solver stopped at its time limit (plan.time_limit_s), so another machine may give another plan."
        is_far = decision.expected < (1 - _NOTABLE_GAP) * (1 - decision.overlap) * decision.bound
        make = Note.warning if is_far else Note.information
        notes.append(make(text + " More time may narrow the gap." * bool(is_far), "plan.time_limit_s"))
    if decision.overlap > _NOTABLE_OVERLAP:
        text = (
            f"Fires overlap: {decision.overlap:.0%} of what these stretches would save alone is lost to other fires "
            "that reach the same people. The saving allows for that and the bound does not, which widens the gap."
        )
        notes.append(Note.information(text))
    if decision.rule:
        text = (
            f"Lost service does not add up, so no bound is claimed. Of {len(RULES)} rules tried, the best weighed each "
            f"pipe by {RULES[decision.rule]}."
        )
        notes.append(Note.information(text))
    if not np.isfinite(prices.options.cost[city.facilities]).any():
        notes += no_effect("No facility can be anchored", city.context.study.written("plan.anchor_cost"))
    return notes + _notes_on_new_pipe(city, decision)


def _notes_on_spending(city: City, prices: Prices, decision: Decision, budget: float) -> list[Note]:
    options = prices.options
    helps = (decision.scores > 0) & np.isfinite(options.cost)
    if not helps.any():
        material = city.context.study.plan.material
        text = f"Nothing that has a price would cut this loss: new pipe of {material} fails no less where it matters."
        text = text if city.segments.stop else "Nothing that has a price would cut this loss."
        return [Note.warning(text, "plan.material", Topic.PLAN_IN_DOUBT)]
    if not decision.chosen.any():
        cheapest = (options.cost + options.setup_cost)[helps].min()
        text = f"The budget buys nothing: the cheapest work that helps costs {cheapest:,.0f}."
        return [Note.warning(text, topic=Topic.PLAN_IN_DOUBT)]
    if options.cost_of(decision.chosen) < (1 - _LEFT_OVER) * budget:
        why = "nothing more would help" if decision.chosen[helps].all() else "it buys no further work that helps"
        return [Note.information(f"Part of the budget is left, as {why}.")]
    return []


def _notes_on_new_pipe(city: City, decision: Decision) -> list[Note]:
    """What is assumed of the new pipe's strength."""
    new = city.new_pipe(decision.chosen)
    if not len(new.segments):
        return []
    relaid, context = city.scenario.pipe_damage.pipes.segments.relaid(new), city.context.aside()
    in_use, kind_no = np.unique(relaid.kind_no[new.segments], return_inverse=True)
    no_crossings = CrossingRows(len(kind_no), np.empty(0, np.int64))
    alone = Segments(relaid.length_m[new.segments], kind_no, [relaid.kinds[number] for number in in_use], no_crossings)
    text = f"New pipe is of {new.material}, of the same size and at the same pressure as the old (plan.material)."
    notes = [Note.information(text, "plan.material")]
    of_strength = [note for note in read_pipe_properties(context, alone).notes if note.key is None]
    return notes + [Note(note.kind, f"New pipe: {note.text}", "plan.joint") for note in of_strength]


def note_on_few_draws(draws: int, iterations: int) -> Note:
    """`draws` are those behind the saving, of the study's `iterations`."""
    key = "iterations" if draws == iterations else "service.hydraulic_iterations"
    text = (
        f"Too few of the {count(draws, 'drawn earthquake')} had the losses that the plan spares, so the measured "
        f"saving is rough. Raise {key}."
    )
    return Note.warning(text, key, Topic.PLAN_IN_DOUBT)


def with_what_it_means_for_a_plan(note: Note) -> Note:
    """For a goal of deaths or people."""
    if note.topic != Topic.OUTSIDE_CENSUS:
        return note
    return replace(note, text=f"{note.text} The plan passes over pipe near which no people are loaded.")


def notes_on_a_year(city: City, goal: str) -> list[Note]:
    study = city.context.study
    if not city.is_yearly:
        return no_effect("A scenario has no yearly rate", study.written("plan.life_years"))
    notes = [Note.information("A plan counts the losses of earthquakes alone. New pipe leaves everyday risk as it is.")]
    if city.harm:
        text = (
            f"For the cost of a life saved, the works are assumed to serve {study.plan.life_years:g} years, with no "
            "discounting (plan.life_years)."
        )
        notes.append(Note.assumption(text, "plan.life_years"))
    if goal in ("deaths", "people"):
        text = "The expected savings and the curve count each fire as if it burned alone. The measured saving does not."
        notes.append(Note.information(text))
    return notes
