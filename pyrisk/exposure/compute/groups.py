"""Splits each iteration's fires into groups that touch no other, and finds the distinct groups.

What a group covers is the same in whichever iteration it burns, and an iteration's total is the plain
sum over its groups. So each distinct group is measured once.
"""

from collections.abc import Iterator
from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pyrisk.exposure.compute.ellipse_sets import EllipseSets, distinct_sets
from pyrisk.models.arrays import Integers

_ENTRIES_A_FIRE = 4  # beside its links


@dataclass(frozen=True)
class Groups:
    members: sparse.csr_array  # distinct group x ellipse
    iteration: Integers  # for each time that a group burns: when,
    group: Integers  # and which


def sharing_a_receptor(touches: sparse.csr_array, wind: Integers) -> sparse.csr_array:
    """Ellipse x ellipse: the pairs of one wind that touch the same column of `touches`."""
    # Fires of two winds never burn together, so each wind gets a copy of the receptors to itself.
    wind_of_entry = np.repeat(wind, np.diff(touches.indptr))
    copy_of_receptor = wind_of_entry * touches.shape[1] + touches.indices
    copies, columns = np.unique(copy_of_receptor, return_inverse=True)
    by_copy = sparse.csr_array((touches.data, columns, touches.indptr), shape=(touches.shape[0], len(copies)))
    return by_copy @ by_copy.T


def split_into_groups(burning: EllipseSets, links: sparse.csr_array) -> Iterator[Groups]:
    """The groups of some iterations at a time. `links` has, above its diagonal, the pairs that belong together."""
    links = sparse.triu(links, k=1, format="csr").astype(bool)
    for batch in burning.in_batches(_ENTRIES_A_FIRE + np.diff(links.indptr)):
        fires = len(batch.ellipse)
        first, second = batch.linked_pairs(links)
        graph = sparse.coo_array((np.ones(len(first), bool), (first, second)), shape=(fires, fires))
        _, component = connected_components(graph, directed=False)
        by_component = np.argsort(component, kind="stable")
        sizes = np.bincount(component)
        starts = np.cumsum(sizes) - sizes
        members, group = distinct_sets(batch.ellipse[by_component], starts, sizes, links.shape[0])
        yield Groups(members, iteration=batch.set_no[by_component[starts]], group=group)
