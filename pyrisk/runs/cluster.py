"""The same work on a dask.distributed cluster. Its workers need pyrisk, and no database."""

import logging
import pickle
import time
import warnings
from collections.abc import Callable, Iterable, Iterator
from concurrent.futures import CancelledError
from contextlib import contextmanager, suppress
from typing import Any

from pyrisk.errors import InputError, PyriskError
from pyrisk.runs.cluster_versions import VersionCheck, require_alike_scheduler
from pyrisk.runs.workers import Answer, Task, Workers, in_order

PATIENCE_S = 60  # for a cluster without workers to get one
_CONNECT_S = 10
_LOST = "The connection to the Dask scheduler was lost. Check it, and run again."


def _call(work: Callable[[Any], Any], task: Any) -> Any:
    return work(task)


class _Cluster:
    def __init__(self, client: Any) -> None:
        self._client = client
        self._versions = VersionCheck(client)
        try:
            self._versions.require_alike()
        except (OSError, CancelledError):
            raise PyriskError(_LOST) from None

    def _answer(self, future: Any) -> Any:
        from distributed import KilledWorker

        staffed = time.monotonic()
        try:
            while True:
                with suppress(TimeoutError):
                    future.exception(timeout=1)  # waits for either end
                if self._client.status != "running":
                    raise ConnectionError
                self._versions.require_alike()  # the answer, or the error, may be from a worker that has just joined
                if future.done():
                    return future.result()
                if self._client.nthreads():
                    staffed = time.monotonic()
                elif time.monotonic() - staffed > PATIENCE_S:
                    raise PyriskError(f"The cluster has had no workers for {PATIENCE_S} s. Start some, and run again.")
        except KilledWorker:
            raise PyriskError("Workers keep dying on one block. Give each more memory, and run again.") from None
        except (OSError, CancelledError):
            raise PyriskError(_LOST) from None

    def map(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        import cloudpickle

        # A task and not scattered data, so that the scheduler can make it again if a worker dies.
        shared = self._client.submit(pickle.loads, cloudpickle.dumps(work), pure=False)
        ahead = 2 * max(sum(self._client.nthreads().values()), 2)
        return in_order(lambda task: self._client.submit(_call, shared, task, pure=False), self._answer, tasks, ahead)

    def map_in_processes(self, work: Callable[[Task], Answer], tasks: Iterable[Task]) -> Iterator[Answer]:
        return self.map(work, tasks)


@contextmanager
def joined(address: str) -> Iterator[Workers]:
    try:
        import dask
        from distributed import Client
        from distributed.comm.addressing import get_address_host_port
        from distributed.versions import VersionMismatchWarning
    except ImportError:
        raise InputError('--scheduler needs Dask. In the checkout, run: pip install ".[cluster]"') from None
    logging.getLogger("distributed").setLevel(logging.CRITICAL)  # it logs tracebacks of what we report in words
    with dask.config.set({"distributed.admin.large-graph-warning-threshold": "100GB"}):
        try:
            if not get_address_host_port(address)[1]:  # first, as a client that fails on this hangs at exit
                raise ValueError
            with warnings.catch_warnings(action="ignore", category=VersionMismatchWarning):  # VersionCheck says more
                client: Any = Client(address, timeout=_CONNECT_S, set_as_default=False)  # type: ignore[no-untyped-call]
        except ValueError:
            raise InputError(f"--scheduler takes an address such as tcp://HOST:8786, not '{address}'.") from None
        except OSError:
            raise PyriskError(f"No Dask scheduler answers at {address}. Start it, or leave out --scheduler.") from None
        except Exception:
            require_alike_scheduler(address)
            raise
        with client:
            yield _Cluster(client)
