"""What crossings add to the chances of the segments that they lie on."""

from dataclasses import dataclass, replace

import numpy as np

from pyrisk.damage.compute.crossing_rows import CrossingRows
from pyrisk.damage.compute.crossings import CrossingChances
from pyrisk.damage.compute.failure_means import FailureMeans, if_failing_once
from pyrisk.damage.compute.ignition import Ignition
from pyrisk.hazard.compute.shaking import GroundMotion
from pyrisk.models.arrays import SUREST, TINY, Floats
from pyrisk.runs import records
from pyrisk.runs.weights import weighted_mean


@dataclass(frozen=True)
class CrossingMeans:
    """By crossing, over some iterations of a scenario."""

    p_offset: Floats
    p_exceeded: Floats  # and by each of OFFSET_LEVELS_M
    # What it adds to its host's chance of one or more. Summed over the host's crossings, nothing counts twice.
    added_p_failure: Floats
    added_p_break: Floats
    added_p_ignition: Floats


def added_chance(rows: CrossingRows, p_offset: Floats, p_crossing: Floats, p_host: Floats) -> Floats:
    """The chance of something at a crossing, and neither on its host nor at the host's earlier crossings.

    All are by earthquake and crossing. Given that the surface breaks, the crossings are taken as independent.
    """
    ln_spared = np.log1p(-np.minimum(p_crossing / np.maximum(p_offset, TINY), SUREST))
    ln_spared_before = np.cumsum(ln_spared, axis=1) - ln_spared
    first_of_host = np.searchsorted(rows.host, rows.host)
    return np.asarray(p_crossing * (1 - p_host) * np.exp(ln_spared_before - ln_spared_before[:, first_of_host]))


def with_crossings(
    means: FailureMeans, rows: CrossingRows, chances: CrossingChances, ignition: Ignition, motion: GroundMotion
) -> FailureMeans:
    """The means of the real segments, and then those of the crossings. The last two arguments are at the crossings."""
    break_share = chances.breaking / np.maximum(chances.failure, TINY)
    own = if_failing_once(chances.failure, break_share, ignition, motion)
    # Neighbours share one chance of breaking the surface, which a product of their chances would count twice.
    p_fire = p_ignition(chances, ignition, motion)
    together = p_fire[:, :-1] * p_fire[:, 1:] / np.maximum(chances.offset[:, 1:], TINY)
    own = replace(own, p_fire_with_next=np.append(weighted_mean(together, motion.weight), 0))
    joined = records.concatenate([records.select(means, rows.real), own])
    joined.p_fire_with_next[rows.real_segments - 1] = np.nan
    joined.p_fire_with_twin[rows.rows] = np.nan
    return joined


def p_ignition(chances: CrossingChances, ignition: Ignition, motion: GroundMotion) -> Floats:
    """By earthquake and crossing: the chance that it fails and burns."""
    by_mode = np.stack([chances.failure - chances.breaking, chances.breaking], axis=-1)
    return np.asarray((by_mode * ignition.expected(motion.pga_g)).sum(axis=-1))
