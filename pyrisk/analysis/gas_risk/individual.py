"""Individual risk on the grid, by pipeline and in total."""

from collections import defaultdict
from collections.abc import Callable
from functools import partial

import numpy as np

from pyrisk.analysis.gas_risk import grid
from pyrisk.analysis.gas_risk.hazards import Hazard
from pyrisk.analysis.gas_risk.kernel import Stamp
from pyrisk.analysis.gas_risk.lines import Lines, Sources
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.workers import Workers

_FAILURES_AT_ONCE = 100_000


def _sum_tile(stamp: Stamp, tile: tuple[Sources, Floats]) -> tuple[Integers, Floats]:
    """The risk from one stretch of line. Any thread or machine can do this."""
    sources, per_year = tile
    points, steps = (sources.middle[:, None] + sources.along).reshape(-1, 2), sources.along.shape[1]
    parts = stamp.sum(points, np.repeat(per_year / steps, steps))
    return grid.summed([(grid.keys_of(cells), risk) for cells, risk in parts])


class GridRisk:
    def __init__(self, lines: Lines, workers: Workers) -> None:
        self._grid, self._workers = lines.grid, workers
        self._keys, self._pipeline = np.unique([row["pipeline_key"] for row in lines.rows], return_inverse=True)
        self._parts: dict[int, list[tuple[Integers, Floats]]] = defaultdict(list)

    def add(self, hazard: Hazard, meanwhile: Callable[[], None]) -> None:
        stamp, steps = Stamp(hazard.kernel, self._grid.cell_m), hazard.sources.along.shape[1]
        pipelines, at_once = self._pipeline[hazard.sources.segment], max(_FAILURES_AT_ONCE // steps, 1)
        order = np.argsort(pipelines, kind="stable")
        lines = np.split(order, np.flatnonzero(np.diff(pipelines[order])) + 1)
        tiles = [own[start : start + at_once] for own in lines for start in range(0, len(own), at_once)]
        sums = self._workers.map(partial(_sum_tile, stamp), ((hazard.sources[t], hazard.per_year[t]) for t in tiles))
        meanwhile()
        for tile, found in zip(tiles, sums, strict=True):
            parts = self._parts[int(pipelines[tile[0]])]
            parts.append(found)
            if len(parts) > 20:
                self._merge(parts)
        for own in lines:
            self._merge(self._parts[int(pipelines[own[0]])])

    def _merge(self, parts: list[tuple[Integers, Floats]]) -> None:
        parts[:] = [grid.summed(parts)]
        self._grid.require_room(len(parts[0][0]))

    def by_pipeline(self) -> dict[str, tuple[Integers, Floats]]:
        return {str(self._keys[number]): parts[0] for number, parts in sorted(self._parts.items())}

    def total(self) -> tuple[Integers, Floats]:
        """The keys of the grid points that have any risk, in order, and their risk."""
        keys, risk = grid.summed(list(self.by_pipeline().values()))
        self._grid.require_room(len(keys))
        return keys, risk
