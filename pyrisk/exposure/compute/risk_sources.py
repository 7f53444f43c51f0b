"""Sources of risk: for one case and one size of failure, where it can happen, how often, and what follows."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyrisk.effects.compute.event_tree import Outcome
from pyrisk.effects.compute.footprint import footprints_of, lattice_step_m
from pyrisk.effects.compute.wind import Winds, winds_by_weather
from pyrisk.exposure.compute.fuel_lines import FuelLines, Pieces
from pyrisk.exposure.compute.kernel import Kernel, WeatherFootprints
from pyrisk.models.arrays import Floats, Integers
from pyrisk.progress import Progress, silent
from pyrisk.runs.workers import Workers
from pyrisk.study.keys import GasRisk
from pyrisk.study.wind import Wind

_PIECE_M = 25


class Accidents(Protocol):
    """What follows a failure: an everyday one of a gas line, or one that an earthquake has set on fire."""

    @property
    def sizes(self) -> tuple[str, ...]:
        """Those that a failure can have, the largest last."""

    @property
    def case_no(self) -> Integers:
        """By segment, from 0. Segments of one case have the same outcomes."""

    def outcomes_by_weather(self, case_no: int, size: str, /) -> list[list[Outcome]]: ...


@dataclass(frozen=True)
class RiskSource:
    pieces: Pieces
    per_year: Floats  # failures, by piece
    weathers: list[WeatherFootprints]
    kernel: Kernel


@dataclass(frozen=True)
class _Effects:
    """What a source's tables are made from."""

    outcomes: list[list[Outcome]]  # by weather
    winds: list[Winds]  # likewise
    step_m: float
    reach_m: float


@dataclass(frozen=True)
class _Group:
    """The segments that make one source."""

    segments: Integers
    size_no: int
    effects: _Effects


def _tabulate(effects: _Effects) -> tuple[list[WeatherFootprints], Kernel]:
    """Any thread or machine can do this."""
    weathers = []
    for winds, outcomes in zip(effects.winds, effects.outcomes, strict=True):
        weathers.append(WeatherFootprints(winds, footprints_of(outcomes, effects.step_m)))
    return weathers, Kernel(weathers, effects.step_m, effects.reach_m)


@dataclass(frozen=True)
class RiskSources:
    lines: FuelLines
    failures_per_year: Floats  # by segment and size
    accidents: Accidents
    wind: Wind
    settings: GasRisk

    @property
    def cases(self) -> int:
        return int(self.accidents.case_no.max()) + 1

    def each(self, workers: Workers, progress: Progress = silent, step: str = "Summing risk") -> Iterator[RiskSource]:
        """In turn. Their tables are large, so the workers make only the next few meanwhile."""
        groups = list(self._groups())
        tables = workers.map(_tabulate, (group.effects for group in groups))
        for done, (group, (weathers, kernel)) in enumerate(zip(groups, tables, strict=True)):
            progress(step, done, len(groups))
            if self.settings.method == "worst_case":
                pieces = self.lines.midpoints(group.segments)
            else:
                pieces = self.lines.pieces(group.segments, _PIECE_M / self.settings.refinement, kernel.step_m)
            per_year = self.failures_per_year[pieces.segment, group.size_no] * pieces.share
            yield RiskSource(pieces, per_year, weathers, kernel)

    def _groups(self) -> Iterator[_Group]:
        for case_no in range(self.cases):
            # Ruptures first: they reach farthest, so a grid that is too fine is refused soonest.
            for size_no in reversed(range(len(self.accidents.sizes))):
                yield from self._groups_of_one_size(case_no, size_no)

    def _groups_of_one_size(self, case_no: int, size_no: int) -> Iterator[_Group]:
        """One for each bearing of true north among the case's segments."""
        accidents, true_north_deg = self.accidents, self.lines.true_north_deg
        outcomes_by_weather = accidents.outcomes_by_weather(case_no, accidents.sizes[size_no])
        all_outcomes = [outcome for outcomes in outcomes_by_weather for outcome in outcomes]
        can_fail = (accidents.case_no == case_no) & (self.failures_per_year[:, size_no] > 0)
        if not (all_outcomes and can_fail.any()):
            return
        step_m = lattice_step_m(all_outcomes) / self.settings.refinement
        reach_m = max(outcome.reach_m for outcome in all_outcomes)
        for north_deg in np.unique(true_north_deg[can_fail]):
            segments = np.flatnonzero(can_fail & (true_north_deg == north_deg))
            effects = _Effects(outcomes_by_weather, winds_by_weather(self.wind, north_deg), step_m, reach_m)
            yield _Group(segments, size_no, effects)
