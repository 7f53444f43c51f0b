"""The report of one run."""

import os
from collections.abc import Sequence
from pathlib import Path
from typing import Any

from psycopg2 import sql

from pyrisk.db.database import Database
from pyrisk.db.session import Row, Session
from pyrisk.models.terms import DAMAGE_STATES
from pyrisk.progress import Progress, silent
from pyrisk.report import (
    answer,
    base_map,
    crossings,
    curves,
    footprints,
    inspection,
    labels,
    map_data,
    outcomes,
    page,
    plan_report,
    restoration_curves,
    stretches,
    themes,
    year,
    yearly_answer,
    yearly_curves,
)
from pyrisk.report.drawing import Picture
from pyrisk.report.event import read_heading
from pyrisk.report.record import read_record
from pyrisk.report.scope import Scope, defaults_of, empty_zones, read_scope, why_zones_are_empty
from pyrisk.report.sensitivity_answer import read_span
from pyrisk.report.service import NetworkService, read_networks
from pyrisk.report.service_answer import add_service
from pyrisk.runs.notes import Note, Topic
from pyrisk.runs.plans import named_plan
from pyrisk.runs.results import Run, Statistic, finished_run, read_notes


def table_rows(session: Session, run: Run, table: str) -> list[Row]:
    return session.rows("report/facts.rows", run_id=run.run_id, table=sql.Identifier("result", table))


def _share_with_fire(session: Session, run: Run) -> float | None:
    if not run.iterations or run.kept_iterations != run.iterations:
        return None
    with_fire: int = session.value("report/facts.iterations_with_fire", run_id=run.run_id)
    return with_fire / run.iterations


def _is_finding(statistic: Statistic, scope: Scope, networks: list[NetworkService]) -> bool:
    if labels.is_of_service(statistic.measure):
        return any(statistic in service.outputs.values() for service in networks)
    if statistic.measure in ("people", "deaths"):
        return scope.counts_people
    if statistic.measure in ("leaks", "breaks"):
        return scope.has_pipes
    return scope.has_fuel or not (statistic.zone or statistic.measure == "ignitions")


def _is_empty(run: Run, statistic: Statistic, notes: list[Note]) -> bool:
    """Whether it is 0 only because no fire had its zone, or because no buildings are loaded."""
    return statistic.zone in empty_zones(run) or (statistic.measure == "buildings" and _lacks_buildings(notes))


def _lacks_buildings(notes: list[Note]) -> bool:
    return any(note.topic == Topic.NO_BUILDINGS for note in notes)


def _of_earthquake(session: Session, run: Run) -> dict[str, Any]:
    (size,) = session.rows("report/facts.size", run_id=run.run_id)
    found, scope = outcomes.of(session, run), read_scope(session, run)
    notes, networks = read_notes(session, run.run_id), read_networks(session, run)
    in_words = answer.of_pipes(run, notes, size, scope, _share_with_fire(session, run), read_heading(session, run))
    if size["km"]:
        add_service(run, networks, scope, in_words)
    answer.add_facilities(run, size, in_words)
    if not size["km"]:
        add_service(run, networks, scope, in_words)
    findings = [one for one in found if _is_finding(one.statistic, scope, networks)]
    places = inspection.places(session, run)
    return {
        "answer": in_words,
        "networks": networks,
        "service_curves": restoration_curves.of(session, run, networks),
        "scope": scope,
        "no_buildings": scope.has_fuel and _lacks_buildings(notes),
        "no_zones": why_zones_are_empty(run) if scope.has_fuel else None,
        "size": size,
        "places": places,
        "numbered_places": inspection.NUMBERED,
        "stretches": stretches.worst(session, run) if places is None else [],
        "facilities": session.rows("report/facts.worst_facilities", run_id=run.run_id),
        "crossings": crossings.worst(session, run),
        "outcomes": [one for one in findings if not _is_empty(run, one.statistic, notes)],
        "plotted": len(found[0].values),
        "convergence": outcomes.convergence(run, found),
        "fragility": curves.of_fragility(session, run, size),
        "most_classes": curves.MOST_CLASSES,
        "states": DAMAGE_STATES,
    }


def fn_picture(session: Session, run: Run) -> Picture | None:
    """With its parts, where it has two. None where no accident kills anyone."""
    rows = table_rows(session, run, "fn_curve")
    by_name = {"earthquakes" if run.analysis == "yearly" else "these lines": rows}
    if year.has_everyday(run):
        by_name = {"both causes": rows}
        for name, part in (("earthquakes", "earthquake"), ("everyday failures", "everyday")):
            of_part = [row | {"frequency_per_year": row[f"{part}_frequency_per_year"]} for row in rows]
            by_name[name] = [row for row in of_part if row["frequency_per_year"]]
    return curves.of_societal_risk(by_name, session.value("report/facts.criteria")) if rows else None


def _firm_up_to_deaths(fn_curve: list[Row]) -> float | None:
    """The deaths beyond which few drawn events carry the curve; None if there is no such part."""
    if not any(row["few_events"] for row in fn_curve):
        return None
    return float(max((row["deaths"] for row in fn_curve if not row["few_events"]), default=0))


