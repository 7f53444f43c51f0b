"""The day on which a path first joins each node to a source again, for many iterations at once."""

import numpy as np
from scipy.sparse import coo_array
from scipy.sparse.csgraph import breadth_first_order, connected_components, minimum_spanning_tree

from pyrisk.models.arrays import Booleans, Floats, Integers


def days_joined(
    nodes: int, start: Integers, end: Integers, edge_days: Floats, source: Integers, source_days: Floats
) -> Floats:
    """By iteration and node: 0 if it is never cut off, and infinite if it is never joined.

    `edge_days` and `source_days` say when each is back, by iteration. Edges have no direction.
    """
    iterations = len(edge_days)
    # The iterations' copies of the graph stand side by side, and one more node feeds the sources of all.
    offset, root = nodes * np.arange(iterations)[:, None], nodes * iterations
    one_end = np.append(offset + start, offset + source).astype(np.int32)
    other_end = np.append(offset + end, np.full(source_days.shape, root)).astype(np.int32)
    days = np.append(edge_days, source_days)

    whole, mended = days == 0, (days > 0) & np.isfinite(days)
    intact = coo_array((np.ones(whole.sum()), (one_end[whole], other_end[whole])), shape=(root + 1, root + 1))
    islands, island = connected_components(intact, directed=False)
    island_days = _days_to_reach(
        islands, island[one_end[mended]], island[other_end[mended]], days[mended], island[root]
    )
    return np.asarray(island_days[island[:root]].reshape(iterations, nodes))


def days_reached(
    nodes: int,
    start: Integers,
    end: Integers,
    edge_days: Floats,
    source: Integers,
    source_days: Floats,
    *,
    is_one_way: Booleans,
) -> Floats:
    """As `days_joined`, but some edges pass only from their start to their end."""
    both_ways = start[~is_one_way], end[~is_one_way], edge_days[:, ~is_one_way]
    # The end of a one-way edge is a source, from the day on which that edge and its start are both back.
    feeders = np.append(source, end[is_one_way])
    passing_days = np.full((len(edge_days), is_one_way.sum()), np.inf)
    while True:
        days = days_joined(nodes, *both_ways, feeders, np.hstack([source_days, passing_days]))
        sooner = np.maximum(days[:, start[is_one_way]], edge_days[:, is_one_way])
        if (sooner == passing_days).all():
            return days
        passing_days = sooner


def _days_to_reach(islands: int, one_end: Integers, other_end: Integers, days: Floats, root: int) -> Floats:
    """By island: the day of the last edge on its best path from the root. A least spanning tree holds those paths."""
    low, high = np.minimum(one_end, other_end), np.maximum(one_end, other_end)
    # A sparse matrix would add up parallel edges, of which only the first to be back counts.
    by_day = np.argsort(days)
    _, first = np.unique((low.astype(np.int64) * islands + high)[by_day], return_index=True)
    kept = by_day[first]
    tree = minimum_spanning_tree(coo_array((days[kept], (low[kept], high[kept])), shape=(islands, islands))).tocoo()
    _, parent = breadth_first_order(tree, root, directed=False)

    latest = np.zeros(islands)
    latest[np.where(parent[tree.row] == tree.col, tree.row, tree.col)] = tree.data
    latest[parent < 0] = np.inf
    latest[root] = 0
    # Each step doubles the length of path that `latest` covers.
    ancestor = np.where(parent < 0, root, parent)
    while (ancestor != root).any():
        latest = np.maximum(latest, latest[ancestor])
        ancestor = ancestor[ancestor]
    return latest
