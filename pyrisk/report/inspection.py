"""Where to look first after a real earthquake: the head of result.inspection, and its map."""

from dataclasses import replace

import shapely

from pyrisk.db.session import Row, Session
from pyrisk.report import scales, stretches
from pyrisk.report.features import Features, Popup, Theme
from pyrisk.runs.results import Run

NUMBERED = 15
_NUMBERED_GROUPS = ("Pipes", "Facilities", "Fault crossings")
_POPUP: Popup = {
    "rank": ("Rank", "text"),
    "kind": ("Kind", "text"),
    "asset_key": ("Key", "text"),
    "name": ("Name", "text"),
    "location": ("Where", "text"),
    "reason": ("Why", "text"),
}


def places(session: Session, run: Run) -> list[Row] | None:
    """The whole list, in its order. None for a run that made none."""
    if not (run.analysis == "earthquake" and session.value("report/inspection.was_made", run_id=run.run_id)):
        return None
    return session.rows("report/inspection.places", run_id=run.run_id)


def _band(rank: int, total: int) -> str:
    """The name of the ranks that share its colour."""
    for first, last in ((1, 5), (6, NUMBERED), (NUMBERED + 1, 40)):
        if rank <= last:
            return f"{first} to {min(last, total)}" if total > first else str(first)
    return "41 and after"


def numbered_maps(themes: list[Theme], rows: list[Row] | None, worst_stretches: list[Row]) -> list[Theme]:
    """A run's maps with their numbers: those of its `places`, or, if it made no list, of its worst stretches."""
    if rows is None:
        return stretches.numbered_on(themes, worst_stretches)
    if not rows:
        return themes
    first = Features.of("places", rows[:NUMBERED], _POPUP)
    bands = [_band(row["rank"], len(rows)) for row in rows]
    own = Theme(
        key="inspection",
        group="Inspection",
        title="Where to look first, by rank",
        features=Features.of("places", rows, _POPUP),
        values=bands,
        scale=scales.named(list(dict.fromkeys(bands))[::-1]),
        numbered=first,
        focus=shapely.total_bounds(first.shapes).tolist(),
    )
    return [own, *(replace(theme, numbered=first) if theme.group in _NUMBERED_GROUPS else theme for theme in themes)]
