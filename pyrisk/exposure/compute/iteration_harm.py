"""The people whom each iteration's fires harm. They must survive each fire in turn, so no one counts twice."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pyrisk.effects.compute.ellipses import Fires
from pyrisk.exposure.compute import ellipse_sets
from pyrisk.exposure.compute.ellipse_sets import EllipseSets
from pyrisk.exposure.compute.groups import split_into_groups
from pyrisk.exposure.compute.harm_map import HarmMap, as_column
from pyrisk.exposure.compute.land_probes import FIRES_AT_ONCE, PAIRS_AT_ONCE, probe_land
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import batches, records

_SUREST = 1 - 1e-15  # keeps a logarithm finite


@dataclass(frozen=True)
class Deaths:
    """By iteration: those to expect from its fires."""

    mean: Floats  # over day and night
    by_period: Floats  # and by day and night

    @classmethod
    def none(cls, iterations: int) -> "Deaths":
        return cls(np.zeros(iterations), np.zeros((iterations, 2)))


def harmed_by_iteration(harm_map: HarmMap, fires: Fires, burning: EllipseSets) -> Floats:
    """`burning` has a set of those fires for each iteration."""
    matters = (harm_map.is_near_homes | harm_map.is_near_land)[fires.segment[burning.ellipse]]
    in_use, ellipse = np.unique(burning.ellipse[matters], return_inverse=True)
    harmed = np.zeros(burning.sets)
    if not len(in_use):
        return harmed
    fires, burning = records.select(fires, in_use), EllipseSets(burning.set_no[matters], ellipse, burning.sets)

    ln_survival = harm_map.at_homes(fires)
    ln_survival.data = np.log1p(-np.minimum(ln_survival.data, _SUREST))
    on_land_alone = harmed_on_land_alone(harm_map, fires)
    overlaps = harm_map.overlaps(fires)
    for groups in split_into_groups(burning, overlaps + overlaps.T):
        by_group = _at_homes(groups.members, ln_survival, harm_map.residents.homes.people)
        by_group += groups.members @ on_land_alone
        by_group -= _twice_on_land(harm_map, fires, groups.members, overlaps, on_land_alone)
        harmed += np.bincount(groups.iteration, by_group[groups.group], burning.sets)
    return np.maximum(harmed, 0)


def harmed_alone(harm_map: HarmMap, fires: Fires) -> Floats:
    """The people whom each fire would harm if no other burned."""
    harmed = harmed_on_land_alone(harm_map, fires)
    for batch in batches.by_count(len(harmed), FIRES_AT_ONCE):
        harmed[batch] += harm_map.at_homes(records.select(fires, batch)) @ harm_map.residents.homes.people
    return harmed


def _at_homes(members: sparse.csr_array, ln_survival: sparse.csr_array, people: Floats) -> Floats:
    """By group. `members` is group x fire, and `ln_survival` is fire x home."""
    harmed = np.empty(members.shape[0])
    entries = (members @ np.diff(ln_survival.indptr)).astype(np.int64)
    for batch in batches.by_cost(entries, ellipse_sets.ENTRIES_AT_ONCE):
        chance = members[batch] @ ln_survival
        chance.data = -np.expm1(chance.data)
        harmed[batch] = chance @ people
    return harmed


def harmed_on_land_alone(harm_map: HarmMap, fires: Fires) -> Floats:
    """The people on land whom each fire would harm if no other burned."""
    harmed = np.zeros(len(fires.segment))
    near = np.flatnonzero(harm_map.is_near_land[fires.segment])
    for batch in batches.by_count(len(near), FIRES_AT_ONCE):
        harmed[near[batch]] = probe_land(harm_map, records.select(fires, near[batch])).people
    return harmed


def _twice_on_land(
    harm_map: HarmMap, fires: Fires, members: sparse.csr_array, overlaps: sparse.csr_array, alone: Floats
) -> Floats:
    """By group: those on land whom one of its fires would harm alone, but a larger one has harmed already."""
    if not alone.any():
        return np.zeros(members.shape[0])
    groups = EllipseSets.of_rows(members)
    smaller, larger = groups.linked_pairs(overlaps)
    is_on_land = alone[groups.ellipse[smaller]] > 0
    overlapped, sets = groups.with_partners(smaller[is_on_land], larger[is_on_land])
    already = np.zeros(len(overlapped))
    for alike in sets:
        some_rows = batches.by_count(len(alike.distinct), FIRES_AT_ONCE)
        by_row = [_harmed_already(harm_map, fires, alike.distinct[batch]) for batch in some_rows]
        already[alike.places] = np.concatenate(by_row)[alike.which]
    return np.bincount(groups.set_no[overlapped], already, groups.sets).astype(float)


def _harmed_already(harm_map: HarmMap, fires: Fires, sets: Integers) -> Floats:
    """By row of fires: those of the first one's people on land whom the others harm."""
    distinct, which = np.unique(sets[:, 0], return_inverse=True)
    probes = probe_land(harm_map, records.select(fires, distinct))
    share = np.empty(len(sets))
    for batch in batches.by_count(len(sets), PAIRS_AT_ONCE // sets.shape[1]):
        # By row, other fire and probe.
        others = as_column(records.select(fires, sets[batch, 1:]))
        chance = harm_map.chance_at(others, probes.lon[which[batch], None], probes.lat[which[batch], None])
        share[batch] = 1 - (1 - chance).prod(axis=1).mean(axis=1)
    return np.asarray(probes.people[which] * share)
