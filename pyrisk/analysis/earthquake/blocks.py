"""Draws one block of earthquakes. This is arrays alone, so any thread or machine can do it."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np
from numpy.typing import NDArray

from pyrisk.analysis.earthquake.facility_damage import FacilityDamage
from pyrisk.analysis.earthquake.ground_motion import Distances
from pyrisk.analysis.earthquake.pipe_damage import Failures, Means, PipeDamage
from pyrisk.analysis.earthquake.shaking import Shaking
from pyrisk.models.arrays import Floats
from pyrisk.runs.streams import BLOCK_ITERATIONS, Purpose, Streams

CELLS_AT_ONCE = 200_000  # iterations x sites; bounds memory and does not affect the draws

Columns = dict[str, NDArray[Any]]


@dataclass(frozen=True)
class Drawn:
    """Some iterations. Each array but those of the failures has a row for each."""

    events: Columns  # of result.iteration, and `wind`, an index into the study's winds
    outcomes: Columns  # facility_counts and facility_costs by network; once measured, what lies in each zone
    failures: Failures

    def __len__(self) -> int:
        return len(self.events["iteration"])

    def __getitem__(self, rows: slice) -> "Drawn":
        """A copy, so that the rest can be freed."""
        span = slice(*np.searchsorted(self.failures.row, (rows.start, rows.stop)))
        row, *others = (values[span].copy() for values in vars(self.failures).values())
        events, outcomes = ({k: v[rows].copy() for k, v in part.items()} for part in (self.events, self.outcomes))
        return Drawn(events, outcomes, Failures(row - rows.start, *others))

    @classmethod
    def joined(cls, parts: Sequence[Self]) -> Self:
        starts = np.cumsum([0, *map(len, parts)]).tolist()
        failures = [vars(part.failures) | {"row": part.failures.row + starts[n]} for n, part in enumerate(parts)]
        return cls(
            _joined([part.events for part in parts]),
            _joined([part.outcomes for part in parts]),
            Failures(**_joined(failures)),
        )


def _joined(parts: Sequence[Columns]) -> Columns:
    return {name: np.concatenate([part[name] for part in parts]) for name in parts[0]}


class Sums:
    """What is known of each asset, summed over iterations."""

    def __init__(self) -> None:
        self.iterations = 0
        self.pipes: Means = {}
        self.facilities: Means = {}
        self.distances: Distances | None = None

    def add(self, iterations: int, pipes: Means, facilities: Means, distances: Distances | None) -> None:
        """From the means of some iterations."""
        self.iterations += iterations
        for sums, means in ((self.pipes, pipes), (self.facilities, facilities)):
            for name, mean in means.items():
                sums[name] = sums.get(name, 0) + iterations * mean
        self.distances = distances | self.distances if distances and self.distances else distances

    def means(self) -> tuple[int, Means, Means, Distances | None]:
        pipes, facilities = ({k: v / self.iterations for k, v in s.items()} for s in (self.pipes, self.facilities))
        return self.iterations, pipes, facilities, self.distances


@dataclass(frozen=True)
class Scenario:
    seed: int
    iterations: int
    wind_shares: Floats
    shaking: Shaking
    pipes: PipeDamage
    facilities: FacilityDamage

    @property
    def blocks(self) -> range:
        return range(-(-self.iterations // BLOCK_ITERATIONS))

    def draw(self, block: int) -> tuple[Drawn, Sums]:
        streams, first, sums, parts = Streams(self.seed, block), block * BLOCK_ITERATIONS, Sums(), []
        total, segments = min(BLOCK_ITERATIONS, self.iterations - first), len(self.pipes.segments)
        fixed = self.shaking.is_fixed
        step = total if fixed else max(CELLS_AT_ONCE // (segments + len(self.facilities.facilities)), 1)
        for rows in (range(start, min(start + step, total)) for start in range(0, total, step)):
            expected, shaken = self.shaking.draw(streams, len(rows))
            failures, of_pipes = self.pipes.draw(streams, shaken.at(slice(0, segments)), rows, fixed=fixed)
            outcomes, of_facilities = self.facilities.draw(streams, shaken.at(slice(segments, None)), len(rows))
            wind = np.searchsorted(self.wind_shares.cumsum()[:-1], streams[Purpose.WIND].random(len(rows)), "right")
            own = {"iteration": first + 1 + np.array(rows), "wind": wind}
            parts.append(Drawn(own | expected.events, outcomes, failures))
            sums.add(len(rows), of_pipes, of_facilities, expected.distances)
        return Drawn.joined(parts), sums
