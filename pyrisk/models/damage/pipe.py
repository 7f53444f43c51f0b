"""Repair rates of buried pipe. Hazus, ALA (2001), O'Rourke (2020) and Jahangiri and Shakib (2019): all power laws."""

from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from operator import attrgetter
from typing import Any, Self

import numpy as np

from pyrisk.models.arrays import Floats, Integers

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
class PowerLawByPipe:
    coefficient: Floats
    exponent: Floats

    def __call__(self, value: Floats) -> Floats:
        return np.asarray(self.coefficient * value**self.exponent)


@dataclass(frozen=True)
class RepairRate:
    """Repairs a km, before any factor for the kind of pipe. A term is one value for all pipes, or one for each."""

    shaking: PowerLaw | PowerLawByPipe  # of PGV in cm/s
    break_share: Floats | float
    ground_failure: PowerLaw | PowerLawByPipe  # of the inches of permanent displacement beyond the threshold
    ground_break_share: Floats | float
    ground_threshold_in: Floats | float = 0

    @classmethod
    def from_row(cls, row: Mapping[str, Any]) -> Self:
        """From a row of model.repair_rate. A law of strain, if it has one, is folded into the law of shaking."""
        shaking = PowerLaw(row["coefficient"], row["exponent"])
        if row["strain_coefficient"] is not None:
            shaking = shaking.of(PowerLaw(row["strain_coefficient"], row["strain_exponent"]))
        ground_failure = PowerLaw(row["ground_coefficient"], row["ground_exponent"])
        threshold_in = row.get("ground_threshold_in", 0)  # the rows that a run of 0.1.0 stored have none
        return cls(shaking, row["break_share"], ground_failure, row["ground_break_share"], threshold_in)

    @classmethod
    def by_pipe(cls, rates: Sequence["RepairRate"], rate_no: Integers) -> "RepairRate":
        """One rate whose terms are by pipe. `rate_no` has each pipe's place among the rates."""
        if all(rate == rates[0] for rate in rates):
            return rates[0]

        def term(name: str) -> Floats:
            return np.asarray(np.array([attrgetter(name)(rate) for rate in rates], float)[rate_no])

        return cls(
            shaking=PowerLawByPipe(term("shaking.coefficient"), term("shaking.exponent")),
            break_share=term("break_share"),
            ground_failure=PowerLawByPipe(term("ground_failure.coefficient"), term("ground_failure.exponent")),
            ground_break_share=term("ground_break_share"),
            ground_threshold_in=term("ground_threshold_in"),
        )

    def displaced(self, displacement_m: Floats) -> Floats:
        return self.ground_failure(np.maximum(displacement_m / _INCH_M - self.ground_threshold_in, 0))


NO_REPAIRS = RepairRate(PowerLaw(0, 1), 0, PowerLaw(0, 1), 0)


def failure_probability(expected_repairs: Floats) -> Floats:
    """The chance of at least one repair, where repairs are a Poisson process along the pipe."""
    chance = np.asarray(np.negative(expected_repairs, dtype=float))
    np.expm1(chance, out=chance)
    return np.asarray(np.negative(chance, out=chance))
