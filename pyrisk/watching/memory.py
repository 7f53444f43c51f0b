"""What a watcher remembers of each earthquake for one study: who it is, and whether it needs another look."""

from dataclasses import asdict, dataclass, field
from datetime import datetime

from pyrisk.db.session import Session
from pyrisk.watching import backoff
from pyrisk.watching.feed import Quake
from pyrisk.watching.options import WatchOptions


@dataclass
class Known:
    """A row of pyrisk_meta.watched_event."""

    pattern: str
    event_id: str
    ids: list[str]
    seen_at: datetime = field(default_factory=backoff.now)
    detail_url: str | None = None
    updated_ms: int | None = None
    detail_ms: int | None = None
    product_id: str | None = None
    digest: str | None = None
    pga_g: float | None = None
    pgv_cms: float | None = None
    outcome: str | None = None
    is_followed: bool = False
    checked_at: datetime | None = None
    failing_since: datetime | None = None
    failed_ms: int | None = None
    error: str | None = None

    def is_due(self, listed: Quake, options: WatchOptions) -> bool:
        """For an earthquake in the feed: whether it has changed, or a failure is to be tried again."""
        if self.failing_since:
            return listed.updated_ms != self.failed_ms or backoff.is_retry_due(self.failing_since, self.checked_at)
        if self.outcome == "weak" and not self.is_too_weak(options):
            return True
        if self.outcome == "deleted" and not listed.is_deleted:  # the detail may be behind
            return True
        return listed.updated_ms is None or listed.updated_ms != self.updated_ms

    def is_too_weak(self, options: WatchOptions) -> bool:
        """Whether its last map was found so, and is for this watcher too."""
        if self.outcome != "weak" or self.pga_g is None or self.pgv_cms is None:
            return False
        return not options.is_strong_enough(self.pga_g, self.pgv_cms)

    def is_recheck_due(self) -> bool:
        """For one that has left the feed."""
        if not self.is_followed:
            return False
        if self.failing_since and backoff.now() - self.seen_at <= backoff.FOLLOWED:
            return backoff.is_retry_due(self.failing_since, self.checked_at)
        is_near = self.outcome in ("finished", "weak")
        return backoff.is_recheck_due(self.seen_at, self.checked_at, is_near=is_near)

    @property
    def last_failure_s(self) -> float:
        """When its last attempt failed, since 1970; 0 if that did not."""
        return self.checked_at.timestamp() if self.failing_since and self.checked_at else 0

    @property
    def has_failed_for_long(self) -> bool:
        return self.failing_since is not None and backoff.now() - self.failing_since >= backoff.PATIENCE


class Memory:
    """For a session that holds the pattern's lock."""

    def __init__(self, session: Session, pattern: str) -> None:
        self._session, self._pattern = session, pattern
        session.execute("watching/memory.forget_old", pattern=pattern, followed=backoff.FOLLOWED)
        rows = [Known(**row) for row in session.rows("watching/memory.all")]
        self.events = [known for known in rows if known.pattern == pattern]
        self._of_other_patterns = [known for known in rows if known.pattern != pattern]

    def matching(self, quake: Quake, feed_ids: frozenset[str]) -> list[Known]:
        """Those that share an id with it. If networks' reports have been merged, the first to have a result leads."""
        return [known for known in self.events if _is_same(known, quake, feed_ids)]

    def recognise(self, quake: Quake, feed_ids: frozenset[str]) -> Known:
        """The earthquake's own row, now with all its ids. A new one takes the name that it has for other patterns."""
        if matches := self.matching(quake, feed_ids):
            known = matches[0]
        else:
            names = (other.event_id for other in self._of_other_patterns if _is_same(other, quake, feed_ids))
            known = Known(self._pattern, next(names, quake.event_id), [])
            self.events.append(known)
        ids = {known.event_id, *quake.ids}.union(*(match.ids for match in matches))
        ids -= feed_ids - quake.ids  # those have been split off
        if sorted(ids) != known.ids:
            known.ids = sorted(ids)
            self.save(known)
        return known

    def mark_listed(self, seen: list[Known]) -> None:
        moment = backoff.now()
        for known in seen:
            known.seen_at, known.is_followed = moment, True
        event_ids = [known.event_id for known in seen]
        self._session.execute("watching/memory.mark_listed", pattern=self._pattern, event_ids=event_ids, at=moment)

    def save(self, known: Known) -> None:
        self._session.execute("watching/memory.save", **asdict(known))

    def forget(self, known: Known) -> None:
        self.events.remove(known)
        self._session.execute("watching/memory.forget", pattern=self._pattern, event_id=known.event_id)


def _is_same(known: Known, quake: Quake, feed_ids: frozenset[str]) -> bool:
    """Where the feed has split an earthquake in two, the row stays with the one that has its name."""
    is_another_s = known.event_id in feed_ids and known.event_id not in quake.ids
    return not is_another_s and not quake.ids.isdisjoint(known.ids)
