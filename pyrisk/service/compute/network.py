"""One network: what its damage puts out of service, and who is then cut off from every source."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.service.compute.connectivity import days_joined
from pyrisk.service.compute.customers import Customers
from pyrisk.service.compute.graph import NOWHERE, Graph
from pyrisk.service.compute.losses import NetworkLosses
from pyrisk.service.compute.repairs import Pipes, Repairs
from pyrisk.service.compute.restoration import Steps
from pyrisk.service.compute.shares import Shares


@dataclass(frozen=True)
class Outages:
    """The day on which each part is back, by iteration; 0 for one that never stops."""

    repairs: Repairs | None  # None in a network whose lines do not fail
    blocked_days: Floats  # by edge: as facilities leave it
    source_days: Floats  # by source
    circuit_days: Floats  # by node: for its own customers alone


@dataclass(frozen=True)
class Joined:
    """The day on which each node has a path to a source, by iteration and node."""

    to_any: Floats
    to_lasting: Floats  # to one that is no tank


@dataclass(frozen=True)
class Network:
    graph: Graph
    is_mapped: Booleans  # by node: False beyond the study's ShakeMap, where nothing is known
    customers: Customers
    shares: Shares
    pipes: Pipes | None
    facility: Integers  # by attached facility: its place among those of the run; NOWHERE if it cannot fail
    substation: Integers  # by attached facility: the node of the power network on which it depends, or NOWHERE
    leaks_cut: bool
    tank_days: float

    def outages(self, repairs: Repairs | None, facility_days: Floats, power_days: Floats) -> Outages:
        """`facility_days` is by iteration and facility of the run, and `power_days` by iteration and power node."""
        graph, attached = self.graph, self.graph.attached
        days = np.maximum(_columns(facility_days, self.facility), _columns(power_days, self.substation))
        node_days = _latest(days, attached.node, attached.blocks, len(graph.nodes))
        blocked_days = _latest(days, attached.edge, attached.blocks, len(graph.edges))
        if node_days.any():
            np.maximum(blocked_days, node_days[:, graph.edges.start], out=blocked_days)
            np.maximum(blocked_days, node_days[:, graph.edges.end], out=blocked_days)
        source_days = np.maximum(_columns(days, graph.sources.facility), node_days[:, graph.sources.node])
        return Outages(
            repairs, blocked_days, source_days, _latest(days, attached.node, self._is_circuit, len(graph.nodes))
        )

    @cached_property
    def _is_circuit(self) -> Booleans:
        return np.array([role == "circuit" for role in self.graph.attached.roles], bool)

    def edge_days(self, outages: Outages) -> Floats:
        """The day on which each edge joins its ends again, by iteration."""
        edge_days, repairs = outages.blocked_days.copy(), outages.repairs
        if repairs:
            cuts = (repairs.breaks > 0) | self.leaks_cut
            np.maximum.at(edge_days, (repairs.row[cuts], repairs.edge[cuts]), repairs.day[cuts])
        return edge_days

    def joined(self, outages: Outages) -> Joined:
        edges, sources, edge_days = self.graph.edges, self.graph.sources, self.edge_days(outages)
        start, end, edge_days = edges.start[edges.is_open], edges.end[edges.is_open], edge_days[:, edges.is_open]

        def to(chosen: Booleans) -> Floats:
            nodes = len(self.graph.nodes)
            return days_joined(nodes, start, end, edge_days, sources.node[chosen], outages.source_days[:, chosen])

        to_any = to(np.ones_like(sources.is_tank))
        return Joined(to_any, to(~sources.is_tank) if sources.is_tank.any() else to_any)

    def losses(self, outages: Outages, joined: Joined, weight: Floats) -> NetworkLosses:
        """By connectivity. A node that only a tank feeds is served until that runs dry."""
        to_any, to_lasting = (
            np.where(np.isfinite(days), np.maximum(days, outages.circuit_days), 0)
            for days in (joined.to_any, joined.to_lasting)
        )
        # Out until `first_back`; and, where no tank is refilled in time, from `tank_days` until `last_back`.
        runs_dry = (to_any < self.tank_days) & (to_lasting > self.tank_days)
        first_back = np.where(to_any < self.tank_days, to_any, to_lasting)
        days_out = first_back + runs_dry * (to_lasting - self.tank_days)

        counts = self.shares.share > 0
        row, node = np.nonzero((first_back > 0) & counts)
        dry_row, dry_node = np.nonzero(runs_dry & counts)
        share, dry_share = self.shares.share[node], self.shares.share[dry_node]
        steps = Steps(
            iterations=len(weight),
            row=np.concatenate([row, dry_row, dry_row]),
            day=np.concatenate(
                [first_back[row, node], np.full(len(dry_row), self.tank_days), to_lasting[dry_row, dry_node]]
            ),
            share=np.concatenate([share, -dry_share, dry_share]),
        )
        return NetworkLosses.of(self.shares, weight, (to_any > 0).astype(float), days_out, steps)


def _columns(days: Floats, place: Integers) -> Floats:
    """Those columns, with 0 for NOWHERE."""
    taken = np.zeros((len(days), len(place)))
    taken[:, place != NOWHERE] = days[:, place[place != NOWHERE]]
    return taken


def _latest(days: Floats, place: Integers, counted: Booleans, places: int) -> Floats:
    """By iteration and place: the latest day of the counted facilities that stand there."""
    latest = np.zeros((len(days), places))
    row, facility = np.nonzero(days * (counted & (place != NOWHERE)))
    np.maximum.at(latest, (row, place[facility]), days[row, facility])
    return latest
