"""The area of each group of fires, and the people on that land, from as few of PostGIS's unions as will do.

A fire adds to a group all but its overlap with its larger neighbours. Of two alike, the earlier is the larger.
Such small sets come up again and again, where whole groups seldom do, and each is measured only once.
"""

from collections.abc import Iterator

import numpy as np
from scipy import sparse

from pyrisk.exposure.compute import ellipse_sets
from pyrisk.exposure.compute.cover import Cover, Unite
from pyrisk.exposure.compute.ellipse_sets import EllipseSets, SetsOfOneSize, distinct_by_size
from pyrisk.exposure.compute.neighbours import Neighbours
from pyrisk.runs import batches

_MOST_OVERLAPS_A_FIRE = 1.5  # a denser group is quicker to unite whole


class GroupUnions:
    """Of the ellipses of one zone."""

    def __init__(self, neighbours: Neighbours, cover_of: Unite) -> None:
        """`cover_of` measures distinct sets, as rows of ellipses."""
        self.neighbours = neighbours
        self._cover_of = cover_of
        self.of_each_alone = Cover.zeros(neighbours.boxes_meet.shape[0])
        self.of_each_alone[neighbours.with_area] = cover_of(neighbours.with_area[:, None], False)

    def of(self, groups: sparse.csr_array) -> Cover:
        """The cover of each row of a matrix of group x ellipse."""
        cover = Cover.zeros(groups.shape[0])
        entries = groups @ (
            1.0 + np.diff(self.neighbours.may_cross.indptr) + np.diff(self.neighbours.lies_inside.indptr)
        )
        for batch in batches.by_cost(entries.astype(np.int64), ellipse_sets.ENTRIES_AT_ONCE):
            cover[batch] = self._fire_by_fire(self._outermost(groups[batch]))
        return cover

    def _outermost(self, groups: sparse.csr_array) -> sparse.csr_array:
        """The groups without each fire that lies inside another of the same group."""
        inner, _ = EllipseSets.of_rows(groups).linked_pairs(self.neighbours.lies_inside)
        outermost = groups.copy()
        outermost.data[inner] = 0
        outermost.eliminate_zeros()
        return outermost

    def _fire_by_fire(self, groups: sparse.csr_array) -> Cover:
        sizes = np.diff(groups.indptr)
        members = EllipseSets.of_rows(groups)
        group, ellipse = members.set_no, members.ellipse
        smaller, larger = members.linked_pairs(self.neighbours.may_cross)
        is_dense = np.bincount(group[smaller], minlength=len(sizes)) > _MOST_OVERLAPS_A_FIRE * sizes
        in_sparse_group = ~is_dense[group[smaller]]
        overlapped, with_larger = members.with_partners(smaller[in_sparse_group], larger[in_sparse_group])
        overlap = self._overlaps(with_larger, len(overlapped))
        added = self.of_each_alone[ellipse]
        added[overlapped] = added[overlapped] - overlap

        cover = added.sums(groups.indptr[:-1])
        dense = np.flatnonzero(is_dense)
        whole = distinct_by_size(ellipse, groups.indptr[dense], sizes[dense], groups.shape[1])
        cover[dense] = self._measured(whole, len(dense), overlap_only=False)
        return cover

    def _overlaps(self, sets: Iterator[SetsOfOneSize], count: int) -> Cover:
        """That of the first of each set with the others. Along a pipe, only the nearest of those matters."""
        listed, sizes = [np.empty(0, np.int64)], [np.empty(0, np.int64)]
        row = np.empty(count, np.int64)
        for alike in sets:
            row[alike.places] = sum(map(len, sizes)) + alike.which
            matters = self.neighbours.matter(alike.distinct)
            listed.append(alike.distinct[matters])
            sizes.append(matters.sum(axis=1))
        size = np.concatenate(sizes)
        fewer = distinct_by_size(np.concatenate(listed), size.cumsum() - size, size, len(self.of_each_alone.area_m2))
        return self._measured(fewer, len(size), overlap_only=True)[row]

    def _measured(self, sets: Iterator[SetsOfOneSize], count: int, *, overlap_only: bool) -> Cover:
        """The cover of each of so many sets."""
        cover = Cover.zeros(count)
        for alike in sets:
            cover[alike.places] = self._cover_of(alike.distinct, overlap_only)[alike.which]
        return cover
