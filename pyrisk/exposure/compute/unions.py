"""The area of each group of fires, and the people on that land, from as few of PostGIS's unions as will do.

A fire adds to a group what its earlier neighbours do not cover: their union with it, less their union without it.
Such small sets come up again and again, where whole groups seldom do, and each is united only once.
"""

from collections.abc import Callable

import numpy as np
from scipy import sparse

from pyrisk.exposure.compute import ellipse_sets
from pyrisk.exposure.compute.cover import Cover
from pyrisk.exposure.compute.ellipse_sets import EllipseSets, distinct_by_size
from pyrisk.models.arrays import Integers
from pyrisk.runs import batches

_MOST_OVERLAPS_A_FIRE = 1.5  # a denser group is quicker to unite whole


class GroupUnions:
    """Of the ellipses of one zone."""

    def __init__(self, overlaps: sparse.csr_array, cover_of: Callable[[Integers], Cover]) -> None:
        """`overlaps` is from `overlapping_boxes`. `cover_of` measures distinct sets, as rows of ellipses."""
        self.overlaps = overlaps
        self._cover_of = cover_of
        every_ellipse = np.arange(overlaps.shape[0])
        self.of_each_alone = cover_of(every_ellipse[:, None])

    def of(self, groups: sparse.csr_array) -> Cover:
        """The cover of each row of a matrix of group x ellipse."""
        cover = Cover.zeros(groups.shape[0])
        entries = groups @ (1.0 + np.diff(self.overlaps.indptr))
        for batch in batches.by_cost(entries.astype(np.int64), ellipse_sets.ENTRIES_AT_ONCE):
            cover[batch] = self._fire_by_fire(groups[batch])
        return cover

    def _fire_by_fire(self, groups: sparse.csr_array) -> Cover:
        sizes = np.diff(groups.indptr)
        # Both by member: a fire in a group.
        group = np.repeat(np.arange(len(sizes)), sizes)
        ellipse = groups.indices.astype(np.int64)
        later, earlier = EllipseSets(group, ellipse, len(sizes)).linked_pairs(self.overlaps)
        is_dense = np.bincount(group[later], minlength=len(sizes)) > _MOST_OVERLAPS_A_FIRE * sizes
        in_sparse_group = ~is_dense[group[later]]
        later, earlier = later[in_sparse_group], earlier[in_sparse_group]

        # Two matrices with a row for each member that has earlier neighbours: those neighbours, and itself.
        overlapped, row = np.unique(later, return_inverse=True)
        shape = (len(overlapped), groups.shape[1])
        neighbours = sparse.csr_array((np.ones(len(row)), (row, ellipse[earlier])), shape=shape)
        itself = sparse.csr_array((np.ones(shape[0]), ellipse[overlapped], np.arange(shape[0] + 1)), shape=shape)

        added = self.of_each_alone[ellipse]
        added[overlapped] = self._united_whole(neighbours + itself) - self._united_whole(neighbours)
        cover = added.sums(groups.indptr[:-1])
        dense_groups = np.flatnonzero(is_dense)
        cover[dense_groups] = self._united_whole(groups[dense_groups])
        return cover

    def _united_whole(self, sets: sparse.csr_array) -> Cover:
        """The cover of each row of a matrix of set x ellipse, none of which is empty."""
        sets.sort_indices()
        cover = Cover.zeros(sets.shape[0])
        for alike in distinct_by_size(sets.indices, sets.indptr[:-1], np.diff(sets.indptr), sets.shape[1]):
            cover[alike.places] = self._cover_of(alike.distinct)[alike.which]
        return cover
