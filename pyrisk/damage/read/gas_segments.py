"""Reads the segments that a map of risk is for: those that carry gas, or any fuel."""

from collections.abc import Sequence

from pyrisk.damage.compute.gas_failures import FuelSegment, GasSegment
from pyrisk.damage.read.segments import cut_pipelines, read_product, read_segments
from pyrisk.errors import InputError
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import AMOUNT, Note, NoteTally, Subject, Topic, km_of_pipe


@notes_about(Subject.PIPES)
def cut_gas_lines(context: RunContext) -> list[GasSegment]:
    """Fill pg_temp.segment with the gas segments alone, and return them."""
    if context.study.pipes.fragility:
        text = "Only an earthquake study reads pipes.fragility, so it has no effect."
        context.notes.append(Note.warning(text, "pipes.fragility", Topic.NO_EFFECT))
    if not context.uses("pipeline"):
        raise InputError(f"City '{context.city}' has no pipelines. Add them: pyrisk load CITY pipeline FILE.")
    cut_pipelines(context, curves={})
    segments = read_gas_segments(context)
    if not segments:
        raise InputError(f"City '{context.city}' has no gas lines. Check the product column of its pipelines.")
    keep_only(context, segments)
    return segments


def read_gas_segment_ids(context: RunContext) -> list[int]:
    """Those of the rows of pg_temp.segment that can fail in everyday use, rising."""
    default_product = context.study.pipes.default_product
    segment_ids: list[int] = context.session.value("damage/gas_segments.ids", default_product=default_product)
    return segment_ids


@notes_about(Subject.PIPES)
def read_gas_segments(context: RunContext) -> list[GasSegment]:
    """Those same rows, in the same order."""
    context.notes += _read_notes_on_products(context)
    context.uses("land_use")
    ids, default_product = read_gas_segment_ids(context), context.study.pipes.default_product
    rows = context.session.rows(
        "damage/gas_segments.gather", city=context.city, ids=ids, default_product=default_product
    )
    return [GasSegment(**row) for row in rows]


def _read_notes_on_products(context: RunContext) -> list[Note]:
    """The run now depends on the rows that say which of its products are gases."""
    tally = NoteTally(km_of_pipe)
    for kind, km in read_segments(context).kinds_with_km():
        product = read_product(context, kind, km, tally)
        if product["flammable"] and context.model_row("fuel", product=product["product"])["phase"] != "gas":
            tally.add(
                Note.warning(
                    f"The failure rates are for gas, so {AMOUNT} with liquid fuel is left out.",
                    topic=Topic.HARM_LEFT_OUT,
                ),
                km,
            )
    return tally.notes()


def read_fuel_segments(context: RunContext) -> list[FuelSegment]:
    """The rows of pg_temp.segment that can burn, in the order of their ids."""
    return [FuelSegment(**row) for row in context.session.rows("damage/gas_segments.of_any_fuel")]


def keep_only(context: RunContext, segments: Sequence[FuelSegment]) -> None:
    """Delete the other rows of pg_temp.segment."""
    context.session.execute("damage/gas_segments.keep_only", ids=[segment.segment_id for segment in segments])
