"""Shows in result.watcher that a watcher lives."""

import os
import socket
import time
from contextlib import suppress

import psycopg2

from pyrisk.db.session import Session
from pyrisk.watching.feed import Feed
from pyrisk.watching.options import WatchOptions

_EVERY_S = 20


class Heartbeat:
    """That of one round. One earthquake that is run on request shows nothing, since it watches nothing."""

    def __init__(self, session: Session, patterns: list[str], feed: str, options: WatchOptions) -> None:
        self._session, self._beat_at = session, time.monotonic()
        self._patterns = [] if options.is_request else patterns
        self._process = {"pid": os.getpid(), "interval_s": options.interval_s}
        self._key = {"host": socket.gethostname(), "feed": feed} | options.means_of_telling

    def beat(self) -> None:
        self._beat_at = time.monotonic()
        self._session.execute("watching/watchers.beat", **self._key, **self._process, patterns=self._patterns)

    def beat_now_and_then(self) -> None:
        """For the middle of long work, which should not fail for this."""
        if time.monotonic() - self._beat_at > _EVERY_S:
            with suppress(psycopg2.Error):
                self.beat()

    def has_read(self, feed: Feed, patterns: list[str]) -> None:
        for pattern in patterns:
            self._session.execute("watching/watchers.feed_read", **self._key, pattern=pattern, made_at=feed.made_at)

    def end_round(self, problems_by_pattern: dict[str, list[str]]) -> None:
        self.beat()
        for pattern in self._patterns:
            error = "\n".join(problems_by_pattern[pattern]) or None
            self._session.execute("watching/watchers.set_error", **self._key, pattern=pattern, error=error)
