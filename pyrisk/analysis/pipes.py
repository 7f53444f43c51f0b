"""Cuts pipelines into equal segments, and settles what each carries. Both analyses start here."""

import json
from collections import defaultdict
from collections.abc import Mapping

from pyrisk import limits
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.runs.context import RunContext
from pyrisk.wording import some


def cut(context: RunContext, curves: Mapping[str, Row] | None = None) -> None:
    """Fill pg_temp.segment. `curves` has rows of model.pipe_fragility, by pipeline key."""
    settings = context.study.pipes
    chosen = json.dumps({key: {"name": row["name"], "m": row["length_m"]} for key, row in (curves or {}).items()})
    context.model_row("product", product=settings.default_product)  # so that a slip does not lie in wait for a load
    (size,) = context.session.rows("segments.measure", city=context.city, segment_m=settings.segment_m, curves=chosen)
    if size["segments"] > limits.SEGMENTS:
        raise InputError(
            f"pipes.segment_m = {settings.segment_m:g} would cut {size['segments']:,.0f} segments, above the limit of "
            f"{limits.SEGMENTS:,}. Make them longer."
        )
    if size["lengthless"]:
        raise InputError(f"Pipelines with no length: {some(size['lengthless'])}. Redraw or delete them.")
    context.session.execute("segments.cut", default_product=settings.default_product)


class Lengths(defaultdict[str, float]):
    """The km of pipe that each note concerns. A note has {} where its length goes."""

    def __init__(self) -> None:
        super().__init__(float)

    def add_each(self, notes: set[str], km: float) -> None:
        for note in sorted(notes):
            self[note] += km

    def notes(self) -> list[str]:
        lengths = (f"{km:,.1f} km" if km >= 0.1 else f"{km * 1000:.0f} m" for km in self.values())
        return [note.replace("{}", f"{length} of pipe", 1) for note, length in zip(self, lengths, strict=True)]


def product_of(context: RunContext, kind: Row, assumed_km: Lengths) -> Row:
    name = kind["product"] or context.study.pipes.default_product
    if kind["product"] is None:
        assumed_km[f"The product is unknown for {{}}: taken as {name} (pipes.default_product)."] += kind["km"]
    return context.model_row("product", product=name)
