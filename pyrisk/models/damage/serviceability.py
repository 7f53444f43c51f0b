"""The Hazus serviceability index: the share of a water network's demand that is met, from its breaks alone.

The form and the constants are those of pyincore's `ncifunctionality`.
"""

from dataclasses import dataclass

import numpy as np
from scipy.special import ndtr

from pyrisk.models.arrays import TINY, Floats


@dataclass(frozen=True)
class Serviceability:
    median_breaks_per_km: float
    beta: float

    def index(self, breaks_per_km: Floats) -> Floats:
        return np.asarray(ndtr(-np.log(np.maximum(breaks_per_km, TINY) / self.median_breaks_per_km) / self.beta))
