"""Repair rates of buried pipe. Hazus, ALA (2001) and Jahangiri and Shakib (2019) are all power laws."""

from collections.abc import Mapping
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from pyrisk.models.arrays import Floats

LIMIT_STATES = ("normal_operation", "pressure_integrity", "ultimate")
_INCH_M = 0.0254


@dataclass(frozen=True)
class PowerLaw:
    coefficient: float
    exponent: float

    def __call__(self, value: Floats) -> Floats:
        return np.asarray(self.coefficient * value**self.exponent)

    def of(self, inner: "PowerLaw") -> "PowerLaw":
        """This law applied to the result of another."""
        return PowerLaw(self.coefficient * inner.coefficient**self.exponent, self.exponent * inner.exponent)


@dataclass(frozen=True)
class RepairRate:
    """Repairs a km, before any factor for the kind of pipe."""

    shaking: PowerLaw  # of PGV in cm/s
    break_share: float
    ground_failure: PowerLaw  # of permanent displacement in inches
    ground_break_share: float

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """From a row of model.repair_rate. A law of strain, if it has one, is folded into the law of shaking."""
        shaking = PowerLaw(row["coefficient"], row["exponent"])
        if row["strain_coefficient"] is not None:
            shaking = shaking.of(PowerLaw(row["strain_coefficient"], row["strain_exponent"]))
        ground_failure = PowerLaw(row["ground_coefficient"], row["ground_exponent"])
        return cls(shaking, row["break_share"], ground_failure, row["ground_break_share"])

    def displaced(self, displacement_m: Floats) -> Floats:
        return self.ground_failure(displacement_m / _INCH_M)


def failure_probability(expected_repairs: Floats) -> Floats:
    """The chance of at least one repair, where repairs are a Poisson process along the pipe."""
    return np.asarray(-np.expm1(-expected_repairs))
