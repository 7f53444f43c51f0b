"""Says what a session is waiting for, whichever of its statements meets a lock.

The session itself is blocked by then, so a thread asks the server over a brief connection of its own.
"""

import logging
import threading
import time
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager

import psycopg2
from psycopg2.extensions import TRANSACTION_STATUS_ACTIVE

from pyrisk.db.session import Row, Session
from pyrisk.errors import DatabaseError

_log = logging.getLogger(__name__)
_TICK_S = 0.25
_FIRST_LOOK_S = 1.0
_LONGEST_GAP_S = 15.0  # between looks at one long statement

# The server knows pyrisk's own locks only by their hashes. These are the queries that take them.
_OWN_LOCKS = {
    "runs/runs.lock_study": "another run of the study {study!r}",
    "watching/watchers.lock": "another watcher of the study {pattern!r}",
    "inventory/layer.lock": "another load of {layer} into {city!r}, or the dropping of that city",
    "inventory/city.lock": "a load into {city!r}, or the dropping of that city",
    "db/setup.lock_upgrades": "the loads, runs or upgrade under way",
}

OpenSpare = Callable[[], AbstractContextManager[Session]]


def _awaited(lock: Row, session: Session) -> str:
    query, arguments = session.last_query
    if lock["is_upgrade"] and lock["mode"] == "ShareLock":
        return "an upgrade of the schema"
    if lock["locktype"] == "advisory":
        return _OWN_LOCKS.get(query, "a lock").format(**arguments)
    if lock["table_name"] is None:
        return "a lock on rows that another transaction has changed"
    return f"a lock on {'' if lock['locktype'] == 'relation' else 'rows of '}{lock['table_name']}"


def _holder(row: Row) -> str:
    """Only a superuser, or pg_read_all_stats, sees the state of other users' sessions."""
    if not row["pid"]:
        return "a prepared transaction (see pg_prepared_xacts)"
    facts = [
        row["user_name"] and f"user {row['user_name']!r}",
        row["program"] and f"program {row['program']!r}",
        row["client"] and f"from {row['client']}",
        row["state"] and f"{row['state']} for {row['seconds']:,} s",
    ]
    known = ", ".join(filter(None, facts))
    return f"server process {row['pid']}" + (f" ({known})" if known else "")


class _Watcher:
    def __init__(self, session: Session, process: int, open_spare: OpenSpare) -> None:
        self.ended = threading.Event()
        self._session = session
        self._process = process
        self._open_spare = open_spare
        self._last_said: object = None

    def _is_busy(self) -> bool:
        return self._session.connection.info.transaction_status == TRANSACTION_STATUS_ACTIVE

    def watch(self) -> None:
        busy_since = time.monotonic()
        next_look_s = _FIRST_LOOK_S
        while not self.ended.wait(_TICK_S):
            busy_s = time.monotonic() - busy_since
            if not self._is_busy():
                busy_since = time.monotonic()
                next_look_s = _FIRST_LOOK_S
            elif busy_s >= next_look_s:
                self._look()
                next_look_s = busy_s + min(busy_s, _LONGEST_GAP_S)

    def _look(self) -> None:
        try:
            with self._open_spare() as spare:
                rows = spare.rows("db/setup.blockers", process=self._process)
        except (DatabaseError, psycopg2.Error):
            if self._is_busy():
                self._say("blind", "Waiting for the server. No connection is free to see whether a lock is the cause.")
            return
        if rows:
            awaited = _awaited(rows[0], self._session)
            holders = "; ".join(map(_holder, rows))
            self._say((awaited, [row["pid"] for row in rows]), f"Waiting for {awaited}, behind {holders}.")

    def _say(self, subject: object, text: str) -> None:
        if subject != self._last_said:
            _log.warning("%s", text)
        self._last_said = subject


@contextmanager
def reported(session: Session, process: int, open_spare: OpenSpare) -> Iterator[None]:
    """Log a warning for each lock that keeps the session, whose server process this is, waiting for over a second."""
    watcher = _Watcher(session, process, open_spare)
    thread = threading.Thread(target=watcher.watch, daemon=True)
    thread.start()
    try:
        yield
    finally:
        watcher.ended.set()
        thread.join()
