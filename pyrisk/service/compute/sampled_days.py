"""Follows a restoration through a few solves, made where the curve is least known.

A restoration is a row of states, each in force from its day until the next one's. Between two states that were solved,
the others lie on a straight line.
"""

from collections.abc import Callable, Iterable
from itertools import pairwise

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.service.compute.restoration import MOSTLY_BACK

_SOLVES_FOR_90 = 3  # of the last ones, as many as this go to finding that day
_NO_CHANGE = 1e-6  # of the share

Gap = tuple[int, int]
"""Two solved states, with none but unsolved ones between them."""


def states_to_solve(days: Floats, share_in: Callable[[int], float], needed: Iterable[int], more: int) -> list[int]:
    """The first and the last state, the `needed` ones, and up to so many more, in order."""
    share = {state: share_in(state) for state in sorted({0, len(days) - 1, *needed})}
    since_first = days - days[min(1, len(days) - 1)]

    def doubt_days(gap: Gap) -> float:
        before, after = gap
        return float(abs(share[after] - share[before]) * (days[after] - days[before + 1]))

    for left in range(more, 0, -1):
        gaps = [(a, b) for a, b in pairwise(sorted(share)) if b > a + 1 and abs(share[b] - share[a]) > _NO_CHANGE]
        if not gaps:
            break
        last_short = max((state for state in share if share[state] < MOSTLY_BACK), default=None)
        around_90 = [gap for gap in gaps if gap[0] == last_short]
        is_for_90 = around_90 and left <= min(_SOLVES_FOR_90, more // 2)
        before, after = around_90[0] if is_for_90 else max(gaps, key=doubt_days)
        # Halfway on a scale of square roots: the widest pipes are mended first, so the curve bends most at its start.
        halfway = np.sqrt(since_first[[before + 1, after]]).mean() ** 2
        # The allowance keeps rounding from choosing between two states, so that more workers only scale the curve.
        state = int(np.clip(np.searchsorted(since_first, halfway * (1 + 1e-9)) - 1, before + 1, after - 1))
        share[state] = share_in(state)
    return sorted(share)


def days_in_force(days: Floats, solved: list[int]) -> Floats:
    """By solved state: the days that it stands for, with its part of those between. The last state has none."""
    lasts = np.diff(days, append=days[-1])
    place = np.interp(days, days[solved], np.arange(len(solved)))
    before = place.astype(int)
    toward_next = place - before
    in_force = np.bincount(before, lasts * (1 - toward_next), len(solved) + 1)
    return np.asarray(in_force + np.bincount(before + 1, lasts * toward_next, len(solved) + 1))[:-1]
