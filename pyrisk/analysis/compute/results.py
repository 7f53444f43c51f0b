"""What all the iterations of a scenario come to."""

from dataclasses import dataclass

from pyrisk.analysis.compute.draws import AssetTotals
from pyrisk.analysis.compute.outputs import Outputs
from pyrisk.exposure.compute.fire_exposure import ExposureSums
from pyrisk.runs.notes import Note
from pyrisk.service.compute.totals import ServiceTotals


@dataclass(frozen=True)
class Results:
    iterations: int
    outputs: Outputs
    assets: AssetTotals
    exposure: ExposureSums
    notes: list[Note]
    service: ServiceTotals | None

    @property
    def total_weight(self) -> float:
        return self.assets.weight
