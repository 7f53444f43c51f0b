"""A run's summary, for the terminal."""

from pyrisk.cli import output
from pyrisk.cli.notes import print_notes
from pyrisk.cli.service_summary import print_service
from pyrisk.cli.statistics import figure, name_of, print_caveats, with_error
from pyrisk.cli.yearly_summary import print_year
from pyrisk.db.database import Database
from pyrisk.report import labels
from pyrisk.report.answer import of_crossings
from pyrisk.report.scope import Scope, defaults_of, read_scope, why_more_deaths, why_no_blast
from pyrisk.report.service import read_networks
from pyrisk.runs.results import Run, Statistic, read_notes
from pyrisk.wording import count


def _damage_row(row: Statistic, scope: Scope) -> tuple[str, ...]:
    if row.measure == "deaths" and scope.people_unknown:
        return name_of(row.measure), "unknown"
    return name_of(row.measure), with_error(row), figure(row.p05), figure(row.p95), figure(row.max)


def _can_happen(measure: str, scope: Scope) -> bool:
    if measure == "ignitions":
        return scope.has_fuel
    return scope.has_pipes or measure not in ("leaks", "breaks")


def _print_damage(run: Run, scope: Scope) -> None:
    rows = [row for row in run.summary if row.zone is None and not labels.is_of_service(row.measure)]
    if not scope.has_fuel:
        rows = [row for row in rows if row.measure != "deaths"]
    if output.on_screen():
        rows = [row for row in rows if _can_happen(row.measure, scope)]
    output.table(("Damage", ">Mean", ">5th percentile", ">95th", ">Greatest"), (_damage_row(r, scope) for r in rows))
    print_caveats(row.measure for row in rows)
    output.say()


def _zone_row(run: Run, zone: str, scope: Scope) -> tuple[str, ...]:
    area, people, buildings = (run.statistic(measure, zone) for measure in ("area_m2", "people", "buildings"))
    name = labels.ZONES[zone] if output.on_screen() else zone
    if scope.people_unknown:
        return name, with_error(area), "unknown", with_error(buildings)
    return name, with_error(area), with_error(people), with_error(buildings), figure(people.p95)


def _print_zones(run: Run, scope: Scope) -> None:
    if output.on_screen() and not scope.has_fuel:
        output.paragraph("No pipe carries fuel, so there are no pipe fires, and no zones of heat or blast.\n")
        return
    if not run.statistic("ignitions").max:
        output.paragraph("Nothing burned on the pipes in any iteration, so every zone is empty.\n")
        return
    zones = dict.fromkeys(statistic.zone for statistic in run.summary if statistic.zone)
    empty = [zone for zone in zones if output.on_screen() and not run.statistic("area_m2", zone).max]
    if rows := [_zone_row(run, zone, scope) for zone in zones if zone not in empty]:
        output.table(("Zone", ">Area, m²", ">People", ">Buildings", ">People, 95th"), rows)
    if of_heat := [labels.ZONES[zone] for zone in empty if zone != "blast_3psi"]:
        output.paragraph(f"No fire had these zones: {'; '.join(of_heat)}.")
    if reason := why_no_blast(run) or why_more_deaths(run):
        output.paragraph(reason)
    output.say()


def _print_crossings(database: Database, run: Run) -> None:
    with database.session() as session:
        (size,) = session.rows("report/facts.size", run_id=run.run_id)
    if sentence := of_crossings(size):
        output.paragraph(f"{sentence}\n")


def print_notes_of(database: Database, run_id: int, *, json: bool = False, in_full: bool = False) -> None:
    with database.session() as session:
        notes = read_notes(session, run_id)
    print_notes(notes, f"pyrisk show run:{run_id} --notes", json=json, in_full=in_full)


def print_run(database: Database, run: Run) -> None:
    title = f"Run {run.run_id} of study '{run.study}' in '{run.city}'"
    if run.status != "finished":
        output.paragraph(f"{title}: {run.status}. {run.error or ''}".strip())
        return
    assert run.finished_at
    title += ":\n" if output.on_screen() else ": "
    seconds = (run.finished_at - run.started_at).total_seconds()
    ending = f"{defaults_of(run)} defaults, {seconds:.1f} s."
    if run.iterations is None:
        method = run.config["gas_risk"]["method"]
        output.paragraph(f"{title}{method.replace('_', ' ') if output.on_screen() else method}, {ending}\n")
        output.table(("Gas risk", ">"), ((name_of(row.measure), figure(row.mean)) for row in run.summary))
        output.say()
        return
    with database.session() as session:
        scope, networks = read_scope(session, run), read_networks(session, run)
    if run.analysis == "yearly":
        output.paragraph(f"{title}{count(run.iterations, 'event')}, seed {run.seed}, {ending}")
        print_year(run, scope, networks)
        return
    output.paragraph(f"{title}{count(run.iterations, 'iteration')}, seed {run.seed}, {ending}")
    output.say("Means for one earthquake, ± their standard error.\n")
    _print_damage(run, scope)
    print_service(run, networks)
    _print_zones(run, scope)
    if run.config["pipes"].get("fault_crossings") and run.config.get("earthquake", {}).get("fault"):
        _print_crossings(database, run)
