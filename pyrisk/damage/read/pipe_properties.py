"""Reads what each segment carries, and how strong it is."""

import numpy as np

from pyrisk.damage.compute.pipe_properties import PipeProperties
from pyrisk.damage.compute.segments import PipeKind, Segments
from pyrisk.damage.read.pipe_curves import read_pipe_curves
from pyrisk.damage.read.rate_factors import RateRule, read_rate_factors, read_rate_rule
from pyrisk.damage.read.segments import read_product
from pyrisk.models.damage.pipe import NO_REPAIRS, RepairRate
from pyrisk.models.terms import NETWORKS
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import NoteTally, Subject, km_of_pipe, no_effect


@notes_about(Subject.PIPES)
def read_pipe_properties(context: RunContext, segments: Segments) -> PipeProperties:
    settings = context.study.pipes
    # Checked even if no pipe needs them, so that a slip does not lie in wait for the next load.
    for key in ("repair_rate", "water_repair_rate"):
        if settings.gives(key):
            context.model_row("repair_rate", name=getattr(settings, key))
    for key in ("default_material", "default_water_material"):
        if settings.gives(key):
            context.model_row("pipe_material", material=getattr(settings, key))

    kinds, assumed = segments.kinds_with_km(), NoteTally(km_of_pipe)
    rules = [read_rate_rule(context, kind) for kind, _ in kinds]
    factors = [
        read_rate_factors(context, rule, kind, km, assumed) for rule, (kind, km) in zip(rules, kinds, strict=True)
    ]
    _note_what_the_rates_ignore(context, [kind for kind, _ in kinds], rules)
    products = [read_product(context, kind, km, assumed) for kind, km in kinds]
    curves = read_pipe_curves(context, segments, assumed)
    context.notes += assumed.notes()

    kind_no = segments.kind_no
    return PipeProperties(
        segments=segments,
        flammable=np.array([product["flammable"] for product in products], bool)[kind_no],
        network=np.array([NETWORKS.index(product["network"]) for product in products], np.int64)[kind_no],
        repair_rate=RepairRate.by_pipe([RepairRate.from_row(rule.rate) for rule in rules] or [NO_REPAIRS], kind_no),
        shaking_factor=np.array([factor.shaking for factor in factors], float)[kind_no],
        ground_factor=np.array([factor.ground_failure for factor in factors], float)[kind_no],
        curves=curves,
        notes=assumed.notes(),
    )


def _note_what_the_rates_ignore(context: RunContext, kinds: list[PipeKind], rules: list[RateRule]) -> None:
    """A rate with a ductile factor reads a pipe's class and not its joint. Any other rate does the reverse."""
    by_class: set[str] = set()
    by_joint: set[str] = set()
    joints_of_new_pipe_count = []
    for kind, rule in zip(kinds, rules, strict=True):
        has_classes = rule.rate["ductile_factor"] is not None
        (by_class if has_classes else by_joint).add(kind.material or rule.default_material)
        if kind.is_relaid:
            joints_of_new_pipe_count.append(not has_classes)
    for material in by_joint - by_class:
        context.ignores("pipe_material", material=material)
    if joints_of_new_pipe_count and not any(joints_of_new_pipe_count):
        context.notes += no_effect(
            "The repair rate does not tell joints apart", context.study.written("retrofit.joint")
        )
