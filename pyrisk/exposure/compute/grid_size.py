"""Refuses a risk grid that would be too large, before any risk is summed.

The grid has a point wherever some failure can kill. A sample of the failures reaches only points that the whole run
reaches too, so its count is never too high. It is a few per cent short, and the sum itself refuses what is left.
"""

from collections.abc import Iterator, Sequence

import numpy as np
import shapely

from pyrisk import limits
from pyrisk.exposure.compute.grid import CellKeys, PointSpans
from pyrisk.exposure.compute.grid_kernel import GridKernel
from pyrisk.exposure.compute.risk_sources import RiskSource, RiskSources
from pyrisk.models.arrays import Floats
from pyrisk.progress import Progress
from pyrisk.runs import batches
from pyrisk.runs.workers import Workers

_SAMPLES_A_HALF_WIDTH = 8  # sampled failures along the line, for each half-width of their effects
_SPANS_AT_ONCE = 2_000_000


def require_room_on_grid(causes: Sequence[RiskSources], workers: Workers, progress: Progress) -> None:
    """Raises an InputError if the grid that these share is sure to pass its limit."""
    grid = causes[0].lines.grid
    area_m2 = sum(_rough_area_m2(sources, _reach_by_case(sources, progress)) for sources in causes)
    if area_m2 / grid.cell_m**2 <= limits.GRID_CELLS:
        return
    reached: list[PointSpans] = []
    for sources in causes:
        for spans in _points_reached_by_a_sample(sources, workers, progress):
            reached = [PointSpans.union_of([*reached, spans])]
            grid.require_room(reached[0].points)


def _reach_by_case(sources: RiskSources, progress: Progress) -> Floats:
    """How far each case can kill. Refuses one whose effects are too wide for cells so small."""
    grid, accidents = sources.lines.grid, sources.accidents
    km_by_case = np.bincount(accidents.case_no, [segment.km for segment in sources.lines.segments])
    reach_m = np.zeros(sources.cases)
    for case_no, km in enumerate(km_by_case):
        progress("Sizing the effects", case_no, sources.cases)
        for size in reversed(accidents.sizes):
            for outcomes in accidents.outcomes_by_weather(case_no, size):
                for outcome in outcomes:
                    _, _, half_width_m = outcome.extent
                    grid.require_room(max(outcome.reach_m**2, 1000 * km * half_width_m) / grid.cell_m**2)
                    reach_m[case_no] = max(reach_m[case_no], outcome.reach_m)
    return reach_m


def _rough_area_m2(sources: RiskSources, reach_by_case_m: Floats) -> float:
    """A generous estimate of the land at risk, which spares most runs the count."""
    shapes = sources.lines.shapes
    reach_m = reach_by_case_m[sources.accidents.case_no] + sources.lines.grid.cell_m
    around_each_m2 = 2 * reach_m * shapely.length(shapes) + np.pi * reach_m**2
    west, south, east, north = shapely.total_bounds(shapes)
    around_all_m2 = (east - west + 2 * reach_m.max()) * (north - south + 2 * reach_m.max())
    return float(min(around_each_m2.sum(), around_all_m2))


def _points_reached_by_a_sample(sources: RiskSources, workers: Workers, progress: Progress) -> Iterator[PointSpans]:
    """Points of the grid, a batch at a time. Batches may share some."""
    cell_m = sources.lines.grid.cell_m
    for source in sources.each(workers, progress, "Counting the grid's points"):
        places = _sample_of_failures(source)
        kernel = GridKernel(source.kernel, cell_m, [places])
        spans_each = int(2 * source.kernel.reach_m / cell_m) + 1  # of the four nodes around a failure
        for batch in batches.by_count(len(places), _SPANS_AT_ONCE // (4 * spans_each)):
            yield kernel.points_reached(places[batch])


def _sample_of_failures(source: RiskSource) -> Floats:
    """The x and y of one of the source's own failures in each square of a coarse lattice, in the order of the lines."""
    half_width_m = max(footprint.lattice.y[-1] for weather in source.weathers for footprint in weather.footprints)
    places = source.pieces.middle + source.pieces.offsets[:, 0]
    squares = np.floor(places * _SAMPLES_A_HALF_WIDTH / half_width_m).astype(np.int64)
    _, first_in_square = np.unique(CellKeys.of(squares), return_index=True)
    return np.asarray(places[np.sort(first_in_square)])
