"""Turns a study's settings into the inputs of the consequence models."""

import math
from collections.abc import Callable

from pyrisk.errors import InputError
from pyrisk.models.consequence.accident import Accident, Choices
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.inputs import Pipe, Weather
from pyrisk.models.consequence.liquid_accident import LiquidAccident
from pyrisk.models.consequence.probit import Probit
from pyrisk.study.keys import Consequence

JET_NOTE = (
    "The default jet fire gives only 0.2 to 0.8 of the heat on the ground that HyRAM+ gives, the less the larger the "
    "release. consequence.radiant_fraction raises it."
)
CLOUD_NOTE = (
    "Gas clouds start on the ground, without the jet's rise, and explode as TNT: take flash-fire, blast and toxic "
    "distances as upper bounds."
)


class Physics:
    def __init__(self, settings: Consequence, probit_named: Callable[[str], Probit]) -> None:
        self.settings = settings
        probits = {effect: probit_named(getattr(settings, f"{effect}_probit")) for effect in ("heat", "toxic", "blast")}
        for effect, probit in probits.items():
            if probit.effect != effect:
                raise InputError(
                    f"consequence.{effect}_probit: '{probit.name}' is for {probit.effect}. Choose another."
                )
        self.choices = Choices(
            discharge_coefficient=settings.discharge_coefficient,
            roughness_mm=settings.roughness_mm,
            supply_m=settings.supply_m,
            pump_runout=settings.pump_runout,
            drain_share=settings.drain_share,
            radiant_fraction=settings.radiant_fraction,
            pool_emissive_power=settings.pool_emissive_power,
            tnt_yield=settings.tnt_yield,
            **probits,
        )

    def weather(self, speed_ms: float, stability: str) -> Weather:
        settings = self.settings
        return Weather(speed_ms, stability, settings.terrain, settings.temperature_c + 273.15, settings.humidity)

    def opening_m(self, pipe: Pipe, size: str) -> float:
        """For an earthquake's leak or break, or an everyday pinhole, hole or rupture."""
        pinhole_m = self.settings.pinhole_mm / 1000
        hole_m = self.settings.hole_mm / 1000 if self.settings.hole_mm else math.sqrt(pinhole_m * pipe.bore_m)
        leak_m = self.settings.leak_mm / 1000 if self.settings.leak_mm else pipe.bore_m / 10
        return min({"pinhole": pinhole_m, "hole": hole_m, "leak": leak_m}.get(size, pipe.bore_m), pipe.bore_m)

    def accident(self, pipe: Pipe, opening_m: float, weather: Weather) -> Accident:
        return (GasAccident if pipe.fuel.phase == "gas" else LiquidAccident)(pipe, opening_m, weather, self.choices)

    def notes(self, phases: set[str]) -> list[str]:
        """What holds for every release of these phases."""
        settings, notes = self.settings, []
        assumed = {"shutoff_s": f"valves shut after {settings.shutoff_s:g} s"}
        if "gas" in phases:
            assumed["supply_m"] = f"until then, the pressure holds {settings.supply_m:,g} m off or beyond"
        if "liquid" in phases:
            assumed["pump_runout"] = f"pumps run out to {settings.pump_runout:g} times the normal flow"
            assumed["drain_share"] = f"{settings.drain_share:.0%} of the liquid between the valves drains"
        if said := [f"{what} (consequence.{key})" for key, what in assumed.items() if not settings.gives(key)]:
            notes.append(f"Assumed: {'; '.join(said)}.")
        if "gas" in phases:
            notes += [JET_NOTE] * (settings.radiant_fraction is None) + [CLOUD_NOTE]
        return notes
