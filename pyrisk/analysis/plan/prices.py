"""Reads what each option costs, and what a repair does."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.plan.city import City
from pyrisk.analysis.plan.options import Options
from pyrisk.damage.read.facility_classes import count_facilities
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.terms import MODES, NETWORKS
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic, km_of_pipe


@dataclass(frozen=True)
class Prices:
    options: Options  # an option that is not to be had has no finite cost
    is_indicative: Booleans  # by option
    is_unpriced: Booleans  # by option: a facility that could be anchored, but has no price

    @property
    def full_cost(self) -> float:
        return self.options.cost_of(np.isfinite(self.options.cost))


@dataclass(frozen=True)
class RepairPrices:
    by_mode: Floats
    notes: list[Note]  # for a plan that rests on them


def read_prices(city: City, anchored_classes: list[str]) -> Prices:
    """`anchored_classes` has each facility's class if it were anchored."""
    context, pipes = city.context, city.scenario.pipe_damage.pipes
    cost, setup_cost = np.full(city.options, np.inf), np.zeros(city.options)
    is_indicative, follows = np.zeros((2, city.options), bool)

    kind_no, length_m = pipes.segments.kind_no[city.segments], pipes.length_m[city.segments]
    for number, first in zip(*np.unique(kind_no, return_index=True), strict=True):
        of_kind = np.flatnonzero(kind_no == number)
        diameter_mm = pipes.segments.kinds[number].diameter_mm or context.study.pipes.default_diameter_mm
        per_m, setup_cost[of_kind], is_indicative[of_kind] = _pipe_price(context, pipes.network[first], diameter_mm)
        cost[of_kind] = per_m * length_m[of_kind]
    follows[city.segments] = context.session.arrays("plan/store.follows")["follows"] == 1

    classes = city.scenario.facility_damage.facilities.classes
    can_anchor = np.zeros(city.options, bool)
    can_anchor[city.facilities] = [now != then for now, then in zip(classes, anchored_classes, strict=True)]
    for option in np.flatnonzero(can_anchor):
        cost[option], is_indicative[option] = _anchor_price(context, classes[option - city.segments.stop])
    return Prices(Options(cost, setup_cost, follows), is_indicative, can_anchor & np.isinf(cost))


def _pipe_price(context: RunContext, network: int, diameter_mm: float) -> tuple[float, float, bool]:
    """The price of a metre, that of a set-up, and whether they are only a guide."""
    settings = context.study.plan
    if settings.cost_per_m is not None and settings.setup_cost is not None:
        return settings.cost_per_m, settings.setup_cost, False
    rows = context.model_rows("pipe_price", network=NETWORKS[network])
    fitting = [row for row in rows if row["min_diameter_mm"] <= diameter_mm]
    if not fitting:
        raise InputError(
            f"model.pipe_price has no row for the network '{NETWORKS[network]}' at {diameter_mm:g} mm. "
            "Add one, or give plan.cost_per_m and plan.setup_cost."
        )
    row = max(fitting, key=lambda row: row["min_diameter_mm"])
    per_m = settings.cost_per_m or row["cost_per_m"]
    setup_cost = row["setup_m"] * per_m if settings.setup_cost is None else settings.setup_cost
    if settings.setup_cost is None and row["indicative"]:
        text = f"To set up a stretch is assumed to cost as much as {row['setup_m']:g} m of its pipe (plan.setup_cost)."
        context.notes.append(Note.assumption(text, "plan.setup_cost"))
    return per_m, setup_cost, row["indicative"] and settings.cost_per_m is None


def _anchor_price(context: RunContext, class_name: str) -> tuple[float, bool]:
    """The price, infinite if there is none, and whether it is only a guide."""
    if price := context.study.plan.anchor_cost:
        return price, False
    rows: list[Row] = context.model_rows("anchor_price", id=class_name)
    return (rows[0]["cost"], rows[0]["indicative"]) if rows else (np.inf, False)


def read_repair_prices(context: RunContext) -> RepairPrices:
    by_mode, notes = [], []
    for mode in MODES:
        price = getattr(context.study.plan, f"{mode}_cost")
        if price is None:
            row = context.model_row("repair_price", mode=mode)
            price = row["cost"]
            if row["indicative"]:
                text = f"To mend a {mode} is assumed to cost {price:,.0f}, an indicative price (plan.{mode}_cost)."
                notes.append(Note.assumption(text, f"plan.{mode}_cost"))
        by_mode.append(price)
    return RepairPrices(np.array(by_mode), notes)


def notes_on_prices(city: City, prices: Prices, could_save: Booleans) -> list[Note]:
    """`could_save` is by option: whether it would cut the plan's goal."""
    notes, study, pipes = [], city.context.study, city.scenario.pipe_damage.pipes
    if prices.is_indicative.any():
        text = (
            "The prices are indicative: the shipped ones are in US dollars, and of other utilities' mains. Give your "
            "own as plan.cost_per_m, or in model.pipe_price and model.anchor_price."
        )
        notes.append(Note.warning(text, "plan.cost_per_m", Topic.PLAN_PRICES))
    if unpriced := int((prices.is_unpriced & could_save).sum()):
        text = (
            f"To anchor {count_facilities(unpriced)} would help, but has no price, so the plan leaves that out. "
            "Give plan.anchor_cost, or rows of model.anchor_price."
        )
        notes.append(Note.warning(text, "plan.anchor_cost", Topic.PLAN_PRICES))
    km = sum(km for kind, km in pipes.segments.kinds_with_km() if kind.diameter_mm is None)
    if km and study.plan.cost_per_m is None:
        text = f"The diameter is unknown for {km_of_pipe(km)}: priced as {study.pipes.default_diameter_mm:g} mm."
        notes.append(Note.assumption(text, "pipes.default_diameter_mm"))
    return notes
