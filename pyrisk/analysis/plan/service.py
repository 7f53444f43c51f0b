"""The plan that cuts lost service, which does not add up.

Each of a few rules scores the pipes, and gives a plan. Short simulations, on draws that no study makes, pick one.
"""

from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.analysis.plan.choosing import CURVE_GAP, CURVE_TIME_SHARE, Decision, OtherPlan, never_falling
from pyrisk.analysis.plan.city import City
from pyrisk.analysis.plan.expected import Expected
from pyrisk.analysis.plan.measuring import service_field
from pyrisk.analysis.plan.options import Options
from pyrisk.analysis.plan.solver import best_choice
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.terms import BREAK, LEAK
from pyrisk.progress import silent
from pyrisk.runs.plans import Saving
from pyrisk.service.compute.importance import facility_reliance, reliance
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.service import Service
from pyrisk.service.compute.totals import ServiceTotals

RULES = {
    "only route": "the customers who have no other route",
    "safest route": "the customers whose safest route it lies on",
    "size": "the water or gas that its breaks would lose",
    "repair work": "the work of mending it",
}
"""By name: what a pipe is weighed by, times the failures that new pipe would spare."""

_SHORT_SHARE, _SHORT_LEAST = 0.2, 50  # of the iterations: a dozen short simulations then cost two runs or so
_OF_ANY_REPAIR = 0.05  # every repair delays the others, so no rule leaves money unspent while pipe still fails
_OTHER_BUDGETS = (1 / 4, 1 / 2, 2, 4)


def facility_scores(expected: Expected) -> Floats:
    """By option: the loss that anchoring a facility would spare, by connectivity."""
    service = expected.city.scenario.service
    assert service
    days_saved, scores = expected.before.days_out - expected.after.days_out, np.zeros(expected.city.options)
    helped = np.flatnonzero(days_saved > 0)
    if len(helped):
        a_day = facility_reliance(service, helped, service_field(service))
        scores[expected.city.segments.stop + helped] = days_saved[helped] * a_day
    return scores


def _pipe_scores(expected: Expected, network: Network) -> dict[str, Floats]:
    """By rule and option, in no unit."""
    assert network.pipes
    places, crews = network.pipes.places, network.pipes.crews
    own, edge = ~np.isnan(places.segment_start), places.middle_edges

    def cuts(failures: Floats) -> Floats:
        return np.asarray(own * (failures[:, BREAK] + network.leaks_cut * failures[:, LEAK]))

    saved = own[:, None] * expected.failures_saved
    cuts_by_edge = np.bincount(edge, cuts(expected.before.failures), len(network.graph.edges)).astype(float)
    relied_on = reliance(network, cuts_by_edge)
    by_row = (
        cuts(saved) * relied_on.on_only_route[edge],
        cuts(saved) * relied_on.on_route[edge],
        cuts(saved) * crews.diameter_mm[edge] ** 2,
        saved[:, LEAK] * crews.leak_worker_days[edge] + saved[:, BREAK] * crews.break_worker_days[edge],
    )
    by_rule = {rule: _summing_to(1, expected.by_option(values)) for rule, values in zip(RULES, by_row, strict=True)}
    return {rule: scores + _OF_ANY_REPAIR * by_rule["repair work"] for rule, scores in by_rule.items()}


def _summing_to(total: float, scores: Floats) -> Floats:
    of_useful = scores[scores > 0].sum()
    return scores * max(total, 0) / of_useful if of_useful else np.zeros(len(scores))


class _ShortRuns:
    """Simulates service alone, on the first of a seed's iterations."""

    def __init__(self, city: City, seed: int, step: str) -> None:
        self._city, self._seed, self._step = city, seed, step
        self._known: dict[bytes, dict[str, float]] = {}

    @cached_property
    def before(self) -> dict[str, float]:
        """By network."""
        return self._losses(self._city.scenario)

    def saved(self, chosen: Booleans) -> dict[str, float]:
        """By network."""
        if chosen.tobytes() not in self._known:
            after = self._losses(self._city.after(chosen)) if chosen.any() else self.before
            self._known[chosen.tobytes()] = {name: self.before[name] - loss for name, loss in after.items()}
        return self._known[chosen.tobytes()]

    def saved_in_all(self, chosen: Booleans) -> float:
        return sum(self.saved(chosen).values())

    def _losses(self, whole: Scenario) -> dict[str, float]:
        context, service = self._city.context, whole.service
        assert service
        context.progress(self._step, 0, None)
        if service.hydraulics:
            service = service.solving(_short(service.hydraulics.iterations))
        iterations = _short(whole.iterations)
        service_alone = replace(whole, service=service, integration=None, building_fires=None, needs_means=False)
        scenario = replace(service_alone, seed=self._seed, iterations=iterations)
        totals, field = ServiceTotals(service, context.workers, silent), service_field(service)
        terms: dict[str, list[Floats]] = {name: [] for name in service.networks}
        for block in context.workers.map(scenario.draw_block, scenario.block_numbers):
            assert block.service
            for name, losses in totals.add(block.service, len(block.draws)).items():
                terms[name].append(block.draws.iterations.earthquakes.weight * getattr(losses, field))
        return {name: float(np.nanmean(np.concatenate(parts))) for name, parts in terms.items()}


