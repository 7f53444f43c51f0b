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
from pyrisk.runs.notes import Note, Topic
from pyrisk.study.keys import Consequence

_COOL_JET = Note.warning(
    "The default jet fire gives only 0.2 to 0.8 of the heat on the ground that HyRAM+ gives, the less the larger the "
    "release. consequence.radiant_fraction raises it.",
    "consequence.radiant_fraction",
)
_CLOUD_ON_THE_GROUND = Note.warning(
    "Gas clouds start on the ground, without the jet's rise, and explode as TNT: take flash-fire, blast and toxic "
    "distances as upper bounds.",
    topic=Topic.CLOUD_ON_THE_GROUND,
)

_Record = TypeVar("_Record", Fuel, Probit)


def record_from(kind: type[_Record], row: Mapping[str, Any]) -> _Record:
    """A fuel or a probit, from its row of the model schema."""
    return kind(**{field.name: row[field.name] for field in fields(kind)})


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
        leak_m = settings.leak_mm / 1000 if settings.leak_mm else pipe.bore_m / 10
        by_size = {"pinhole": pinhole_m, "hole": hole_m, "rupture": pipe.bore_m, "leak": leak_m, "break": pipe.bore_m}
        return min(by_size[size], pipe.bore_m)

    def accident(self, pipe: Pipe, opening_m: float, weather: Weather) -> Accident:
        kind = GasAccident if pipe.fuel.phase == "gas" else LiquidAccident
        return kind(pipe, opening_m, weather, self.choices)

    def notes(self, phases: set[str], *, of_flame: bool = True) -> list[Note]:
        """What holds for every release of these phases. `of_flame`: whether the heat of a flame counts."""
        settings = self.settings
        in_words = {"shutoff_s": f"valves shut after {settings.shutoff_s:g} s"}
        if "gas" in phases:
            in_words["supply_m"] = f"until then, the pressure holds {settings.supply_m:,g} m off or beyond"
        if "liquid" in phases:
            in_words["pump_runout"] = f"pumps run out to {settings.pump_runout:g} times the normal flow"
            in_words["drain_share"] = f"{settings.drain_share:.0%} of the liquid between the valves drains"
        notes = []
        if assumed := [key for key in in_words if not settings.gives(key)]:
            listed = "; ".join(f"{in_words[key]} (consequence.{key})" for key in assumed)
            notes.append(Note.assumption(f"Assumed: {listed}.", f"consequence.{assumed[0]}"))
        if "gas" in phases:
            if of_flame and settings.radiant_fraction is None:
                notes.append(_COOL_JET)
            notes.append(_CLOUD_ON_THE_GROUND)
        return notes
