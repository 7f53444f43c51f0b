"""What the consequence models assume of a set of pipes, and which settings they leave unread."""

from collections.abc import Collection, Iterable
from dataclasses import dataclass
from typing import Self

from pyrisk.effects.compute.physics import Physics
from pyrisk.models.consequence.accident import LONGEST_RELEASE_S
from pyrisk.models.consequence.inputs import AIR_MOLAR_MASS, Pipe
from pyrisk.models.consequence.probit import FIRE_EXPOSURE_S
from pyrisk.runs.notes import Note, Topic, no_effect
from pyrisk.study.keys import Consequence, Study
from pyrisk.wording import some

_COOL_JET = Note.warning(
    "The default jet fire gives only 0.2 to 0.8 of the heat on the ground that HyRAM+ gives, the less the larger the "
    "release. consequence.radiant_fraction raises it.",
    "consequence.radiant_fraction",
)
_HEAT_FLOOR = Note.information(
    "A gas rupture's heat is the greater of its jet's and that of C-FER's source on the ground, which rests on three "
    "fires. A hole has the jet alone, which gives less heat than HyRAM+ does.",
    "consequence.heat_floor",
)
_CLOUD_ON_THE_GROUND = Note.warning(
    "Gas clouds start on the ground, without the jet's rise, and explode as TNT: take flash-fire, blast and toxic "
    "distances as upper bounds.",
    topic=Topic.CLOUD_ON_THE_GROUND,
)
_H2S_ON_THE_GROUND = Note.warning(
    "The plume of H2S starts on the ground, without the jet's rise: take toxic distances as upper bounds.",
    topic=Topic.CLOUD_ON_THE_GROUND,
)
_GAS_RISES = Note.assumption(
    "Gas that is lighter than air is taken to rise, so it has no flash fire and no blast (consequence.gas_cloud). "
    "The burst of the pipe and its debris are not modelled.",
    "consequence.gas_cloud",
)
_NO_PLUME = Note.information("No release has a cloud on the ground, so the wind's stability has no effect.")
_NOTHING_BUT_H2S = Note.warning(
    "This method counts no heat, so gas that is lighter than air harms only by its H2S, if it has any. "
    "Set consequence.gas_cloud = true to give it a blast.",
    "consequence.gas_cloud",
    Topic.HARM_LEFT_OUT,
)

_JET_KEYS = ("heat_floor", "monotonic_zones", "radiant_fraction")
_GAS_KEYS = ("discharge_coefficient", "roughness_mm", "supply_m", "gas_cloud", *_JET_KEYS)
_LIQUID_KEYS = ("liquid_shutoff_s", "pump_runout", "drain_share", "pool_emissive_power")


@dataclass(frozen=True)
class _Contents:
    """Whether any of the pipes releases each of these."""

    gas: bool
    liquid: bool
    rising_gas: bool
    gas_cloud: bool  # one that can burn
    vapour_cloud: bool
    h2s: bool

    @classmethod
    def of(cls, physics: Physics, pipes: Iterable[Pipe], study: Study) -> Self:
        weather = physics.weather(*study.wind.weathers[0])  # the wind does not decide whether there is a cloud
        ruptures = [physics.accident(pipe, pipe.bore_m, weather) for pipe in pipes]
        gases = [rupture for rupture in ruptures if rupture.pipe.fuel.phase == "gas"]
        liquids = [rupture for rupture in ruptures if rupture.pipe.fuel.phase == "liquid"]
        return cls(
            gas=bool(gases),
            liquid=bool(liquids),
            rising_gas=any(not gas.burns_as_cloud for gas in gases),
            gas_cloud=any(gas.burns_as_cloud for gas in gases),
            vapour_cloud=any(liquid.cloud for liquid in liquids),
            h2s=any(gas.pipe.h2s_fraction for gas in gases),
        )


def physics_notes(physics: Physics, pipes: Collection[Pipe], study: Study, *, of_flame: bool = True) -> list[Note]:
    """What holds for every release from these pipes. `of_flame`: whether the heat of a flame counts."""
    settings = physics.settings
    contents = _Contents.of(physics, pipes, study)
    notes = _assumed_supply(settings, contents)
    if contents.gas and of_flame:
        if study.defaults == "published" and settings.radiant_fraction is None:
            notes.append(_COOL_JET)
        if settings.heat_floor:
            notes.append(_HEAT_FLOOR)
    if contents.gas_cloud:
        notes.append(_CLOUD_ON_THE_GROUND)
    elif contents.h2s:
        notes.append(_H2S_ON_THE_GROUND)
    if contents.rising_gas:
        notes.append(_GAS_RISES)
        notes += _untested_gases(pipes)
        if not of_flame:
            notes.append(_NOTHING_BUT_H2S)
        has_other_stability = any(stability != "D" for _, stability in study.wind.weathers)
        if has_other_stability and not (contents.gas_cloud or contents.vapour_cloud or contents.h2s):
            notes.append(_NO_PLUME)
    notes += _idle_keys(settings, contents, of_flame=of_flame)
    return notes + _idle_supply(pipes, contents, study) + _idle_valves(pipes, study)


