"""Many sets of ellipses at once: the pairs within each set that are linked, and the sets that are alike."""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse

from pyrisk.models.arrays import Integers
from pyrisk.runs import batches

ENTRIES_AT_ONCE = 4_000_000  # of a sparse matrix; bounds memory
_MOST_FLAGS = 64_000_000


@dataclass(frozen=True)
class EllipseSets:
    """Such as the fires of each iteration. The arrays are by member, ordered by set and then by ellipse."""

    set_no: Integers
    ellipse: Integers
    sets: int  # empty ones included

    @classmethod
    def of_rows(cls, sets: sparse.csr_array) -> "EllipseSets":
        """From a matrix of set x ellipse whose indices are sorted."""
        set_no = np.repeat(np.arange(sets.shape[0]), np.diff(sets.indptr))
        return cls(set_no, sets.indices.astype(np.int64), sets.shape[0])

    def in_batches(self, entries_of_ellipse: Integers) -> Iterator["EllipseSets"]:
        """Some whole sets at a time, with their numbers kept, given the matrix entries that each ellipse takes."""
        entries_of_set = np.bincount(self.set_no, entries_of_ellipse[self.ellipse], self.sets).astype(np.int64)
        for batch in batches.by_cost(entries_of_set, ENTRIES_AT_ONCE):
            first, end = np.searchsorted(self.set_no, (batch.start, batch.stop))
            if end > first:
                yield EllipseSets(self.set_no[first:end], self.ellipse[first:end], self.sets)

    def linked_pairs(self, links: sparse.csr_array) -> tuple[Integers, Integers]:
        """The pairs of members of one set whose ellipses are a row and a column of an entry of `links`.

        Both arrays hold places among the members: the first of the rows, the second of the columns.
        """
        ellipses = links.shape[0]
        # Think of a table of set x ellipse, read row by row. Each member is a cell of it, and the cells rise.
        first_cell_of_set = (self.set_no - self.set_no[0]) * ellipses
        cells = first_cell_of_set + self.ellipse
        candidates = links[self.ellipse].tocoo()
        member = candidates.row
        partner_cell = first_cell_of_set[member] + candidates.col
        table_size = first_cell_of_set[-1] + ellipses
        if table_size < _MOST_FLAGS:  # most partners are not in the set, and a table says so quicker than a search
            is_member = np.zeros(table_size, bool)
            is_member[cells] = True
            present = np.flatnonzero(is_member[partner_cell])
            member, partner_cell = member[present], partner_cell[present]
        partner = np.minimum(np.searchsorted(cells, partner_cell), len(cells) - 1)
        in_the_set = cells[partner] == partner_cell
        return member[in_the_set], partner[in_the_set]

    def with_partners(self, member: Integers, partner: Integers) -> tuple[Integers, Iterator["SetsOfOneSize"]]:
        """From some of `linked_pairs`: the members that have partners, and for each a set of itself and then them."""
        distinct, firsts, partners = np.unique(member, return_index=True, return_counts=True)
        listed = np.insert(self.ellipse[partner], firsts, self.ellipse[distinct])
        starts = firsts + np.arange(len(firsts))
        return distinct, distinct_by_size(listed, starts, 1 + partners, int(listed.max(initial=0)) + 1)


def distinct_rows(rows: Integers, ellipses: int) -> tuple[Integers, Integers]:
    """The distinct rows of a matrix of ellipses, in order; and which of them each row is."""
    size = rows.shape[1]
    possible_rows = ellipses**size
    if possible_rows < 2**63:  # read as the digits of a whole number, a row sorts far quicker than as bytes
        keys = rows @ ellipses ** np.arange(size - 1, -1, -1)
    else:
        keys = np.ascontiguousarray(rows, ">u4").view(f"V{4 * size}").ravel()
    if possible_rows <= len(rows):  # so few need no sorting at all
        occurs = np.bincount(keys) > 0
        distinct_keys = np.flatnonzero(occurs)
        which = (np.cumsum(occurs) - 1)[keys]
    else:
        distinct_keys, which = np.unique(keys, return_inverse=True)
    example = np.empty(len(distinct_keys), np.int64)
    example[which] = np.arange(len(which))
    return rows[example], which


@dataclass(frozen=True)
class SetsOfOneSize:
    places: Integers  # of these sets among all
    distinct: Integers  # a row of ellipses for each distinct one
    which: Integers  # by set: its row of `distinct`


def distinct_by_size(listed: Integers, starts: Integers, sizes: Integers, ellipses: int) -> Iterator[SetsOfOneSize]:
    """The distinct sets, from the smallest up. Each set is a stretch of `listed`, with its ellipses in order."""
    # Sets of one size are the rows of a matrix, which NumPy can compare.
    for size in np.flatnonzero(np.bincount(sizes)).tolist():
        places = np.flatnonzero(sizes == size)
        rows = listed[starts[places, None] + np.arange(size)].astype(np.int64)
        distinct, which = distinct_rows(rows, ellipses)
        yield SetsOfOneSize(places, distinct, which)


def distinct_sets(
    listed: Integers, starts: Integers, sizes: Integers, ellipses: int
) -> tuple[sparse.csr_array, Integers]:
    """The same as one matrix of distinct set x ellipse; and each set's row of it."""
    row_of_set = np.empty(len(sizes), np.int64)
    members = [np.empty(0, np.int64)]
    row_sizes: list[int] = []
    for alike in distinct_by_size(listed, starts, sizes, ellipses):
        rows, size = alike.distinct.shape
        row_of_set[alike.places] = len(row_sizes) + alike.which
        members.append(alike.distinct.ravel())
        row_sizes += [size] * rows
    columns = np.concatenate(members)
    entries = (np.ones(len(columns)), columns, np.cumsum([0, *row_sizes]))
    return sparse.csr_array(entries, shape=(len(row_sizes), ellipses)), row_of_set
