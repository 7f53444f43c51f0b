"""Tells what has been published: writes its files, and then runs the user's command. Both are tried until they work."""

from dataclasses import replace
from itertools import groupby
from pathlib import Path

from pyrisk.db.session import Row, Session
from pyrisk.watching import backoff, crew_files
from pyrisk.watching.assessing import Watcher, message_of
from pyrisk.watching.command import run_command
from pyrisk.watching.messages import message_on
from pyrisk.watching.outcomes import WatchedEvent
from pyrisk.watching.publishing import newest_result, outcome_of


def _existing_files(out: Path | None, message: Row) -> dict[str, str]:
    paths = crew_files.paths(out, message) if out else {}
    return {kind: str(path) for kind, path in paths.items() if path.is_file()}


def _newest_message(session: Session, study: str) -> Row:
    """A folder shows the newest result, whichever of the study's messages is late."""
    return message_on(session, newest_result(session, study) or {})


def _deliver(watcher: Watcher, session: Session, owed: list[Row]) -> tuple[dict[str, str], bool]:
    """Of one study, oldest first. Returns its files, and whether all that this watcher can do is done."""
    options, study = watcher.options, owed[0]["study"]
    numbers = [row["announcement_no"] for row in owed]
    session.execute("watching/announcements.begin", numbers=numbers, at=backoff.now())
    errors, files = [], {}
    if options.out:
        try:
            newest = _newest_message(session, study)
            if any(row["files_due"] for row in owed):
                crew_files.write(watcher.database, options.out, newest, watcher.progress)
                session.execute("watching/announcements.files_written", numbers=numbers)
            files = _existing_files(options.out, newest)
        except Exception as error:  # a full disk must not keep the news back
            errors.append(message_of(error))
    try:
        for row in owed:
            if options.on_result and row["command_due"]:
                told = {"announcement_no": row["announcement_no"], "is_latest": row["is_latest"], "files": files}
                run_command(options.on_result, row["message"] | told, options.timeout_s)
                session.execute("watching/announcements.command_run", number=row["announcement_no"])
    except Exception as error:
        errors.append(message_of(error))
    session.execute("watching/announcements.end", numbers=numbers, error=" ".join(errors) or None)
    return files, not errors


def _owed(watcher: Watcher, session: Session, pattern: str) -> dict[str, list[Row]]:
    """By study, the announcements with something due that this watcher can do."""
    rows = session.rows("watching/announcements.owed", pattern=pattern, **watcher.options.means_of_telling)
    return {study: list(group) for study, group in groupby(rows, key=lambda row: row["study"])}


def tell_now(watcher: Watcher, session: Session, outcome: WatchedEvent) -> WatchedEvent:
    """The outcome with its files. An earthquake that was asked for gets them even if it was run before."""
    if outcome.study is None:
        return outcome
    if watcher.options.is_request and watcher.options.out and outcome.status == "unchanged":
        session.execute("watching/announcements.queue_files", study=outcome.study)
    owed = _owed(watcher, session, outcome.pattern).get(outcome.study)
    return replace(outcome, files=_deliver(watcher, session, owed)[0]) if owed else outcome


def tell_late(watcher: Watcher, session: Session, pattern: str, *, but: set[str | None]) -> list[WatchedEvent]:
    """Try again what earlier rounds left, `but` for some studies. Returns what has now been told."""
    told = []
    for study, owed in _owed(watcher, session, pattern).items():
        if study not in but and any(backoff.is_retry_due(row["failing_since"], row["tried_at"]) for row in owed):
            files, is_done = _deliver(watcher, session, owed)
            if is_done:
                message = _newest_message(session, study)
                told.append(replace(outcome_of(message, message["text"]), status="announced", files=files))
    return told
