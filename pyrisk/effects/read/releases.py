"""Sorts a run's segments into the distinct cases that the physics has to work out."""

import math
from operator import itemgetter

import numpy as np

from pyrisk.db.session import Row
from pyrisk.effects.compute.physics import Physics, manual_shutoff_s, record_from
from pyrisk.effects.compute.physics_notes import physics_notes
from pyrisk.effects.compute.releases import Releases, sort_into_cases
from pyrisk.errors import InputError
from pyrisk.models.arrays import Integers
from pyrisk.models.consequence.inputs import Fuel, Pipe
from pyrisk.models.consequence.probit import Probit
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import AMOUNT, Note, NoteTally, km_of_pipe
from pyrisk.study.keys import Consequence, Pipes
from pyrisk.wording import count

_STEPS_A_DECADE = 8
_SHORTEST_M = 100
_OWN_COLUMNS = ("segment_id", "pipeline_key", "km")  # of a segment: those that do not bear on its release


def read_releases(context: RunContext, segment_ids: list[int], *, of_flame: bool = True) -> Releases:
    """The cases of these rows of pg_temp.segment. `of_flame`: whether the heat of a flame will count."""
    study = context.study
    _place_valves(context)
    segments = context.session.rows(
        "effects/releases.segments", city=context.city, ids=segment_ids, default_product=study.pipes.default_product
    )
    km = [segment["km"] for segment in segments]
    cases, case_no = sort_into_cases(*_read_pipes(context, segments), np.array(km))

    physics = Physics.of(study.consequence, lambda name: record_from(Probit, context.model_row("probit", name=name)))
    context.notes += physics_notes(physics, [case.pipe for case in cases], study, of_flame=of_flame)
    return Releases(
        physics=physics,
        weathers=[physics.weather(speed_ms, stability) for speed_ms, stability in study.wind.weathers],
        cases=cases,
        segment_ids=np.array([segment["segment_id"] for segment in segments]),
        km=np.array(km),
        case_no=case_no,
    )


def _place_valves(context: RunContext) -> None:
    """Fill pg_temp.valve."""
    context.uses("valve")
    reach_m = context.parameter("valve_reach_m", high=5000)
    if strays := context.session.value("effects/releases.place_valves", city=context.city, reach_m=reach_m):
        text = f"No pipeline is within {reach_m:g} m of {count(strays, 'valve')}, which shut nothing."
        context.notes.append(Note.warning(text))


def _read_pipes(context: RunContext, segments: list[Row]) -> tuple[list[Pipe], Integers]:
    """A pipe for each kind of segment, and each segment's kind. A kind is read once, as if it were one long segment."""
    kind_of = itemgetter(*(column for column in segments[0] if column not in _OWN_COLUMNS))
    kind_numbers: dict[object, int] = {}
    kind_no = np.array([kind_numbers.setdefault(kind_of(segment), len(kind_numbers)) for segment in segments])
    _, firsts = np.unique(kind_no, return_index=True)
    km = np.bincount(kind_no, [segment["km"] for segment in segments]).tolist()
    assumed = NoteTally(km_of_pipe)
    pipes = [_read_pipe(context, segments[first] | {"km": km[kind]}, assumed) for kind, first in enumerate(firsts)]
    context.notes += assumed.notes()
    return pipes, kind_no


def _read_pipe(context: RunContext, segment: Row, assumed: NoteTally) -> Pipe:
    settings = context.study.pipes

    def stated_or_default(column: str, unit: str) -> float:
        if segment[column] is not None:
            return float(segment[column])
        default, key = getattr(settings, f"default_{column}"), f"pipes.default_{column}"
        text = f"{column} is unknown for {AMOUNT}: taken as {default:,g} {unit} ({key})."
        assumed.add(Note.assumption(text, key), segment["km"])
        return float(default)

    fuel = record_from(Fuel, context.model_row("fuel", product=segment["product"]))
    bore_m = (stated_or_default("diameter_mm", "mm") - 2 * (segment["wall_mm"] or 0)) / 1000
    if bore_m < 0.001:
        raise InputError(
            f"Pipeline '{segment['pipeline_key']}' has a wall that leaves it no bore. Correct wall_mm or diameter_mm."
        )
    flow_m3s = _liquid_flow_m3s(settings, segment, bore_m, assumed) if fuel.phase == "liquid" else 0.0
    h2s_ppm = stated_or_default("h2s_ppm", "ppm") if fuel.product == "sour_gas" else segment["h2s_ppm"] or 0
    return Pipe(
        fuel=fuel,
        bore_m=bore_m,
        gauge_pa=1000 * stated_or_default("pressure_kpa", "kPa"),
        flow_m3s=flow_m3s,
        h2s_fraction=h2s_ppm / 1e6,
        to_valves_m=_to_valves_m(settings, segment, assumed),
        shutoff_s=_shutoff_s(context.study.consequence, fuel, segment, assumed),
    )


def _liquid_flow_m3s(settings: Pipes, segment: Row, bore_m: float, assumed: NoteTally) -> float:
    if segment["flow_m3h"] is not None:
        return float(segment["flow_m3h"]) / 3600
    speed_ms, key = settings.default_velocity_ms, "pipes.default_velocity_ms"
    text = f"flow_m3h is unknown for {AMOUNT}: the liquid is taken to move at {speed_ms:g} m/s ({key})."
    assumed.add(Note.assumption(text, key), segment["km"])
    return speed_ms * math.pi / 4 * bore_m**2


def _rounded_up(distance_m: float) -> float:
    """The next step of a ladder whose steps are a third apart; otherwise every segment would be a case of its own."""
    step = math.ceil(_STEPS_A_DECADE * math.log10(max(distance_m, _SHORTEST_M)))
    return math.pow(10, step / _STEPS_A_DECADE)


def _to_valves_m(settings: Pipes, segment: Row, assumed: NoteTally) -> tuple[float, float]:
    """The distances to the valves on its two sides, the nearer first."""
    default_m, key = settings.default_valve_m, "pipes.default_valve_m"
    mapped_m = (segment["before_m"], segment["after_m"])
    if None in mapped_m:
        text = f"No valve is known on one side or both of {AMOUNT}: taken to be {default_m:,g} m off ({key})."
        assumed.add(Note.assumption(text, key), segment["km"])
    distances_m = [default_m if metres is None else _rounded_up(metres) for metres in mapped_m]
    return min(distances_m), max(distances_m)


def _shutoff_s(settings: Consequence, fuel: Fuel, segment: Row, assumed: NoteTally) -> float:
    if not segment["automatic"]:
        return manual_shutoff_s(settings, fuel)
    if not settings.gives("automatic_shutoff_s"):
        key = "consequence.automatic_shutoff_s"
        text = f"The automatic valves of {AMOUNT} are assumed to shut after {settings.automatic_shutoff_s:g} s ({key})."
        assumed.add(Note.assumption(text, key), segment["km"])
    return settings.automatic_shutoff_s
