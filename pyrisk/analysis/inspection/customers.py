"""Who would lose service if one pipe broke, or one facility stopped, with all else whole."""

from dataclasses import dataclass, replace

import numpy as np

from pyrisk.analysis.inspection.values import Values
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.runs import batches, records
from pyrisk.service.compute.graph import NOWHERE
from pyrisk.service.compute.importance import reliance
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.service import Service

_CELLS_AT_ONCE = 300_000


@dataclass(frozen=True)
class Customers:
    """Those of one network."""

    network: Network
    people: Floats  # by node
    are_known: bool  # else they are an assumed number, spread as the network's shares are

    @classmethod
    def of(cls, network: Network, values: Values) -> "Customers":
        people = network.shares.people
        if people is None or not people.any():
            return cls(network, values.unknown_network_people * network.shares.share, are_known=False)
        return cls(network, people, are_known=True)

    def has_any(self, nodes: Integers) -> Booleans:
        """Whether the piece of network that holds each of these nodes serves anyone."""
        piece_no = self.network.graph.nodes.piece_no
        return np.isin(piece_no[nodes], piece_no[self.people > 0])

    def behind_segments(self) -> Floats:
        """By segment of the run: those whose only route passes it. NaN for one of no piece that serves anyone."""
        network, graph = self.network, self.network.graph
        assert network.pipes
        # Tanks run dry before a break is mended.
        lasting = replace(graph, sources=records.select(graph.sources, ~graph.sources.is_tank))
        by_people = replace(network, graph=lasting, shares=replace(network.shares, share=self.people))
        by_edge = reliance(by_people, np.zeros(len(graph.edges))).on_only_route
        edge = network.pipes.places.middle_edges
        is_known = ~np.isnan(network.pipes.places.segment_start) & self.has_any(graph.edges.start[edge])
        return np.where(is_known, by_edge[edge], np.nan)

    def on_no_line(self) -> set[int]:
        """The facilities that no line reaches, and which are only taken to feed those nearest to them."""
        graph = self.network.graph
        node = graph.attached.node
        is_alone = (node != NOWHERE) & ~np.isin(node, [graph.edges.start, graph.edges.end])
        return set(self.network.facility[is_alone].tolist())

    def sharing_facilities(self, facilities: int) -> Floats:
        """By facility of the run: the people for each facility of its role. NaN for one that serves no one here."""
        graph, facility = self.network.graph, self.network.facility
        node, on_edge = graph.attached.node.copy(), graph.attached.node == NOWHERE
        node[on_edge] = graph.edges.start[graph.attached.edge[on_edge]]
        serving = (facility != NOWHERE) & self.has_any(node)
        people, roles = np.full(facilities, np.nan), np.array(graph.attached.roles, object)
        for role in set(roles[serving]):
            alike = np.unique(facility[serving & (roles == role)])
            people[alike] = self.people.sum() / len(alike)
        return people


def customers_by_network(service: Service | None, values: Values) -> dict[str, Customers]:
    """By network, with power first, since pumps depend on it."""
    networks = service.networks if service else {}
    return {name: Customers.of(networks[name], values) for name in sorted(networks, key=lambda name: name != "power")}


def behind_facilities(customers: dict[str, Customers], chosen: Integers, facilities: int) -> dict[str, Floats]:
    """By network and facility of the run: those whom it alone would leave with tanks at most. 0 if not `chosen`."""
    people = {name: np.zeros(facilities) for name in customers}
    graphs = [own.network.graph for own in customers.values()]
    size = max([facilities, 1, *(len(graph.nodes) + len(graph.edges) for graph in graphs)])
    for batch in batches.by_count(len(chosen), max(_CELLS_AT_ONCE // size, 1)):
        days_out = (chosen[batch, None] == np.arange(facilities)).astype(float)
        power_days = np.empty((len(days_out), 0))
        for name, own in customers.items():
            outages = own.network.outages(None, days_out, power_days)
            joined = own.network.joined(outages)
            if name == "power":
                power_days = joined.to_any
            is_cut_off = np.maximum(joined.to_lasting, outages.circuit_days) > 0
            people[name][chosen[batch]] = (is_cut_off & np.isfinite(joined.to_lasting)) @ own.people
    return people
