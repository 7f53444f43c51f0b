"""What an earthquake needs to know of each segment."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.earthquake import pipe_curves, repair_rates
from pyrisk.analysis.pipes import Lengths, product_of
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.damage.pipe import RepairRate
from pyrisk.models.terms import NETWORKS
from pyrisk.runs.context import RunContext


@dataclass(frozen=True)
class Segments:
    """Index i is segment_id i + 1. The geometry is in pg_temp.segment."""

    length_m: Floats
    flammable: Booleans
    network: Integers
    repair_rate: RepairRate
    shaking_factor: Floats
    ground_factor: Floats
    curves: pipe_curves.PipeCurves | None
    notes: list[str]

    def __len__(self) -> int:
        return len(self.length_m)


def describe(context: RunContext) -> Segments:
    session, pipes = context.session, context.study.pipes
    rate = context.model_row("repair_rate", name=pipes.repair_rate)
    # Checked even if no pipe needs it, so that a slip does not lie in wait for the next load.
    context.model_row("pipe_material", material=pipes.default_material)

    kinds = session.rows("segments.kinds")
    assumed_km = Lengths()
    factors = np.array([repair_rates.factors(context, rate, kind, assumed_km) for kind in kinds], float).reshape(-1, 2)
    products = [product_of(context, kind, assumed_km) for kind in kinds]

    found = session.arrays("segments.fetch")
    which = np.searchsorted([kind["kind"] for kind in kinds], found["kind"])
    curves = pipe_curves.describe(context, kinds, which, assumed_km)
    context.notes += assumed_km.notes()
    return Segments(
        length_m=found["length_m"],
        flammable=np.array([product["flammable"] for product in products], bool)[which],
        network=np.array([NETWORKS.index(product["network"]) for product in products], np.int64)[which],
        repair_rate=repair_rates.of(rate),
        shaking_factor=factors[which, 0],
        ground_factor=factors[which, 1],
        curves=curves,
        notes=assumed_km.notes(),
    )
