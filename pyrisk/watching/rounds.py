"""One round of watching: look into each earthquake that has changed, for each study, and tell what came of it."""

import time
from collections.abc import Callable
from dataclasses import dataclass, replace

from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.watching import announcing, backoff, naming
from pyrisk.watching.assessing import Assessment, Downloads, Watcher
from pyrisk.watching.feed import Deleted, Feed, Quake, find_detail, read_feed
from pyrisk.watching.heartbeat import Heartbeat
from pyrisk.watching.memory import Known, Memory
from pyrisk.watching.outcomes import WatchedEvent, WatchRound
from pyrisk.watching.patterns import Pattern, read_pattern
from pyrisk.watching.publishing import adopt_requested, newest_result, withdraw
from pyrisk.watching.server import FeedError, shown
from pyrisk.wording import count

_OF_NO_INTEREST = ("outside", "no_map", "deleted")


@dataclass(frozen=True)
class _Watched:
    pattern: Pattern
    memory: Memory


def _unlisted(event_id: str, known: Known | None = None, *, is_deleted: bool = False) -> Quake:
    """An earthquake of which the feed says nothing."""
    return Quake(
        event_id=event_id,
        ids=frozenset(known.ids if known else [event_id]),
        magnitude=None,
        place=None,
        happened_at=None,
        updated_ms=known.failed_ms if known else None,
        detail_url=known.detail_url if known else None,
        may_have_map=True,
        is_deleted=is_deleted,
    )


