"""The pieces of a graph, which nothing joins to each other, and what feeds each."""

from dataclasses import dataclass

import numpy as np
from scipy import sparse
from scipy.sparse.csgraph import connected_components

from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.service.compute.graph import NOWHERE, Attached, Edges, Graph, Sources
from pyrisk.service.compute.graph_rows import NetworkRows, NodeRow


@dataclass(frozen=True)
class Pieces:
    """Piece i has the piece_no i + 1."""

    length_m: Floats
    has_source: Booleans

    @classmethod
    def of(cls, graph: Graph) -> "Pieces":
        piece = graph.nodes.piece_no - 1
        length_m = np.bincount(piece, graph.nodes.line_m).astype(float)
        return cls(length_m, np.isin(np.arange(len(length_m)), piece[graph.sources.node]))

    def __len__(self) -> int:
        return len(self.length_m)


def number_pieces(edges: Edges, line_m: Floats) -> Integers:
    """By node, from 1 by falling length. `line_m` is by node."""
    ends = edges.start[edges.is_open], edges.end[edges.is_open]
    joined = sparse.csr_array((np.ones(len(ends[0])), ends), shape=(len(line_m), len(line_m)))
    _, label = connected_components(joined, directed=False)
    longest_first = np.argsort(-np.bincount(label, line_m), kind="stable")
    return np.asarray(np.argsort(longest_first)[label] + 1, np.int64)


def find_sources(
    rows: NetworkRows, piece_no: Integers, edges: Edges, attached: Attached, source_rows: list[tuple[int, NodeRow]]
) -> Sources:
    """`source_rows` has each row of kind source, after its node."""
    source_nodes = {node for node, _ in source_rows}
    found = []  # the node, the row of `attached`, and whether it is a tank
    for place, (role, node) in enumerate(zip(attached.roles, attached.node.tolist(), strict=True)):
        # Water enters a model at its reservoirs and tanks alone.
        if role in ("source", "tank") and node != NOWHERE and (node in source_nodes or not rows.is_model):
            found.append((node, place, role == "tank"))
    governed = {node for node, _, _ in found}
    found += {(node, NOWHERE, row.has_level) for node, row in source_rows if node not in governed}

    fed = {int(piece_no[node]) for node, _, is_tank in found if not is_tank}
    if not rows.is_model:
        for node, place in _highest_stations(rows, piece_no, edges, attached, fed.copy()):
            found.append((node, place, False))
            fed.add(int(piece_no[node]))
    node, facility, is_tank = np.array(sorted(found), np.int64).reshape(-1, 3).T
    return Sources(node, facility, is_tank.astype(bool) & np.isin(piece_no[node], list(fed)))


def _highest_stations(
    rows: NetworkRows, piece_no: Integers, edges: Edges, attached: Attached, fed: set[int]
) -> list[tuple[int, int]]:
    """The node and the row of `attached` of those of the highest rank, in each piece that is not fed."""
    rank = {facility.key: facility.rank for facility in rows.facilities}
    stations = []
    highest: dict[int, int] = {}
    for place, key in enumerate(attached.keys):
        # One that is a pump feeds its outlet.
        node = int(attached.node[place] if attached.edge[place] == NOWHERE else edges.end[attached.edge[place]])
        piece = int(piece_no[node])
        if attached.roles[place] == "station" and piece not in fed:
            stations.append((node, place, piece, rank[key]))
            highest[piece] = max(highest.get(piece, rank[key]), rank[key])
    return [(node, place) for node, place, piece, own_rank in stations if own_rank == highest[piece]]
