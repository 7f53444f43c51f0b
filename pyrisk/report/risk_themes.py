"""The maps of risk around fuel lines, which a study of gas risk and a yearly one share."""

from collections.abc import Iterator, Sequence
from dataclasses import replace
from typing import Any

from psycopg2 import sql

from pyrisk.db.session import Session
from pyrisk.report import labels, scales
from pyrisk.report.features import HOLDS, STRETCH, Features, Popup, Theme, fetch, graded_theme
from pyrisk.runs.results import Run

_CONTOUR: Popup = {
    "level_per_year": ("Yearly risk of at least", "number"),
    "risk_class": ("Class", "text"),
    "people": ("People at this risk or more", "number"),
    "buildings": ("Buildings", "number"),
}
_BUILDING: Popup = {
    "key": ("Building", "text"),
    **HOLDS,
    "risk_per_year": ("Yearly risk", "number"),
    "earthquake_risk_per_year": ("From earthquakes", "number"),
    "everyday_risk_per_year": ("From everyday failures", "number"),
    "risk_class": ("Class", "text"),
}
_GAS_SEGMENT: Popup = STRETCH | {
    "ruptures_per_year": ("Ruptures a year", "number"),
    "people_nearby": ("People nearby", "text"),
    "deaths_per_year": ("Deaths a year", "number"),
    "share": ("Share of all deaths", "chance"),
}


def _contours(session: Session, run: Run, cause: str | None) -> Features:
    """Of one cause, or of all."""
    table, chosen = "risk_contour", sql.SQL("true").format()
    if cause:
        table, chosen = "cause_contour", sql.SQL("cause = {}").format(sql.Literal(cause))
    rows = fetch(session, "contours", run_id=run.run_id, table=sql.Identifier("result", table), chosen=chosen)
    return Features.of("contours", rows, _CONTOUR)


def _of_contours(session: Session, run: Run, causes: Sequence[str], ending: str) -> Iterator[Theme]:
    title, summed = "Yearly risk of death to one person", _contours(session, run, None)
    levels = summed.columns["level_per_year"]
    # The sum reaches every level that a part does, so its scale serves them all.
    scale = scales.named(sorted(levels), lambda level: f"{labels.one_in(level)} or worse")
    yield Theme("contours", "Risk", title + ending, summed, levels, scale, see_through=True)
    for cause in causes:
        part, name = _contours(session, run, cause), f"{title}, {labels.CAUSES[cause]}"
        yield Theme(f"contours-{cause}", "Risk", name, part, part.columns["level_per_year"], scale, see_through=True)


def _of_buildings(session: Session, run: Run, causes: Sequence[str], ending: str) -> Iterator[Theme]:
    buildings = Features.of("buildings", fetch(session, "building_risk", run_id=run.run_id), _BUILDING)
    title = "Yearly risk of death at each building"
    summed = graded_theme("building-risk", "Risk", title + ending, buildings, "risk_per_year")
    yield summed
    for cause in causes:
        risks = [risk or None for risk in buildings.columns[f"{cause}_risk_per_year"]]
        yield Theme(
            f"building-risk-{cause}", "Risk", f"{title}, {labels.CAUSES[cause]}", buildings, risks, summed.scale
        )
    scale = scales.named(list(labels.RISK_CLASSES), labels.RISK_CLASSES.__getitem__)
    classes = buildings.columns["risk_class"]
    yield Theme("building-class", "Risk", "Class of risk at each building", buildings, classes, scale)


def of_individual_risk(session: Session, run: Run, causes: Sequence[str] = (), ending: str = "") -> Iterator[Theme]:
    """The whole risk, with `ending` on its titles; and each of `causes` in the same colours."""
    yield from _of_contours(session, run, causes, ending)
    yield from _of_buildings(session, run, causes, ending)


def of_threats(session: Session, run: Run) -> Iterator[Theme]:
    for hazard, name, unit in (("h2s_ppm", "Hydrogen sulphide", "ppm"), ("blast_psi", "Blast", "psi")):
        popup: Popup = {"level": (f"{name}, {unit}", "number"), "reach_m": ("Greatest reach", "metres")}
        zones = Features.of("zones", fetch(session, "threat_zones", run_id=run.run_id, hazard=hazard), popup)
        levels: list[Any] = zones.columns["level"]
        key, title = f"threat-{hazard.partition('_')[0]}", f"{name} that a rupture can bring"
        scale = scales.named(sorted(levels), f"{{:g}} {unit} or more".format)
        yield Theme(key, "Threat zones", title, zones, levels, scale, see_through=True)


def of_gas_risk(session: Session, run: Run) -> Iterator[Theme]:
    yield from of_individual_risk(session, run)
    segments = Features.of("segments", fetch(session, "gas_segments", run_id=run.run_id), _GAS_SEGMENT)
    deaths = graded_theme("deaths", "Pipes", "Deaths expected a year from each segment", segments, "deaths_per_year")
    yield replace(deaths, without_data=segments.without_people_data)
    yield from of_threats(session, run)
