"""The stretches of adjacent segments that a report lists, and numbers on its map. Their rule is in result.stretches."""

from dataclasses import replace

import numpy as np
import shapely

from pyrisk.db.session import Row, Session
from pyrisk.report.features import Features, Popup, Theme
from pyrisk.runs.results import Run

MOST = 10
_NUMBERED_GROUPS = ("Pipes", "Risk")
_FOCUSED_GROUPS = (*_NUMBERED_GROUPS, "Threat zones")
_SHARE_IN_VIEW = 0.9  # of the harm

PLACE: Popup = {
    "rank": ("Stretch", "text"),
    "location": ("Where", "text"),
    "pipeline_key": ("Pipeline", "text"),
    "length_m": ("Length", "metres"),
}
_FIGURES: Popup = {
    "expected_failures": ("Expected failures", "number"),
    "people_exposed": ("People exposed", "number"),
    "failures_per_year": ("Failures a year, earthquakes", "number"),
    "deaths_per_year": ("Deaths a year", "number"),
}


def worst(session: Session, run: Run) -> list[Row]:
    """The first rows of result.stretches. People and deaths are None where nothing is known of the people near."""
    rows = session.rows("report/stretches.worst", run_id=run.run_id, most=MOST)
    unknown = dict.fromkeys(("people_exposed", "deaths", "deaths_per_year"))
    return [row | unknown if row["has_people_data"] is False else row for row in rows]


def _where_the_harm_is(themes: list[Theme], rows: list[Row], stretches: Features) -> list[float] | None:
    """The bounds of the stretches that do harm, and of the worst segments that do most of it. None if none does."""
    harms = np.array([bool(row["people_exposed"] or row["deaths_per_year"]) for row in rows])
    by_segment = next((theme for theme in themes if theme.key in ("people", "deaths")), None)
    if by_segment is None or not harms.any():
        return None
    harm = np.array([value or 0 for value in by_segment.values])  # the worst first
    enough = np.searchsorted(harm.cumsum(), _SHARE_IN_VIEW * harm.sum()) + 1
    return list(shapely.total_bounds([*stretches.shapes[harms], *by_segment.features.shapes[:enough]]).tolist())


def numbered_on(themes: list[Theme], rows: list[Row]) -> list[Theme]:
    """The themes, of which those of pipes and of risk now number these stretches, and open where the harm is."""
    if not rows:
        return themes
    stretches = Features.of("stretches", rows, PLACE | _FIGURES)
    focus = _where_the_harm_is(themes, rows, stretches)
    themes = [replace(theme, numbered=stretches) if theme.group in _NUMBERED_GROUPS else theme for theme in themes]
    return [replace(theme, focus=focus) if theme.group in _FOCUSED_GROUPS else theme for theme in themes]


def tables_of_changes(themes: list[Theme]) -> list[Row]:
    """For each run of a comparison, the stretches that its map numbers, and the key of the first theme that does."""
    tables: dict[str, Row] = {}
    for theme in themes:
        if theme.numbered and theme.group not in tables:
            columns = theme.numbered.columns
            rows = [dict(zip(columns, row, strict=True)) for row in zip(*columns.values(), strict=True)]
            heading = theme.numbered.popup["before"][0]
            tables[theme.group] = {"group": theme.group, "theme": theme.key, "before": heading, "rows": rows}
    return list(tables.values())
