"""Reads what each segment carries, and how strong it is."""

import numpy as np

from pyrisk.damage.compute.pipe_properties import PipeProperties
from pyrisk.damage.compute.segments import Segments
from pyrisk.damage.read.pipe_curves import read_pipe_curves
from pyrisk.damage.read.rate_factors import read_rate_factors
from pyrisk.damage.read.segments import read_product
from pyrisk.models.damage.pipe import RepairRate
from pyrisk.models.terms import NETWORKS
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import NoteTally, km_of_pipe


def read_pipe_properties(context: RunContext, segments: Segments) -> PipeProperties:
    settings = context.study.pipes
    rate = context.model_row("repair_rate", name=settings.repair_rate)
    # Checked even if no pipe needs it, so that a slip does not lie in wait for the next load.
    context.model_row("pipe_material", material=settings.default_material)

    kinds, assumed = segments.kinds_with_km(), NoteTally(km_of_pipe)
    factors = [read_rate_factors(context, rate, kind, km, assumed) for kind, km in kinds]
    products = [read_product(context, kind, km, assumed) for kind, km in kinds]
    curves = read_pipe_curves(context, segments, assumed)
    context.notes += assumed.notes()

    kind_no = segments.kind_no
    return PipeProperties(
        length_m=segments.length_m,
        flammable=np.array([product["flammable"] for product in products], bool)[kind_no],
        network=np.array([NETWORKS.index(product["network"]) for product in products], np.int64)[kind_no],
        repair_rate=RepairRate.from_row(rate),
        shaking_factor=np.array([factor.shaking for factor in factors], float)[kind_no],
        ground_factor=np.array([factor.ground_failure for factor in factors], float)[kind_no],
        curves=curves,
        notes=assumed.notes(),
    )