class Round:
    """Its session holds the locks of the studies that no other watcher is seeing to."""

    def __init__(
        self, watcher: Watcher, session: Session, names: list[str], on_event: Callable[[WatchedEvent], None]
    ) -> None:
        self._session, self._names, self._on_event = session, names, on_event
        self._heartbeat = Heartbeat(session, names, shown(watcher.server.feed_url), watcher.options)
        self._tell_progress = watcher.progress
        self._watcher = replace(watcher, progress=self._progress)
        self._options = watcher.options
        self._watched: list[_Watched] = []
        self._busy: list[str] = []
        self._events: list[WatchedEvent] = []
        self._problems: dict[str, list[str]] = {name: [] for name in names}
        self._feed_ids: frozenset[str] = frozenset()
        self._requested_ids: list[str] | None = None
        self._listed: int | None = None
        self.feed_error: FeedError | None = None

    def carry_out(self, *, asks_feed: bool = True, last_feed_error: FeedError | None = None) -> WatchRound:
        """Without `asks_feed` the server is left in peace, and only what is late is told."""
        self._heartbeat.beat()
        self._take_studies()
        if self._options.event:
            self._look_at_requested(self._options.event)
        elif not asks_feed:
            self.feed_error = last_feed_error
        elif self._watched:
            self._look_at_feed()
        if not self._options.is_request:
            self._tell_what_is_late()
        self._gather_problems()
        self._heartbeat.end_round(self._problems)
        problems = dict.fromkeys(problem for problems in self._problems.values() for problem in problems)
        return WatchRound(self._events, list(problems), self._listed, self._busy)

    def _tell_what_is_late(self) -> None:
        for watched in self._watched:
            adopt_requested(self._session, watched.pattern.name, self._options)
            tried = {event.study for event in self._events if event.status in ("finished", "withdrawn")}
            for event in announcing.tell_late(self._watcher, self._session, watched.pattern.name, but=tried):
                self._report(event)

    def _progress(self, step: str, done: int, total: int | None) -> None:
        self._heartbeat.beat_now_and_then()
        self._tell_progress(step, done, total)

    def _take_studies(self) -> None:
        for name in sorted(self._names):  # in one order, since a request waits for each
            if self._options.is_request:
                self._session.execute("watching/watchers.lock", pattern=name)
            elif not self._session.value("watching/watchers.try_lock", pattern=name):
                self._busy.append(name)
                continue
            try:
                self._watched.append(_Watched(read_pattern(self._session, name), Memory(self._session, name)))
            except InputError as error:
                self._problems[name].append(str(error))

    def _look_at_requested(self, event_id: str) -> None:
        try:
            quake = find_detail(self._watcher.server, event_id)
        except Deleted:
            quake = _unlisted(event_id, is_deleted=True)
        self._requested_ids = list(quake.ids)
        downloads = Downloads(self._watcher, quake, is_detail=True)
        for watched in self._watched:
            known = self._recognise(watched, quake)
            self._assess(watched, known, downloads)

    def _look_at_feed(self) -> None:
        try:
            feed = read_feed(self._watcher.server)
        except FeedError as error:
            self.feed_error = error
            return
        self._heartbeat.has_read(feed, [watched.pattern.name for watched in self._watched])
        self._listed = len(feed.quakes)
        self._feed_ids = frozenset().union(*(quake.ids for quake in feed.quakes))
        if feed.unreadable:
            for problems in self._problems.values():
                problems.append(f"The feed has {count(feed.unreadable, 'entry', 'entries')} with no id.")
        # A server that hangs must not keep the next look at the feed waiting for long.
        deadline = time.monotonic() + self._options.timeout_s
        for quake, due in self._changed(feed):
            downloads = Downloads(self._watcher, quake)
            for watched, known in due:
                can_wait = self._options.interval_s is not None or known.failing_since is not None
                if known in watched.memory.events and not (can_wait and time.monotonic() > deadline):
                    self._assess(watched, known, downloads)
        for watched in self._watched:
            for known in sorted(watched.memory.events, key=lambda known: known.checked_at or known.seen_at):
                is_ours = known.detail_url and self._watcher.server.link(known.detail_url)
                is_due = self._feed_ids.isdisjoint(known.ids) and known.is_recheck_due()
                if is_ours and is_due and time.monotonic() <= deadline:
                    self._recheck(watched, known)

    def _changed(self, feed: Feed) -> list[tuple[Quake, list[tuple[_Watched, Known]]]]:
        """The earthquakes that need a look, each with its studies: the largest first, but failures last."""
        due: dict[Quake, list[tuple[_Watched, Known]]] = {}
        for watched in self._watched:
            seen = []
            for quake in feed.quakes:
                is_wanted = quake.may_have_map and self._options.is_large_enough(quake.magnitude)
                if is_wanted or watched.memory.matching(quake, self._feed_ids):
                    seen.append(known := self._recognise(watched, quake))
                    if known.is_due(quake, self._options):
                        due.setdefault(quake, []).append((watched, known))
            watched.memory.mark_listed(seen)

        def urgency(quake: Quake) -> tuple[float, float]:
            return min(known.last_failure_s for _, known in due[quake]), -(quake.magnitude or 0)

        return [(quake, due[quake]) for quake in sorted(due, key=urgency)]

    def _recheck(self, watched: _Watched, known: Known) -> None:
        """Absence from the feed means nothing, so its detail is asked for."""
        if known not in watched.memory.events:  # it has just been merged
            return
        downloads = Downloads(self._watcher, _unlisted(known.event_id, known))
        try:
            known = self._recognise(watched, downloads.detail())
        except FeedError as error:
            if error.status == 404:
                known.checked_at = backoff.now()
                watched.memory.save(known)
                return
        self._assess(watched, known, downloads)

    def _recognise(self, watched: _Watched, quake: Quake) -> Known:
        """Its row. Where it had several, since networks reported it apart, the others give way."""
        known = watched.memory.recognise(quake, self._feed_ids)
        for twin in watched.memory.matching(quake, self._feed_ids)[1:]:
            study = naming.study_name(watched.pattern.name, twin.event_id)
            if (newest := newest_result(self._session, study)) and newest["status"] == "finished":
                reason = f"It is the same earthquake as {known.event_id}, whose result takes its place."
                self._tell(withdraw(self._session, study, reason, self._options))
            self._session.execute("watching/results.clear_failure", study=study)
            watched.memory.forget(twin)
        return known

    def _assess(self, watched: _Watched, known: Known, downloads: Downloads) -> None:
        before = known.outcome
        assessment = Assessment(self._watcher, self._session, watched.pattern, known, downloads)
        outcome = assessment.carry_out(watched.memory)
        self._heartbeat.beat_now_and_then()
        if outcome is None:
            return
        is_old_news = outcome.status in ("unchanged", *_OF_NO_INTEREST) or outcome.status == before != "finished"
        if self._options.is_request or outcome.status == "withdrawn" or not is_old_news:
            self._tell(outcome)

    def _tell(self, outcome: WatchedEvent) -> None:
        self._report(announcing.tell_now(self._watcher, self._session, outcome))

    def _report(self, event: WatchedEvent) -> None:
        self._events.append(event)
        self._on_event(event)

    def _gather_problems(self) -> None:
        """Also those of earlier rounds that are waiting for their next try."""
        for name, problems in self._problems.items():
            problems += [f"The feed was not read. {self.feed_error}"] if self.feed_error else []
            scope = {"pattern": name, "ids": self._requested_ids, "followed": backoff.FOLLOWED}
            for row in self._session.rows("watching/watchers.left_undone", **scope, **self._options.means_of_telling):
                what = "is not announced" if row["is_published"] else "is not up to date"
                problems.append(f"{name}: the earthquake {row['event_id']} {what}. {row['error']}")