def _short(iterations: int) -> int:
    return min(max(round(_SHORT_SHARE * iterations), _SHORT_LEAST), iterations)


@dataclass(frozen=True)
class _Candidate:
    rule: str
    scores: Floats
    chosen: Booleans


def _scores_by_rule(
    expected: Expected, service: Service, of_facilities: Floats, trials: _ShortRuns
) -> dict[str, Floats]:
    """In one unit: the scores of a network's pipes add up to what relaying them all saves, as do the facilities'."""
    of_pipes = {name: _pipe_scores(expected, net) for name, net in service.networks.items() if net.pipes}
    if not of_pipes:
        return {"": of_facilities}
    if len(of_pipes) == 1 and not of_facilities.any():
        return next(iter(of_pipes.values()))
    by_relaying = trials.saved(expected.of_repairs().by_option > 0)
    anchors = _summing_to(trials.saved_in_all(of_facilities > 0), of_facilities)
    return {
        rule: anchors + sum(_summing_to(by_relaying[name], by_rule[rule]) for name, by_rule in of_pipes.items())
        for rule in RULES
    }


def decide_service(expected: Expected, options: Options, of_facilities: Floats, budget: float) -> Decision:
    """`of_facilities` has their `facility_scores`."""
    city, scenario = expected.city, expected.city.scenario
    assert scenario.service
    time_limit_s = CURVE_TIME_SHARE * city.context.study.plan.time_limit_s

    def choose(scores: Floats, amount: float) -> Booleans:
        return best_choice(options, scores, amount, time_limit_s, CURVE_GAP).chosen

    trials = _ShortRuns(city, scenario.independent(0).seed, "Trying plans for service")
    by_rule = _scores_by_rule(expected, scenario.service, of_facilities * np.isfinite(options.cost), trials)
    candidates = [_Candidate(rule, scores, choose(scores, budget)) for rule, scores in by_rule.items()]
    best = max(candidates, key=lambda candidate: trials.saved_in_all(candidate.chosen))

    # The curve is a result, so it is taken from the study's own draws.
    runs = _ShortRuns(city, scenario.seed, "Trying other budgets")
    by_any_rule = np.max(list(by_rule.values()), axis=0)
    everything = options.without_waste(np.isfinite(options.cost), by_any_rule)
    cost_of_all = options.cost_of(everything)
    amounts = [budget * times for times in _OTHER_BUDGETS if budget * times < cost_of_all]
    chosen_by_budget = {amount: choose(best.scores, amount) for amount in amounts}
    chosen_by_budget |= {cost_of_all: everything, budget: best.chosen}
    points = [
        OtherPlan(amount, options.cost_of(chosen), runs.saved_in_all(chosen))
        for amount, chosen in chosen_by_budget.items()
    ]
    saving, loss = trials.saved_in_all(best.chosen), sum(runs.before.values())
    return Decision(best.chosen, best.scores, saving, None, False, never_falling(points), loss, rule=best.rule or None)


def through_the_measured(decision: Decision, budget: float, measured: Saving) -> list[OtherPlan]:
    """The curve of the short simulations, moved so that the plan's own point is its measured saving.

    They tell well what a larger budget adds, and what share of the saving a smaller one keeps.
    """
    own = decision.saving_on_curve(budget)

    def moved(point: OtherPlan) -> float:
        if point.budget < budget:
            return point.saving / own * measured.saving if own > 0 else 0
        added = (point.saving - own) * measured.before / (decision.loss or 1)
        return min(measured.saving + added, measured.before)

    return [replace(point, saving=moved(point)) for point in decision.curve]
