"""Ranks the assumptions that were moved, and says which data is worth collecting."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.sensitivity.paired import Outcome
from pyrisk.analysis.sensitivity.ranges import Range
from pyrisk.analysis.sensitivity.results import DataAdvice, MeasureEffect, MovedAssumption
from pyrisk.analysis.sensitivity.sampling import Figures
from pyrisk.analysis.sensitivity.span import Span, combined
from pyrisk.analysis.sensitivity.worst_pipe import WorstPipe
from pyrisk.models.arrays import Floats
from pyrisk.runs.notes import km_of_pipe


@dataclass(frozen=True)
class Moved:
    range: Range
    at_low: Outcome
    at_high: Outcome

    def span(self, measure: str, answer: float) -> Span:
        return Span.around([answer, self.at_low.answers[measure], self.at_high.answers[measure]])


@dataclass(frozen=True)
class Doubt:
    """An assumption that moves the answer; or several that are not independent, moved together."""

    members: list[Moved]
    span: Span

    @property
    def is_data(self) -> bool:
        return self.members[0].range.used.assumption.kind == "data"


def harm_by_segment(figures: Figures, measure: str) -> Floats:
    """What ranks the pipe: deaths where they are the answer, and else repairs."""
    return figures.deaths if measure == "deaths" else figures.repairs


def _lacking_km(members: list[Moved], length_m: Floats) -> float | None:
    lacking = [one.range.used.segments for one in members if one.range.used.segments is not None]
    return float(length_m[np.any(lacking, axis=0)].sum() / 1000) if lacking else None


def ranked(
    moved: list[Moved], measure: str, answer: float, worst: WorstPipe | None, length_m: Floats
) -> list[MovedAssumption]:
    """By their swing, and then by their effect on the worst pipe. `length_m` is by segment."""
    kept: list[float | None] = [None] * len(moved)
    for place, one in enumerate(moved if worst else ()):
        assert worst
        ends = (harm_by_segment(outcome.figures, measure) for outcome in (one.at_low, one.at_high))
        kept[place] = worst.kept(*ends, varies_by_pipeline=one.range.used.segments is not None)

    rows = []
    for one, share in zip(moved, kept, strict=True):
        ends_of, assumption = one.range, one.range.used.assumption
        row = MovedAssumption(
            assumption=assumption.name,
            label=assumption.label,
            kind=assumption.kind,
            taken=ends_of.in_words(ends_of.used.taken),
            low=ends_of.in_words(ends_of.low.value),
            high=ends_of.in_words(ends_of.high.value),
            source=ends_of.source,
            at_low=one.at_low.answers[measure],
            at_high=one.at_high.answers[measure],
            swing=one.span(measure, answer).width,
            worst_kept=share,
            ranking_place=None if share is None else 1 + sum(other is not None and other < share for other in kept),
            lacking_km=_lacking_km([one], length_m),
        )
        rows.append(row)
    return sorted(rows, key=lambda row: (-row.swing, row.ranking_place or 0))


def effects(moved: list[Moved], answers: dict[str, float]) -> list[MeasureEffect]:
    return [
        MeasureEffect(one.range.used.assumption.name, name, answer, one.at_low.answers[name], one.at_high.answers[name])
        for name, answer in answers.items()
        for one in moved
    ]


def advice(doubts: list[Doubt], answer: float, ceiling: float, length_m: Floats) -> list[DataAdvice]:
    """The doubts that data can settle, the widest first."""
    of_data = sorted((doubt for doubt in doubts if doubt.is_data), key=lambda doubt: -doubt.span.width)
    of_models = [doubt.span for doubt in doubts if not doubt.is_data]
    rows = []
    for place, doubt in enumerate(of_data):
        used = [one.range.used for one in doubt.members]
        columns = list(dict.fromkeys(str(one.assumption.column) for one in used))
        km = _lacking_km(doubt.members, length_m)
        lacking = ([km_of_pipe(km)] if km else []) + [one.others for one in used if one.others]
        left = combined(answer, of_models + [later.span for later in of_data[place + 1 :]], ceiling)
        data = used[0].assumption.label
        if len(used) > 1:
            data = "Material and age of pipe" if len(columns) > 1 else "Material of pipe"
        rows.append(DataAdvice(data, columns, " and ".join(lacking) or "pipe at a fault", km, *doubt.span, *left))
    return rows
