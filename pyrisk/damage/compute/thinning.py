"""Draws a wide network's failures without working out the shaking of the segments that cannot fail.

A segment fails if its even draw, its strength, is below its chance of failing. That chance only rises with the shaking,
so a strength above the chance under the iteration's strongest possible shaking settles it. The few candidates that
remain get their shaking, and fail just as they would if every segment had.
"""

import math
from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np

from pyrisk.damage.compute import repeats
from pyrisk.damage.compute.failures import Failures
from pyrisk.damage.compute.pipe_damage import PipeDamage, require_room_for
from pyrisk.damage.compute.repair_model import RepairModel
from pyrisk.hazard.compute.wide_shaking import PGA, PGV, WideShaking
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.damage.pipe import failure_probability
from pyrisk.runs import records
from pyrisk.runs.streams import Purpose, Streams

_STEP = 0.5  # standard deviations between events. Iterations within one step share their bound.
_CANDIDATES_AT_ONCE = 100_000  # bounds memory and does not affect the draws


@dataclass(frozen=True)
class _Candidates:
    """In order of row and segment."""

    row: Integers
    segment: Integers
    strength: Floats


def draw(damage: PipeDamage, streams: Streams, shaking: WideShaking) -> Failures:
    """The failures of a whole block, which are those that `damage.draw` would give."""
    batches = _candidates(damage.repair_model, streams, shaking)
    return records.concatenate([_failures(damage, streams, shaking, candidates) for candidates in batches])


def _candidates(model: RepairModel, streams: Streams, shaking: WideShaking) -> Iterator[_Candidates]:
    """Those of a few iterations at a time."""
    segments = len(model.pipes)
    between = shaking.between.max(axis=1) if model.ground else shaking.between[:, PGV]  # only the ground reads PGA
    greatest_chance: dict[int, Floats] = {}
    strength, waiting, count = np.empty(segments), [], 0
    for row in range(len(shaking)):
        step = math.ceil(between[row] / _STEP)
        if step not in greatest_chance:
            greatest_chance[step] = _greatest_chance(model, shaking, step * _STEP)
        streams[Purpose.FAILURE].random(out=strength)
        segment = np.flatnonzero(strength < greatest_chance[step])
        waiting.append(_Candidates(np.full(len(segment), row), segment, strength[segment]))
        count += len(segment)
        if count >= _CANDIDATES_AT_ONCE or row == len(shaking) - 1:
            yield records.concatenate(waiting)
            waiting, count = [], 0


def _greatest_chance(model: RepairModel, shaking: WideShaking, between: float) -> Floats:
    """By segment: a chance of failing that is not passed while the scatter between events is at most `between`."""
    strongest = shaking.strongest(between, slice(0, len(model.pipes)))
    chance = failure_probability(model.rates(strongest).repairs[0])
    for layer in model.ground:
        if layer.can_ease:  # the strongest shaking is then no bound, so none of its segments is passed over
            chance[layer.sites] = 1
    return chance


def _failures(damage: PipeDamage, streams: Streams, shaking: WideShaking, candidates: _Candidates) -> Failures:
    row, segment, strength = candidates.row, candidates.segment, candidates.strength
    # The candidates are laid side by side, as the segments of a single iteration.
    model = damage.repair_model.of_segments(segment)
    pga_g, weak = np.full(len(row), np.nan), model.on_weak_ground
    pga_g[weak] = shaking.at(PGA, row[weak], segment[weak])
    rates = model.rates(shaking.motion(pga_g[None], shaking.at(PGV, row, segment)[None]))
    (repairs,), (break_share,) = rates.repairs, np.broadcast_to(rates.break_share, rates.repairs.shape)

    failed = np.flatnonzero(strength < failure_probability(repairs))
    if damage.can_repeat:
        require_room_for(repairs.sum())
        failed = np.repeat(failed, repeats.failures_given_one(strength[failed], repairs[failed]))
    row, segment = row[failed], segment[failed]
    breaks = damage.draw_breaks(streams, row, segment, break_share[failed])
    return damage.ignite(streams, row, segment, breaks, shaking.at(PGA, row, segment))
