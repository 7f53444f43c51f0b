"""Stores the sizes of the ellipses that a run used."""

from pyrisk.models.terms import MODES, ZONES
from pyrisk.runs.context import RunContext


def store_zone_sizes(context: RunContext) -> None:
    """Write result.zone_size and crossing_zone_size, for a run that has read its ellipses.

    They need no draws, and are 14 rows a segment or more. So PostgreSQL writes them while earthquakes are drawn.
    """
    context.session.execute_later(
        "effects/store.zone_sizes", run_id=context.run_id, modes=list(MODES), zones=list(ZONES)
    )
