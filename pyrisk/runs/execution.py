"""How a run is carried out: on which workers, and whether with the geometry of earlier runs."""

from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass

from pyrisk import limits
from pyrisk.errors import InputError
from pyrisk.runs import cluster
from pyrisk.runs.workers import Workers, cores, threads

_MOST_BY_DEFAULT = 8  # each thread takes memory, and seven zones keep no more connections busy


@dataclass(frozen=True)
class Execution:
    """None of this changes the results."""

    workers: int | None = None
    scheduler: str | None = None
    reuse: bool = True

    def __post_init__(self) -> None:
        if self.workers is not None and not 1 <= self.workers <= limits.WORKERS:
            raise InputError(f"--workers takes a number from 1 to {limits.WORKERS}.")

    @property
    def threads(self) -> int:
        return self.workers or min(cores(), _MOST_BY_DEFAULT)

    @contextmanager
    def started(self) -> Iterator[Workers]:
        """The cluster's workers if there is a scheduler, and else threads on this machine."""
        chosen = threads(self.threads) if self.scheduler is None else cluster.joined(self.scheduler)
        with chosen as workers:
            yield workers
