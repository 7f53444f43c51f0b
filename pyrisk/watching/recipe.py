"""Watches a feed of earthquakes: once, or round after round whatever fails."""

import os
import threading
import time
from collections.abc import Callable, Sequence
from pathlib import Path

from pyrisk.db.database import Database
from pyrisk.db.server import PrivateServer
from pyrisk.errors import DatabaseError, InputError
from pyrisk.files import require_writable
from pyrisk.progress import Progress, silent
from pyrisk.runs.execution import Execution
from pyrisk.runs.lookup import find_study
from pyrisk.watching import backoff
from pyrisk.watching.assessing import Watcher, message_of
from pyrisk.watching.options import USGS_CACHE_S, USGS_FEED, USGS_HOST, WatchOptions
from pyrisk.watching.outcomes import WatchedEvent, WatchRound
from pyrisk.watching.patterns import read_pattern
from pyrisk.watching.rounds import Round
from pyrisk.watching.server import FeedError, FeedServer


def _ignore(_: object) -> None:
    pass


def watch(
    database: Database,
    studies: Sequence[str],
    *,
    feed: str | None = None,
    once: bool = False,
    event: str | None = None,
    force: bool = False,
    min_magnitude: float | None = None,
    min_pga_g: float | None = None,
    min_pgv_cms: float | None = None,
    out: str | os.PathLike[str] | None = None,
    on_result: str | None = None,
    interval_s: float = 60,
    timeout_s: float = 60,
    workers: int | None = None,
    progress: Progress = silent,
    on_event: Callable[[WatchedEvent], None] | None = None,
    on_round: Callable[[WatchRound], None] | None = None,
    stop: threading.Event | None = None,
) -> WatchRound:
    """Run stored studies on each new ShakeMap that touches their cities. Returns the last round.

    Args:
        studies: the names of stored studies of one earthquake, which serve as patterns and stay as they are.
        feed: the address of a GeoJSON summary feed. By default, the USGS's of the past week from magnitude 2.5.
        once: look once. Otherwise it looks every `interval_s`, until `stop` is set.
        event: the id of one earthquake, scenario or test, to be run once whatever its size. `force` runs it again.
        min_magnitude: smaller earthquakes are passed over.
        min_pga_g, min_pgv_cms: a map is run if it reaches either in the city. By default, those of intensity IV.
        out: a folder, which gets one for each result, with its report, GeoPackage and inspection list.
        on_result: a shell command, which gets each result's JSON on standard input.
        timeout_s: how long the server may keep silent, and the command may take.
        on_event, on_round: are called with each earthquake that is dealt with, and at the end of each round.

    Raises:
        InputError: a study or an option is wrong. What fails later is among a round's `problems`.
    """
    options = WatchOptions(
        event=event,
        force=force,
        min_magnitude=min_magnitude,
        min_pga_g=min_pga_g,
        min_pgv_cms=min_pgv_cms,
        out=None if out is None else Path(out),
        on_result=on_result,
        interval_s=None if once or event else interval_s,
        timeout_s=timeout_s,
    )
    server = FeedServer(USGS_FEED if feed is None else feed, timeout_s)
    if server.host == USGS_HOST and (options.interval_s or USGS_CACHE_S) < USGS_CACHE_S:
        raise InputError(f"--interval: the USGS renews its feeds every {USGS_CACHE_S} s. Ask no more often.")
    given = [studies] if isinstance(studies, str) else list(studies)
    if not given:
        raise InputError("Name the stored studies to watch. 'pyrisk run' stores the one it runs.")
    watcher = Watcher(database, server, options, Execution(workers), progress)
    on_event, on_round = on_event or _ignore, on_round or _ignore
    if options.interval_s is not None:
        return _poll(watcher, given, options.interval_s, on_event, on_round, stop or threading.Event())
    names = _checked_studies(watcher, given)
    with database.session() as session:
        finished = Round(watcher, session, names, on_event).carry_out()
    on_round(finished)
    return finished


def _checked_studies(watcher: Watcher, given: list[str]) -> list[str]:
    """Their stored names. If none can serve, that is refused now; else each round reports those that cannot."""
    names, refusals = [], []
    with watcher.database.session() as session:
        stored = session.value("runs/runs.stored_studies")
        for name in given:
            try:
                name = find_study(name, stored, "stored study")
                read_pattern(session, name)
            except InputError as refusal:
                refusals.append(refusal)
            names.append(name)
    if len(refusals) == len(given):
        raise refusals[0]
    if watcher.options.out:
        _require_folder(watcher.options.out)
    return list(dict.fromkeys(names))


def _require_folder(out: Path) -> None:
    try:
        require_writable(out / "event.json")
    except InputError as error:
        if error.exit_status == InputError.exit_status:  # a full disk is no reason to stop watching
            raise InputError(f"--out {out} is no folder that can be written to. Choose another.") from None


class _FeedTimes:
    """When the feed may next be asked for, on the monotonic clock."""

    def __init__(self, interval_s: float) -> None:
        self._interval_s, self._failures = interval_s, 0
        self.due = time.monotonic()
        self.error: FeedError | None = None

    def was_asked(self, at: float, error: FeedError | None) -> None:
        self._failures = self._failures + 1 if error else 0
        self.due = at + max(backoff.feed_wait_s(self._interval_s, self._failures), error.retry_after_s if error else 0)
        self.error = error


def _round_in_turn(
    watcher: Watcher, names: list[str], feed: _FeedTimes, on_event: Callable[[WatchedEvent], None]
) -> WatchRound:
    """While the feed is given a rest, rounds go on without it, for the heartbeat and for what is late."""
    started = time.monotonic()
    with watcher.database.session() as session:
        current = Round(watcher, session, names, on_event)
        if started < feed.due:
            return current.carry_out(asks_feed=False, last_feed_error=feed.error)
        try:
            return current.carry_out()
        finally:
            feed.was_asked(started, current.feed_error)


def _poll(
    watcher: Watcher,
    given: list[str],
    interval_s: float,
    on_event: Callable[[WatchedEvent], None],
    on_round: Callable[[WatchRound], None],
    stop: threading.Event,
) -> WatchRound:
    names: list[str] = []
    feed, finished, failures = _FeedTimes(interval_s), WatchRound(), 0
    while not stop.is_set():
        try:
            if watcher.database.private and failures:
                PrivateServer().start()
            names = names or _checked_studies(watcher, given)
            finished = _round_in_turn(watcher, names, feed, on_event)
        except Exception as error:
            if not names and not isinstance(error, DatabaseError):
                raise
            finished, failures = WatchRound(problems=[message_of(error)]), failures + 1
            wait_s = backoff.database_wait_s(failures)
        else:
            wait_s, failures = feed.due - time.monotonic(), 0
        on_round(finished)
        stop.wait(min(max(wait_s, 0), interval_s))
    return finished
