"""The maps of what differs between two runs of one city."""

from collections.abc import Iterator
from dataclasses import replace

import shapely
from psycopg2 import sql

from pyrisk.db.session import Row, Session
from pyrisk.report import labels, scales, stretches, year
from pyrisk.report.features import MOST_FEATURES, STRETCH, Features, Popup, Style, Theme, fetch
from pyrisk.report.service import read_networks
from pyrisk.runs.results import Run

# For each analysis, its table of segments, and what to compare there: the SQL for it, its name and its style.
# A value is null where it is unknown: for want of data on people, or in a run of 0.1.0.
_SEGMENTS: dict[str, tuple[str, dict[str, tuple[str, str, Style]]]] = {
    "earthquake": (
        "segment",
        {
            "people": (
                "CASE WHEN {0}.has_people_data IS NOT FALSE THEN {0}.people_exposed END",
                "people exposed",
                "number",
            ),
            "deaths": ("CASE WHEN {0}.has_people_data THEN {0}.deaths END", "deaths from fires", "number"),
            "fire": ("{0}.p_ignition", "chance of a fire", "chance"),
            "failure": ("({0}.p_leak + {0}.p_break)", "chance of failure", "chance"),
            "failures": ("({0}.expected_leaks + {0}.expected_breaks)", "expected failures", "number"),
        },
    ),
    "gas_risk": (
        "gas_segment",
        {
            "deaths": (
                "CASE WHEN {0}.has_people_data IS NOT FALSE THEN {0}.deaths_per_year END",
                "deaths a year",
                "number",
            )
        },
    ),
    "yearly": (
        "yearly_segment",
        {
            "deaths": (
                "CASE WHEN {0}.has_people_data THEN {0}.deaths_per_year END",
                "deaths a year from earthquakes",
                "number",
            ),
            "failures": ("{0}.failures_per_year", "failures a year from earthquakes", "number"),
            "fires": ("{0}.fires_per_year", "fires a year from earthquakes", "number"),
        },
    ),
}
_OF_PEOPLE = ("people", "deaths")


def _change(before: float | None, after: float | None) -> float | None:
    return None if before is None or after is None else after - before


def _themes(
    run: Run, noun: str, rows: list[Row], popup: Popup, compared: dict[str, tuple[str, Style]]
) -> Iterator[Theme]:
    for key, (name, style) in compared.items():
        popup = popup | {f"{key}_{when}": (f"{name.capitalize()}, {when}", style) for when in ("before", "after")}
    features = Features.of(noun, rows, popup)
    for key, (name, style) in compared.items():
        if any(row[f"{key}_after"] or row[f"{key}_before"] for row in rows):
            change = [_change(row[f"{key}_before"], row[f"{key}_after"]) for row in rows]
            scale = scales.changes(change, labels.points if style == "chance" else labels.number)
            group, title = f"Run {run.run_id}: {run.study}", f"Change in {name}, by {noun[:-1].replace('tie', 'ty')}"
            lacking = features.without_people_data if key in _OF_PEOPLE else []
            yield Theme(f"{run.run_id}-{noun}-{key}", group, title, features, change, scale, without_data=lacking)


def _changed_stretches(session: Session, before: Run, after: Run) -> Features | None:
    """Those with the greatest change, in the first of the measures that add up along a pipe and have changed."""
    table, compared = _SEGMENTS[before.analysis]
    for value, name, style in compared.values():
        if style == "chance":
            continue
        rows = session.rows(
            "report/stretches.most_changed",
            a=before.run_id,
            b=after.run_id,
            city=after.city,
            most=stretches.MOST,
            table=sql.Identifier("result", table),
            before=sql.SQL(value.format("a")),
            after=sql.SQL(value.format("b")),
        )
        if rows:
            popup: Popup = {when: (f"{name.capitalize()}, {when}", style) for when in ("before", "after")}
            return Features.of("stretches", rows, stretches.PLACE | {"start_m": STRETCH["start_m"]} | popup)
    return None


def _of_outages(session: Session, before: Run, after: Run) -> Iterator[Theme]:
    popup: Popup = {"node_key": ("Node", "text"), "people": ("People", "number")}
    when = " within a year" * (after.analysis == "yearly")
    for service in read_networks(session, after):
        chosen = {"a": before.run_id, "b": after.run_id, "network": service.network}
        rows = session.rows("report/service.changed_nodes", **chosen, most=MOST_FEATURES)
        for theme in _themes(
            after, "nodes", rows, popup, {"value": (f"chance of no {service.network}{when}", "chance")}
        ):
            yield replace(theme, key=f"{after.run_id}-outage-{service.network}")


def of(session: Session, before: Run, after: Run) -> Iterator[Theme]:
    if before.city != after.city:
        return
    runs, (table, compared) = {"a": before.run_id, "b": after.run_id}, _SEGMENTS[before.analysis]
    values = ", ".join(
        f"{value.format('a')} AS {key}_before, {value.format('b')} AS {key}_after"
        for key, (value, _, _) in compared.items()
    )
    change = " + ".join(
        f"coalesce(abs({value.format('b')} - {value.format('a')}), 0)" for value, _, _ in compared.values()
    )
    parts = {"table": sql.Identifier("result", table), "values": sql.SQL(values), "change": sql.SQL(change)}
    rows = fetch(session, "changed_segments", **runs, **parts)
    popup: Popup = STRETCH | {"people_nearby": ("People nearby", "text")}
    numbered = _changed_stretches(session, before, after)
    focus = shapely.total_bounds(numbered.shapes).tolist() if numbered else None
    for theme in _themes(
        after, "segments", rows, popup, {key: (name, style) for key, (_, name, style) in compared.items()}
    ):
        yield replace(theme, numbered=numbered, focus=focus)

    what: tuple[str, Style] = ("yearly risk", "number")
    table, value, chosen = "building_risk", "risk_per_year", sql.SQL("true").format()
    if before.analysis == "earthquake":
        zone = before.config["people"]["ranking_zone"]
        table, value, chosen = "building_exposure", "probability", sql.SQL("zone = {}").format(sql.Literal(zone))
        what = f"chance of {labels.ZONES[zone][0].lower()}{labels.ZONES[zone][1:]}", "chance"
    elif year.has_everyday(before) != year.has_everyday(after):
        value, what = "earthquake_risk_per_year", ("yearly risk from earthquakes", "number")
    parts = {"table": sql.Identifier("result", table), "value": sql.Identifier(value), "chosen": chosen}
    rows = fetch(session, "changed_buildings", **runs, **parts)
    yield from _themes(after, "buildings", rows, {"key": ("Building", "text"), "use": ("Use", "text")}, {"value": what})

    popup = {"name": ("Facility", "text"), "facility_key": ("Key", "text"), "class": ("Kind", "text")}
    table, value = "facility", "p_extensive + p_complete"
    what = "chance of extensive damage or worse", "chance"
    if before.analysis == "yearly":
        table, value = "yearly_facility", "extensive_per_year"
        what = "times a year of extensive damage or worse", "number"
    parts = {"table": sql.Identifier("result", table), "value": sql.SQL(value)}
    yield from _themes(
        after, "facilities", fetch(session, "changed_facilities", **runs, **parts), popup, {"value": what}
    )
    yield from _of_outages(session, before, after)
