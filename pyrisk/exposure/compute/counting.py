"""Counts what one zone covers in each iteration: land, people, buildings and parcels, each once."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pyrisk.exposure.compute import ellipse_sets
from pyrisk.exposure.compute.ellipse_sets import EllipseSets, distinct_sets
from pyrisk.exposure.compute.groups import sharing_a_receptor, split_into_groups
from pyrisk.exposure.compute.receptors import ReceptorKind
from pyrisk.exposure.compute.unions import GroupUnions
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import batches


@dataclass(frozen=True)
class ZoneLayout:
    """The ellipses of one zone, and the receptors that they touch."""

    wind: Integers  # by ellipse
    touches: sparse.csr_array  # ellipse x receptor: 1 where it touches
    people: Floats  # by receptor
    kind: Integers  # by receptor
    unions: GroupUnions


@dataclass(frozen=True)
class ZoneCount:
    """A sum is over the iterations, each times its weight."""

    area_m2: Floats  # by iteration
    people: Floats  # by iteration
    buildings: Floats  # by iteration
    times_touched: Floats  # by receptor: a sum
    people_shared: Floats  # by ellipse: a sum, with people inside several fires shared among them
    people_alone: Floats  # by ellipse, if no other fire burns


@dataclass(frozen=True)
class _Bundles:
    """Receptors that just the same ellipses touch always share their fate, so each such bundle counts as one."""

    touches: sparse.csr_array  # ellipse x bundle
    people: Floats  # by bundle
    buildings: Floats  # by bundle
    of_receptor: Integers


@dataclass(frozen=True)
class _BundlesReached:
    """By some groups of fires."""

    people: Floats  # by group
    buildings: Floats  # by group
    times_touched: Floats  # by bundle
    people_shared: Floats  # by ellipse


def count_zone(
    layout: ZoneLayout, burning: EllipseSets, weight: Floats, check_cancelled: Callable[[], None] = lambda: None
) -> ZoneCount:
    """`burning` has a set for each iteration, and `weight` a value. `check_cancelled` may raise, to end it early."""
    bundles = _bundle(layout)
    on_land_alone = layout.unions.of_each_alone.people_on_land
    area_m2, people, buildings = np.zeros((3, burning.sets))
    bundle_times = np.zeros(len(bundles.people))
    people_shared = np.zeros(len(layout.wind))

    # Two ellipses that touch one building belong together, whether or not they touch each other.
    links = sharing_a_receptor(bundles.touches, layout.wind) + layout.unions.neighbours.boxes_meet.T
    for groups in split_into_groups(burning, links):
        check_cancelled()
        group_times = np.bincount(groups.group, weight[groups.iteration]).astype(float)
        cover = layout.unions.of(groups.members)
        group_people = np.maximum(cover.people_on_land, 0)  # a difference of unions may round below 0
        group_buildings = np.zeros(len(group_times))
        people_shared += _share_people_on_land(groups.members, group_times * group_people, on_land_alone)

        entries = (groups.members @ np.diff(bundles.touches.indptr)).astype(np.int64)
        for batch in batches.by_cost(entries, ellipse_sets.ENTRIES_AT_ONCE):
            reached = _reach_bundles(groups.members[batch], group_times[batch], bundles)
            group_people[batch] += reached.people
            group_buildings[batch] = reached.buildings
            bundle_times += reached.times_touched
            people_shared += reached.people_shared

        area_m2 += np.bincount(groups.iteration, cover.area_m2[groups.group], burning.sets)
        people += np.bincount(groups.iteration, group_people[groups.group], burning.sets)
        buildings += np.bincount(groups.iteration, group_buildings[groups.group], burning.sets)

    return ZoneCount(
        area_m2=area_m2,
        people=people,
        buildings=buildings,
        times_touched=_times_parcels_are_touched(layout, burning, weight) + bundle_times[bundles.of_receptor],
        people_shared=people_shared,
        people_alone=bundles.touches @ bundles.people + on_land_alone,
    )


def _bundle(layout: ZoneLayout) -> _Bundles:
    by_receptor = layout.touches.T.tocsr()
    by_receptor.sort_indices()
    # Parcels go into a bundle that nothing touches: a large one would join every fire on it into one group.
    sizes = np.where(layout.kind == ReceptorKind.PARCEL, 0, np.diff(by_receptor.indptr))
    by_bundle, bundle = distinct_sets(by_receptor.indices, by_receptor.indptr[:-1], sizes, by_receptor.shape[1])
    return _Bundles(
        touches=by_bundle.T.tocsr(),
        people=np.bincount(bundle, layout.people, by_bundle.shape[0]).astype(float),
        buildings=np.bincount(bundle, layout.kind == ReceptorKind.BUILDING, by_bundle.shape[0]).astype(float),
        of_receptor=bundle,
    )


def _share_people_on_land(members: sparse.csr_array, people_of_group: Floats, on_land_alone: Floats) -> Floats:
    """By ellipse. A group's people are shared in proportion to what each of its ellipses would cover alone."""
    if_apart = members @ on_land_alone
    share_of_alone = people_of_group / np.where(if_apart > 0, if_apart, 1)
    return np.asarray(on_land_alone * (members.T @ share_of_alone))


def _with_values(pattern: sparse.csr_array, values: Floats) -> sparse.csr_array:
    return sparse.csr_array((values, pattern.indices, pattern.indptr), shape=pattern.shape)


def _reach_bundles(members: sparse.csr_array, group_times: Floats, bundles: _Bundles) -> _BundlesReached:
    """`members` is group x ellipse, and `group_times` has the weight of the iterations in which each group burns."""
    # All three are group x bundle.
    fires_on_it = members @ bundles.touches
    reached = _with_values(fires_on_it, np.ones(fires_on_it.nnz))
    share_of_one_fire = _with_values(fires_on_it, 1 / fires_on_it.data)

    # A receptor's people are shared equally among the fires that reach it.
    times_by_ellipse_and_group = (members.T @ sparse.diags_array(group_times)).tocsr()
    share_by_ellipse_and_bundle = (times_by_ellipse_and_group @ share_of_one_fire).multiply(bundles.touches)
    return _BundlesReached(
        people=reached @ bundles.people,
        buildings=reached @ bundles.buildings,
        times_touched=reached.T @ group_times,
        people_shared=share_by_ellipse_and_bundle @ bundles.people,
    )


def _times_parcels_are_touched(layout: ZoneLayout, burning: EllipseSets, weight: Floats) -> Floats:
    """By receptor: the weight of the iterations in which the zone touches it; 0 for any but a parcel."""
    touches = layout.touches @ sparse.diags_array(layout.kind == ReceptorKind.PARCEL, dtype=float)
    times = np.zeros(touches.shape[1])
    if not touches.nnz:
        return times
    for batch in burning.in_batches(1 + np.diff(touches.indptr)):
        first, end = batch.set_no[0], batch.set_no[-1] + 1
        entries = (np.ones(len(batch.ellipse)), (batch.set_no - first, batch.ellipse))
        burns = sparse.csr_array(entries, shape=(end - first, touches.shape[0]))  # iteration x ellipse
        fires_on_it = burns @ touches
        weight_of_entry = np.repeat(weight[first:end], np.diff(fires_on_it.indptr))
        times += np.bincount(fires_on_it.indices, weight_of_entry, len(times))
    return times
