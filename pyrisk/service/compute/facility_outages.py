"""Draws how long each damaged facility is out of service."""

from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray
from scipy.special import ndtri

from pyrisk.models.arrays import Floats
from pyrisk.runs.streams import Purpose, Streams

# The Hazus curves are normal, and so give some repairs no time at all. Such a facility still misses the first hours.
_A_MOMENT_DAYS = 1e-6


@dataclass(frozen=True)
class FacilityOutages:
    """By facility of the run, and damaged state. One that plays no part in service has no chance of being out."""

    p_out: Floats
    mean_days: Floats  # NaN is unknown
    sd_days: Floats

    def draw(self, streams: Streams, state: NDArray[np.int8], first_row: int) -> Floats:
        """The day on which each is back, by iteration and facility; 0 for one that never stops.

        Each has its own draws, so that anchoring one leaves the others as they were.
        """
        row, facility = np.nonzero(state)
        damage = facility, state[row, facility] - 1
        is_out = streams.at(Purpose.OUT_OF_SERVICE, first_row + row, facility) < self.p_out[damage]
        z = ndtri(streams.at(Purpose.DAYS_OUT, first_row + row, facility))
        days = np.fmax(self.mean_days[damage] + self.sd_days[damage] * z, _A_MOMENT_DAYS)
        back = np.zeros(state.shape)
        back[row, facility] = np.where(is_out, days, 0)
        return back
