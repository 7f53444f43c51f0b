"""The real earthquake behind a run that `pyrisk watch` made."""

from dataclasses import dataclass
from datetime import UTC, datetime

from pyrisk.db.session import Row, Session
from pyrisk.report.labels import number
from pyrisk.runs.results import Run


@dataclass(frozen=True)
class EventHeading:
    title: str
    line: str
    """On its map."""
    alerts: list[str]
    """Why the page may not be what it seems."""
    changes: list[str]
    label: str
    """In one line, for a row that may travel without the page."""


def _in_utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def earthquake_in_words(event: Row) -> str:
    """'M 6.9, Loma Prieta, 1989-10-18 00:04 UTC (nc216859)', for a row of result.event."""
    size = "Earthquake" if event["magnitude"] is None else f"M {event['magnitude']:.1f}"
    known = [size, event["place"], event["happened_at"] and _in_utc(event["happened_at"])]
    unreal = "" if event["event_type"] == "actual" else f"NOT REAL ({event['event_type']}): "
    return f"{unreal}{', '.join(filter(None, known))} ({event['event_id']})"


def what_is_left_out(session: Session, run_id: int) -> str:
    """A sentence, for a run on a map that does not cover its city."""
    (beyond,) = session.rows("report/facts.beyond_the_map", run_id=run_id)
    parts = []
    if km := beyond["km"]:
        parts.append(f"{number(km)} of {number(km + beyond['assessed_km'])} km of pipe")
    if facilities := beyond["facilities"]:
        parts.append(f"{facilities:,} of {facilities + beyond['assessed_facilities']:,} facilities")
    return f"Part of the city is beyond the map, and is not assessed: {' and '.join(parts)}."


def read_heading(session: Session, run: Run) -> EventHeading | None:
    """None for any other run."""
    events = session.rows("report/facts.event", run_id=run.run_id)
    if not events:
        return None
    (event,) = events
    alerts = []
    if event["status"] == "withdrawn":
        alerts.append(f"Withdrawn. {event['reason']}")
    if event["status"] == "superseded":
        alerts.append("A later ShakeMap has taken the place of this one.")
    if event["is_partial"]:
        alerts.append(what_is_left_out(session, run.run_id))
    line = f"Revision {event['revision']}, on the ShakeMap of {_in_utc(event['mapped_at'])}"
    title = earthquake_in_words(event)
    standing = "" if event["status"] == "finished" else f"{event['status'].upper()}: "
    return EventHeading(title, line, alerts, event["changes"], f"{standing}{title}, revision {event['revision']}")
