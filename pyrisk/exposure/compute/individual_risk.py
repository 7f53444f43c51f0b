"""Individual risk on the grid, by pipeline and in total."""

from collections import defaultdict
from collections.abc import Callable
from dataclasses import dataclass
from functools import partial

import numpy as np

from pyrisk.exposure.compute.fuel_lines import FuelLines, Pieces
from pyrisk.exposure.compute.grid import GridRisk
from pyrisk.exposure.compute.grid_kernel import GridKernel
from pyrisk.exposure.compute.risk_sources import RiskSource
from pyrisk.models.arrays import Floats
from pyrisk.runs import batches, records
from pyrisk.runs.workers import Workers

_FAILURES_AT_ONCE = 100_000
_MOST_PARTS = 20  # of one pipeline's risk, before they are summed; bounds memory


@dataclass(frozen=True)
class _Stretch:
    """Some pieces of one pipeline."""

    pieces: Pieces
    per_year: Floats  # by piece


def _risk_from(kernel: GridKernel, stretch: _Stretch) -> GridRisk:
    """Any thread or machine can do this."""
    pieces = stretch.pieces
    per_year = np.repeat(stretch.per_year / pieces.points_each, pieces.points_each)
    return kernel.risk_from(pieces.points, per_year)


class IndividualRisk:
    def __init__(self, lines: FuelLines, workers: Workers) -> None:
        keys = [segment.pipeline_key for segment in lines.segments]
        self._pipeline_keys, self._pipeline_of_segment = np.unique(keys, return_inverse=True)
        self._grid = lines.grid
        self._workers = workers
        self._parts_by_pipeline: dict[int, list[GridRisk]] = defaultdict(list)

    def add(self, source: RiskSource, meanwhile: Callable[[], None]) -> None:
        """`meanwhile` is work for this thread, while the workers sum the risk."""
        pipeline_of_piece = self._pipeline_of_segment[source.pieces.segment]
        by_pipeline = np.argsort(pipeline_of_piece, kind="stable")
        pipelines, starts = np.unique(pipeline_of_piece[by_pipeline], return_index=True)
        stretches = []  # each is a pipeline, and some of its pieces
        for pipeline, pieces in zip(pipelines.tolist(), np.split(by_pipeline, starts[1:]), strict=True):
            for batch in batches.by_count(len(pieces), _FAILURES_AT_ONCE // source.pieces.points_each):
                stretches.append((pipeline, pieces[batch]))

        failures = (records.select(source.pieces, pieces).points for _, pieces in stretches)
        kernel = GridKernel(source.kernel, self._grid.cell_m, failures)
        tasks = (_Stretch(records.select(source.pieces, pieces), source.per_year[pieces]) for _, pieces in stretches)
        risks = self._workers.map(partial(_risk_from, kernel), tasks)
        meanwhile()
        for (pipeline, _), risk in zip(stretches, risks, strict=True):
            self._parts_by_pipeline[pipeline].append(risk)
            if len(self._parts_by_pipeline[pipeline]) > _MOST_PARTS:
                self._sum_parts(pipeline)
        for pipeline in pipelines.tolist():
            self._sum_parts(pipeline)

    def _sum_parts(self, pipeline: int) -> None:
        risk = GridRisk.sum_of(self._parts_by_pipeline[pipeline])
        self._grid.require_room(len(risk))
        self._parts_by_pipeline[pipeline] = [risk]

    def by_pipeline(self) -> dict[str, GridRisk]:
        """By pipeline key, in order."""
        pipelines = sorted(self._parts_by_pipeline)
        return {str(self._pipeline_keys[pipeline]): self._parts_by_pipeline[pipeline][0] for pipeline in pipelines}

    def total(self) -> GridRisk:
        """At every grid point that has any risk, in order."""
        risk = GridRisk.sum_of(list(self.by_pipeline().values()))
        self._grid.require_room(len(risk))
        return risk
