"""The distinct cases that the physics has to work out for a run's segments."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field, replace
from typing import Self

import numpy as np

from pyrisk.effects.compute.physics import Physics
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.consequence.accident import Accident
from pyrisk.models.consequence.inputs import Pipe, Weather
from pyrisk.runs.notes import AMOUNT, Note


@dataclass(frozen=True)
class ReleaseCase:
    """Segments that are alike in fuel, bore, pressure and valves."""

    pipe: Pipe
    km: float


def sort_into_cases(pipes: Sequence[Pipe], pipe_no: Integers, km: Floats) -> tuple[list[ReleaseCase], Integers]:
    """The distinct cases in the order of first mention, and each segment's place among them.

    `pipe_no`, a place among the pipes, and `km` are by segment.
    """
    in_use, first_mention = np.unique(pipe_no, return_index=True)
    case_numbers: dict[Pipe, int] = {}
    case_of_pipe = np.zeros(len(pipes), np.int64)
    for number in in_use[np.argsort(first_mention)].tolist():
        case_of_pipe[number] = case_numbers.setdefault(pipes[number], len(case_numbers))
    case_no = case_of_pipe[pipe_no]
    km_by_case = np.bincount(case_no, km).tolist()
    return [ReleaseCase(pipe, km_by_case[number]) for pipe, number in case_numbers.items()], case_no


@dataclass(frozen=True)
class Releases:
    physics: Physics
    weathers: list[Weather]
    cases: list[ReleaseCase]
    segment_ids: Integers  # rising
    km: Floats  # of each of those segments
    case_no: Integers  # and its place in `cases`
    _accidents: dict[tuple[Pipe, float], list[Accident]] = field(default_factory=dict, compare=False)
    """Kept, since each accident remembers the flame and the cloud that it has worked out."""

    def of_segments(self, segment_ids: list[int]) -> Self:
        """The cases of some of the segments, as if no others had been read."""
        chosen = np.searchsorted(self.segment_ids, segment_ids)
        cases, case_no = sort_into_cases([case.pipe for case in self.cases], self.case_no[chosen], self.km[chosen])
        return replace(self, cases=cases, segment_ids=self.segment_ids[chosen], km=self.km[chosen], case_no=case_no)

    def accidents(self, case: ReleaseCase, size: str) -> list[Accident]:
        """One for each weather, of a mode or an opening."""
        opening_m = self.physics.opening_m(case.pipe, size)
        if (case.pipe, opening_m) not in self._accidents:
            by_weather = [self.physics.accident(case.pipe, opening_m, weather) for weather in self.weathers]
            self._accidents[case.pipe, opening_m] = by_weather
        return self._accidents[case.pipe, opening_m]


def range_warnings(accidents: Iterable[Accident], *, of_flame: bool = True) -> list[Note]:
    """Where the models are used beyond their range, for a `NoteTally` of the length of pipe."""
    notes = []
    for accident in accidents:
        for warning in accident.warnings(of_flame=of_flame):
            notes.append(Note.warning(f"For {AMOUNT} with {accident.pipe.fuel.product}, {warning}."))
    return notes
