"""Zare (1999): horizontal PGA and PGV in Iran. Coefficients: IIEES attenuation tables 1 and 2.

    log10 A = a M + b X - log10 X + c[site class]

Inputs: moment magnitude, hypocentral distance X in km, Vs30. A is in m/s2 or m/s; the source states no
units, and these are inferred from comparison with later models. Its range of validity is not known.
"""

import math
from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.shaking.motion import IRAN, STANDARD_GRAVITY, Caution, GroundMotionModel, Motion, Region

_CLASS_LIMITS_MS = np.array([750.0, 500.0, 300.0])
_NEAR_KM = 10  # prompts a note only


def site_class(vs30_ms: Floats) -> Integers:
    """1 (rock) to 4 (soft soil). A speed on a limit takes the stiffer class."""
    return np.asarray(1 + (np.asarray(vs30_ms)[..., None] < _CLASS_LIMITS_MS).sum(axis=-1))


@dataclass(frozen=True)
class Equation:
    """One region and one measure."""

    a: float
    b_per_km: float
    site_constants: tuple[float, ...]
    sigma_log10: float

    @property
    def sigma_ln(self) -> float:
        return self.sigma_log10 * math.log(10)

    @property
    def turning_km(self) -> float:
        """Where a positive b, as printed for PGV, would make shaking start to grow with distance."""
        return 1 / (self.b_per_km * math.log(10)) if self.b_per_km > 0 else math.inf

    def median(self, magnitude: Floats, distance_km: Floats, site: Integers) -> Floats:
        """As printed, at any distance."""
        constant = np.asarray(self.site_constants)[site - 1]
        return np.asarray(10 ** (self.a * magnitude + self.b_per_km * distance_km + constant) / distance_km)

    def held_median(self, magnitude: Floats, distance_km: Floats, site: Integers) -> Floats:
        """Level beyond the turning point."""
        return self.median(magnitude, np.minimum(distance_km, self.turning_km), site)


@dataclass(frozen=True)
class Zare1999(GroundMotionModel):
    pga: Equation
    pgv: Equation
    between_share: float

    distance = "rhypo"
    gives_total_scatter_only = True

    def home(self) -> Region:
        return IRAN

    def cautions(self, name: str, nearest_km: Floats, farthest_km: Floats) -> list[Caution]:
        near = Caution(
            int((nearest_km < _NEAR_KM).sum()),
            "Zare (1999) grows without bound near the source, so shaking may be overstated for the "
            f"{{sites}} within {_NEAR_KM} km of the hypocentre.",
        )
        far = Caution(
            int((farthest_km > self.pgv.turning_km).sum()),
            f"As printed, the PGV of {name} grows beyond {self.pgv.turning_km:.0f} km. It is held "
            "level from there, which overstates it for {sites}.",
        )
        return [near, far]

    def motions(
        self, magnitude: Floats, distance_km: Floats, vs30_ms: Floats, rake_deg: float | None
    ) -> tuple[Motion, Motion]:
        site = site_class(vs30_ms)
        pga, pgv = (
            Motion.of_total(np.log(e.held_median(magnitude, distance_km, site) * unit), e.sigma_ln, self.between_share)
            for e, unit in ((self.pga, 1 / STANDARD_GRAVITY), (self.pgv, 100))
        )
        return pga, pgv
