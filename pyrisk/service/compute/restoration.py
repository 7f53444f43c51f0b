"""Curves of restoration, held as the steps by which service comes back."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.service.compute.repairs import running_sums

DAYS = np.concatenate(
    [
        (0, 0.05, 0.1, 0.25, 0.5, 0.75, 1, 1.5),
        np.arange(2, 30),
        np.arange(30, 100, 5),
        np.arange(100, 400, 20),
        (400, 500, 600, 800, 1000, 1500, 2000, 3000, 5000, 10_000),
    ]
)
"""Those for which a run gives its curves."""

MOSTLY_BACK = 0.9
_DIGITS = 9  # of a share; the rest is the rounding of sums


@dataclass(frozen=True)
class Steps:
    """By step, in any order. After its last step, an iteration has all its service."""

    iterations: int
    row: Integers
    day: Floats  # above 0
    share: Floats  # that comes back then; below 0 where some is lost, as when a tank runs dry

    def served(self) -> Floats:
        """The share by iteration and by each of DAYS."""
        days_missed = np.searchsorted(DAYS, self.day)
        shape = (self.iterations, len(DAYS) + 1)
        cell = np.ravel_multi_index((self.row, days_missed), shape)
        coming_back = np.bincount(cell, self.share, np.prod(shape)).reshape(shape)
        still_to_come = np.cumsum(coming_back[:, :0:-1], axis=1, dtype=float)[:, ::-1]
        return share_served(still_to_come)

    def days_lost(self) -> Floats:
        """By iteration: the area above its curve."""
        return np.maximum(np.bincount(self.row, self.share * self.day, self.iterations), 0.0)

    def days_to_90(self) -> Floats:
        """By iteration: the day from which 90 % or more is served for good."""
        # Backwards in time. Of steps on one day the losses come first, so that no partial sum overshoots.
        order = np.lexsort((self.share, -self.day, self.row))
        row, day = self.row[order], self.day[order]
        falls_short = share_served(running_sums(row, self.share[order])) < MOSTLY_BACK
        days = np.zeros(self.iterations)
        np.maximum.at(days, row[falls_short], day[falls_short])
        return days


def share_served(share_lost: Floats) -> Floats:
    return np.asarray(np.clip(1 - share_lost, 0, 1).round(_DIGITS))
