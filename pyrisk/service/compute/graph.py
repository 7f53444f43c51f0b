"""One network as a graph: its nodes and edges, what feeds it, and the facilities that stand on it."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Booleans, Floats, Integers

NOWHERE = -1
"""In an array of places among nodes, edges or facilities: none."""


@dataclass(frozen=True)
class Nodes:
    """Node i has the node_no i + 1 in pg_temp.graph_node, which holds its point."""

    keys: list[str]
    piece_no: Integers  # from 1, by falling length; closed edges join nothing
    demand_lps: Floats  # NaN is unknown
    own_people: Floats  # likewise
    line_m: Floats  # half the length of the lines that end at it

    def __len__(self) -> int:
        return len(self.keys)


@dataclass(frozen=True)
class Edges:
    """Edge i has the edge_no i + 1 in pg_temp.graph_edge, which holds its course."""

    layers: list[str]  # pipeline, power_line or link
    keys: list[str]  # in that layer; a line that is cut at a tee has several edges
    start: Integers  # a node
    end: Integers
    is_open: Booleans  # before the earthquake

    def __len__(self) -> int:
        return len(self.keys)


@dataclass(frozen=True)
class Spans:
    """Which edge each stretch of pipeline belongs to. A pipeline's spans cover it, in order, from 0."""

    pipeline_keys: list[str]
    start_share: Floats  # of the pipeline's drawn length, its parts taken in order
    edge: Integers


@dataclass(frozen=True)
class Attached:
    """The facilities that stand on the graph, each at a node or, like a model's pump, on an edge.

    One that stands on several edges has a row for each.
    """

    keys: list[str]
    roles: list[str]  # of model.facility_role
    node: Integers
    edge: Integers
    blocks: Booleans  # whether nothing passes there while it is out


@dataclass(frozen=True)
class Sources:
    """Where the graph is fed."""

    node: Integers
    facility: Integers  # the row of Attached that must work for it to feed; NOWHERE if it cannot fail
    is_tank: Booleans  # whether it lives on the other sources; a tank in a piece with no other is not marked


@dataclass(frozen=True)
class Graph:
    network: str  # one of SERVICES
    nodes: Nodes
    edges: Edges
    spans: Spans
    attached: Attached
    sources: Sources
    is_model: bool  # whether it is that of a hydraulic model: each edge a whole pipeline or link, between stated nodes
    people_left_off: float = 0  # those of the rows of inventory.node that are not on it

    @property
    def is_fed(self) -> Booleans:
        """By node: whether its piece has a source."""
        return np.isin(self.nodes.piece_no, self.nodes.piece_no[self.sources.node])
