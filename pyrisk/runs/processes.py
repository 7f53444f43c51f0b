"""A pool of processes on this machine, for work that holds the GIL.

They are loky's. It starts each afresh, so none shares our threads or connections, and never imports the user's script.
"""

import os
import pickle
import signal
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import BrokenExecutor, Future
from contextlib import contextmanager, suppress
from functools import lru_cache
from typing import Any

from pyrisk.errors import PyriskError

_DIED = "A worker process was killed, most likely for lack of memory. Run again with fewer --workers."


class Processes:
    """They start with the first task, and last until `stop`."""

    def __init__(self, count: int) -> None:
        self._count = count
        self._pool: Any = None
        self._under_way: list[Future[Any]] = []
        self._lifeline: tuple[Any, ...] = ()  # the two ends of a pipe, by which workers learn that we have died

    def submitter(self, work: Callable[[Any], Any]) -> Callable[[Any], Future[Any]]:
        """A function that starts this work on a task."""
        import cloudpickle

        pickled_work = cloudpickle.dumps(work)
        return lambda task: self._submit(pickled_work, task)

    @staticmethod
    def answer(future: Future[Any]) -> Any:
        try:
            return future.result()
        except BrokenExecutor as error:
            raise PyriskError(_DIED) from error

    def stop(self) -> None:
        """Tasks that are under way are dropped."""
        if self._pool is not None:
            self._pool.shutdown(kill_workers=not all(future.done() for future in self._under_way))
        for end in self._lifeline:
            end.close()

    def _submit(self, pickled_work: bytes, task: Any) -> Future[Any]:
        if self._pool is None:
            self._pool = self._new_pool()
        try:
            with _interrupts_held():  # a worker that starts here inherits that, and so is quiet on Ctrl-C
                future: Future[Any] = self._pool.submit(_call, pickled_work, task)
                self._under_way = [future, *(other for other in self._under_way if not other.done())]
        except BrokenExecutor as error:
            raise PyriskError(_DIED) from error
        return future

    def _new_pool(self) -> Any:
        from multiprocessing import Pipe, resource_tracker

        from loky import ProcessPoolExecutor

        if os.name == "posix":
            resource_tracker.ensure_running()  # or it would start with the first worker, and let interrupts through
        self._lifeline = Pipe(duplex=False)
        return ProcessPoolExecutor(self._count, initializer=_begin, initargs=(self._lifeline[0],))


@contextmanager
def _interrupts_held() -> Iterator[None]:
    if not hasattr(signal, "pthread_sigmask"):  # Windows
        yield
        return
    before = signal.pthread_sigmask(signal.SIG_BLOCK, {signal.SIGINT})
    try:
        yield
    finally:
        signal.pthread_sigmask(signal.SIG_SETMASK, before)


def _begin(lifeline: Any) -> None:
    """In each worker. Ctrl-C is for the parent to handle."""
    signal.signal(signal.SIGINT, signal.SIG_IGN)
    threading.Thread(target=_end_with_parent, args=(lifeline,), daemon=True).start()


def _end_with_parent(lifeline: Any) -> None:
    with suppress(EOFError, OSError):
        lifeline.recv_bytes()  # nothing is ever sent
    os._exit(1)


@lru_cache(maxsize=1)
def _unpickled(pickled_work: bytes) -> Any:
    return pickle.loads(pickled_work)


def _call(pickled_work: bytes, task: Any) -> Any:
    return _unpickled(pickled_work)(task)
