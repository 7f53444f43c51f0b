"""Runs a pattern on a map and publishes the result as an event, or withdraws one. Each is all or nothing."""

from dataclasses import dataclass

from psycopg2 import sql

from pyrisk.analysis.running import finish, run_locked
from pyrisk.db.database import Database
from pyrisk.db.rules.layers import LAYER_RULES
from pyrisk.db.session import Row, Session
from pyrisk.errors import InputError
from pyrisk.progress import Progress
from pyrisk.report.event import earthquake_in_words
from pyrisk.runs.context import RunContext
from pyrisk.runs.execution import Execution
from pyrisk.runs.notes import Note, Subject, Topic, with_subject
from pyrisk.watching import naming
from pyrisk.watching.feed import Product, Quake, moment
from pyrisk.watching.findings import changes_of_event, changes_of_findings, read_findings
from pyrisk.watching.grids import Grid
from pyrisk.watching.messages import announce
from pyrisk.watching.options import WatchOptions
from pyrisk.watching.outcomes import WatchedEvent
from pyrisk.watching.patterns import Pattern, Peaks

_OF_THE_EARTHQUAKE = ("magnitude", "depth_km", "epicentre_lon", "epicentre_lat")


@dataclass(frozen=True)
class Sighting:
    """One earthquake's preferred map, for one pattern."""

    pattern: Pattern
    event_id: str
    quake: Quake
    product: Product

    @property
    def study(self) -> str:
        return naming.study_name(self.pattern.name, self.event_id)

    @property
    def columns(self) -> Row:
        """Those of result.event that need no run."""
        return {
            "event_id": self.event_id,
            "product_id": self.product.product_id,
            "study": self.study,
            "pattern": self.pattern.name,
            "city": self.pattern.city,
            "magnitude": self.quake.magnitude,
            "place": self.quake.place,
            "happened_at": self.quake.happened_at,
            "mapped_at": moment(self.product.updated_ms),
        }


def newest_result(session: Session, study: str) -> Row | None:
    """Its row of result.event with the greatest revision, whether it stands or is withdrawn."""
    return next(iter(session.rows("watching/results.newest", study=study)), None)


def has_result_on(event: Row, grid_name: str) -> bool:
    return bool(event["status"] == "finished" and event["run_id"] and event["shakemap"] == grid_name)


def _store_grid(session: Session, sighting: Sighting, grid: Grid, name: str) -> list[Note]:
    """Returns what there is to say of the map."""
    notes, shakemap = list(grid.notes), grid.shakemap
    earthquake = {column: shakemap.event.get(column) for column in _OF_THE_EARTHQUAKE}
    if not earthquake["magnitude"] and sighting.quake.magnitude:
        earthquake["magnitude"] = sighting.quake.magnitude
        notes.append(Note.assumption("The ShakeMap states no magnitude, so the feed's is taken."))
    session.execute(
        "watching/grids.store", name=name, outline=shakemap.outline, **earthquake, **shakemap.array_literals
    )
    for rule in LAYER_RULES["shakemap"]:
        if session.value("watching/grids.breaks_rule", name=name, rule=sql.SQL(rule.when)):
            notes.append(Note.warning(f"In the fetched ShakeMap, {rule.problem}.", topic=Topic.DOUBTFUL_INPUT))
    if grid.uncertainty_error:
        text = f"The ShakeMap is run without its file of uncertainty, until that can be had. {grid.uncertainty_error}"
        notes.append(Note.warning(text, topic=Topic.DOUBTFUL_INPUT))
    return with_subject(Subject.SHAKING, notes)


def _record(context: RunContext, sighting: Sighting, of_map: Row) -> Row:
    """Write the finished run's row of result.event, in place of the one before. Returns it."""
    session = context.session
    is_partial = any(note.topic == Topic.OUTSIDE_SHAKEMAP for note in context.notes)
    event = sighting.columns | of_map | {"run_id": context.run_id, "is_partial": is_partial}
    revision, changes = 1, []
    if before := newest_result(session, sighting.study):
        revision, changes = before["revision"] + 1, changes_of_event(before, event)
        if before["run_id"]:
            findings = (read_findings(session, run_id) for run_id in (before["run_id"], context.run_id))
            changes += changes_of_findings(*findings)
        changes = changes or ["No figure has changed by enough to show, and the same places come first."]
    (row,) = session.rows("watching/results.publish", **event, revision=revision, changes=changes)
    return row


def publish(
    database: Database,
    sighting: Sighting,
    grid: Grid,
    *,
    event_type: str,
    peaks: Peaks,
    options: WatchOptions,
    execution: Execution,
    progress: Progress,
) -> WatchedEvent:
    """The study is not stored, so `refresh` leaves the result as it was on the day."""
    pattern, grid_name = sighting.pattern, naming.grid_name(sighting.event_id, grid.digest)
    of_map = {"shakemap": grid_name, "event_type": event_type, "requested": options.is_request} | peaks._asdict()
    told: list[WatchedEvent] = []

    def finish_as_event(context: RunContext, iterations: int | None) -> None:
        can_burn = context.session.value("watching/results.can_burn", run_id=context.run_id)
        context.notes += on_map + pattern.notes(can_burn=can_burn)
        finish(context, iterations)
        event = _record(context, sighting, of_map)
        told.append(outcome_of(event, announce(context.session, event, options)))

    # A connection of its own, as a run keeps its locks until it is closed.
    with database.session() as session:
        session.execute("runs/runs.lock_study", study=sighting.study)
        if session.value("runs/runs.stored_city", study=sighting.study):
            raise InputError(f"A stored study is named '{sighting.study}'. Release the name with 'pyrisk forget'.")
        newest = newest_result(session, sighting.study)
        if newest and has_result_on(newest, grid_name) and not options.force:
            return unchanged(newest)  # by a watcher that lost its lock on the way
        on_map = _store_grid(session, sighting, grid, grid_name)
        study = pattern.study_on(grid_name, sighting.study)
        run_locked(database, session, study, progress, execution, keep_refusal=False, publish=finish_as_event)
    return told[0]


def withdraw(session: Session, study: str, reason: str, options: WatchOptions) -> WatchedEvent:
    """Mark every result of a study that has one standing. Its runs stay, with a warning."""
    with session.transaction():
        warning = f"This result is withdrawn. {reason}"
        why = {"reason": reason, "warning": warning, "topic": Topic.WITHDRAWN}
        session.execute("watching/results.withdraw", study=study, requested=options.is_request, **why)
        (event,) = session.rows("watching/results.newest", study=study)
        return outcome_of(event | {"changes": []}, announce(session, event, options))


def adopt_requested(session: Session, pattern: str, options: WatchOptions) -> None:
    """Announce what --event has done to earthquakes of the feed, since their maps will now be found unchanged."""
    with session.transaction():
        for event in session.rows("watching/results.adopt", pattern=pattern):
            announce(session, event, options)


def unchanged(event: Row) -> WatchedEvent:
    text = f"{event['city']}: {earthquake_in_words(event)}. Its map is unchanged."
    return outcome_of(event | {"status": "unchanged", "changes": []}, text)


def outcome_of(event: Row, text: str) -> WatchedEvent:
    """That of a row of result.event, or of its message."""
    fields = ("event_id", "pattern", "status", "study", "run_id", "product_id", "changes")
    return WatchedEvent(text=text, **{name: event[name] for name in fields})
