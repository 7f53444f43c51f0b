"""The real earthquake behind a run that `pyrisk watch` made."""

from dataclasses import dataclass
from datetime import UTC, datetime

from pyrisk.db.session import Row, Session
from pyrisk.runs.results import Run


@dataclass(frozen=True)
class EventHeading:
    title: str
    line: str
    """On its map."""
    alerts: list[str]
    """Why the page may not be what it seems."""
    changes: list[str]


def _in_utc(moment: datetime) -> str:
    return f"{moment.astimezone(UTC):%Y-%m-%d %H:%M} UTC"


def earthquake_in_words(event: Row) -> str:
    """'M 6.9, Loma Prieta, 1989-10-18 00:04 UTC (nc216859)', for a row of result.event."""
    size = "Earthquake" if event["magnitude"] is None else f"M {event['magnitude']:.1f}"
    known = [size, event["place"], event["happened_at"] and _in_utc(event["happened_at"])]
    unreal = "" if event["event_type"] == "actual" else f"NOT REAL ({event['event_type']}): "
    return f"{unreal}{', '.join(filter(None, known))} ({event['event_id']})"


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
        alerts.append("Part of the city is beyond the map, and is not assessed.")
    line = f"Revision {event['revision']}, on the ShakeMap of {_in_utc(event['mapped_at'])}"
    return EventHeading(earthquake_in_words(event), line, alerts, event["changes"])
