"""Finds whom each node of a network serves."""

import numpy as np
import shapely

from pyrisk.exposure.read.people import place_people
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic
from pyrisk.service.compute.customers import Customers, Homes, give_to_nodes, spread_over_land
from pyrisk.service.compute.graph import Graph
from pyrisk.service.read.graph import read_drawing
from pyrisk.service.read.graph_notes import about

_DISAGREEMENT = 3  # a factor; it only prompts a warning


def read_customers(context: RunContext, graph: Graph) -> Customers:
    """The nodes' own people; or else the city's; or else, for water, those whom the demand stands for."""
    own_people = graph.nodes.own_people
    if np.nansum(own_people) > 0:
        context.notes += _notes_on_own_people(graph)
        return Customers(np.nan_to_num(own_people), "nodes", graph.people_left_off)

    homes = context.once(_read_homes)
    demand_lps = np.nan_to_num(graph.nodes.demand_lps).clip(min=0)
    has_water_demand = graph.network == "water" and demand_lps.any()
    per_person_lps = context.parameter("water_per_person_lps", low=1e-6) if has_water_demand else np.inf
    by_demand = demand_lps / per_person_lps
    if homes is not None:
        reach_key = "reach_m" if len(graph.edges) else "substation_reach_m"
        reach_m = getattr(context.study.service, reach_key)
        customers = give_to_nodes(homes, graph, *read_drawing(context.session, graph.network), reach_m)
        reached = max(float(homes.people.sum()) - customers.beyond_reach, 0)
        context.notes += _notes_on_census(
            graph.network, reached, customers.beyond_reach, by_demand.sum(), f"service.{reach_key}", reach_m
        )
        return customers
    if has_water_demand:
        text = (
            f"no people are loaded, so its demand is taken to stand for {by_demand.sum():,.0f}, at "
            f"{per_person_lps * 86_400:,.0f} L a day each (water_per_person_lps of model.parameter)."
        )
        context.notes.append(Note.assumption(about(graph.network, text)))
        return Customers(by_demand, "demand", 0)
    text = "no people are known, so none are counted. Load a population layer, or fill in node.people."
    context.notes.append(Note.warning(about(graph.network, text), topic=Topic.PEOPLE_MISCOUNTED))
    return Customers(None, None, 0)


def _read_homes(context: RunContext) -> Homes | None:
    """All the city's people, at points; None if it has none."""
    if not any([context.uses("building"), context.uses("population")]):  # the run depends on both
        return None
    context.progress("Placing people", 0, None)
    session, settings = context.session, context.study.service
    notes = place_people(context)
    at_points = np.frombuffer(session.value("service/people.homes", city=context.city) or b"", ">f8")
    at_points = at_points.astype(float).reshape(-1, 3)
    at_points = at_points[np.lexsort(at_points.T)]  # so that sums do not depend on the order of loading
    land = session.rows("service/people.land", reach_m=max(settings.reach_m, settings.substation_reach_m))
    if not (len(at_points) or land):
        return None
    context.notes += notes
    on_land = spread_over_land(
        shapely.from_wkb(np.array([bytes(area["wkb"]) for area in land], object)),
        np.array([area["people"] for area in land], float),
        np.array([area["is_near"] for area in land], bool),
    )
    return Homes(np.vstack([at_points[:, :2], on_land.points]), np.append(at_points[:, 2], on_land.people))


def _notes_on_own_people(graph: Graph) -> list[Note]:
    nodes = graph.nodes
    text = f"its nodes state their own people, {np.nansum(nodes.own_people):,.0f} in all. The census is not used."
    notes = [Note.information(about(graph.network, text))]
    if unknown := int((np.isnan(nodes.own_people) & (nodes.demand_lps > 0)).sum()):
        text = f"node.people is unknown at {unknown:,} of the nodes that have a demand: taken as 0. Fill it in."
        notes.append(Note.warning(about(graph.network, text), topic=Topic.PEOPLE_MISCOUNTED))
    return notes


def _notes_on_census(
    network: str, reached: float, beyond: float, by_demand: float, reach_key: str, reach_m: float
) -> list[Note]:
    text = f"{reached:,.0f} of the city's people are taken to be its customers, each at the nearest part of it."
    if beyond >= 0.5:
        text += f" The other {beyond:,.0f} live over {reach_m:,.0f} m from it ({reach_key}), and are not counted."
    note = Note.assumption if reached else Note.warning
    notes = [note(about(network, text), reach_key)]
    if by_demand and not by_demand / _DISAGREEMENT <= reached <= by_demand * _DISAGREEMENT:
        text = (
            f"its demand would serve about {by_demand:,.0f} people, but {reached:,.0f} are given to it. "
            "Check that the census covers the network and no more, set service.reach_m, or fill in node.people."
        )
        notes.append(Note.warning(about(network, text), "service.reach_m", Topic.PEOPLE_MISCOUNTED))
    return notes
