"""What can ignite each segment: the power line beside it and the traffic above it."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.earthquake.segments import Segments
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.damage import fragility
from pyrisk.models.ignition import IgnitionTree
from pyrisk.models.terms import DAMAGED_STATES, MODES
from pyrisk.runs.context import RunContext
from pyrisk.runs.streams import Purpose, Streams
from pyrisk.wording import count, some

_NO_LINE = -1


@dataclass(frozen=True)
class FixedIgnition:
    probability: float
    flammable: Booleans

    def expected(self, pga_g: Floats) -> Floats:
        return np.broadcast_to(self.probability * self.flammable[:, None], (*pga_g.shape, len(MODES)))

    def drawn(self, streams: Streams, pga_g: Floats, rows: Integers, sites: Integers, modes: Integers) -> Floats:
        return np.where(self.flammable[sites], self.probability, 0.0)


@dataclass(frozen=True)
class TreeIgnition:
    line: Integers  # for each segment, the power line beside it
    medians: Floats  # that line's curves: segment, state
    betas: Floats
    chance: Floats  # of ignition: segment, the line's state, mode

    def expected(self, pga_g: Floats) -> Floats:
        """The chance of ignition by iteration, segment and mode, over all states of the line."""
        states = fragility.state_probabilities(fragility.exceedance(pga_g, self.medians, self.betas))
        return np.asarray(np.einsum("isd,sdm->ism", states, self.chance))

    def drawn(self, streams: Streams, pga_g: Floats, rows: Integers, sites: Integers, modes: Integers) -> Floats:
        """The chance of ignition of each failure, from its PGA, with one draw for each line and iteration."""
        strength = streams.at(Purpose.POWER_LINE, rows, self.line[sites] - _NO_LINE)
        reached = fragility.exceedance(pga_g, self.medians[sites], self.betas[sites])
        state = (strength[:, None] < reached).sum(axis=1)
        return np.asarray(self.chance[sites, state, modes])


Ignition = FixedIgnition | TreeIgnition


def _tree(context: RunContext) -> IgnitionTree:
    def branch(name: str) -> Floats:
        return np.array(
            [context.model_row("ignition_branch", branch=name, mode=mode)["probability"] for mode in MODES],
            float,
        )

    if any("assumed" in row["source"] for row in context.model_rows("ignition_branch")):
        context.notes.append(
            "The ignition tree's branch values are assumptions, as the studies publish none (model.ignition_branch)."
        )
    return IgnitionTree(
        flammable_release=branch("flammable_release"),
        power_by_state=np.column_stack([np.zeros(len(MODES)), *(branch(f"power_{state}") for state in DAMAGED_STATES)]),
        one_vehicle=branch("one_vehicle"),
        other_spark=branch("other_spark"),
        power_spark=context.study.ignition.power_spark,
        combine=context.study.ignition.combine,
    )


def _power_lines(context: RunContext, flammable: Booleans) -> tuple[Integers, Booleans]:
    """Each segment's line, and whether it is anchored."""
    if not context.uses("power_line"):
        shared_m = context.parameter("default_power_line_m", low=1)
        context.notes.append(
            f"No power_line layer: an unanchored overhead line is assumed beside every pipe, a separate one "
            f"for each {shared_m:g} m."
        )
        line = context.session.arrays("earthquake/sparks.default_lines", shared_m=shared_m)["line"]
        return line, np.zeros(len(line), bool)
    reach_m = context.parameter("power_line_reach_m", high=5000)
    found = context.session.arrays("earthquake/sparks.nearest_lines", city=context.city, reach_m=reach_m)
    beside = flammable & (found["line"] != _NO_LINE)
    if without := int((flammable & ~beside).sum()):
        context.notes.append(
            f"No overhead power line is within {reach_m:g} m of {without:,} of "
            f"{count(flammable.sum(), 'fuel segment')}: they get no power sparks."
        )
    for column, taken in (("overhead", "overhead"), ("anchored", "unanchored")):
        if unknown := int((beside & np.isnan(found[column])).sum()):
            context.notes.append(
                f"power_line.{column} is unknown beside {count(unknown, 'segment')}: taken as {taken}."
            )
    return found["line"], found["anchored"] == 1


def _vehicles(context: RunContext, flammable: Booleans) -> Floats:
    """The mean number of running vehicles near each segment's midpoint."""
    reach_m = context.parameter("vehicle_reach_m", high=5000)
    per_metre_of_width = 2 * reach_m / context.parameter("vehicle_area_m2", low=1)
    default = context.model_row("street_kind", kind="default")
    if not context.uses("street"):
        context.notes.append(
            f"No street layer: a street {default['width_m']:g} m wide and {default['occupied_share']:.0%} full of "
            "vehicles is assumed above every pipe."
        )
        return np.full(len(flammable), per_metre_of_width * default["width_m"] * default["occupied_share"])
    context.model_rows("street_kind")  # the query reads them all
    streets = context.session.rows("earthquake/sparks.busiest_streets", city=context.city, reach_m=reach_m)
    vehicles = np.zeros(len(flammable))
    for street in streets:
        vehicles[street["segment_id"] - 1] = per_metre_of_width * street["occupied_width_m"]
    if without := int(flammable.sum()) - len(streets):
        context.notes.append(
            f"No street is within {reach_m:g} m of {without:,} of {count(flammable.sum(), 'fuel segment')}: "
            "they get no vehicle sparks."
        )
    if unlisted := [street["kind"] or "unknown" for street in streets if not street["listed"]]:
        context.notes.append(
            f"Streets at {count(len(unlisted), 'segment')} are of a kind that model.street_kind lacks "
            f"({some(sorted(set(unlisted)))}): they get its default traffic."
        )
    if widthless := sum(street["width_m"] is None for street in streets):
        context.notes.append(f"Streets at {count(widthless, 'segment')} have no width: they get that of their kind.")
    return vehicles


def prepare(context: RunContext, segments: Segments) -> Ignition:
    settings, flammable = context.study.ignition, segments.flammable
    if settings.probability is not None or not flammable.any():
        if flammable.any() and (
            idle := [f"ignition.{key}" for key in ("power_spark", "combine") if settings.gives(key)]
        ):
            context.notes.append(f"ignition.probability replaces the tree, so this has no effect: {', '.join(idle)}.")
        return FixedIgnition(settings.probability or 0.0, flammable)
    tree = _tree(context)
    line, anchored = _power_lines(context, flammable)
    curves = [
        context.model_row("fragility", id=f"power_distribution_circuit_{anchorage}", measure="pga_g")
        for anchorage in ("unanchored", "anchored")
    ]
    medians, betas = (
        np.array([[curve[f"{state}_{part}"] for state in DAMAGED_STATES] for curve in curves], float)[
            anchored.astype(int)
        ]
        for part in ("median", "beta")
    )
    states = np.arange(len(DAMAGED_STATES) + 1) * (line != _NO_LINE)[:, None]
    chance = tree.probability(np.arange(len(MODES)), states[..., None], _vehicles(context, flammable)[:, None, None])
    return TreeIgnition(line, medians, betas, chance * flammable[:, None, None])
