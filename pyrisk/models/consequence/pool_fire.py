"""A pool fire as a sheared cylinder. ALOHA 5.4.4, section 6.5, with Babrauskas's burning rates."""

import math
from functools import lru_cache

import numpy as np

from pyrisk.models.consequence.flame import Flame, Surface
from pyrisk.models.consequence.inputs import GRAVITY, Weather

_SOOT_SHARE, _SOOT_W_M2, _YELLOW_BOOK_RADIANT_FRACTION = 0.8, 20e3, 0.4


def burning_rate(diameter_m: float, greatest: float, k_beta_per_m: float) -> float:
    return -greatest * math.expm1(-k_beta_per_m * diameter_m)


def fed_diameter_m(rate: float, greatest: float, k_beta_per_m: float) -> float:
    """The pool that burns just as fast as it is fed."""
    diameter = math.sqrt(4 * rate / (math.pi * greatest))
    for _ in range(60):
        diameter = math.sqrt(4 * rate / (math.pi * burning_rate(diameter, greatest, k_beta_per_m)))
    return diameter


def length_and_tilt(diameter_m: float, burning: float, weather: Weather) -> tuple[float, float]:
    """Thomas's length, and the AGA tilt from the vertical in radians."""
    air = weather.air_density
    wind = max(1, weather.speed_ms * math.cbrt(air / (GRAVITY * burning * diameter_m)))
    length = 55 * diameter_m * math.pow(burning / (air * math.sqrt(GRAVITY * diameter_m)), 0.67) * math.pow(wind, -0.21)
    return length, math.acos(1 / math.sqrt(wind))


def emissive_w_m2(model: str, diameter_m: float, length_m: float, burning: float, heat_j_kg: float) -> float:
    if model == "mudan":
        return 20e3 + 120e3 * math.exp(-0.12 * diameter_m)
    whole = burning * heat_j_kg / (1 + 4 * length_m / diameter_m)
    if model == "yellow_book":
        return (1 - _SOOT_SHARE) * _YELLOW_BOOK_RADIANT_FRACTION * whole + _SOOT_SHARE * _SOOT_W_M2
    return 0.30 * whole


def cylinder(diameter_m: float, length_m: float, tilt: float) -> Surface:
    tip = length_m * np.array([math.sin(tilt), 0, math.cos(tilt)])
    return Surface.between(np.zeros(3), tip, np.array([1.0, 0, 0]), (diameter_m, diameter_m), capped=False)


@lru_cache(maxsize=256)
def flame(diameter_m: float, burning: float, heat_j_kg: float, weather: Weather, emissive_model: str) -> Flame:
    """Kept with its table of heat, since the variants of a study mostly have the same pools."""
    length_m, tilt = length_and_tilt(diameter_m, burning, weather)
    emissive = emissive_w_m2(emissive_model, diameter_m, length_m, burning, heat_j_kg)
    return Flame(cylinder(diameter_m, length_m, tilt), emissive, length_m, weather, diameter_m / 2)
