"""The people that each segment's fires are expected to harm. It is summed over every fire that can burn, not drawn.

Someone whom several segments can reach is harmed once at most, and is shared among them. Each segment has an intensity
at each place, which gives its chance of harm there. Intensities add up, and the shares follow them.
"""

from collections.abc import Callable
from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy import sparse

from pyrisk.damage.compute.failure_means import FailureMeans
from pyrisk.effects.compute.ellipses import Fires
from pyrisk.exposure.compute.harm_map import HarmMap, as_column
from pyrisk.exposure.compute.known_probes import Probes
from pyrisk.exposure.compute.land_probes import FIRES_AT_ONCE, PAIRS_AT_ONCE, probe_land
from pyrisk.exposure.compute.shared_shaking import SharedShaking
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import BREAK, LEAK, MODES
from pyrisk.runs import batches, records

AtHomes = Callable[[Fires], sparse.csr_array]
"""Gives fire x home: the chance of harm."""


@dataclass(frozen=True)
class ExpectedHarm:
    harm_map: HarmMap
    failures: FailureMeans
    sites_are_independent: bool  # in their scatter. Any segment then serves as a neighbour, and a twin would not.

    @cached_property
    def _shaking(self) -> SharedShaking:
        return SharedShaking.fitted_to(self.failures, self.harm_map.reaches_next | self.sites_are_independent)

    def by_segment(self, wind_shares: Floats, at_homes: AtHomes, near_homes: Integers) -> Floats:
        """The people harmed, over all winds. `near_homes` has the segments for which `at_homes` may find any."""
        can_burn = self.failures.p_ignition > 0
        near_homes = near_homes[can_burn[near_homes]]
        near_land = np.flatnonzero(self.harm_map.is_near_land & can_burn)
        harmed = np.zeros(len(can_burn))
        for wind_no, share in enumerate(wind_shares):
            if len(near_homes):
                harmed[near_homes] += share * self._at_homes(wind_no, near_homes, at_homes)
            if len(near_land):
                harmed[near_land] += share * self._on_land(wind_no, near_land)
        return harmed

    def _at_homes(self, wind_no: int, segments: Integers, at_homes: AtHomes) -> Floats:
        by_leak, by_break = (at_homes(_fires(wind_no, segments, mode)) for mode in (LEAK, BREAK))
        p_burning = self.failures.p_burning[segments]
        # Segment x home.
        chance = sparse.diags_array(p_burning[:, LEAK]) @ by_leak + sparse.diags_array(p_burning[:, BREAK]) @ by_break
        chance = (chance - sparse.diags_array(self.failures.p_both_burn[segments]) @ by_leak.multiply(by_break)).tocsr()
        own_intensity = self._shaking.intensity(chance.data)
        of_all = np.bincount(chance.indices, own_intensity, chance.shape[1]).astype(float)
        chance.data *= self._shaking.chance_per_intensity(of_all)[chance.indices] / self._shaking.chance_per_intensity(
            own_intensity
        )
        return np.asarray(chance @ self.harm_map.residents.homes.people)

    def _on_land(self, wind_no: int, segments: Integers) -> Floats:
        fires = Fires.of_each_mode(wind_no, segments)
        neighbours = self._neighbours(fires)
        harmed = np.zeros(len(fires.segment))
        for batch in batches.by_count(len(harmed), FIRES_AT_ONCE):
            probes = probe_land(self.harm_map, records.select(fires, batch))
            peopled = np.flatnonzero(probes.people)
            near = neighbours[batch][peopled]
            for few in batches.by_cost(np.diff(near.indptr), PAIRS_AT_ONCE):
                chosen, their_probes = batch.start + peopled[few], records.select(probes, peopled[few])
                kept = self._share_kept(fires, chosen, near[few], their_probes)
                harmed[chosen] = their_probes.people * kept.mean(axis=1)
        return np.asarray((harmed.reshape(-1, len(MODES)) * self.failures.p_burning[segments]).sum(axis=1))

    def _share_kept(self, fires: Fires, chosen: Integers, near: sparse.csr_array, probes: Probes) -> Floats:
        """By chosen fire and probe: the share of its harm that it is left with. `near` is chosen x fire."""
        row = np.repeat(np.arange(len(chosen)), np.diff(near.indptr))
        other = records.select(fires, near.indices)
        # By pair and probe.
        harm = self.harm_map.chance_at(as_column(other), probes.lon[row], probes.lat[row])
        by_fire = self.failures.p_burning[other.segment, other.mode, None] * harm

        # A segment's two fires follow each other. From here on, they are one pair.
        is_first = np.append(True, (np.diff(row) > 0) | (np.diff(other.segment) > 0))
        first, second = np.flatnonzero(is_first), np.flatnonzero(~is_first)
        with_both = second - 1 - np.arange(len(second))
        added = by_fire[first]
        added[with_both] += by_fire[second]
        chance = added.copy()
        chance[with_both] -= self.failures.p_both_burn[other.segment[second], None] * harm[second - 1] * harm[second]

        intensity = self._shaking.intensity(chance)
        of_row = sparse.csr_array((np.ones(len(first)), np.arange(len(first)), np.searchsorted(first, near.indptr)))
        own = np.flatnonzero(other.segment[first] == fires.segment[chosen[row[first]]])
        per_intensity = self._shaking.chance_per_intensity
        among_segments = per_intensity(of_row @ intensity) / per_intensity(intensity[own])
        between_modes = np.divide(chance[own], added[own], out=np.ones_like(among_segments), where=added[own] > 0)
        return np.asarray(among_segments * between_modes)

    def _neighbours(self, fires: Fires) -> sparse.csr_array:
        """Fire x fire: those that may harm the same people, itself among them."""
        overlaps = self.harm_map.overlaps(fires)
        neighbours = (overlaps + overlaps.T + sparse.eye_array(overlaps.shape[0], dtype=bool)).tocsr()
        neighbours.sort_indices()
        return neighbours


def _fires(wind_no: int, segments: Integers, mode: int) -> Fires:
    return Fires(np.full(len(segments), wind_no), segments, np.full(len(segments), mode))
