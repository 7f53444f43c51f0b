"""How much rests on each part of a network. These rank the parts; they are no losses, which do not add up."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_matrix
from scipy.sparse.csgraph import breadth_first_order, dijkstra

from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.runs import batches
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.service import Service

_OTHERS_OUT = (0, 0.05, 0.1, 0.2, 0.3, 0.4, 0.55, 0.7)  # shares of the other facilities, so that stand-bys count too
_DAYS_OUT = 30.0  # longer than tanks last
_CELLS_AT_ONCE = 300_000


@dataclass(frozen=True)
class Reliance:
    """By edge: a share of the network's service."""

    on_route: Floats  # whose safest route from a source passes it
    on_only_route: Floats  # that has no route without it


def reliance(network: Network, cuts: Floats) -> Reliance:
    """`cuts` is by edge: how often it is expected to be cut."""
    graph, root = network.graph, len(network.graph.nodes)
    is_open, sources = graph.edges.is_open, graph.sources.node
    # One more node feeds all the sources.
    start = np.append(graph.edges.start[is_open], np.full(len(sources), root))
    end = np.append(graph.edges.end[is_open], sources)
    risk = np.append(cuts[is_open], np.zeros(len(sources))) + 1e-6 * (cuts.max(initial=0) or 1)
    parent, way_in = _safest_routes(start, end, risk, root)

    # An edge of the tree lies on a loop if another edge leaves the branch below it. Each other edge gets a random
    # number, plus at one end and minus at the other, so that a branch's sum is 0 just if none leaves it.
    spare = np.setdiff1d(np.arange(len(start)), way_in)
    marks, leaving = np.random.default_rng(0).integers(1, 2**40, len(spare)), np.zeros(root + 1, np.int64)
    np.add.at(leaving, start[spare], marks)
    np.subtract.at(leaving, end[spare], marks)

    reached, below = np.flatnonzero(parent >= 0), np.append(network.shares.share, 0)
    tree = csr_matrix((np.ones(len(reached)), (parent[reached], reached)), shape=(root + 1, root + 1))
    for node in breadth_first_order(tree, root, return_predecessors=False)[:0:-1].tolist():
        below[parent[node]] += below[node]
        leaving[parent[node]] += leaving[node]

    def by_edge(by_node: Floats) -> Floats:
        by_way, values = np.zeros(len(start)), np.zeros(len(is_open))
        by_way[way_in[reached]] = by_node[reached]
        values[is_open] = by_way[: is_open.sum()]
        return values

    return Reliance(by_edge(below), by_edge(below * (leaving == 0)))


def _safest_routes(start: Integers, end: Integers, risk: Floats, root: int) -> tuple[Integers, Integers]:
    """By node: the node and the edge through which it is reached from the root; negative if it is not."""
    nodes = root + 1
    pair = np.minimum(start, end) * nodes + np.maximum(start, end)
    safest_first = np.lexsort((risk, pair))
    pairs, first = np.unique(pair[safest_first], return_index=True)
    edge = safest_first[first]  # of those that join the same two nodes
    lengths = csr_matrix((risk[edge], np.divmod(pairs, nodes)), shape=(nodes, nodes))
    parent = dijkstra(lengths, directed=False, indices=root, return_predecessors=True)[1].astype(np.int64)

    node, way_in = np.flatnonzero(parent >= 0), np.full(nodes, -1)
    way_in[node] = edge[np.searchsorted(pairs, np.minimum(node, parent[node]) * nodes + np.maximum(node, parent[node]))]
    return parent, way_in


def facility_reliance(service: Service, facilities: Integers, field: str) -> Floats:
    """For these facilities: what a day without each adds to this field of Losses, by connectivity, in all networks."""
    count, rng = len(service.facilities.p_out), np.random.default_rng(0)
    size = max(count, *(len(network.graph.nodes) + len(network.graph.edges) for network in service.networks.values()))
    added = np.zeros(len(facilities))
    for share in _OTHERS_OUT:
        is_out = rng.random(count) < share
        (as_it_is,) = _loss(service, is_out[None], field)
        for batch in batches.by_count(len(facilities), max(_CELLS_AT_ONCE // size, 1)):
            flipped = np.tile(is_out, (len(facilities[batch]), 1))
            flipped[np.arange(len(flipped)), facilities[batch]] ^= True
            added[batch] += np.abs(_loss(service, flipped, field) - as_it_is)
    return added / len(_OTHERS_OUT) / _DAYS_OUT


def _loss(service: Service, is_out: Booleans, field: str) -> Floats:
    """By row of `is_out`, with every pipe whole."""
    loss, power_days = np.zeros(len(is_out)), np.empty((len(is_out), 0))
    for name in sorted(service.networks, key=lambda name: name != "power"):
        network = service.networks[name]
        outages = network.outages(None, np.where(is_out, _DAYS_OUT, 0.0), power_days)
        joined = network.joined(outages)
        if name == "power":
            power_days = joined.to_any
        loss += getattr(network.losses(outages, joined, np.ones(len(is_out))).by_iteration, field)
    return loss
