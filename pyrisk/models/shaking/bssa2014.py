"""Boore, Stewart, Seyhan and Atkinson (2014): RotD50 PGA and PGV, as transcribed by OpenQuake and pyGMM."""

from collections.abc import Mapping
from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.motion import GroundMotionModel, Motion, Validity

_Coefficients = Mapping[str, float]


def _mechanism(rake_deg: float | None) -> str:
    if rake_deg is None:
        return "unspecified"
    if 30 < abs(rake_deg) < 150:
        return "reverse" if rake_deg > 0 else "normal"
    return "strike_slip"


def _source(c: _Coefficients, magnitude: Floats, rake_deg: float | None) -> Floats:
    above = magnitude - c["m_hinge"]
    scaling = np.where(above <= 0, c["e4"] * above + c["e5"] * above**2, c["e6"] * above)
    return c[f"e_{_mechanism(rake_deg)}"] + scaling


def _path(c: _Coefficients, magnitude: Floats, rjb_km: Floats, region: str) -> Floats:
    r = np.sqrt(rjb_km**2 + c["h_km"] ** 2)
    spreading = (c["c1"] + c["c2"] * (magnitude - 4.5)) * np.log(r)
    return np.asarray(spreading + (c["c3_per_km"] + c[f"dc3_{region}_per_km"]) * (r - 1))


def _site(c: _Coefficients, vs30_ms: Floats, rock_pga_g: Floats) -> Floats:
    linear = c["c_lin"] * np.log(np.minimum(vs30_ms, c["v_c_m_s"]) / 760)
    softness = np.exp(c["f5_s_per_m"] * (np.minimum(vs30_ms, 760) - 360)) - np.exp(400 * c["f5_s_per_m"])
    return np.asarray(linear + c["f4"] * softness * np.log(1 + rock_pga_g / 0.1))


def _scatter(c: _Coefficients, magnitude: Floats, rjb_km: Floats, vs30_ms: Floats) -> tuple[Floats, Floats]:
    large = np.clip(magnitude - 4.5, 0, 1)
    far = np.log(np.clip(rjb_km, c["r1_km"], c["r2_km"]) / c["r1_km"]) / np.log(c["r2_km"] / c["r1_km"])
    soft = np.clip(np.log(300 / vs30_ms) / np.log(300 / 225), 0, 1)
    phi = c["phi1"] + (c["phi2"] - c["phi1"]) * large + c["dphi_r"] * far - c["dphi_v"] * soft
    return c["tau1"] + (c["tau2"] - c["tau1"]) * large, phi


@dataclass(frozen=True)
class Bssa2014(GroundMotionModel):
    pga: _Coefficients
    pgv: _Coefficients
    region: str  # global; high_q: China, Turkey; low_q: Italy, Japan

    distance = "rjb"
    faulting_without_rake = "unspecified"

    def validity(self, rake_deg: float | None) -> Validity:
        return Validity((3, 7 if _mechanism(rake_deg) == "normal" else 8.5), 300, (150, 1500))

    def motions(
        self, magnitude: Floats, distance_km: Floats, vs30_ms: Floats, rake_deg: float | None
    ) -> tuple[Motion, Motion]:
        measures = (self.pga, self.pgv)
        rock = [_source(c, magnitude, rake_deg) + _path(c, magnitude, distance_km, self.region) for c in measures]
        rock_pga_g = np.exp(rock[0])
        pga, pgv = (
            Motion(ln_rock + _site(c, vs30_ms, rock_pga_g), *_scatter(c, magnitude, distance_km, vs30_ms))
            for c, ln_rock in zip(measures, rock, strict=True)
        )
        return pga, pgv
