"""The few figures and places by which a result is told, and what a revision has changed in them."""

from dataclasses import dataclass

from pyrisk.db.session import Row, Session
from pyrisk.models.terms import NETWORKS, SERVICES
from pyrisk.report import labels, rounding
from pyrisk.report.scope import Scope, read_scope
from pyrisk.runs.results import Run, Statistic, read_run
from pyrisk.wording import some

FIRST = 10
"""So many places of the inspection list are announced."""


@dataclass(frozen=True)
class Findings:
    figures: dict[str, Statistic]
    """By measure. One that is 0 only for want of data is absent."""
    places: list[Row]
    """The first rows of result.inspection."""


def _measures(scope: Scope) -> list[str]:
    measures = ["leaks", "breaks"] * scope.has_pipes + ["ignitions"] * scope.has_fuel + ["deaths"] * scope.counts_people
    measures += [f"people_without_{service}" for service in SERVICES if service not in scope.networks_without_people]
    measures += [f"{network}_facilities_extensive_or_worse" for network in NETWORKS]
    return [*measures, "building_fires"]


def read_findings(session: Session, run: Run | int) -> Findings:
    run = run if isinstance(run, Run) else read_run(session, run)
    summary = {row.measure: row for row in run.summary if row.zone is None}
    figures = {measure: summary[measure] for measure in _measures(read_scope(session, run)) if measure in summary}
    return Findings(figures, session.rows("watching/results.first_places", run_id=run.run_id, most=FIRST))


def place_name(place: Row) -> str:
    """'pipeline P7 from 1,200 m (along Oak Street)'."""
    name = place["name"] or place["asset_key"]
    where = f" ({place['location']})" if place["location"] else ""
    if place["kind"] == "facility":
        return f"facility {name}{where}"
    if place["kind"] == "crossing":
        return f"the fault crossing of pipeline {name} at {place['start_m']:,.0f} m{where}"
    return f"pipeline {name} from {place['start_m']:,.0f} m{where}"


def _is_same_place(one: Row, other: Row) -> bool:
    """The ends of a stretch move with the shaking, so two that overlap are one."""
    if (one["kind"], one["asset_key"]) != (other["kind"], other["asset_key"]):
        return False
    if one["kind"] != "stretch":
        return bool(one["start_m"] == other["start_m"])
    end_m = min(place["start_m"] + place["length_m"] for place in (one, other))
    return bool(end_m - max(one["start_m"], other["start_m"]) > 1)


def _lacking(places: list[Row], others: list[Row]) -> list[str]:
    return [place_name(place) for place in places if not any(_is_same_place(place, other) for other in others)]


def _from_to(name: str, before: str, after: str) -> list[str]:
    return [] if before == after else [f"{name}: from {before} to {after}."]


def changes_of_event(before: Row, after: Row) -> list[str]:
    """Sentences on what differs between two rows of result.event."""
    changes = ["It had been withdrawn, and now stands again."] * (before["status"] == "withdrawn")
    for column, name, digits in (
        ("magnitude", "Magnitude", 3),
        ("pga_g", "Greatest acceleration in the city, g", 2),
        ("pgv_cms", "Greatest velocity in the city, cm/s", 2),
    ):
        changes += _from_to(name, labels.number(before[column], digits), labels.number(after[column], digits))
    if before["is_partial"] != after["is_partial"]:
        changes.append(f"The map {'no longer' if after['is_partial'] else 'now'} covers all of the city.")
    return changes


def changes_of_findings(before: Findings, after: Findings) -> list[str]:
    """Sentences on the figures that differ as they are rounded, and on the first places to inspect."""
    changes = []
    for measure, statistic in after.figures.items():
        if earlier := before.figures.get(measure):
            changes += _from_to(labels.output(measure), rounding.mean(earlier), rounding.mean(statistic))
    if _lacking(after.places[:1], before.places[:1]):
        changes.append(f"First to inspect is now {place_name(after.places[0])}.")
    if joined := _lacking(after.places, before.places):
        changes.append(f"New among the first {FIRST} to inspect: {some(joined, 3)}.")
    if left := _lacking(before.places, after.places):
        changes.append(f"No longer among the first {FIRST}: {some(left, 3)}.")
    return changes
