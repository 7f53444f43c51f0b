"""A good choice and a bound, in a time that goes with the number of options: the budget's Lagrangian relaxation.

Put a worth on money, and the budget falls away: each pipeline's best stretches then follow from one pass along it and
one back. The worth at which they just fit the budget shows which options are close enough to need the solver.
"""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.plan.options import Options
from pyrisk.models.arrays import Booleans, Floats

_HALVINGS = 40


@dataclass(frozen=True)
class Relaxation:
    chosen: Booleans  # within the budget
    bound: float  # on the saving of any choice
    margin: Floats
    """By option: above 0 if it is worth its money. A choice that goes against that saves at most bound - |margin|."""


def _leads(gain: Floats, setup: Floats, follows: Booleans) -> Floats:
    """By option: the best gain up to it if it is chosen, less the best if it is not."""
    leads, lead = [], 0.0
    for own, to_start, continues in zip(gain.tolist(), setup.tolist(), follows.tolist(), strict=True):
        lead = own + (min(max(lead, -to_start), 0) if continues else -to_start)
        leads.append(lead)
    return np.array(leads)


def _margins(options: Options, saving: Floats, worth: float) -> tuple[Floats, float]:
    """Each option's margin, and the best gain of all, where a unit of money is worth so much saving."""
    gain, setup = saving - worth * options.cost, worth * options.setup_cost
    forward = _leads(gain, setup, options.follows)
    margin, from_next = [], 0.0
    steps = (values[::-1].tolist() for values in (forward, gain, setup, options.follows))
    for lead, own, to_start, continues in zip(*steps, strict=True):
        margin.append(lead + from_next)
        from_next = min(max(own + from_next, 0), to_start) if continues else 0
    return np.array(margin[::-1]), float(np.maximum(forward, 0).sum())


def relax(options: Options, saving: Floats, budget: float) -> Relaxation:
    """For options of which some save something."""
    rates = (saving / options.cost)[saving > 0]
    low, high = 1e-12 * float(rates.min()), 2 * float(rates.max())
    fitting, too_dear = np.zeros(len(options), bool), np.ones(len(options), bool)
    for _ in range(_HALVINGS):
        worth = float(np.sqrt(low) * np.sqrt(high))
        chosen = too_dear.copy()  # dearer money only drops options
        chosen[too_dear] = _margins(options.only(too_dear), saving[too_dear], worth)[0] > 0
        if options.cost_of(chosen) <= budget:
            high, fitting = worth, chosen
        else:
            low, too_dear = worth, chosen
    margin, gain = _margins(options, saving, high)
    return Relaxation(_filled(options, fitting, too_dear, budget), gain + high * budget, margin)


def bound_with_one_setup(options: Options, saving: Floats, budget: float) -> float:
    """Another bound, which is the closer for a small budget: pay one set-up, and then the best options at any place."""
    useful = np.flatnonzero(saving > 0)
    best_first = useful[np.argsort(-saving[useful] / options.cost[useful])]
    spent, saved = (np.append(0, values[best_first].cumsum()) for values in (options.cost, saving))
    return float(np.interp(budget - options.setup_cost.min(), spent, saved))


def _filled(options: Options, fitting: Booleans, too_dear: Booleans, budget: float) -> Booleans:
    """The choice that fits, with as many of the other's further options, in their order, as the budget allows."""
    further = np.flatnonzero(too_dear & ~fitting)
    best, fewest, most = fitting, 0, len(further)
    while fewest < most:
        count = (fewest + most + 1) // 2
        chosen = fitting.copy()
        chosen[further[:count]] = True
        if options.cost_of(chosen) <= budget:
            best, fewest = chosen, count
        else:
            most = count - 1
    return best
