"""Turns a study's settings into the inputs of the consequence models."""

import math
from collections.abc import Callable, Mapping
from dataclasses import dataclass, fields
from typing import Any, Self, TypeVar

from pyrisk.errors import InputError
from pyrisk.models.consequence.accident import Accident, Choices
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.inputs import Fuel, Pipe, Weather
from pyrisk.models.consequence.liquid_accident import LiquidAccident
from pyrisk.models.consequence.probit import Probit
from pyrisk.study.keys import USUAL_LEAK_SHARE, Consequence

_Record = TypeVar("_Record", Fuel, Probit)


def record_from(kind: type[_Record], row: Mapping[str, Any]) -> _Record:
    """A fuel or a probit, from its row of the model schema."""
    return kind(**{field.name: row[field.name] for field in fields(kind)})


def manual_shutoff_s(settings: Consequence, fuel: Fuel) -> float:
    """How long valves that are not automatic take to shut."""
    return settings.shutoff_s if fuel.phase == "gas" else settings.liquid_shutoff_s


@dataclass(frozen=True)
class Physics:
    settings: Consequence
    choices: Choices

    @classmethod
    def of(cls, settings: Consequence, probit_named: Callable[[str], Probit]) -> Self:
        def probit_for(effect: str, name: str) -> Probit:
            probit = probit_named(name)
            if probit.effect != effect:
                raise InputError(f"consequence.{effect}_probit: '{name}' is for {probit.effect}. Choose another.")
            return probit

        choices = Choices(
            discharge_coefficient=settings.discharge_coefficient,
            roughness_mm=settings.roughness_mm,
            supply_m=settings.supply_m,
            pump_runout=settings.pump_runout,
            drain_share=settings.drain_share,
            gas_cloud=settings.gas_cloud,
            heat_floor=settings.heat_floor,
            monotonic_zones=settings.monotonic_zones,
            radiant_fraction=settings.radiant_fraction,
            pool_emissive_power=settings.pool_emissive_power,
            tnt_yield=settings.tnt_yield,
            heat=probit_for("heat", settings.heat_probit),
            toxic=probit_for("toxic", settings.toxic_probit),
            blast=probit_for("blast", settings.blast_probit),
        )
        return cls(settings, choices)

    def weather(self, speed_ms: float, stability: str) -> Weather:
        settings = self.settings
        return Weather(speed_ms, stability, settings.terrain, settings.temperature_c + 273.15, settings.humidity)

    def opening_m(self, pipe: Pipe, size: str) -> float:
        """The diameter of an earthquake's leak or break, or of an everyday pinhole, hole or rupture."""
        settings = self.settings
        pinhole_m = settings.pinhole_mm / 1000
        hole_m = settings.hole_mm / 1000 if settings.hole_mm else math.sqrt(pinhole_m * pipe.bore_m)
        by_share_m = pipe.bore_m / (1 / (settings.leak_share or USUAL_LEAK_SHARE))  # rounds as a tenth always has
        leak_m = settings.leak_mm / 1000 if settings.leak_mm else by_share_m
        by_size = {"pinhole": pinhole_m, "hole": hole_m, "rupture": pipe.bore_m, "leak": leak_m, "break": pipe.bore_m}
        return min(by_size[size], pipe.bore_m)

    def accident(self, pipe: Pipe, opening_m: float, weather: Weather) -> Accident:
        kind = GasAccident if pipe.fuel.phase == "gas" else LiquidAccident
        return kind(pipe, opening_m, weather, self.choices)
