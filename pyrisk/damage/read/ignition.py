"""Reads what can ignite each segment: the power line beside it and the traffic above it."""

from dataclasses import dataclass, replace

import numpy as np

from pyrisk.damage.compute.facilities import FragilityCurves
from pyrisk.damage.compute.ignition import NO_POWER_LINE, AnchoredIgnition, FixedIgnition, Ignition, SparkIgnition
from pyrisk.damage.read.gas_segments import read_gas_segment_ids
from pyrisk.damage.read.ignition_record import read_recorded_chances
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.ignition import IgnitionTree
from pyrisk.models.terms import DAMAGE_STATES, DAMAGED_STATES, LEAK, MODES
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic, no_effect
from pyrisk.study.keys import USUAL_POWER_SPARK
from pyrisk.wording import count, some

_STRONG_G, _FEW_SPARKS = 0.4, 2 / 3  # they only prompt a warning


@dataclass(frozen=True)
class _PowerLines:
    """The one beside each segment."""

    number: Integers
    anchored: Booleans


@notes_about(Subject.FIRES)
def read_ignition(context: RunContext, flammable: Booleans) -> Ignition:
    """`flammable` says whether each segment carries fuel."""
    settings = context.study.ignition
    if not flammable.any():
        return FixedIgnition.everywhere(0.0, flammable)
    if settings.probability is not None:
        idle = context.study.written("ignition.power_spark", "ignition.combine")
        if not (context.study.adds_everyday_risk and read_gas_segment_ids(context)):
            idle += context.study.written("ignition.model")
        context.notes += no_effect("ignition.probability replaces the tree", idle)
        return FixedIgnition.everywhere(settings.probability, flammable)
    if settings.model == "observed":
        return _read_observed(context, flammable)
    return _read_sparks_here(context, _read_tree(context), flammable)


def _read_observed(context: RunContext, flammable: Booleans) -> Ignition:
    settings = context.study.ignition
    record = read_recorded_chances(context, len(flammable))
    has_power_lines, has_streets = context.uses("power_line"), context.uses("street")
    if not (has_power_lines or has_streets) and settings.power_spark == USUAL_POWER_SPARK:
        text = "No power_line or street layer: every pipe is taken to lie in an ordinary street."
        context.notes.append(Note.assumption(text))
        context.notes += no_effect("Every street is ordinary", context.study.written("ignition.combine"))
        return FixedIgnition(record.chance)

    tree = _read_tree(context)
    context.ignores("ignition_branch", branch="flammable_release")  # it is the same in every street
    here = _read_sparks_here(context, tree, flammable)
    lines = _PowerLines(number=np.full(len(flammable), NO_POWER_LINE + 1), anchored=np.zeros(len(flammable), bool))
    vehicles = np.full(len(flammable), _read_ordinary_vehicles(context))
    ordinary = _read_sparks(context, replace(tree, power_spark=USUAL_POWER_SPARK), lines, vehicles, flammable)
    ignition = AnchoredIgnition(record.chance, record.by_sparks, here, ordinary)
    if has_power_lines or has_streets:
        context.notes += _notes_on_few_sparks(ignition, flammable)
    return ignition


def _notes_on_few_sparks(ignition: AnchoredIgnition, flammable: Booleans) -> list[Note]:
    """A layer that stops short of the pipes would otherwise make them look safe."""
    (chance,) = ignition.expected(np.full((1, len(flammable)), _STRONG_G))
    here, recorded = chance[:, LEAK].sum(), ignition.recorded[:, LEAK].sum()
    if here >= _FEW_SPARKS * recorded:
        return []
    text = (
        f"With the study's sparks, streets and power lines, leaks ignite only {here / recorded:.2g} times as often as "
        f"in the record, at {_STRONG_G:g} g. Check that those layers cover all the pipes."
    )
    return [Note.warning(text, topic=Topic.MODEL_MISFIT)]


def _read_sparks_here(context: RunContext, tree: IgnitionTree, flammable: Booleans) -> SparkIgnition:
    """The tree, with the city's own power lines and streets."""
    lines = _read_power_lines(context, flammable)
    return _read_sparks(context, tree, lines, _read_vehicles(context, flammable), flammable)


def _read_sparks(
    context: RunContext, tree: IgnitionTree, lines: _PowerLines, vehicles: Floats, flammable: Booleans
) -> SparkIgnition:
    unanchored, anchored = _read_line_curves(context, "unanchored"), _read_line_curves(context, "anchored")
    # By segment and damage state. Where there is no line, its state is always the first: none.
    line_state = np.where(lines.number[:, None] == NO_POWER_LINE, 0, np.arange(len(DAMAGE_STATES)))
    chance = tree.probability(np.arange(len(MODES)), line_state[:, :, None], vehicles[:, None, None])
    return SparkIgnition(
        power_line=lines.number,
        line_medians_g=np.where(lines.anchored[:, None], anchored.medians, unanchored.medians),
        line_betas=np.where(lines.anchored[:, None], anchored.betas, unanchored.betas),
        chance=chance * flammable[:, None, None],
    )


