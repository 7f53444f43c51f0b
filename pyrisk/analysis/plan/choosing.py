"""The plan for a budget, and what other budgets would save, for the goals whose savings add up."""

from collections.abc import Callable
from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.plan.expected import Overlap, Scores
from pyrisk.analysis.plan.options import Options
from pyrisk.analysis.plan.solver import Choice, best_choice
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.progress import Progress

_OTHER_BUDGETS = (1 / 8, 1 / 4, 1 / 2, 2, 4, 8, 16)  # times the budget
_SHARES_OF_ALL = (1 / 16, 1 / 8, 1 / 4, 1 / 2, 1)  # of the cost of everything that helps
CURVE_GAP = 0.005
CURVE_TIME_SHARE = 0.1  # of the time limit, for each other budget
_LITTLE_OVERLAP = 0.02  # of the saving; with less, the choice is not made again
_RESCORINGS = 3


@dataclass(frozen=True)
class OtherPlan:
    """What the plan for some budget comes to."""

    budget: float
    cost: float
    saving: float


@dataclass(frozen=True)
class Decision:
    chosen: Booleans  # by option
    scores: Floats  # by option: what it saves by itself, on the study's own shaking; for service, in no unit
    expected: float  # by the values that chose it
    bound: float | None  # likewise
    ran_out_of_time: bool
    curve: list[OtherPlan]  # on the study's own shaking
    loss: float  # without any works, by the same values as the curve
    variance: float = 0  # that single fires add to one iteration's saving; 0 if it is not known
    overlap: float = 0  # the share of the scores' sum that is not saved, as other fires reach the same people
    rule: str | None = None  # for service: the way of scoring that did best

    def saving_on_curve(self, budget: float) -> float:
        return next(point.saving for point in self.curve if point.budget == budget)


def _other_budgets(budget: float, cost_of_all: float) -> list[float]:
    """Rising, and none within a third of another. The last buys everything that helps."""
    budgets = [budget, cost_of_all]
    for other in [budget * times for times in _OTHER_BUDGETS] + [cost_of_all * share for share in _SHARES_OF_ALL]:
        if other < cost_of_all and all(not 0.67 * taken < other < 1.5 * taken for taken in budgets):
            budgets.append(other)
    return sorted(set(budgets) - {budget, 0})


def _cost_of_all_that_helps(options: Options, scores: Floats) -> float:
    return options.cost_of(options.without_waste(options.cost < float("inf"), scores))


def never_falling(points: list[OtherPlan]) -> list[OtherPlan]:
    """By budget. Where a smaller budget's plan saves more, a larger one takes it too."""
    curve: list[OtherPlan] = []
    for point in sorted(points, key=lambda point: point.budget):
        is_worse = curve and point.saving < curve[-1].saving
        curve.append(replace(point, cost=curve[-1].cost, saving=curve[-1].saving) if is_worse else point)
    return curve


def decide(
    options: Options, to_choose: Scores, to_value: Scores, budget: float, time_limit_s: float, progress: Progress
) -> Decision:
    """The two scores are of different shaking, since the options that one sample favours save less than it says."""
    progress("Choosing", 0, None)
    scores, overlap = to_choose.by_option, to_choose.overlap
    first = best_choice(options, scores, budget, time_limit_s)
    best, share_lost = first, 0.0
    if overlap and first.saving > 0:
        best = _with_overlap(first, overlap, lambda rescored: best_choice(options, rescored, budget, time_limit_s))
        share_lost = max(1 - best.saving / scores[best.chosen].sum(), 0)

    points = [OtherPlan(budget, options.cost_of(best.chosen), to_value.saving_of(best.chosen))]
    budgets = _other_budgets(budget, _cost_of_all_that_helps(options, scores))
    for done, other in enumerate(budgets):
        progress("Trying other budgets", done, len(budgets))
        chosen = best_choice(options, scores, other, CURVE_TIME_SHARE * time_limit_s, CURVE_GAP).chosen
        points.append(OtherPlan(other, options.cost_of(chosen), to_value.saving_of(chosen)))
    squares = 0 if to_value.squares is None else np.abs(to_value.squares[best.chosen]).sum()
    return Decision(
        chosen=best.chosen,
        scores=to_value.by_option,
        expected=best.saving,
        bound=first.bound,
        ran_out_of_time=first.ran_out_of_time,
        curve=never_falling(points),
        loss=to_value.loss,
        variance=float(squares * (1 - share_lost) ** 2),
        overlap=share_lost,
    )


def _with_overlap(first: Choice, overlap: Overlap, choose: Callable[[Floats], Choice]) -> Choice:
    """The best of some choices, each made on the scores that the one before leaves. Its saving allows for overlap."""
    saving, rescored = overlap.rescored(first.chosen)
    best, last = replace(first, saving=min(saving, first.saving)), first
    if saving >= (1 - _LITTLE_OVERLAP) * first.saving:
        return best
    for _ in range(_RESCORINGS):
        choice = choose(rescored)
        if (choice.chosen == last.chosen).all():
            break
        saving, rescored = overlap.rescored(choice.chosen)
        best, last = replace(choice, saving=min(saving, first.bound)) if saving > best.saving else best, choice
    return best
