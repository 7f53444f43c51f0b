"""When to ask again. Each wait is a share of the time gone by, so it grows however often a watcher is started."""

from datetime import UTC, datetime, timedelta

PATIENCE = timedelta(minutes=5)
"""So long, what fails is tried in every round."""
FOLLOWED = timedelta(days=30)
"""So long after an earthquake has left the feed, its maps are still looked for."""
_LONGEST_RETRY = timedelta(minutes=15)
_LONGEST_RECHECK = timedelta(days=1)
_LONGEST_FEED_WAIT_S = 600


def now() -> datetime:
    return datetime.now(UTC)


def is_retry_due(failing_since: datetime | None, tried_at: datetime | None) -> bool:
    if failing_since is None or tried_at is None:
        return True
    wait = min((tried_at - failing_since - PATIENCE) / 2, _LONGEST_RETRY)
    return now() - tried_at >= wait


def is_recheck_due(seen_at: datetime, checked_at: datetime | None, *, is_near: bool) -> bool:
    """For an earthquake that has left the feed. One near a city is asked after at once, as it may be deleted."""
    if now() - seen_at > FOLLOWED:
        return False
    if checked_at is None:
        return True
    wait = min((checked_at - seen_at) / 24, _LONGEST_RECHECK) if is_near else _LONGEST_RECHECK
    return now() - checked_at >= wait


def feed_wait_s(interval_s: float, failures: int) -> float:
    """After so many failures in a row. It doubles from the second."""
    doubled_s: float = interval_s * 2 ** min(max(failures - 1, 0), 20)
    return max(min(doubled_s, _LONGEST_FEED_WAIT_S), interval_s)


def database_wait_s(failures: int) -> float:
    """After so many failures in a row. A restart takes only seconds."""
    return float(2 ** min(failures, 20))