def _read_tree(context: RunContext) -> IgnitionTree:
    def by_mode(branch: str) -> Floats:
        rows = [context.model_row("ignition_branch", branch=branch, mode=mode) for mode in MODES]
        return np.array([row["probability"] for row in rows], float)

    if any("assumed" in row["source"] for row in context.model_rows("ignition_branch")):
        text = "The ignition tree's branch values are assumptions, as the studies publish none (model.ignition_branch)."
        context.notes.append(Note.assumption(text))
    power_by_state = [np.zeros(len(MODES))]
    power_by_state += [by_mode(f"power_{state}") for state in DAMAGED_STATES]
    return IgnitionTree(
        flammable_release=by_mode("flammable_release"),
        power_by_state=np.column_stack(power_by_state),
        one_vehicle=by_mode("one_vehicle"),
        other_spark=by_mode("other_spark"),
        power_spark=context.study.ignition.power_spark,
        combine=context.study.ignition.combine,
    )


def _read_line_curves(context: RunContext, anchorage: str) -> FragilityCurves:
    row = context.model_row("fragility", id=f"power_distribution_circuit_{anchorage}", measure="pga_g")
    return FragilityCurves.from_rows([row])


def _read_power_lines(context: RunContext, flammable: Booleans) -> _PowerLines:
    if not context.uses("power_line"):
        shared_m = context.parameter("default_power_line_m", low=1)
        text = (
            "No power_line layer: an unanchored overhead line is assumed beside every pipe, a separate one "
            f"for each {shared_m:g} m."
        )
        context.notes.append(Note.assumption(text))
        number = context.session.arrays("damage/ignition.default_lines", shared_m=shared_m)["line"]
        return _PowerLines(number, anchored=np.zeros(len(number), bool))

    reach_m = context.parameter("power_line_reach_m", high=5000)
    nearest = context.session.arrays(
        "damage/ignition.nearest_lines", city=context.city, reach_m=reach_m, no_line=NO_POWER_LINE
    )
    has_line = nearest["line"] != NO_POWER_LINE
    if without := int((flammable & ~has_line).sum()):
        text = (
            f"No overhead power line is within {reach_m:g} m of {without:,} of "
            f"{count(flammable.sum(), 'fuel segment')}: they get no power sparks."
        )
        context.notes.append(Note.information(text))
    for column, taken_as in (("overhead", "overhead"), ("anchored", "unanchored")):
        if unknown := int((flammable & has_line & np.isnan(nearest[column])).sum()):
            text = f"power_line.{column} is unknown beside {count(unknown, 'segment')}: taken as {taken_as}."
            context.notes.append(Note.assumption(text))
    return _PowerLines(nearest["line"], anchored=nearest["anchored"] == 1)


def _read_vehicles_per_metre(context: RunContext) -> float:
    """Those within reach of a failure, for each metre of a street's width that is full of them."""
    return 2 * context.parameter("vehicle_reach_m", high=5000) / context.parameter("vehicle_area_m2", low=1)


def _read_ordinary_vehicles(context: RunContext) -> float:
    default = context.model_row("street_kind", kind="default")
    return float(_read_vehicles_per_metre(context) * default["width_m"] * default["occupied_share"])


def _read_vehicles(context: RunContext, flammable: Booleans) -> Floats:
    """The mean number of running vehicles near each segment's midpoint."""
    reach_m = context.parameter("vehicle_reach_m", high=5000)
    per_metre_of_width = _read_vehicles_per_metre(context)
    default = context.model_row("street_kind", kind="default")
    if not context.uses("street"):
        text = (
            f"No street layer: a street {default['width_m']:g} m wide and {default['occupied_share']:.0%} full of "
            "vehicles is assumed above every pipe."
        )
        context.notes.append(Note.assumption(text))
        return np.full(len(flammable), _read_ordinary_vehicles(context))

    context.model_rows("street_kind")  # the query reads them all
    streets = context.session.rows("damage/ignition.busiest_streets", city=context.city, reach_m=reach_m)
    vehicles = np.zeros(len(flammable))
    for street in streets:
        vehicles[street["segment_id"] - 1] = per_metre_of_width * street["occupied_width_m"]
    if without := int(flammable.sum()) - len(streets):
        text = (
            f"No street is within {reach_m:g} m of {without:,} of {count(flammable.sum(), 'fuel segment')}: "
            "they get no vehicle sparks."
        )
        context.notes.append(Note.information(text))
    if unlisted := [street["kind"] or "unknown" for street in streets if not street["listed"]]:
        text = (
            f"Streets at {count(len(unlisted), 'segment')} are of a kind that model.street_kind lacks "
            f"({some(sorted(set(unlisted)))}): they get its default traffic."
        )
        context.notes.append(Note.assumption(text))
    if widthless := sum(street["width_m"] is None for street in streets):
        text = f"Streets at {count(widthless, 'segment')} have no width: they get that of their kind."
        context.notes.append(Note.assumption(text))
    return vehicles
