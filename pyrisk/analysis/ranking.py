"""Chooses the worst segments on expected values, and never on the draws that will score the choice."""

from collections.abc import Callable, Sequence
from dataclasses import replace
from functools import partial

import numpy as np

from pyrisk.analysis.compute.draws import AssetMeans, AssetTotals
from pyrisk.analysis.compute.integration import AssetRates
from pyrisk.analysis.compute.scenario import Scenario
from pyrisk.exposure.read.fire_harm import FireHarm
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.context import RunContext

_FIELDS = (1000, 10_000)  # the least and the most to average over, where the shaking varies
_STEP = "Ranking the segments"

Ranking = Callable[[RunContext, Scenario, FireHarm | None, Integers, int], Integers]


def expected_means(context: RunContext, variants: Sequence[Scenario], step: str) -> list[AssetMeans]:
    """Each asset's means in variants of one scenario, over its seed's first fields. `step` names the progress."""
    first = variants[0]
    sample = replace(first, iterations=1 if first.shaking.is_fixed else int(np.clip(first.iterations, *_FIELDS)))
    totals = [AssetTotals() for _ in variants]
    blocks = context.workers.map(partial(sample.average_block, variants=variants), sample.block_numbers)
    for block_no, of_block in enumerate(blocks):
        for so_far, more in zip(totals, of_block, strict=True):
            so_far.add_totals(more)
        context.progress(step, block_no + 1, len(sample.block_numbers))
    return [of_variant.means.mean for of_variant in totals]


def expected_rates(context: RunContext, scenario: Scenario, step: str) -> AssetRates:
    """The same for one yearly study: each asset's rates a year."""
    sample = replace(scenario, iterations=int(np.clip(scenario.iterations, *_FIELDS)))
    totals = AssetTotals()
    for block_no, of_block in enumerate(context.workers.map(sample.integrate_block, sample.block_numbers)):
        totals.add_totals(of_block)
        context.progress(step, block_no + 1, len(sample.block_numbers))
    return totals.per_year.mean


def worst_segments(
    context: RunContext, scenario: Scenario, harm: FireHarm | None, among: Integers, most: int
) -> Integers:
    """The worst of these segments, in their own order.

    They rank as in a report: by the people that their fires expose, then by their expected failures.
    """
    (of_assets,) = expected_means(context, [scenario.independent(scenario.iterations)], _STEP)
    means = of_assets.segments.failures
    folded = scenario.pipe_damage.pipes.crossings.folded
    failures = folded(means.leaks + means.breaks)[among]
    people = folded(harm.expected_people(means))[among] if harm else np.zeros(len(among))
    return _worst(among, most, people, failures)


def worst_segments_of_a_year(
    context: RunContext, scenario: Scenario, harm: FireHarm | None, among: Integers, most: int
) -> Integers:
    """The same for a yearly study. They rank by the deaths a year of their fires, then by their failures a year."""
    assert scenario.integration
    per_year = expected_rates(context, scenario.independent(scenario.iterations), _STEP).segments
    deaths = scenario.pipe_damage.on_all_segments(per_year.fires * scenario.integration.deaths_a_fire).sum(axis=1)
    folded = scenario.pipe_damage.pipes.crossings.folded
    return _worst(among, most, folded(deaths)[among], folded(per_year.failures)[among])


def _worst(among: Integers, most: int, harm: Floats, failures: Floats) -> Integers:
    worst_first = among[np.lexsort((among, -failures, -harm))]
    return np.sort(worst_first[:most])
