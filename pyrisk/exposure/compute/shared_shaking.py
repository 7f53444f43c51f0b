"""How fires come together: neighbours shake alike, so in one earthquake many burn, and in the next none."""

from dataclasses import dataclass
from typing import Self

import numpy as np

from pyrisk.damage.compute.failure_means import FailureMeans
from pyrisk.models.arrays import SUREST, Booleans, Floats

_LARGEST_POWER = 600  # likewise
_LN_VARIANCES = (-14.0, 9.0)  # between which the fit searches
_STEPS_OF_FIT = 24


@dataclass(frozen=True)
class SharedShaking:
    """One gamma-distributed factor, of mean 1, scales all intensities. Given it, the chance is 1 - exp(-intensity)."""

    variance: float

    @classmethod
    def fitted_to(cls, failures: FailureMeans, next_is_neighbour: Booleans) -> Self:
        """The one under which each segment burns together with a neighbour as often as it does in the run.

        Where the next segment is no neighbour, a twin stands in: pipes whose fires overlap shake nearly alike.
        `next_is_neighbour` is by segment, without the last.
        """
        has_twin = ~np.isnan(failures.p_fire_with_twin)
        has_next = ~np.isnan(failures.p_fire_with_next[:-1]) & (next_is_neighbour | ~has_twin[:-1])
        with_next, with_twin = np.flatnonzero(has_next), np.flatnonzero(has_twin[:-1] & ~next_is_neighbour)
        p_ignition = failures.p_ignition
        first, second = p_ignition[np.append(with_next, with_twin)], p_ignition[np.append(with_next + 1, with_twin)]
        together = failures.p_fire_with_next[with_next].sum() + failures.p_fire_with_twin[with_twin].sum()
        if together <= (first * second).sum() * (1 + 1e-9):
            return cls(variance=0)
        low, high = _LN_VARIANCES
        for _ in range(_STEPS_OF_FIT):
            shaking = cls(float(np.exp((low + high) / 2)))
            either = shaking.chance(shaking.intensity(first) + shaking.intensity(second))
            if (first + second - either).sum() < together:
                low = (low + high) / 2
            else:
                high = (low + high) / 2
        return shaking

    def chance(self, intensity: Floats) -> Floats:
        """The chance of harm that an intensity gives, over all earthquakes."""
        if self.variance:
            intensity = np.log1p(self.variance * intensity) / self.variance
        return np.asarray(-np.expm1(-intensity))

    def intensity(self, chance: Floats) -> Floats:
        """The intensity that gives this chance."""
        without_factor = -np.log1p(-np.minimum(chance, SUREST))
        if not self.variance:
            return np.asarray(without_factor)
        return np.asarray(np.expm1(np.minimum(self.variance * without_factor, _LARGEST_POWER)) / self.variance)

    def chance_per_intensity(self, intensity: Floats) -> Floats:
        """It falls from 1, as more of the fires find the harm done."""
        return np.asarray(
            np.divide(self.chance(intensity), intensity, out=np.ones_like(intensity), where=intensity > 0)
        )
