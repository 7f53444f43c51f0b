"""What is drawn: each iteration's earthquake and damage, and each asset's means over iterations."""

from collections.abc import Sequence
from dataclasses import dataclass

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.compute.integration import AssetRates, ExpectedDamage
from pyrisk.damage.compute.facility_damage import FacilityMeans
from pyrisk.damage.compute.failures import Failures
from pyrisk.damage.compute.networks import NetworkDamage
from pyrisk.damage.compute.pipe_damage import SegmentMeans
from pyrisk.hazard.compute.medians import DistancesUsed
from pyrisk.hazard.compute.sources import Earthquakes
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import records
from pyrisk.runs.weights import RunningMean
from pyrisk.service.compute.losses import Losses


@dataclass(frozen=True)
class Iterations:
    """Every array has a row for each iteration."""

    number: Integers  # in the run, from 1
    earthquakes: Earthquakes
    shaking_model: NDArray[np.str_]
    wind: Integers  # a place among the study's winds
    networks: NetworkDamage
    building_fires: Floats | None  # those to expect; None where the run gives none
    expected: ExpectedDamage | None = None  # in a yearly run
    service: dict[str, Losses] | None = None  # by network, where any has a source


@dataclass(frozen=True)
class Draws:
    """Some iterations, with their failures."""

    iterations: Iterations
    failures: Failures

    def __len__(self) -> int:
        return len(self.iterations.number)

    def of_rows(self, rows: slice) -> "Draws":
        """A copy of a span of them, so that the rest can be freed."""
        return Draws(records.select(self.iterations, rows), self.failures.of_rows(rows))

    @staticmethod
    def joined(parts: Sequence["Draws"]) -> "Draws":
        iterations = records.concatenate([part.iterations for part in parts])
        failures = Failures.joined([part.failures for part in parts], [len(part) for part in parts])
        return Draws(iterations, failures)


@dataclass(frozen=True)
class AssetMeans:
    segments: SegmentMeans
    facilities: FacilityMeans


class AssetTotals:
    """What is known of the assets from all iterations so far: `means` in a scenario, and else `per_year`."""

    def __init__(self) -> None:
        self.weight = 0.0  # of the iterations drawn
        self.means = RunningMean[AssetMeans]()
        self.per_year = RunningMean[AssetRates]()
        self.distances: DistancesUsed | None = None

    def add_distances(self, distances: DistancesUsed | None) -> None:
        self.distances = distances.including(self.distances) if distances and self.distances else distances

    def add_totals(self, other: "AssetTotals") -> None:
        self.weight += other.weight
        if other.means.weight:
            self.means.add(other.means.mean, other.means.weight)
        if other.per_year.weight:
            self.per_year.add(other.per_year.mean, other.per_year.weight)
        self.add_distances(other.distances)