def _point_is_settled(fn_curve: list[Row], criteria: dict[str, float]) -> bool:
    """Whether the firm part of the curve reaches the criterion point's deaths, or has fallen below its rate before."""
    firm = [row for row in fn_curve if not row["few_events"]]
    deaths, per_year = criteria.get("fn_point_deaths", 0), criteria.get("fn_point_per_year", 0)
    return firm == fn_curve or any(row["deaths"] >= deaths or row["frequency_per_year"] < per_year for row in firm)


def _of_risk_map(session: Session, run: Run) -> dict[str, Any]:
    fn_curve, criteria = table_rows(session, run, "fn_curve"), session.value("report/facts.criteria")
    beyond = [row["frequency_per_year"] for row in fn_curve if row["deaths"] >= criteria.get("fn_point_deaths", 0)]
    return {
        "threats": session.rows("report/facts.threats", run_id=run.run_id),
        "fn_picture": fn_picture(session, run),
        "criteria": criteria,
        "over_line": curves.above_the_line(fn_curve, criteria),
        "firm_up_to_deaths": _firm_up_to_deaths(fn_curve),
        "point_is_settled": _point_is_settled(fn_curve, criteria),
        "large_accidents": max(beyond, default=0),
        **{name: table_rows(session, run, name) for name in ("risk_contour", "contour_land_use")},
    }


def _of_gas_risk(session: Session, run: Run) -> dict[str, Any]:
    risk_map = _of_risk_map(session, run)
    return risk_map | {
        "answer": answer.of_gas_risk(run, read_notes(session, run.run_id), risk_map["risk_contour"]),
        "stretches": stretches.worst(session, run),
        "km_without_people_data": session.value("report/stretches.gas_km_without_people_data", run_id=run.run_id),
        "worst_kilometre": table_rows(session, run, "worst_kilometre"),
    }


def _of_a_year(session: Session, run: Run) -> dict[str, Any]:
    (size,) = session.rows("report/facts.yearly_size", run_id=run.run_id)
    scope, notes, risk_map = read_scope(session, run), read_notes(session, run.run_id), _of_risk_map(session, run)
    networks = read_networks(session, run)
    return risk_map | {
        "answer": yearly_answer.of_a_year(run, notes, size, scope, risk_map["risk_contour"], networks),
        "networks": networks,
        "service_curves": yearly_curves.of_service(session, run, networks),
        "scope": scope,
        "size": size,
        "has_everyday": year.has_everyday(run),
        "totals": year.totals(run, scope),
        "other_means": [row for row in year.other_means(run, scope) if not year.is_unknown(row.measure, scope)],
        "reached": year.reached(run, scope),
        "sources": year.leading_sources(run, 10),
        "shares_are_rough": year.shares_are_rough(run, size),
        "shared_measures": year.shared_measures(run),
        "stretches": stretches.worst(session, run),
        "facilities": session.rows("report/map.yearly_facilities", run_id=run.run_id, most=10),
        "crossings": crossings.worst(session, run),
        "hazard_curves": yearly_curves.of_hazard(session, run),
        "exceedance_curves": yearly_curves.of_exceedance(session, run, scope),
    }


_FACTS = {"earthquake": _of_earthquake, "gas_risk": _of_gas_risk, "yearly": _of_a_year}


def write_report(
    database: Database,
    run: int | str,
    path: str | os.PathLike[str],
    *,
    iterations: Sequence[int] = (),
    tiles: str | None = None,
    progress: Progress = silent,
) -> Path:
    """Write a run's report as one HTML file that works offline.

    Args:
        run: its id, or a study's name for its latest run; or "plan:3" for a plan.
        iterations: some whose fires the map must be able to show, beside the median and the worst.
        tiles: 'osm', or the URL of online map tiles.
    """
    file, online = Path(path), map_data.tiles(tiles)
    page.require_html(file)
    with database.session() as session, session.transaction(snapshot=True):
        if plan := named_plan(session, run):
            footprints.refuse_for_a_plan(iterations)
            plan_report.write(session, plan, file, online)
            return file
        found = finished_run(session, run)
        progress("Reading the run", 0, None)
        named = footprints.notable(session, found, iterations)
        facts = _FACTS[found.analysis](session, found)
        facts["answer"].record = read_record(session, found)
        facts["answer"].span = read_span(session, found)
        facts["notes"] = read_notes(session, found.run_id)
        layers = session.rows("report/facts.layers", run_id=found.run_id, city=found.city)
        maps = inspection.numbered_maps(themes.of(session, found), facts.get("places"), facts["stretches"])
        data = map_data.of(
            maps,
            base_map.of(session, found, maps),
            tiles=online,
            fires=footprints.for_page(session, found, named),
            startWithFires=bool(iterations),
        )
    progress("Drawing the report", 0, None)
    shared = {"run": found, "defaults": defaults_of(found), "layers": layers, "map": data}
    page.write(file, f"{found.analysis}.html", **shared, **facts)
    return file
