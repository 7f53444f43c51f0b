"""What is said of a result: the JSON for the user's command, its sentence, and the NOTIFY."""

import json
from datetime import UTC, datetime

from pyrisk.db.session import Row, Session
from pyrisk.report import labels, rounding
from pyrisk.report.event import earthquake_in_words, what_is_left_out
from pyrisk.runs.note_groups import sort_notes
from pyrisk.runs.results import Statistic, read_notes
from pyrisk.watching.findings import Findings, place_name, read_findings
from pyrisk.watching.options import WatchOptions

# A NOTIFY holds under 8,000 bytes, which these cannot reach.
_NOTIFIED = ("event_no", "event_id", "product_id", "study", "run_id", "status", "revision", "event_type", "requested")


def _figure(statistic: Statistic) -> str:
    """A mean of many deaths can hide that there are none in most earthquakes."""
    name = labels.output(statistic.measure).lower() + " at first" * labels.is_of_service(statistic.measure)
    is_mostly_none = statistic.p50 == 0 and statistic.mean >= 1
    return f"{name} {rounding.mean(statistic)}" + " (most likely none)" * is_mostly_none


def _sentence(session: Session, event: Row, findings: Findings | None) -> str:
    title = f"{event['city']}: {earthquake_in_words(event)}."
    if findings is None:
        return f"Withdrawn. {title} {event['reason']}"
    parts = [f"Revision {event['revision']}."] * (event["revision"] > 1)
    shaking = f"{labels.number(event['pga_g'], 2)} g and {labels.number(event['pgv_cms'], 2)} cm/s"
    parts += [title, f"The map shows up to {shaking} there."]
    if event["is_partial"]:
        parts.append(what_is_left_out(session, event["run_id"]))
    if findings.figures:
        parts.append(f"Estimated, and not observed: {'; '.join(map(_figure, findings.figures.values()))}.")
    if "deaths" in findings.figures and findings.figures["deaths"].mean:
        parts.append("The deaths count only where people are loaded, and as if no one escaped.")
    if findings.places:
        first = findings.places[0]
        parts.append(f"Look first at {place_name(first)}, at {first['lat']:.5f}, {first['lon']:.5f}: {first['reason']}")
    return " ".join(parts)


def message_on(session: Session, event: Row) -> Row:
    """A row of result.event with its findings, fit for JSON."""
    findings = read_findings(session, event["run_id"]) if event["status"] == "finished" else None
    warnings = sort_notes(read_notes(session, event["run_id"])).leading if findings else []
    moments = {name: value.astimezone(UTC).isoformat() for name, value in event.items() if isinstance(value, datetime)}
    return (
        event
        | moments
        | {
            "text": _sentence(session, event, findings),
            "changes": event["changes"] if findings else [],
            "figures": {measure: row.mean for measure, row in findings.figures.items()} if findings else {},
            "inspect": findings.places if findings else [],
            "warnings": [note.text for note in warnings],
        }
    )


def announce(session: Session, event: Row, options: WatchOptions) -> str:
    """Send the NOTIFY of a row of result.event, and queue its message. Returns its sentence.

    It belongs in the transaction that wrote the row, so that no result can go untold.
    """
    message = message_on(session, event)
    session.execute(
        "watching/announcements.queue",
        event_no=event["event_no"],
        pattern=event["pattern"],
        message=json.dumps(message),
        brief=json.dumps({key: message[key] for key in _NOTIFIED}, ensure_ascii=False),
        **options.means_of_telling,
    )
    return str(message["text"])
