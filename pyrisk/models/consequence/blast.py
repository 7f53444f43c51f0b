"""A vapour-cloud explosion as TNT on the surface: Kingery and Bulmash, in Swisdak's (1994) fits."""

from dataclasses import dataclass
from functools import cache

import numpy as np

from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.consequence.outline import Outline

TNT_J_KG = 4.68e6
# The least scaled distance of each fit, and its polynomial in ln Z for ln kPa.
_FITS = (
    (0.2, (7.2106, -2.1069, -0.3229, 0.1117, 0.0685)),
    (2.9, (7.5938, -3.0523, 0.40977, 0.0261, -0.01267)),
    (23.8, (6.0536, -1.4066)),
)
_SCALED = np.geomspace(0.2, 198.5, 2000)


def _overpressure_pa(scaled: Floats) -> Floats:
    ln_scaled, ln_kpa = np.log(np.maximum(scaled, _FITS[0][0])), np.zeros(np.shape(scaled))
    for least, fit in _FITS:
        ln_kpa = np.where(ln_scaled >= np.log(least), np.polyval(fit[::-1], ln_scaled), ln_kpa)
    return np.asarray(1000 * np.exp(ln_kpa))


@cache
def _scaled_distance(overpressure_pa: float) -> float:
    """That at which the overpressure falls to this, by bisection."""
    near, far = _SCALED[0], _SCALED[-1]
    for _ in range(60):
        middle = (near + far) / 2
        near, far = (middle, far) if _overpressure_pa(middle) > overpressure_pa else (near, middle)
    return float(near)


@dataclass(frozen=True)
class Blast:
    tnt_kg: float
    centre_m: float  # downwind of the release

    def overpressure_pa(self, x: Floats, y: Floats) -> Floats:
        if not self.tnt_kg:
            return np.zeros(np.broadcast(x, y).shape)
        return _overpressure_pa(np.hypot(x - self.centre_m, y) / np.cbrt(self.tnt_kg))

    def outline(self, overpressure_pa: float) -> Outline:
        scaled = np.interp(-overpressure_pa, -_overpressure_pa(_SCALED), _SCALED)
        return Outline.circle(self.centre_m, float(scaled * np.cbrt(self.tnt_kg)))

    def exceeds(self, overpressure_pa: float, x: Floats, y: Floats) -> Booleans:
        """Whether each place gets more than this overpressure."""
        radius_m = _scaled_distance(overpressure_pa) * np.cbrt(self.tnt_kg)
        return np.asarray((x - self.centre_m) ** 2 + y**2 < radius_m**2)
