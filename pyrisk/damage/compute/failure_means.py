"""Each segment's chances and expected numbers of leaks, breaks and fires. No failure is drawn for them."""

from dataclasses import dataclass, replace

import numpy as np

from pyrisk.damage.compute.ignition import Ignition
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.models.arrays import Floats
from pyrisk.models.damage.pipe import failure_probability
from pyrisk.models.terms import BREAK, LEAK, MODES
from pyrisk.runs.weights import mean_of_product, weighted_mean


@dataclass(frozen=True)
class FailureMeans:
    """By segment, over some iterations."""

    p_leak: Floats  # and no break
    p_break: Floats
    p_burning: Floats  # and by mode: the chance of one such fire or more
    p_both_burn: Floats  # of a burning leak and a burning break in one earthquake
    p_fire_with_next: Floats  # that both it and the next segment burn in one earthquake; NaN before the crossings
    p_fire_with_twin: Floats  # the same, with a copy of itself in the same shaking; NaN at the crossings
    leaks: Floats
    breaks: Floats
    fires: Floats

    @property
    def p_ignition(self) -> Floats:
        """The chance of one fire or more."""
        return self.p_burning[:, LEAK] + self.p_burning[:, BREAK] - self.p_both_burn


def _with_pairs(means: FailureMeans, p_ignition: Floats, motion: GroundMotion) -> FailureMeans:
    """The means, with how often pairs burn together. `p_ignition` is by row and segment. The last has no next: 0."""
    with_next = np.append(mean_of_product(p_ignition[:, :-1], p_ignition[:, 1:], motion.weight), 0)
    with_twin = mean_of_product(p_ignition, p_ignition, motion.weight)
    return replace(means, p_fire_with_next=with_next[: len(with_twin)], p_fire_with_twin=with_twin)


def _without_fires(p_leak: Floats, p_break: Floats, leaks: Floats, breaks: Floats) -> FailureMeans:
    p_both_burn, with_next, with_twin, fires = np.zeros((4, len(leaks)))
    p_burning = np.zeros((len(leaks), len(MODES)))
    return FailureMeans(p_leak, p_break, p_burning, p_both_burn, with_next, with_twin, leaks, breaks, fires)


def if_failing_once(
    p_failure: Floats, break_share: Floats | float, ignition: Ignition | None, motion: GroundMotion
) -> FailureMeans:
    """Each chance is then an expected number too. The arguments are by row of the motion, and segment.

    `ignition` is None where nothing can burn.
    """
    p_break = p_failure * break_share
    p_leak = p_failure - p_break
    leaks, breaks = weighted_mean(p_leak, motion.weight), weighted_mean(p_break, motion.weight)
    means = _without_fires(leaks, breaks, leaks, breaks)
    if ignition is None:
        return means

    ignites = ignition.expected(motion.pga_g)
    p_burning_leak, p_burning_break = p_leak * ignites[..., LEAK], p_break * ignites[..., BREAK]
    p_burning = np.column_stack([weighted_mean(p, motion.weight) for p in (p_burning_leak, p_burning_break)])
    means = replace(means, p_burning=p_burning, fires=p_burning.sum(axis=1))
    return _with_pairs(means, p_burning_leak + p_burning_break, motion)


def if_failures_repeat(
    repairs: Floats, p_failure: Floats, break_share: Floats | float, ignition: Ignition | None, motion: GroundMotion
) -> FailureMeans:
    """Leaks and breaks are then two Poisson counts. The arguments are as for `if_failing_once`."""
    weight = motion.weight
    breaks = repairs * break_share
    leaks = repairs - breaks
    p_break = weighted_mean(failure_probability(breaks), weight)
    p_leak = np.maximum(weighted_mean(p_failure, weight) - p_break, 0)
    means = _without_fires(p_leak, p_break, weighted_mean(leaks, weight), weighted_mean(breaks, weight))
    if ignition is None:
        return means

    fires, p_burning, p_both_burn = means.fires, means.p_burning, means.p_both_burn
    p_ignition = np.zeros(repairs.shape)
    for case in ignition.cases(motion.pga_g):
        burning_leaks, burning_breaks = leaks * case.chance[..., LEAK], breaks * case.chance[..., BREAK]
        any_leak_burns, any_break_burns = failure_probability(burning_leaks), failure_probability(burning_breaks)
        both_burn = any_leak_burns * any_break_burns
        fires += mean_of_product(burning_leaks, case.probability, weight)
        fires += mean_of_product(burning_breaks, case.probability, weight)
        p_burning[:, LEAK] += mean_of_product(any_leak_burns, case.probability, weight)
        p_burning[:, BREAK] += mean_of_product(any_break_burns, case.probability, weight)
        p_both_burn += mean_of_product(both_burn, case.probability, weight)
        p_ignition += case.probability * (any_leak_burns + any_break_burns - both_burn)
    return _with_pairs(means, p_ignition, motion)
