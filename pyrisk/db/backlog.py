"""Writes that a thread hands to PostgreSQL one after another, while the caller goes on computing."""

from collections import deque
from collections.abc import Callable
from concurrent.futures import Future, ThreadPoolExecutor, wait

_MOST_WAITING = 32  # each holds its rows in memory


class Backlog:
    """For one caller. The error of a write is raised when that caller next adds one, or catches up."""

    def __init__(self) -> None:
        self._thread = ThreadPoolExecutor(1)  # which starts with the first write
        self._writes: deque[Future[object]] = deque()

    def add(self, write: Callable[[], object]) -> None:
        while self._writes and (self._writes[0].done() or len(self._writes) >= _MOST_WAITING):
            self._finish_first()
        self._writes.append(self._thread.submit(write))

    def catch_up(self) -> None:
        """Wait until all is written."""
        while self._writes:
            self._finish_first()

    def _finish_first(self) -> None:
        self._writes[0].result()  # if this is interrupted, `drop` has still to wait for it
        self._writes.popleft()

    def drop(self) -> BaseException | None:
        """Wait for the write under way, and start no other. Returns the error of the first that failed, if any."""
        started = [write for write in reversed(self._writes) if not write.cancel()]
        wait(started)
        self._writes.clear()
        return next((write.exception() for write in reversed(started) if write.exception()), None)
