"""Sorts a run's segments into the distinct cases that the physics has to work out."""

import math
from collections import defaultdict
from collections.abc import Iterable
from dataclasses import dataclass, fields
from typing import Any, TypeVar

import numpy as np

from pyrisk.analysis.physics import Physics
from pyrisk.analysis.pipes import Lengths
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Integers
from pyrisk.models.consequence.accident import Accident
from pyrisk.models.consequence.inputs import Fuel, Pipe, Weather
from pyrisk.models.consequence.probit import Probit
from pyrisk.runs.context import RunContext
from pyrisk.wording import count

_STEPS_A_DECADE, _SHORTEST_M = 8, 100

_Record = TypeVar("_Record", Fuel, Probit)


def record_from(kind: type[_Record], row: Row) -> _Record:
    return kind(**{field.name: row[field.name] for field in fields(kind)})


@dataclass(frozen=True)
class Releases:
    physics: Physics
    pipes: list[Pipe]  # the distinct cases
    km: list[float]  # by case
    segment_ids: Integers
    case: Integers  # by segment

    def weathers(self, context: RunContext) -> list[Weather]:
        return [self.physics.weather(*weather) for weather in context.study.wind.weathers]


def _rounded_up(distance_m: float) -> float:
    """To a ladder of steps a third apart; otherwise every segment would be a case of its own."""
    return math.pow(10, math.ceil(_STEPS_A_DECADE * math.log10(max(distance_m, _SHORTEST_M))) / _STEPS_A_DECADE)


class _Describer:
    def __init__(self, context: RunContext) -> None:
        self.context, self.assumed_km = context, Lengths()

    def _given(self, row: Row, column: str, unit: str) -> Any:
        if row[column] is not None:
            return row[column]
        default = getattr(self.context.study.pipes, f"default_{column}")
        self.assumed_km[f"{column} is unknown for {{}}: taken as {default:,g} {unit} (pipes.default_{column})."] += row[
            "km"
        ]
        return default

    def _valves(self, row: Row) -> tuple[tuple[float, float], float]:
        study, found = self.context.study, (row["before_m"], row["after_m"])
        if None in found:
            note = f"No valve is known on one side or both of {{}}: taken to be {study.pipes.default_valve_m:,g} m off"
            self.assumed_km[f"{note} (pipes.default_valve_m)."] += row["km"]
        near, far = sorted(study.pipes.default_valve_m if metres is None else _rounded_up(metres) for metres in found)
        if row["automatic"] and not study.consequence.gives("automatic_shutoff_s"):
            note = f"The automatic valves of {{}} are assumed to shut after {study.consequence.automatic_shutoff_s:g} s"
            self.assumed_km[f"{note} (consequence.automatic_shutoff_s)."] += row["km"]
        return (near, far), study.consequence.automatic_shutoff_s if row["automatic"] else study.consequence.shutoff_s

    def pipe(self, row: Row) -> Pipe:
        settings = self.context.study.pipes
        fuel = record_from(Fuel, self.context.model_row("fuel", product=row["product"]))
        bore_m = (self._given(row, "diameter_mm", "mm") - 2 * (row["wall_mm"] or 0)) / 1000
        if bore_m < 0.001:
            raise InputError(
                f"Pipeline '{row['pipeline_key']}' has a wall that leaves it no bore. Correct wall_mm or diameter_mm."
            )
        flow_m3s = 0.0
        if fuel.phase == "liquid" and row["flow_m3h"] is None:
            note = f"flow_m3h is unknown for {{}}: the liquid is taken to move at {settings.default_velocity_ms:g} m/s"
            self.assumed_km[f"{note} (pipes.default_velocity_ms)."] += row["km"]
            flow_m3s = settings.default_velocity_ms * math.pi / 4 * bore_m**2
        elif fuel.phase == "liquid":
            flow_m3s = row["flow_m3h"] / 3600
        h2s_ppm = self._given(row, "h2s_ppm", "ppm") if fuel.product == "sour_gas" else row["h2s_ppm"] or 0
        return Pipe(
            fuel, bore_m, 1000 * self._given(row, "pressure_kpa", "kPa"), flow_m3s, h2s_ppm / 1e6, *self._valves(row)
        )


def describe(context: RunContext, segment_ids: Iterable[int]) -> Releases:
    """For some rows of pg_temp.segment."""
    context.uses("valve")
    reach_m = context.parameter("valve_reach_m", high=5000)
    if strays := context.session.value("segments.place_valves", city=context.city, reach_m=reach_m):
        context.notes.append(f"No pipeline is within {reach_m:g} m of {count(strays, 'valve')}, which shut nothing.")
    default_product = context.study.pipes.default_product
    rows = context.session.rows(
        "segments.releases", city=context.city, ids=list(segment_ids), default_product=default_product
    )
    describer, km = _Describer(context), defaultdict[Pipe, float](float)
    pipes = [describer.pipe(row) for row in rows]
    for pipe, row in zip(pipes, rows, strict=True):
        km[pipe] += row["km"]
    context.notes += describer.assumed_km.notes()
    physics = Physics(
        context.study.consequence, lambda name: record_from(Probit, context.model_row("probit", name=name))
    )
    context.notes += physics.notes({pipe.fuel.phase for pipe in km})
    numbers = {pipe: number for number, pipe in enumerate(km)}
    ids, cases = np.array([row["segment_id"] for row in rows]), np.array([numbers[pipe] for pipe in pipes])
    return Releases(physics, list(km), list(km.values()), ids, cases)


def warning_notes(accidents: Iterable[Accident]) -> set[str]:
    """With {} for the length of pipe."""
    return {
        f"For {{}} with {accident.pipe.fuel.product}, {warning}."
        for accident in accidents
        for warning in accident.warnings()
    }
