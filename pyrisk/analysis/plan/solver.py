"""The choice that saves most within a budget, where savings add up.

    maximise sum(saving x), with sum(cost x + setup_cost s) <= budget, s[i] >= x[i] - x[i - 1], and x 0 or 1

HiGHS finds no answer to a whole city in its time. So it is given the close calls of the relaxation, and then more of
them, until the rest are proved to make no difference.
"""

import ctypes
import os
import time
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, replace

import numpy as np
from scipy import sparse
from scipy.optimize import Bounds, LinearConstraint, milp

from pyrisk.analysis.plan.options import Options
from pyrisk.analysis.plan.relaxation import bound_with_one_setup, relax
from pyrisk.models.arrays import Booleans, Floats

GAP = 1e-4  # at which a choice is taken as the best
_CLOSE_CALLS = (200, 800, 3200)
_NEGLIGIBLE = 1e-12  # of all that can be saved
_SOLVER_SLACK = 1e-5  # of the budget: more than HiGHS lets a constraint be passed by


@dataclass(frozen=True)
class Choice:
    chosen: Booleans  # by option
    saving: float
    bound: float  # on the saving of any choice within the budget
    ran_out_of_time: bool = False


def best_choice(options: Options, saving: Floats, budget: float, time_limit_s: float, gap: float = GAP) -> Choice:
    """It never costs more than the budget."""
    deadline = time.monotonic() + time_limit_s
    saving = np.where(np.abs(saving) > _NEGLIGIBLE * np.abs(saving).sum(), saving, 0)
    chosen = options.without_waste(options.cost <= budget, saving)
    if options.cost_of(chosen) <= budget and (saving[chosen] >= 0).all():
        return Choice(chosen, float(saving[chosen].sum()), float(saving[chosen].sum()))
    among = _search(options.only(chosen), saving[chosen], budget, deadline, gap)
    chosen[chosen] = among.chosen
    chosen = options.without_waste(chosen, saving)
    saved = float(saving[chosen].sum())
    return Choice(chosen, saved, max(among.bound, saved), among.ran_out_of_time)


def _search(options: Options, saving: Floats, budget: float, deadline: float, gap: float) -> Choice:
    relaxed = relax(options, saving, budget)
    bound = min(relaxed.bound, bound_with_one_setup(options, saving, budget))
    best = Choice(relaxed.chosen, float(saving[relaxed.chosen].sum()), bound)
    doubt = np.abs(relaxed.margin)
    closest_first = np.argsort(doubt, kind="stable")
    for count in _CLOSE_CALLS:
        if best.saving >= (1 - gap) * best.bound:
            break
        if time.monotonic() >= deadline:
            return replace(best, ran_out_of_time=True)
        free = np.zeros(len(options), bool)
        free[closest_first[:count]] = True
        free &= doubt <= relaxed.bound - best.saving
        # What any other choice of the options that stay as they are could save.
        is_settled = best.chosen == (relaxed.margin > 0)
        otherwise = relaxed.bound - float((doubt * is_settled)[~free].min(initial=np.inf))
        found = _solve_for(options, saving, budget, best.chosen, free, deadline, gap)
        better = found if found.saving > best.saving else best
        bound = min(best.bound, max(found.bound, otherwise))
        best = Choice(better.chosen, better.saving, bound, found.ran_out_of_time)
        if count >= len(options):
            break
    return best


def _solve_for(
    options: Options, saving: Floats, budget: float, start: Booleans, free: Booleans, deadline: float, gap: float
) -> Choice:
    """The best choice that is as `start` but for the free options. Its bound is on such choices alone."""
    if not free.any():
        return Choice(start, float(saving[start].sum()), float(saving[start].sum()))
    members = free | np.roll(free, 1) | np.roll(free, -1)  # the neighbours decide who pays a set-up
    some = options.only(members)
    left = budget - options.cost_of(start) + some.cost_of(start[members])
    saved_elsewhere = float(saving[start & ~members].sum())
    least, most = (start & ~free)[members], (start | free)[members]
    share_at_stake = max(1 - saved_elsewhere / max(saving[start].sum(), np.finfo(float).tiny), gap)

    bounds = []
    for allowed in (left, left * (1 - _SOLVER_SLACK)):
        found = _milp(some, saving[members], allowed, least, most, deadline, gap / 2 / share_at_stake)
        bounds.append(saved_elsewhere + found.bound)
        chosen = start.copy()
        chosen[members] = found.chosen
        if options.cost_of(chosen) <= budget:
            return Choice(chosen, float(saving[chosen].sum()), bounds[0], found.ran_out_of_time)
    return Choice(start, float(saving[start].sum()), bounds[0], found.ran_out_of_time)


def _milp(
    options: Options, saving: Floats, budget: float, least: Booleans, most: Booleans, deadline: float, gap: float
) -> Choice:
    """Each x lies between `least` and `most`. With no answer in time, the choice is `least`.

    A pipeline's segments cost the same, so the budget pays for its whole numbers of segments and of stretches. To
    branch on those spares the solver from trying like segments one by one.
    """
    is_first = ~options.follows | (options.cost != np.roll(options.cost, 1))
    count, group = len(options), is_first.cumsum() - 1
    sizes, members = np.bincount(group), sparse.csr_array((np.ones(count), (group, np.arange(count))))
    each, each_group = sparse.eye_array(count), sparse.eye_array(len(sizes))
    followers = np.flatnonzero(options.follows)
    previous = sparse.csr_array((np.ones(len(followers)), (followers, followers - 1)), shape=(count, count))
    # The variables are x, s, and each group's segments and stretches.
    ties = [
        [each - previous, -each, None, None],
        [members, None, -each_group, None],
        [None, members, None, -each_group],
    ]
    costs = np.concatenate([np.zeros(2 * count), options.cost[is_first], options.setup_cost[is_first]])
    saving_unit, cost_unit, after_x = np.abs(saving).max() or 1, np.median(options.cost), (0, len(costs) - count)
    with _no_printing():
        answer = milp(
            np.pad(-saving / saving_unit, after_x),
            integrality=np.concatenate([np.ones(count), np.zeros(count), np.ones(2 * len(sizes))]),
            bounds=Bounds(np.pad(least, after_x), np.concatenate([most, np.ones(count), sizes, sizes])),
            constraints=[
                LinearConstraint(sparse.csr_matrix(sparse.block_array(ties)), ub=0),
                LinearConstraint(costs / cost_unit, ub=budget / cost_unit),
            ],
            options={"time_limit": max(deadline - time.monotonic(), 0.001), "mip_rel_gap": gap},
        )
    chosen = least if answer.x is None else answer.x[:count] > 0.5
    bound = np.inf if answer.mip_dual_bound is None else -answer.mip_dual_bound * saving_unit
    return Choice(chosen, float(saving[chosen].sum()), bound, ran_out_of_time=answer.status == 1)


@contextmanager
def _no_printing() -> Iterator[None]:
    """Some builds of HiGHS print lines for their own debugging, unasked, which would spoil --json."""
    flush_c_streams = ctypes.CDLL(None).fflush
    flush_c_streams(None)
    standard_output = os.dup(1)
    try:
        with open(os.devnull, "wb") as nowhere:  # noqa: PTH123
            os.dup2(nowhere.fileno(), 1)
        yield
    finally:
        flush_c_streams(None)
        os.dup2(standard_output, 1)
        os.close(standard_output)
