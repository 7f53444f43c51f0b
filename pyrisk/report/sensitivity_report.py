"""The report of a sensitivity study: the advice, and a tornado chart."""

import os
from dataclasses import dataclass
from pathlib import Path

from pyrisk.analysis.sensitivity.results import MeasureEffect, MovedAssumption, Sensitivity
from pyrisk.report import page, rounding, sensitivity_answer
from pyrisk.report.answer import Answer, Figure, opened

_MOST_MEASURES = 5  # columns of the table of other measures
_THINNEST = 0.02  # of the answer: a lesser swing gets no bar


@dataclass(frozen=True)
class Bar:
    """One row of the tornado. Places are in per cent of its width."""

    assumption: MovedAssumption
    start: float
    width: float
    ends: list[tuple[float, str]]  # the answer at each end of the range, the lesser first, and that end in words


def _bars(found: Sensitivity, greatest: float) -> list[Bar]:
    bars = []
    for one in found.assumptions:
        if one.swing >= _THINNEST * found.answer:
            start = min(one.at_low, one.at_high, found.answer)
            ends = sorted([(one.at_low, one.low), (one.at_high, one.high)])
            bars.append(Bar(one, 100 * start / greatest, 100 * one.swing / greatest, ends))
    return bars


def _answer(found: Sensitivity) -> Answer:
    answer, between = opened(found.notes), sensitivity_answer.between
    # The table of data to collect has the rest of the advice.
    answer.lead = [sensitivity_answer.answer_sentence(found), sensitivity_answer.advice_sentences(found)[0]]
    counted = sensitivity_answer.measure_name(found.measure).lower()
    answer.figures = [
        Figure(rounding.estimate(found.answer), counted, "a year, from earthquakes" * (found.analysis == "yearly")),
        Figure(between(found.low, found.high), "across all the assumptions", "no confidence interval"),
        Figure(between(found.model_low, found.model_high), "across the models alone", "no survey narrows it"),
    ]
    return answer


def _other_measures(found: Sensitivity) -> dict[str, dict[str, MeasureEffect]]:
    """The first few, by measure and assumption."""
    by_measure: dict[str, dict[str, MeasureEffect]] = {}
    for effect in found.effects:
        if effect.measure != found.measure and not effect.measure.endswith("_days_lost"):
            by_measure.setdefault(effect.measure, {})[effect.assumption] = effect
    return dict(list(by_measure.items())[:_MOST_MEASURES])


def write_sensitivity(found: Sensitivity, path: str | os.PathLike[str]) -> Path:
    """Write what `sensitivity` found as one HTML file that works offline."""
    file = Path(path)
    page.require_html(file)
    greatest = max([found.answer, *(end for one in found.assumptions for end in (one.at_low, one.at_high))])
    page.write(
        file,
        "sensitivity.html",
        found=found,
        words=sensitivity_answer,
        answer=_answer(found),
        bars=_bars(found, greatest),
        slight=[one for one in found.assumptions if 0 < one.swing < _THINNEST * found.answer],
        greatest=greatest,
        other_measures=_other_measures(found),
        map=None,
    )
    return file
