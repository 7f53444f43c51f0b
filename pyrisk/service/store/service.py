"""Stores what the networks lose: by network, by node and by day."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Subject
from pyrisk.runs.records import as_columns
from pyrisk.service.compute.graph import Graph
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.pieces import Pieces
from pyrisk.service.compute.restoration import DAYS
from pyrisk.service.compute.result_notes import notes_on_hydraulics, notes_on_quick_repairs, notes_on_those_never_served
from pyrisk.service.compute.shares import Shares
from pyrisk.service.compute.totals import NetworkTotals, ServiceTotals


@dataclass(frozen=True)
class _Described:
    """A row of result.service_network."""

    network: str
    method: str
    iterations: int
    pieces: int
    pieces_without_source: int
    shares_of: str
    people_from: str | None
    people: float | None
    people_never_served: float | None
    people_beyond_reach: float | None
    solves: int | None
    solves_retried: int | None
    solves_unbalanced: int | None


@notes_about(Subject.SERVICE)
def store_service(context: RunContext, run_totals: ServiceTotals, iterations: int) -> None:
    """Write result.service_network, node_service, network_edge and, of a scenario, restoration."""
    context.session.execute("service/store.create_results")
    described, days_stored, is_yearly = [], 0, context.study.analysis == "yearly"
    for name, network in run_totals.service.networks.items():
        hydraulics, totals = run_totals.service.hydraulics if name == "water" else None, run_totals.networks[name]
        shares = hydraulics.shares if hydraulics else network.shares
        described.append(_described(network, shares, totals, is_solved=hydraulics is not None))
        context.notes += notes_on_those_never_served(network, shares)
        if hydraulics:
            context.notes += notes_on_hydraulics(totals, iterations, "events" if is_yearly else "iterations")
        if not context.study.written("service.workers", "service.delay_days"):
            context.notes += notes_on_quick_repairs(network, shares, totals)
        _copy_nodes(context, network, shares, totals)
        _copy_edges(context, network.graph)
        if not is_yearly:
            days_stored += _store_restoration(context, name, totals, days_stored)
    context.session.execute("service/store.results", run_id=context.run_id)
    context.store("service_network", as_columns(described))


def _described(network: Network, shares: Shares, totals: NetworkTotals, *, is_solved: bool) -> _Described:
    pieces, customers = Pieces.of(network.graph), network.customers
    people = customers.people
    return _Described(
        network=network.graph.network,
        method="hydraulics" if is_solved else "connectivity",
        iterations=totals.iterations,
        pieces=len(pieces),
        pieces_without_source=int((~pieces.has_source).sum()),
        shares_of=shares.basis,
        people_from=customers.origin,
        people=None if people is None else float(people[shares.is_served].sum()),
        people_never_served=None if people is None else float(people[~shares.is_served].sum()),
        people_beyond_reach=None if people is None else customers.beyond_reach,
        solves=totals.sums.solves if is_solved else None,
        solves_retried=totals.sums.solves_retried if is_solved else None,
        solves_unbalanced=totals.sums.solves_unbalanced if is_solved else None,
    )


def _copy_nodes(context: RunContext, network: Network, shares: Shares, totals: NetworkTotals) -> None:
    graph, nodes, people = network.graph, network.graph.nodes, network.customers.people
    unknown, is_yearly = np.full(len(nodes), np.nan), context.study.analysis == "yearly"
    has_customers = (nodes.demand_lps > 0) | (False if people is None else people > 0)
    has_figures = shares.is_served | (graph.is_fed & network.is_mapped & ~has_customers)

    def mean(total: Floats) -> Floats:
        return np.where(has_figures, total / totals.iterations, np.nan)

    outages = mean(totals.sums.outages)
    columns = {
        "node_no": np.arange(len(nodes)) + 1,
        "network": [graph.network] * len(nodes),
        "node_key": nodes.keys,
        "is_source": np.isin(np.arange(len(nodes)), graph.sources.node),
        "piece_no": nodes.piece_no,
        "people": unknown if people is None else people,
        "demand_lps": nodes.demand_lps,
        "p_outage": -np.expm1(-outages) if is_yearly else np.minimum(outages, 1),
        "days_out": mean(totals.sums.days_out),
        "outages_per_year": outages if is_yearly else unknown,
    }
    context.session.copy("pg_temp.node_result", columns)


def _copy_edges(context: RunContext, graph: Graph) -> None:
    edges, node_keys = graph.edges, np.array(graph.nodes.keys, object)
    if not len(edges):
        return
    columns = {
        "edge_no": np.arange(len(edges)) + 1,
        "network": [graph.network] * len(edges),
        "layer": edges.layers,
        "key": edges.keys,
        "from_node_key": node_keys[edges.start],
        "to_node_key": node_keys[edges.end],
        "piece_no": graph.nodes.piece_no[edges.start],
        "has_source": graph.is_fed[edges.start],
    }
    context.session.copy("pg_temp.edge_result", columns)


def _store_restoration(context: RunContext, network: str, totals: NetworkTotals, stored: int) -> int:
    """Up to the first day from which every iteration is whole. Returns the number of rows."""
    mean = totals.sums.served / totals.iterations
    days = slice(0, int(np.flatnonzero(mean < 1).max(initial=0)) + 2)
    p05, p95 = np.percentile(totals.curves[:, days], (5, 95), axis=0)
    columns = {"network": [network] * len(p05), "day": DAYS[days], "mean": mean[days], "p05": p05, "p95": p95}
    return context.store("restoration", columns, first_row_no=stored + 1)
