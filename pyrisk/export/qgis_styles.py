"""Rows of a GeoPackage's layer_styles table, in which QGIS looks for a layer's colours."""

from collections.abc import Iterator
from itertools import pairwise
from typing import Any, NamedTuple
from xml.etree.ElementTree import Element, SubElement, tostring

from psycopg2 import sql

from pyrisk.db.session import Session
from pyrisk.export.tables import Table
from pyrisk.models.terms import DAMAGE_STATES, SERVICES
from pyrisk.report import footprints, labels, scales
from pyrisk.report.scales import Scale
from pyrisk.report.service import read_networks
from pyrisk.report.service_themes import NEVER_SERVED, outage_scale
from pyrisk.runs.plans import Plan
from pyrisk.runs.results import Run

_RISKS = ("risk_per_year", "earthquake_risk_per_year", "everyday_risk_per_year")
_GRADED = {
    "segment": (
        "people_exposed",
        "deaths",
        "p_leak",
        "p_break",
        "p_ignition",
        "expected_leaks",
        "expected_breaks",
        "expected_fires",
        "pgv_cms",
    ),
    "gas_segment": ("deaths_per_year",),
    "worst_kilometre": ("deaths_per_year",),
    "individual_risk": _RISKS,
    "pipeline_risk": _RISKS,
    "building_risk": _RISKS,
    "yearly_segment": (
        "deaths_per_year",
        "failures_per_year",
        "fires_per_year",
        "breaks_per_year",
        "repairs_per_km_year",
    ),
    "yearly_facility": ("extensive_per_year", "slight_per_year", "cost_per_year", "days_out_per_year"),
    "inspection": ("score",),
    "crossing": ("p_failure", "failures_per_year", "offsets_per_year"),
}
_ON_PEOPLE = ("people_exposed", "deaths", "deaths_per_year")
_SEE_THROUGH = ("risk_contour", "cause_contour", "threat_zone", "land_use_exposure")
_LARGE_MARKERS = ("facility", "yearly_facility", "crossing", "inspection", "plan_item")
_SYMBOLS = (("marker", "SimpleMarker"), ("line", "SimpleLine"), ("fill", "SimpleFill"))


class _Style(NamedTuple):
    name: str
    column: str
    scale: Scale
    shown: str = "TRUE"  # the rows that the scale colours
    without_data: str | None = None  # the rows that get a class of their own
    lack: str = "no data"  # the name of that class


def _styles(session: Session, run: Run, table: Table) -> Iterator[_Style]:
    def values(column: str) -> list[float]:
        found = session.arrays("report/export.values", column=sql.Identifier(column), source=table.source)
        return list(found["value"].tolist())

    graded = [(column, values(column)) for column in _GRADED.get(table.name, ())]
    for column, numbers in sorted(graded, key=lambda found: not any(found[1])):
        if not numbers:
            continue  # it belongs to another analysis, or the run is of 0.1.0
        scale = scales.graded(numbers, labels.percent if column[:2] == "p_" else labels.number)
        if column in _ON_PEOPLE and "has_people_data" in table.types:
            yield _Style(column, column, scale, 'coalesce("has_people_data", TRUE)', 'NOT "has_people_data"')
        elif table.name == "crossing":
            yield _Style(column, column, scale, without_data='NOT "assessed"', lack="not assessed")
        else:
            yield _Style(column, column, scale)
    if table.name == "crossing" and not any(numbers for _, numbers in graded):
        yield _Style("assessed", "assessed", scales.named([]), without_data='NOT "assessed"', lack="not assessed")
    if table.name in ("building_exposure", "land_use_exposure"):
        scale = scales.graded(values("probability"), labels.percent)
        for zone in sorted(labels.ZONES, key=lambda zone: zone != run.config["people"]["ranking_zone"]):
            yield _Style(zone, "probability", scale, f"zone = '{zone}'")
    if table.name == "node_service":
        for column, scale in (
            ("p_outage", outage_scale(values("p_outage"))),
            ("days_out", scales.graded(values("days_out"))),
        ):
            yield _Style(column, column, scale, without_data='"p_outage" IS NULL', lack=NEVER_SERVED)
        # The networks lie on top of each other.
        for service in read_networks(session, run):
            own = f"network = '{service.network}'"
            never_served = f'{own} AND "p_outage" IS NULL'
            yield _Style(service.network, "p_outage", outage_scale(values("p_outage")), own, never_served, NEVER_SERVED)
    if table.name == "network_edge":
        yield _Style("network", "network", scales.named(SERVICES), '"has_source"', 'NOT "has_source"', NEVER_SERVED)
    if table.name == "facility":
        yield _Style("damage_class", "damage_class", scales.named(DAMAGE_STATES))
    if "risk_per_year" in table.types and "risk_class" in table.types:
        yield _Style(
            "risk_class", "risk_class", scales.named(list(labels.RISK_CLASSES), labels.RISK_CLASSES.__getitem__)
        )
    if table.name == "risk_contour":
        yield _Style("level", "level_per_year", scales.named(sorted(values("level_per_year")), labels.one_in))
    if table.name == "cause_contour":
        scale = scales.named(sorted(set(values("level_per_year"))), labels.one_in)
        for cause in labels.CAUSES:
            yield _Style(cause, "level_per_year", scale, f"cause = '{cause}'")
    if table.name == "threat_zone":
        for hazard, levels in (("blast_psi", (1, 3.5, 8)), ("h2s_ppm", (0.1, 30, 100))):
            scale = scales.named(levels, f"{{:g}} {hazard[-3:]}".format)
            yield _Style(hazard, "level", scale, f"hazard = '{hazard}'")
    if table.name == "footprint":
        for which in ("worst", "median"):
            yield _Style(which, "zone", footprints.zone_scale(run), f"which = '{which}'")


