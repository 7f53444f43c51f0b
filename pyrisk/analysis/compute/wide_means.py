"""Each asset's means in a wide network, by integration over the scatter. Nothing is drawn for them."""

from dataclasses import replace

import numpy as np

from pyrisk.analysis.compute.draws import AssetMeans
from pyrisk.damage.compute.facility_damage import FacilityDamage, FacilityMeans
from pyrisk.damage.compute.pipe_damage import PipeDamage
from pyrisk.hazard.compute.medians import MedianMotion
from pyrisk.hazard.compute.wide_shaking import over_all_scatter
from pyrisk.runs import batches, records
from pyrisk.runs.weights import RunningMean

_SEGMENTS_AT_ONCE = 500
_NODES_AT_ONCE = 10


def integrated_means(
    median: MedianMotion, pga_pgv_correlation: float, pipe_damage: PipeDamage, facility_damage: FacilityDamage
) -> AssetMeans:
    """`median` has one row. Neighbouring segments are taken to shake alike."""
    segments, parts = len(pipe_damage.pipes), []
    for span in list(batches.by_count(segments, _SEGMENTS_AT_ONCE)) or [slice(0, 0)]:
        motion = over_all_scatter(median, pga_pgv_correlation, span)
        means = pipe_damage.of_segments(np.arange(span.start, span.stop)).means(motion)
        means.failures.p_fire_with_next[-1:] = np.nan  # its neighbour is in the next span
        parts.append(means)

    motion = over_all_scatter(median, pga_pgv_correlation, slice(segments, None))
    of_facilities = RunningMean[FacilityMeans]()
    for rows in batches.by_count(motion.iterations, _NODES_AT_ONCE):
        some = replace(motion, pga_g=motion.pga_g[rows], pgv_cms=motion.pgv_cms[rows], weight=motion.weight[rows])
        of_facilities.add(facility_damage.means(some), some.weight.sum())
    return AssetMeans(records.concatenate(parts), of_facilities.mean)
