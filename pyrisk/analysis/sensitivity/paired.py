"""Sets each variant beside the study on the same sample, and applies the ratio to the run's own answer."""

from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.sensitivity.baseline import Answers, Baseline
from pyrisk.analysis.sensitivity.measures import ceiling
from pyrisk.analysis.sensitivity.sampling import Figures, Sample, add_up, draw_damage
from pyrisk.analysis.sensitivity.variants import Change, read_variant
from pyrisk.runs.streams import BLOCK_ITERATIONS
from pyrisk.runs.trial import TrialContext
from pyrisk.runs.weights import standard_error

_RUNS_OF_DRAWS, _RUNS_OF_SOLVES = 2, 3  # what all the variants may take together, in runs
_MOST_ITERATIONS, _FEWEST_SOLVED = 10_000, 20
_ROUNDING = 1e-9  # a ratio so near to 1 comes from the order of a sum


@dataclass(frozen=True)
class Outcome:
    answers: dict[str, float]  # by measure
    figures: Figures


def choose_sample(baseline: Baseline, iterations: int, changes: list[Change], asked: int | None) -> Sample:
    """Unless one is asked for, the largest that keeps the whole within a few times the run's `iterations`."""
    drawn = 1 + sum(change.moves_damage for change in changes)
    blocks = max(round(min(_RUNS_OF_DRAWS * iterations / drawn, _MOST_ITERATIONS) / BLOCK_ITERATIONS), 1)
    size = min(asked or blocks * BLOCK_ITERATIONS, iterations)
    service = baseline.scenario.service
    if not (service and service.hydraulics):
        return Sample(size, solved=0)
    of_the_run = min(service.hydraulics.iterations, iterations)
    solving = 1 + sum(change.moves_service for change in changes)
    solved = asked or max(_RUNS_OF_SOLVES * of_the_run // solving, _FEWEST_SOLVED)
    return Sample(size, min(solved, of_the_run, size))


class Pairing:
    def __init__(self, context: TrialContext, baseline: Baseline, answers: Answers, sample: Sample) -> None:
        self.sample = sample
        self._context, self._baseline = context, baseline
        self._damage = draw_damage(context.workers, baseline.scenario, sample)
        self.figures = add_up(baseline, self._damage)
        self.answers = {name: mean for name, mean in answers.by_measure.items() if mean and self.figures.means[name]}
        """Of the measures that have a ratio."""

    def outcome(self, change: Change) -> Outcome:
        if not (change.keys or change.fills or change.factors):
            return Outcome(self.answers, self.figures)
        variant, workers = read_variant(self._context, self._baseline, change), self._context.workers
        damage = self._damage
        if change.moves_service:
            damage = draw_damage(workers, variant.scenario, self.sample)
        elif change.moves_damage:
            damage = draw_damage(workers, replace(variant.scenario, service=None), self.sample)
            damage = replace(damage, service=self._damage.service)
        figures = add_up(variant, damage)
        return Outcome({measure: self._scaled(measure, figures) for measure in self.answers}, figures)

    def _scaled(self, measure: str, figures: Figures) -> float:
        answer, ratio = self.answers[measure], figures.means[measure] / self.figures.means[measure]
        if abs(ratio - 1) < _ROUNDING:
            return answer
        return min(answer * ratio, max(ceiling(self._baseline.scenario, measure), answer))

    def relative_error(self, measure: str, outcome: Outcome) -> float:
        """The standard error of a ratio of service, over that ratio. It is 0 for any other measure."""
        if measure not in self.figures.service:
            return 0
        before, after = self.figures.service[measure], outcome.figures.service[measure]
        if not after.any():
            return 0
        return float(np.nan_to_num(standard_error(after / after.mean() - before / before.mean())))
