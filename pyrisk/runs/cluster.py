"""The same work on a dask.distributed cluster. Its workers need pyrisk, and no database."""

import logging
import pickle
import time
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from pyrisk.errors import InputError, PyriskError
from pyrisk.runs.workers import Answer, Task, Workers, in_order
from pyrisk.version import __version__

PATIENCE_S = 60  # for a cluster without workers to get one
_CONNECT_S = 10


def _unpack(version: str, packed: bytes) -> Any:
    if version != __version__:
        raise PyriskError(f"A worker has pyrisk {__version__}, and this is {version}. Install the same on all.")
    return pickle.loads(packed)


def _call(work: Callable[[Any], Any], task: Any) -> Any:
    return work(task)


class _Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client

    def _answer(self, future: Any) -> Any:
        from distributed import KilledWorker

        staffed = time.monotonic()
        try:
            while True:
                with suppress(TimeoutError):
                    return future.result(timeout=1)
                if self._client.status != "running":
                    raise ConnectionError
                if self._client.nthreads():
                    staffed = time.monotonic()
                elif time.monotonic() - staffed > PATIENCE_S:
                    raise PyriskError(f"The cluster has had no workers for {PATIENCE_S} s. Start some, and run again.")
        except KilledWorker:
            raise PyriskError("Workers keep dying on one block. Give each more memory, and run again.") from None
        except (OSError, CancelledError):
            raise PyriskError("The connection to the Dask scheduler was lost. Check it, and run again.") from None

    def map(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        import cloudpickle

        # A task and not scattered data, so that the scheduler can make it again if a worker dies.
        shared = self._client.submit(_unpack, __version__, cloudpickle.dumps(work), pure=False)
        ahead = 2 * max(sum(self._client.nthreads().values()), 2)
        return in_order(lambda task: self._client.submit(_call, shared, task, pure=False), self._answer, tasks, ahead)


@contextmanager
def joined(address: str) -> Iterator[Workers]:
    try:
        import dask
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
    except ImportError:
        raise InputError('--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks of what we report in words
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "100GB"}):
        try:
            if not get_address_host_port(address)[1]:  # first, as a client that fails on this hangs at exit
                raise ValueError
            client: Any = Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
        except ValueError:
            raise InputError(f"--scheduler takes an address such as tcp://HOST:8786, not '{address}'.") from None
        except OSError:
            raise PyriskError(f"No Dask scheduler answers at {address}. Start it, or leave out --scheduler.") from None
        with client:
            yield _Cluster(client)
