"""Finds the kilometre of each pipeline that accounts for the most deaths."""

from dataclasses import dataclass
from itertools import groupby

import numpy as np

from pyrisk.damage.compute.gas_failures import GasSegment
from pyrisk.models.arrays import Floats

_STRETCH_M = 1000


@dataclass(frozen=True)
class WorstKilometre:
    pipeline_key: str
    start_m: float
    length_m: float  # less than a kilometre where the pipeline is
    deaths_per_year: float


def worst_kilometres(segments: list[GasSegment], deaths_per_year: Floats) -> list[WorstKilometre]:
    """One for each pipeline that has any deaths, the worst first. A segment's deaths are spread evenly along it."""
    worst = []
    for pipeline_key, group in groupby(range(len(segments)), lambda number: segments[number].pipeline_key):
        numbers = list(group)
        # At each end of a segment: the distance, and the deaths, from the pipeline's start.
        marks_m = np.append(0, np.cumsum([1000 * segments[number].km for number in numbers]))
        deaths_up_to = np.append(0, np.cumsum(deaths_per_year[numbers]))
        length_m = min(_STRETCH_M, marks_m[-1])
        # The worst stretch starts or ends at a mark.
        starts_m = np.unique(np.clip(np.append(marks_m, marks_m - length_m), 0, marks_m[-1] - length_m))
        deaths = np.interp(starts_m + length_m, marks_m, deaths_up_to) - np.interp(starts_m, marks_m, deaths_up_to)
        if deaths.max() > 0:
            worst.append(WorstKilometre(pipeline_key, float(starts_m[deaths.argmax()]), length_m, float(deaths.max())))
    return sorted(worst, key=lambda stretch: -stretch.deaths_per_year)
