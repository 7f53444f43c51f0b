"""The chance of death around each outcome of a release, by the Purple Book's rules (second-hand)."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.consequence import probit
from pyrisk.models.consequence.accident import Accident
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.inputs import H2S_MOLAR_MASS, PSI_PA
from pyrisk.models.consequence.outline import Outline

NEGLIGIBLE = 1e-4  # a chance of death at which an effect's reach ends


@dataclass(frozen=True)
class Shelter:
    """What is left of the chance of death in societal risk."""

    clothed_share: float  # outdoors, in heat below the fatal flux
    toxic_indoors_share: float
    blast_indoors: float  # between the two overpressures


@dataclass(frozen=True)
class Effect:
    outline: Outline
    at: Callable[[Floats, Floats], Floats]
    """Three chances, along a new first axis: for individual risk, indoors, and outdoors. x and y broadcast."""


def heat(accident: Accident, shelter: Shelter) -> Effect:
    def at(x: Floats, y: Floats) -> Floats:
        flux, curve = accident.flux_w_m2(x, y), accident.choices.heat
        chance = curve.lethality(flux**curve.n * probit.FIRE_EXPOSURE_S)
        # A sooty pool's surface may be cooler than the fatal flux.
        is_fatal = (flux >= probit.FATAL_FLUX_W_M2) | (x**2 + y**2 < accident.burning_pool_m**2)
        return np.asarray(np.maximum(np.multiply.outer((1, 0, shelter.clothed_share), chance), is_fatal))

    return Effect(accident.lethal_heat(NEGLIGIBLE), at)


def flash_fire(accident: Accident) -> Effect:
    def at(x: Floats, y: Floats) -> Floats:
        edge = accident.flash_fire
        if not edge:
            return np.zeros((3, *np.shape(x)))
        return np.multiply.outer((1.0, 1, 1), np.abs(y) < np.interp(x, edge.x, edge.y, left=0, right=0))

    return Effect(accident.flash_fire, at)


def blast_by_steps(accident: Accident, shelter: Shelter) -> Effect:
    def at(x: Floats, y: Floats) -> Floats:
        is_fatal = accident.blast.exceeds(probit.FATAL_BLAST_PA, x, y)
        damaged = shelter.blast_indoors * accident.blast.exceeds(probit.INDOOR_BLAST_PA, x, y)
        return np.array([is_fatal, np.maximum(damaged, is_fatal), is_fatal], float)

    return Effect(accident.blast.outline(probit.INDOOR_BLAST_PA), at)


def blast_by_probit(accident: GasAccident) -> Effect:
    curve = accident.choices.blast
    unit_pa = PSI_PA if curve.unit == "psig" else 1

    def at(x: Floats, y: Floats) -> Floats:
        return np.multiply.outer(
            (1.0, 1, 1), curve.lethality((accident.blast.overpressure_pa(x, y) / unit_pa) ** curve.n)
        )

    return Effect(accident.blast.outline(curve.intensity(NEGLIGIBLE) * unit_pa), at)


def toxic(accident: GasAccident, shelter: Shelter) -> Effect:
    curve, per_kg_m3 = accident.choices.toxic, accident.h2s_ppm_per_kg_m3
    if not (per_kg_m3 and accident.cloud):
        return Effect(Outline.empty(), lambda x, y: np.zeros((3, *x.shape)))
    if curve.unit == "mg/m3":
        per_kg_m3 *= accident.weather.density_of(H2S_MOLAR_MASS)
    dose, to_probit = accident.cloud.dose(curve.n, probit.TOXIC_EXPOSURE_S), per_kg_m3**curve.n / 60

    def at(x: Floats, y: Floats) -> Floats:
        return np.multiply.outer((1, shelter.toxic_indoors_share, 1), curve.lethality(dose.at(x, y) * to_probit))

    return Effect(dose.outline(curve.dose(NEGLIGIBLE) / to_probit), at)
