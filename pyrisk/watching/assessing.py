"""Decides what one earthquake's maps mean for one watched study, and does it."""

from dataclasses import dataclass
from functools import cached_property

from pyrisk.damage.read.assets import BeyondTheMap
from pyrisk.db.database import Database
from pyrisk.db.session import Row, Session
from pyrisk.errors import PyriskError
from pyrisk.progress import Progress
from pyrisk.report.event import earthquake_in_words
from pyrisk.report.labels import number
from pyrisk.runs.execution import Execution
from pyrisk.watching import backoff, naming
from pyrisk.watching.feed import ACTUAL, Deleted, Product, Quake, preferred, read_detail
from pyrisk.watching.grids import Grid, fetch_grid, stated_digest
from pyrisk.watching.memory import Known, Memory
from pyrisk.watching.options import WatchOptions
from pyrisk.watching.outcomes import Status, WatchedEvent
from pyrisk.watching.patterns import Pattern
from pyrisk.watching.publishing import Sighting, has_result_on, newest_result, publish, unchanged, withdraw
from pyrisk.watching.server import FeedError, FeedServer


@dataclass(frozen=True)
class Watcher:
    """What stays the same from round to round."""

    database: Database
    server: FeedServer
    options: WatchOptions
    execution: Execution
    progress: Progress


class Downloads:
    """One earthquake's detail and map. Each is asked for once in a round, however many studies need it."""

    def __init__(self, watcher: Watcher, listed: Quake, *, is_detail: bool = False) -> None:
        self._watcher = watcher
        self.listed = listed
        self._detail: Quake | FeedError | None = listed if is_detail else None
        self._grids: dict[str, Grid | FeedError] = {}

    def detail(self) -> Quake:
        if self.listed.is_deleted:
            raise Deleted("The feed says that it is deleted.")
        if self._detail is None:
            try:
                self._detail = read_detail(self._watcher.server, self.listed.detail_url, self.listed.ids)
            except FeedError as error:
                self._detail = error
        if isinstance(self._detail, FeedError):
            raise self._detail
        return self._detail

    def grid(self, product: Product) -> Grid:
        if product.product_id not in self._grids:
            self._watcher.progress("Fetching a ShakeMap", 0, None)
            try:
                self._grids[product.product_id] = fetch_grid(self._watcher.server, product)
            except FeedError as error:
                self._grids[product.product_id] = error
        if isinstance(grid := self._grids[product.product_id], FeedError):
            raise grid
        return grid


def message_of(error: Exception) -> str:
    return str(error) if isinstance(error, PyriskError) else f"Unexpected {error!r}."


def _is_before(one_ms: int | None, other_ms: int | None) -> bool:
    return one_ms is not None and other_ms is not None and one_ms < other_ms