def _conditions(column: str, scale: Scale) -> list[str]:
    if scale.categories is not None:
        return [f'"{column}" = {category!r}' for category in scale.categories]
    spans = pairwise([-1, *(scale.limits or ()), 1e300])
    return [f'"{column}" > {low!r} AND "{column}" <= {high!r}' for low, high in spans]


def _rules(style: _Style) -> list[tuple[str, str, str]]:
    """The filter, colour and label of each class."""
    conditions = _conditions(style.column, style.scale)
    filters = [f"{style.shown} AND {condition}".removeprefix("TRUE AND ") for condition in conditions]
    rules = list(zip(filters, style.scale.colours, style.scale.labels, strict=True))
    if style.without_data:
        rules.append((style.without_data, scales.NO_DATA, style.lack))
    return rules


def _qml(style: _Style, table: str, dimension: int) -> str:
    root = Element("qgis", version="3.22.0", styleCategories="Symbology")
    renderer = SubElement(root, "renderer-v2", type="RuleRenderer", symbollevels="1")
    rules, symbols = SubElement(renderer, "rules", key="root"), SubElement(renderer, "symbols")
    kind, maker = _SYMBOLS[dimension]
    for place, (condition, colour, label) in enumerate(_rules(style)):
        name = str(place)
        SubElement(rules, "rule", key=name, symbol=name, label=label, filter=condition)
        symbol = SubElement(symbols, "symbol", name=name, type=kind, alpha="0.6" if table in _SEE_THROUGH else "1")
        options = SubElement(
            SubElement(symbol, "layer", {"class": maker, "pass": name, "enabled": "1"}), "Option", type="Map"
        )
        look = (
            {"line_color": colour, "line_width": "1.1"} if kind == "line" else {"color": colour, "outline_style": "no"}
        )
        if kind == "marker":
            look |= {"size": "3.5", "outline_style": "solid"} if table in _LARGE_MARKERS else {"size": "1.4"}
        for option, value in look.items():
            SubElement(options, "Option", name=option, type="QString", value=value)
    SubElement(root, "layerGeometryType").text = str(dimension)
    return tostring(root, encoding="unicode")


def of(session: Session, owner: Run | Plan, table: Table, layer: str, dimension: int) -> list[dict[str, Any]]:
    """The first is the default."""
    if isinstance(owner, Plan):
        styles = [_Style("saving", "saving", scales.graded(item.saving for item in owner.items))]
    else:
        styles = list(_styles(session, owner, table))
    return [
        {
            "f_table_catalog": "",
            "f_table_schema": "",
            "f_table_name": layer,
            "f_geometry_column": "geom",
            "styleName": style.name,
            "styleQML": _qml(style, table.name, dimension),
            "styleSLD": "",
            "useAsDefault": place == 0,
            "description": f"{table.name}: {style.name}",
            "owner": "",
            "ui": "",
            "update_time": owner.made_at if isinstance(owner, Plan) else owner.finished_at,
        }
        for place, style in enumerate(styles)
    ]
