"""Reads the segments that carry gas."""

from pyrisk.damage.compute.gas_failures import GasSegment
from pyrisk.damage.read.segments import cut_pipelines, read_product, read_segments
from pyrisk.errors import InputError
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import AMOUNT, Note, NoteTally, km_of_pipe


def read_gas_segments(context: RunContext) -> list[GasSegment]:
    """In the order of their ids. Also fills pg_temp.segment, with these alone."""
    settings = context.study.pipes
    if settings.fragility:
        text = "Only an earthquake study reads pipes.fragility, so it has no effect."
        context.notes.append(Note.warning(text, "pipes.fragility"))
    if not context.uses("pipeline"):
        raise InputError(f"City '{context.city}' has no pipelines. Add them: pyrisk load CITY pipeline FILE.")
    cut_pipelines(context, curves={})
    gases = _read_gases(context)
    context.uses("land_use")
    rows = context.session.rows(
        "damage/gas_segments.gather", city=context.city, gases=gases, default_product=settings.default_product
    )
    return [GasSegment(**row) for row in rows]


def _read_gases(context: RunContext) -> list[str]:
    """The products in the city's pipes that are flammable gases."""
    gases, tally = set(), NoteTally(km_of_pipe)
    for kind, km in read_segments(context).kinds_with_km():
        product = read_product(context, kind, km, tally)
        if not product["flammable"]:
            continue
        if context.model_row("fuel", product=product["product"])["phase"] == "gas":
            gases.add(product["product"])
        else:
            tally.add(Note.warning(f"The failure rates are for gas, so {AMOUNT} with liquid fuel is left out."), km)
    if not gases:
        raise InputError(f"City '{context.city}' has no gas lines. Check the product column of its pipelines.")
    context.notes += tally.notes()
    return sorted(gases)
