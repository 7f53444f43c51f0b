"""Akkar, Sandikkaya and Bommer (2014), and Kale et al. (2015), which has the same form.

Geometric-mean PGA and PGV, as transcribed by OpenQuake and pyGMM.
"""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.motion import Distance, GroundMotionModel, Motion, Region, Validity

ASB2014_RANGE = Validity((4, 8), 200, (150, 1200))

_Coefficients = Mapping[str, float]


def _rock(c: _Coefficients, magnitude: Floats, distance_km: Floats, rake_deg: float) -> Floats:
    above = magnitude - c["m_hinge"]
    scaling = c["k0"] + np.where(above <= 0, c["k_low"], c["k_high"]) * above + c["k_quad"] * (8.5 - magnitude) ** 2
    mechanism = c["f_normal"] * (-135 < rake_deg < -45) + c["f_reverse"] * (45 < rake_deg < 135)
    spreading = (c["g0"] + c["g_m"] * above) / 2 * np.log(distance_km**2 + c["h_km"] ** 2)
    return np.asarray(scaling + mechanism + spreading + c["anelastic_per_km"] * np.maximum(distance_km - 80, 0))


def _site(c: _Coefficients, vs30_ms: Floats, rock_pga_g: Floats) -> Floats:
    ratio = np.minimum(vs30_ms, 1000) / 750
    softness = np.minimum(ratio, 1) ** 3.2  # 1 from 750 m/s up, where the second term vanishes
    nonlinear = np.log((rock_pga_g + 2.5 * softness) / ((rock_pga_g + 2.5) * softness))
    return np.asarray(c["s_lin"] * np.log(ratio) + c["s_nonlin"] * nonlinear)


def _scatter(c: _Coefficients, magnitude: Floats) -> tuple[Floats, Floats]:
    weight = c["w_low"] + (c["w_high"] - c["w_low"]) * np.clip((magnitude - 6) / 0.5, 0, 1)
    return weight * c["tau0"], weight * c["phi0"]


@dataclass(frozen=True)
class Akkar2014(GroundMotionModel):
    pga: _Coefficients
    pgv: _Coefficients
    distance: Distance
    known_range: Validity | None
    region: Region | None = None

    faulting_without_rake = "strike-slip"

    def validity(self, rake_deg: float | None) -> Validity | None:
        return self.known_range

    def home(self) -> Region | None:
        return self.region

    def motions(
        self, magnitude: Floats, distance_km: Floats, vs30_ms: Floats, rake_deg: float | None
    ) -> tuple[Motion, Motion]:
        """With no rake, the fault is strike-slip."""
        measures = (self.pga, self.pgv)
        rock = [_rock(c, magnitude, distance_km, rake_deg or 0) for c in measures]
        rock_pga_g = np.exp(rock[0])
        pga, pgv = (
            Motion(ln_rock + _site(c, vs30_ms, rock_pga_g), *_scatter(c, magnitude))
            for c, ln_rock in zip(measures, rock, strict=True)
        )
        return pga, pgv