class Assessment:
    """One look at one earthquake, for a session that holds the pattern's lock."""

    def __init__(self, watcher: Watcher, session: Session, pattern: Pattern, known: Known, downloads: Downloads):
        self._watcher, self._session = watcher, session
        self._pattern, self._known, self._downloads = pattern, known, downloads
        self._study = naming.study_name(pattern.name, known.event_id)
        self._is_requested = watcher.options.is_request
        self._quake = downloads.listed
        self._sighting: Sighting | None = None  # once a map is known to touch the city
        self._left_undone: str | None = None
        self._cause: Status | None = None  # of a withdrawal

    @cached_property
    def _standing(self) -> Row | None:
        newest = newest_result(self._session, self._study)
        return newest if newest and newest["status"] == "finished" else None

    def carry_out(self, memory: Memory) -> WatchedEvent | None:
        """None if it came to nothing. A failure is remembered, to be reported and tried again."""
        known = self._known
        known.checked_at, known.failed_ms = backoff.now(), self._quake.updated_ms
        known.failing_since = known.failing_since or known.checked_at
        memory.save(known)  # as failing, so that a map that kills the process goes to the back of the queue
        outcome = None
        try:
            outcome = self._decide()
        except Exception as error:
            self._left_undone = message_of(error)
        self._remember(outcome)
        memory.save(known)
        return outcome

    def _remember(self, outcome: WatchedEvent | None) -> None:
        known = self._known
        known.error = self._left_undone
        if outcome:
            known.outcome = self._cause or ("finished" if outcome.status == "unchanged" else outcome.status)
        if self._left_undone is None:
            known.failing_since = known.failed_ms = None
        if outcome:
            self._session.execute("watching/results.clear_failure", study=self._study)
        elif self._sighting:
            self._session.execute("watching/results.fail", **self._sighting.columns, reason=self._left_undone)

    def _decide(self) -> WatchedEvent | None:
        known, listed = self._known, self._downloads.listed
        try:
            self._quake = detail = self._downloads.detail()
        except Deleted:
            known.updated_ms = listed.updated_ms
            return self._without_result("deleted", "The earthquake has been deleted.")
        # The detail is cached apart from the feed. It may be behind that, or even behind what was seen before.
        known.detail_url = detail.detail_url
        if _is_before(detail.updated_ms, known.detail_ms) and not self._is_requested:
            return None
        outcome = self._take_preferred_map(detail)
        is_past = _is_before(detail.updated_ms, int(backoff.now().timestamp() * 1000))
        known.detail_ms = detail.updated_ms if is_past else known.detail_ms
        is_settled = not (self._is_requested or _is_before(detail.updated_ms, listed.updated_ms))
        known.updated_ms = listed.updated_ms if is_settled else None
        return outcome

    def _take_preferred_map(self, quake: Quake) -> WatchedEvent | None:
        product = preferred(quake.maps, any_type=self._is_requested)
        if product is None and preferred(quake.maps, any_type=True):
            return self._not_actual()
        if product is None:
            return self._without_result("no_map", "It has no ShakeMap" + " any more" * bool(self._standing) + ".")
        if not self._pattern.lies_within(self._session, product.bounds):
            return self._outside()
        self._sighting = sighting = Sighting(self._pattern, self._known.event_id, quake, product)

        if self._is_dealt_with(self._expected_digest(product)):
            return self._unchanged(sighting)
        grid = self._downloads.grid(product)
        if grid.uncertainty_error and not self._known.has_failed_for_long:
            raise FeedError(grid.uncertainty_error)
        self._left_undone = grid.uncertainty_error  # by now a result without it is better than none
        outcome = self._unchanged(sighting) if self._is_dealt_with(grid.digest) else self._assess(sighting, grid)
        self._known.product_id = None if grid.uncertainty_error else product.product_id
        self._known.digest = grid.digest
        return outcome

    def _expected_digest(self, product: Product) -> str | None:
        is_same_product = self._known.product_id == product.product_id
        return stated_digest(product) or (self._known.digest if is_same_product else None)

    def _is_dealt_with(self, digest: str | None) -> bool:
        """Whether files with this digest have been run, or found too weak to."""
        if digest is None or self._watcher.options.force:
            return False
        if self._standing:
            return has_result_on(self._standing, naming.grid_name(self._known.event_id, digest))
        return (
            not self._is_requested and self._known.digest == digest and self._known.is_too_weak(self._watcher.options)
        )

    def _unchanged(self, sighting: Sighting) -> WatchedEvent:
        if self._standing is None:
            return self._told("weak", "Its map is unchanged, and too weak.")
        (event,) = self._session.rows("watching/results.bring_up_to_date", **sighting.columns)
        return unchanged(event)

    def _assess(self, sighting: Sighting, grid: Grid) -> WatchedEvent | None:
        watcher = self._watcher
        event_type = sighting.product.event_type or grid.shakemap.event_type.lower()[:20] or "unstated"
        if event_type != ACTUAL and not self._is_requested:
            return self._not_actual()
        peaks = self._pattern.peaks(self._session, grid.shakemap)
        if peaks is None:
            return self._outside()
        # A result that stands is revised whatever the shaking, so that the alarm is also called off.
        if not (self._standing or self._is_requested or watcher.options.is_strong_enough(*peaks)):
            self._known.pga_g, self._known.pgv_cms = peaks
            shaking = f"{number(peaks.pga_g, 2)} g and {number(peaks.pgv_cms, 2)} cm/s"
            return self._told("weak", f"It reaches only {shaking} in the city, and is not run.")
        try:
            return publish(
                watcher.database,
                sighting,
                grid,
                event_type=event_type,
                peaks=peaks,
                options=watcher.options,
                execution=watcher.execution,
                progress=watcher.progress,
            )
        except BeyondTheMap:  # it touches only the end of a segment
            return self._outside()

    def _not_actual(self) -> WatchedEvent:
        reason = "Its ShakeMap is not marked as that of an actual earthquake. --event runs a scenario or a test."
        if self._standing and self._standing["event_type"] != ACTUAL:  # which was asked for
            return self._told("not_actual", reason)
        return self._without_result("not_actual", reason)

    def _outside(self) -> WatchedEvent:
        if self._standing:
            return self._without_result(
                "outside", "Its ShakeMap no longer reaches the city, which may still have shaken."
            )
        return self._told("outside", "Its ShakeMap does not reach the city.")

    def _without_result(self, status: Status, reason: str) -> WatchedEvent:
        if self._standing:
            self._cause = status
            return withdraw(self._session, self._study, reason, self._watcher.options)
        return self._told(status, reason)

    def _told(self, status: Status, reason: str) -> WatchedEvent:
        product_id = self._sighting.product.product_id if self._sighting else None
        text = f"{self._title} {reason}"
        return WatchedEvent(self._known.event_id, self._pattern.name, status, text, product_id=product_id)

    @property
    def _title(self) -> str:
        event = vars(self._quake) | {"event_id": self._known.event_id, "event_type": ACTUAL}
        return f"{self._pattern.city}: {earthquake_in_words(event)}."
