"""Spreads work on arrays over cores or machines. Answers come in the order asked, so sums do not depend on either."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import Future, ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol, TypeVar

from pyrisk.runs.processes import Processes

Task = TypeVar("Task")
Answer = TypeVar("Answer")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


class Workers(Protocol):
    def map(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        """Each task's answer. The first few tasks start at once, and others as answers are taken, to bound memory."""

    def map_in_processes(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        """The same, for work that holds the GIL. It, its tasks and its answers must pickle."""


def in_order(
    submit: Callable[[Task], Any], wait_for: Callable[[Any], Answer], tasks: Iterable[Task], ahead: int
) -> Iterator[Answer]:
    """Each task's answer, with `ahead` tasks under way. `submit` gives a future, and `wait_for` its answer."""
    waiting = iter(tasks)
    under_way = deque(map(submit, islice(waiting, ahead)))

    # A generator of its own, so that the first tasks start before anyone asks for an answer.
    def answers() -> Iterator[Answer]:
        while under_way:
            answer = wait_for(under_way.popleft())
            under_way.extend(map(submit, islice(waiting, 1)))
            yield answer

    return answers()


@dataclass(frozen=True)
class _Threads:
    """NumPy lets go of the GIL, so threads use the cores without copying the city into each."""

    pool: ThreadPoolExecutor
    count: int
    processes: Processes

    def map(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        return in_order(lambda task: self.pool.submit(work, task), Future.result, tasks, 2 * self.count)

    def map_in_processes(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        if self.count == 1:
            return self.map(work, tasks)
        return in_order(self.processes.submitter(work), self.processes.answer, tasks, 2 * self.count)


@contextmanager
def threads(count: int) -> Iterator[Workers]:
    """Workers on this machine. Tasks that have not started by the end are dropped."""
    pool = ThreadPoolExecutor(count)
    processes = Processes(count)
    try:
        yield _Threads(pool, count, processes)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
        processes.stop()
