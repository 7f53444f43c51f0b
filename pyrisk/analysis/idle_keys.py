"""Warns of study keys that the run's analysis, or its city, leaves without effect.

A stage warns of its own keys. These are the ones for which no stage is there to do so.
"""

from collections.abc import Iterable

from pyrisk.models.arrays import Booleans
from pyrisk.runs.notes import Note, Topic, no_effect
from pyrisk.study.keys import Study

_OF_RELEASES = ("diameter_mm", "pressure_kpa", "velocity_ms", "h2s_ppm", "valve_m")  # each has its pipes.default_
_OF_GROUND = {"liquefaction": ("groundwater_m", "lateral_spread"), "landslide": ("landslide_model",)}


def _written(study: Study, section: str, keys: Iterable[str] | None = None, but: Iterable[str] = ()) -> list[str]:
    """Which the study gives of these keys of a section, or of all its keys, by their dotted names."""
    given = getattr(study, section).model_fields_set - set(but)
    return [f"{section}.{key}" for key in sorted(given) if keys is None or key in keys]


def notes_on_other_analysis(study: Study) -> list[Note]:
    idle = sorted(study.foreign_keys & study.model_fields_set)
    if study.analysis == "gas_risk":
        idle += _written(study, "ignition", but=["model"])
        of_rates = ("repair_rate", "water_repair_rate", "repeat_failures", "default_material", "default_water_material")
        idle += _written(study, "pipes", (*of_rates, "fault_crossings"))
    if not idle:
        return []
    return [
        Note.warning(
            f"This belongs to another analysis, and has no effect: {', '.join(idle)}.", idle[0], Topic.NO_EFFECT
        )
    ]


def notes_on_gas_method(study: Study) -> list[Note]:
    if study.gas_risk.method == "worst_case":
        idle = _written(study, "ignition", ["model"]) + _written(study, "consequence", ["heat_probit"])
        return no_effect("The worst case has no chance of ignition and no heat", idle)
    return no_effect("Only the worst case reads the blast's probit", _written(study, "consequence", ["blast_probit"]))


def notes_on_earthquake(study: Study, flammable: Booleans, classed_ground: list[str]) -> list[Note]:
    """`flammable` is by segment. `classed_ground` has the kinds of ground failure that any asset has a class for."""
    notes = []
    of_releases = [f"default_{name}" for name in _OF_RELEASES]
    if not flammable.any():
        idle = _written(study, "ignition", but=["building_fires"]) + _written(study, "pipes", of_releases)
        idle += _written(study, "consequence") + _written(study, "wind") + _written(study, "people")
        if study.pipes.gives("water_repair_rate"):
            idle += _written(study, "pipes", ["repair_rate"])
        if study.pipes.gives("default_water_material"):
            idle += _written(study, "pipes", ["default_material"])
        notes += no_effect("No pipe can burn", idle)
    elif study.consequence.zones == "fitted":
        by_record = study.ignition.model == "observed" and study.ignition.probability is None
        for_ignition = ["default_diameter_mm", "default_pressure_kpa"] if by_record else []
        notes += no_effect(
            "Zone sizes are given, not computed", _written(study, "pipes", of_releases, but=for_ignition)
        )
    if study.analysis == "yearly" and flammable.any() and not study.precision:
        notes += no_effect("A yearly study ranks segments by their deaths", _written(study, "people"))
    if flammable.all():
        idle = _written(study, "pipes", ["water_repair_rate", "default_water_material"])
        notes += no_effect("No pipe carries water", idle)
    for kind, keys in _OF_GROUND.items():
        if kind not in classed_ground:
            notes += no_effect(f"No asset's {kind} comes from its class", _written(study, "ground_failure", keys))
    return notes


def notes_on_risk_map(study: Study, *, has_fuel: bool, has_everyday_risk: bool) -> list[Note]:
    if not has_fuel:
        return no_effect("No pipe can burn", _written(study, "gas_risk") + _written(study, "yearly", ["everyday"]))
    if has_everyday_risk:
        return []
    return no_effect("No everyday risk is added", _written(study, "gas_risk", ["method", "excavation_by_diameter"]))
