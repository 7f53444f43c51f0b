"""What all the iterations of a scenario come to."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.compute.draws import AssetTotals
from pyrisk.analysis.compute.outputs import Outputs
from pyrisk.exposure.compute.fire_exposure import ExposureSums
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import ZONES
from pyrisk.runs.notes import Note


@dataclass(frozen=True)
class Results:
    iterations: int
    outputs: Outputs
    assets: AssetTotals
    exposure: ExposureSums
    notes: list[Note]

    @property
    def total_weight(self) -> float:
        return self.assets.means.weight

    def people_exposed(self, zone: str) -> Floats:
        """By segment: the mean number of people that its fires account for."""
        return np.asarray(self.exposure.people[ZONES.index(zone)] / self.total_weight)

    def worst_segments(self, among: Integers, zone: str, most: int) -> Integers:
        """The worst of these segments, in their own order.

        They rank as in a report: by the people that their fires expose, then by their chance of failing.
        """
        people = self.exposure.people[ZONES.index(zone), among]
        totals = self.assets.means.total.segments
        failures = (totals.p_leak + totals.p_break)[among]
        worst_first = among[np.lexsort((among, -failures, -people))]
        return np.sort(worst_first[:most])
