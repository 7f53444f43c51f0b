"""The form of Ghodrati Amiri, Mahdavian and Manouchehri Dana (2007). No coefficients for it are known to us.

    ln Y = C1 + C2 Ms + C3 ln(R + C4 exp(Ms)) + C5 R

R is hypocentral, in km. Ms comes from Mw by a continuous inverse of Scordilis (2006).
"""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.motion import IRAN, STANDARD_GRAVITY, GroundMotionModel, Motion, Region

UNITS: dict[str, dict[str, float]] = {
    "pga": {"g": 1, "m/s2": 1 / STANDARD_GRAVITY, "cm/s2": 0.01 / STANDARD_GRAVITY},
    "pgv": {"cm/s": 1, "m/s": 100},
}

_Rows = Sequence[Mapping[str, Any]]  # one for each class of site, which starts at its min_vs30_ms


def surface_wave_magnitude(moment_magnitude: Floats) -> Floats:
    return np.minimum((moment_magnitude - 2.07) / 0.67, (moment_magnitude - 0.08) / 0.99)


@dataclass(frozen=True)
class Ghodrati2007(GroundMotionModel):
    pga: _Rows
    pgv: _Rows
    between_share: float

    distance = "rhypo"
    gives_total_scatter_only = True

    def home(self) -> Region:
        return IRAN

    def _motion(self, measure: str, rows: _Rows, ms: Floats, distance_km: Floats, vs30_ms: Floats) -> Motion:
        rows = sorted(rows, key=lambda row: row["min_vs30_ms"])
        site = np.searchsorted([row["min_vs30_ms"] for row in rows[1:]], vs30_ms, side="right")
        c1, c2, c3, c4, c5, sigma = (
            np.array([row[name] for row in rows])[site] for name in ("c1", "c2", "c3", "c4", "c5", "sigma_ln")
        )
        ln_unit = np.log([UNITS[measure][row["unit"]] for row in rows])[site]
        ln_median = ln_unit + c1 + c2 * ms + c3 * np.log(distance_km + c4 * np.exp(ms)) + c5 * distance_km
        return Motion.of_total(ln_median, sigma, self.between_share)

    def motions(
        self, magnitude: Floats, distance_km: Floats, vs30_ms: Floats, rake_deg: float | None
    ) -> tuple[Motion, Motion]:
        inputs = surface_wave_magnitude(magnitude), distance_km, vs30_ms
        return self._motion("pga", self.pga, *inputs), self._motion("pgv", self.pgv, *inputs)
