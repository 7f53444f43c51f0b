"""Puts the drawn failures on a graph's edges, and has one queue of workers mend them."""

from dataclasses import dataclass

import numpy as np

from pyrisk.damage.compute.failures import Failures
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import BREAK
from pyrisk.runs import records
from pyrisk.runs.streams import BLOCK_ITERATIONS, Purpose, Streams


@dataclass(frozen=True)
class PipePlaces:
    """Where segments and edges lie on one scale, along which the network's pipelines follow one another."""

    segment_start: Floats  # by segment of the run; NaN for one that is not of this network
    segment_length: Floats
    span_start: Floats  # rising
    span_edge: Integers

    @property
    def middle_edges(self) -> Integers:
        """By segment: the edge at its middle. It means nothing for a segment of another network."""
        middle = np.nan_to_num(self.segment_start + self.segment_length / 2)
        return np.asarray(self.span_edge[np.searchsorted(self.span_start, middle, side="right") - 1])

    def edges_of(self, streams: Streams, failures: Failures, first_row: int) -> Integers:
        """The edge of each of these failures. It lies anywhere on its segment, which may hold several edges."""
        row = first_row + failures.row + BLOCK_ITERATIONS * failures.repeat.astype(np.int64)
        along = streams.at(Purpose.PLACE_ON_SEGMENT, row, failures.segment.astype(np.int64))
        place = self.segment_start[failures.segment] + along * self.segment_length[failures.segment]
        return np.asarray(self.span_edge[np.searchsorted(self.span_start, place, side="right") - 1])


@dataclass(frozen=True)
class Repairs:
    """By damaged edge: iteration after iteration, and within each in the order of the queue."""

    row: Integers
    edge: Integers
    leaks: Integers
    breaks: Integers
    day: Floats  # on which it is back


@dataclass(frozen=True)
class Crews:
    """Arrays are by edge."""

    diameter_mm: Floats  # 0 is unknown
    leak_worker_days: Floats
    break_worker_days: Floats
    workers: float
    delay_days: float

    def mend(self, row: Integers, edge: Integers, is_break: Integers) -> Repairs:
        """From single failures. The widest pipes go first, then broken before leaking ones, then by key."""
        shape = (int(row.max(initial=0)) + 1, len(self.diameter_mm))
        cells, cell_no, failures = np.unique(
            np.ravel_multi_index((row, edge), shape), return_inverse=True, return_counts=True
        )
        breaks = np.bincount(cell_no, is_break, len(cells)).astype(np.int64)
        row, edge = np.unravel_index(cells, shape)
        queue = np.lexsort((edge, breaks == 0, -self.diameter_mm[edge], row))
        row, edge, leaks, breaks = row[queue], edge[queue], (failures - breaks)[queue], breaks[queue]

        work = leaks * self.leak_worker_days[edge] + breaks * self.break_worker_days[edge]
        return Repairs(row, edge, leaks, breaks, self.delay_days + running_sums(row, work) / self.workers)


def running_sums(row: Integers, values: Floats) -> Floats:
    """The sum of each value and those before it in its row. `row` never falls."""
    sums = np.cumsum(values)
    first = np.searchsorted(row, row)
    return np.asarray(sums - (sums - values)[first])


@dataclass(frozen=True)
class Pipes:
    """The pipes of one network."""

    places: PipePlaces
    crews: Crews
    km: float

    def repairs(self, streams: Streams, failures: Failures, first_row: int) -> Repairs:
        """From the failures of all networks."""
        own = records.select(failures, ~np.isnan(self.places.segment_start[failures.segment]))
        edge = self.places.edges_of(streams, own, first_row)
        return self.crews.mend(own.row.astype(np.int64), edge, (own.mode == BREAK).astype(np.int64))