def _untested_gases(pipes: Iterable[Pipe]) -> list[Note]:
    light = {
        pipe.fuel.product
        for pipe in pipes
        if pipe.fuel.molar_mass_kg_mol <= AIR_MOLAR_MASS and pipe.fuel.phase == "gas"
    }
    others = sorted(light - {"natural_gas", "sour_gas"})
    if not others:
        return []
    text = (
        f"Only natural gas is known not to explode in the open, and {some(others)} may. "
        "Set consequence.gas_cloud = true to give it a flash fire and a blast."
    )
    return [Note.warning(text, "consequence.gas_cloud", Topic.HARM_LEFT_OUT)]


def _idle_supply(pipes: Collection[Pipe], contents: _Contents, study: Study) -> list[Note]:
    settings, notes = study.consequence, []
    if not contents.liquid:
        notes += no_effect("No liquid is released", study.written("pipes.default_velocity_ms"))
    if not any(pipe.fuel.product == "sour_gas" for pipe in pipes):
        notes += no_effect("No sour gas is released", study.written("pipes.default_h2s_ppm"))
    only_jets = not (contents.liquid or contents.gas_cloud or contents.h2s)
    if only_jets and min(settings.shutoff_s, settings.automatic_shutoff_s) >= FIRE_EXPOSURE_S:
        idle = study.written("consequence.shutoff_s", "consequence.automatic_shutoff_s")
        notes += no_effect(f"A jet fire harms in its first {FIRE_EXPOSURE_S} s, and there is no cloud", idle)
    return notes


def _idle_valves(pipes: Iterable[Pipe], study: Study) -> list[Note]:
    # A valve beyond supply_m still counts, since it lengthens the line that feeds the opening.
    if not study.pipes.gives("default_valve_m") or study.pipes.default_valve_m > study.consequence.supply_m:
        return []
    if any(pipe.fuel.phase == "liquid" or pipe.shutoff_s < LONGEST_RELEASE_S for pipe in pipes):
        return []
    return no_effect(
        "No valve shuts within the hour that is modelled (consequence.shutoff_s)", ["pipes.default_valve_m"]
    )


def _assumed_supply(settings: Consequence, contents: _Contents) -> list[Note]:
    """One note on how the opening is fed, as far as the study does not say."""
    liquids_differ = settings.gives("liquid_shutoff_s") or settings.liquid_shutoff_s != settings.shutoff_s
    in_words = {}
    if contents.gas or not liquids_differ:
        in_words["shutoff_s"] = f"valves shut after {settings.shutoff_s:g} s"
    if contents.gas:
        in_words["supply_m"] = f"until then, the pressure holds {settings.supply_m:,g} m off or beyond"
    if contents.liquid:
        if liquids_differ:
            in_words["liquid_shutoff_s"] = f"a liquid line's valves shut after {settings.liquid_shutoff_s:g} s"
        in_words["pump_runout"] = f"pumps run out to {settings.pump_runout:g} times the normal flow"
        in_words["drain_share"] = f"{settings.drain_share:.0%} of the liquid between the valves drains"
    assumed = [key for key in in_words if not settings.gives(key)]
    if not assumed:
        return []
    listed = "; ".join(f"{in_words[key]} (consequence.{key})" for key in assumed)
    return [Note.assumption(f"Assumed: {listed}.", f"consequence.{assumed[0]}")]


def _idle_keys(settings: Consequence, contents: _Contents, *, of_flame: bool) -> list[Note]:
    def written(*keys: str) -> list[str]:
        return [f"consequence.{key}" for key in keys if settings.gives(key)]

    notes = []
    if not contents.gas:
        idle = written(*_GAS_KEYS)
        if settings.gives("liquid_shutoff_s"):  # otherwise shutoff_s serves liquids too
            idle += written("shutoff_s")
        notes += no_effect("No gas is released", idle)
    elif not of_flame:
        notes += no_effect("This method counts no heat", written(*_JET_KEYS))
    if not contents.liquid:
        notes += no_effect("No liquid is released", written(*_LIQUID_KEYS))
    if not (contents.gas_cloud or contents.vapour_cloud):
        idle = written("tnt_yield")
        if not contents.h2s:
            idle += written("terrain")
        if not of_flame:  # only that method reads it
            idle += written("blast_probit")
        notes += no_effect("No release has a flammable cloud on the ground", idle)
    return notes
