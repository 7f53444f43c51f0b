"""Spreads work on arrays over cores or machines. Answers come in the order asked, so sums do not depend on either."""

import os
from collections import deque
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import ThreadPoolExecutor
from contextlib import contextmanager
from dataclasses import dataclass
from itertools import islice
from typing import Any, Protocol, TypeVar

from pyrisk import limits
from pyrisk.errors import InputError

_MOST_BY_DEFAULT = 8  # each thread takes memory, and seven zones keep no more connections busy

Task = TypeVar("Task")
Answer = TypeVar("Answer")


def cores() -> int:
    return len(os.sched_getaffinity(0)) if hasattr(os, "sched_getaffinity") else os.cpu_count() or 1


@dataclass(frozen=True)
class Execution:
    """How to do a run. None of it changes the results."""

    workers: int | None = None
    scheduler: str | None = None
    reuse: bool = True

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= limits.WORKERS:
            raise InputError(f"--workers takes a number from 1 to {limits.WORKERS}.")

    @property
    def threads(self) -> int:
        return self.workers or min(cores(), _MOST_BY_DEFAULT)


class Workers(Protocol):
    def map(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        """The first few tasks start at once, and others as answers are taken, which bounds memory."""


def in_order(
    submit: Callable[[Task], Any], answer: Callable[[Any], Answer], tasks: Iterable[Task], ahead: int
) -> Iterator[Answer]:
    waiting = iter(tasks)
    started = deque(map(submit, islice(waiting, ahead)))

    def answers() -> Iterator[Answer]:
        while started:
            found = answer(started.popleft())
            started.extend(map(submit, islice(waiting, 1)))
            yield found

    return answers()


@dataclass(frozen=True)
class _Threads:
    """NumPy lets go of the GIL, so threads use the cores without copying the city into each."""

    pool: ThreadPoolExecutor
    count: int

    def map(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        return in_order(lambda task: self.pool.submit(work, task), lambda f: f.result(), tasks, 2 * self.count)


@contextmanager
def started(execution: Execution) -> Iterator[Workers]:
    if execution.scheduler is not None:
        from pyrisk.runs import cluster

        with cluster.joined(execution.scheduler) as workers:
            yield workers
        return
    pool = ThreadPoolExecutor(execution.threads)
    try:
        yield _Threads(pool, execution.threads)
    finally:
        pool.shutdown(wait=False, cancel_futures=True)
