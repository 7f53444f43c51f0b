"""The hazard at each site, averaged over iterations."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pyrisk.hazard.compute.ground_failure import GroundFailure
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.models.arrays import Floats
from pyrisk.runs.weights import weighted_mean


@dataclass(frozen=True)
class SiteMeans:
    """By site. Shaking is averaged in logarithms."""

    ln_pga_g: Floats
    ln_pgv_cms: Floats
    p_liquefaction: Floats
    p_landslide: Floats

    @classmethod
    def of(cls, motion: GroundMotion, ground_failures: list[GroundFailure]) -> Self:
        with np.errstate(divide="ignore"):
            ln_pga_g = weighted_mean(np.log(motion.pga_g), motion.weight)
            ln_pgv_cms = weighted_mean(np.log(motion.pgv_cms), motion.weight)
        chances = {kind: np.zeros(len(ln_pga_g)) for kind in ("liquefaction", "landslide")}
        for failure in ground_failures:
            chances[failure.kind][failure.sites] = weighted_mean(failure.probability, motion.weight)
        return cls(ln_pga_g, ln_pgv_cms, chances["liquefaction"], chances["landslide"])
