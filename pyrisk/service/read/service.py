"""Reads every network that has a source, ready to take an earthquake's damage."""

from collections.abc import Mapping
from dataclasses import replace

import numpy as np

from pyrisk.damage.compute.facilities import Facilities
from pyrisk.db.session import Row
from pyrisk.models.arrays import Booleans
from pyrisk.models.damage.serviceability import Serviceability
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject, Topic
from pyrisk.service.compute import solver
from pyrisk.service.compute.graph import NOWHERE, Graph
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.service import Service
from pyrisk.service.compute.shares import Shares
from pyrisk.service.read.facilities import read_facility_outages, read_substations
from pyrisk.service.read.graph import read_graphs
from pyrisk.service.read.graph_notes import about
from pyrisk.service.read.hydraulics import read_hydraulics, reread_holes
from pyrisk.service.read.method_notes import notes_on_idle_keys, notes_on_method
from pyrisk.service.read.people import read_customers
from pyrisk.service.read.pipes import read_pipes
from pyrisk.service.read.roles import read_roles


@notes_about(Subject.SERVICE)
def read_service(context: RunContext, facilities: Facilities, shakemap: Row | None) -> Service | None:
    """None where no network has a source, or the study leaves service out. `shakemap` is the study's."""
    settings = context.study.service
    graphs = {graph.network: graph for graph in read_graphs(context)} if settings.include else {}
    is_mapped = {name: _read_mapped_nodes(context, graph, shakemap) for name, graph in graphs.items()}
    graphs = {name: graph for name, graph in graphs.items() if is_mapped[name].any()}
    if not graphs:
        context.notes += notes_on_idle_keys(context.study, None)
        return None

    facility_keys = [row["key"] for row in context.session.rows("damage/assets.facilities")]
    attached = {key for graph in graphs.values() for key in graph.attached.keys}
    roles = {key: role for key, role in read_roles(context).items() if key in attached}
    facility_no = {key: number for number, key in enumerate(facility_keys)}
    networks = {
        name: _read_network(context, graph, is_mapped[name], graphs.get("power"), roles, facility_no)
        for name, graph in graphs.items()
    }
    water = networks.get("water")
    solves = water and water.graph.is_model and water.pipes and settings.hydraulics and solver.is_available()
    service = Service(
        networks=networks,
        facilities=read_facility_outages(context, facilities, [roles.get(key, {}) for key in facility_keys]),
        serviceability=_read_serviceability(context) if water else None,
        hydraulics=read_hydraulics(context, water) if water and solves else None,
    )
    context.notes += notes_on_method(context.study, service) + notes_on_idle_keys(context.study, service)
    return service


def reread_service(context: RunContext, service: Service, facilities: Facilities) -> Service:
    """The same networks after further works, which have left the facilities with these classes."""
    of_class = {role["id"]: role for role in context.model_rows("facility_role")}
    keys, roles = [row["key"] for row in context.session.rows("damage/assets.facilities")], read_roles(context)
    attached = {key for network in service.networks.values() for key in network.graph.attached.keys}
    rows = [
        of_class.get(name, roles[key]) if key in attached else {}
        for key, name in zip(keys, facilities.classes, strict=True)
    ]
    hydraulics = service.hydraulics and reread_holes(context, service.hydraulics, service.networks["water"].graph)
    return replace(service, facilities=read_facility_outages(context, facilities, rows), hydraulics=hydraulics)


def _read_mapped_nodes(context: RunContext, graph: Graph, shakemap: Row | None) -> Booleans:
    """By node: whether its shaking is known. None is, if the map covers no node that is fed."""
    if shakemap is None or context.study.shaking.outside == "error":
        return np.ones(len(graph.nodes), bool)
    found = context.session.arrays(
        "service/graph.nodes_in_shakemap", network=graph.network, outline=shakemap["outline"]
    )
    is_inside: Booleans = found["is_inside"] == 1
    if is_inside.all():
        return is_inside
    text = (
        f"{(~is_inside).sum():,} of its {len(is_inside):,} nodes lie outside the ShakeMap. They and their people are "
        "left out. What stands there never fails, which flatters the rest."
    )
    context.notes.append(Note.warning(about(graph.network, text), "shaking.outside", Topic.OUTSIDE_SHAKEMAP))
    return is_inside & (is_inside & graph.is_fed).any()


def _read_network(
    context: RunContext,
    graph: Graph,
    is_mapped: Booleans,
    power: Graph | None,
    roles: Mapping[str, Row],
    facility_no: Mapping[str, int],
) -> Network:
    settings, customers = context.study.service, read_customers(context, graph).within(is_mapped)
    return Network(
        graph=graph,
        is_mapped=is_mapped,
        customers=customers,
        shares=Shares.of(graph.nodes, customers.people, (graph.is_fed & is_mapped).astype(float)),
        pipes=read_pipes(context, graph),
        facility=np.array([facility_no.get(key, NOWHERE) for key in graph.attached.keys], np.int64),
        substation=read_substations(context, graph, power, roles),
        leaks_cut=settings.leaks_cut,
        tank_days=settings.tank_hours / 24,
    )


def _read_serviceability(context: RunContext) -> Serviceability:
    median = context.parameter("serviceability_median_per_km", low=1e-6)
    return Serviceability(median, context.parameter("serviceability_beta", low=1e-6))
