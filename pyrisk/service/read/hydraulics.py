"""Reads a water model for its solves: its links in the graph's terms, the size of its holes, and how it runs intact."""

import math
from dataclasses import replace

import numpy as np

from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic
from pyrisk.runs.streams import BLOCK_ITERATIONS
from pyrisk.service.compute.flow import Flow, LinkStates, PressureDemand
from pyrisk.service.compute.graph import Graph
from pyrisk.service.compute.hydraulics import Hydraulics
from pyrisk.service.compute.network import Network
from pyrisk.service.compute.shares import Shares
from pyrisk.service.compute.solver import open_solver
from pyrisk.service.compute.water_damage import Holes
from pyrisk.service.compute.water_model import WaterModel
from pyrisk.service.read.water_model import read_water_model
from pyrisk.wording import count, some

_BREAK_HOLE_SHARE = 0.25  # of the bore, under breaks_as = "holes": WNTR's major leak
_LEAST_SERVED = 0.01  # a node that gets less of its demand before the earthquake has next to nothing to lose

# A solve's time goes with the model's links. These keep a run to a minute or two.
_SAMPLED_LINKS = 500_000
_SAMPLE = (100, 2000)


def read_hydraulics(context: RunContext, network: Network) -> Hydraulics:
    settings, graph, model = context.study.service, network.graph, read_water_model(context)
    edges = graph.edges
    edge_of_link = _places(_links(model.link_layers, model.link_keys), among=_links(edges.layers, edges.keys))
    model_node = _places(graph.nodes.keys, among=model.node_keys)

    demand = PressureDemand(settings.minimum_pressure_m, settings.required_pressure_m, settings.pressure_exponent)
    intact = _solve_intact(context, model, demand)
    served_before = np.where(intact.served < _LEAST_SERVED, 0, intact.served)[model_node] * network.is_mapped
    if not served_before.any():
        raise InputError("The ShakeMap covers no node that the water model serves. Set service.hydraulics = false.")
    return Hydraulics(
        model=model,
        demand=demand,
        edge_of_link=edge_of_link,
        model_node=model_node,
        intact=intact,
        shares=Shares.of(graph.nodes, network.customers.people, served_before),
        holes=_read_holes(context, edges.keys, _bores_m(model, edge_of_link)),
        breaks_as=settings.breaks_as,
        restoration_solves=settings.restoration_solves,
        iterations=_sample_size(context, len(edges)),
    )


def _links(layers: list[str], keys: list[str]) -> list[str]:
    return [f"{layer} {key}" for layer, key in zip(layers, keys, strict=True)]


def _places(names: list[str], among: list[str]) -> Integers:
    place = {name: number for number, name in enumerate(among)}
    return np.array([place[name] for name in names])


def _sample_size(context: RunContext, links: int) -> int:
    study = context.study
    asked = study.service.hydraulic_iterations
    if study.precision and study.precision.is_of_water_service:
        if asked:
            raise InputError(
                "[precision] of the service of water solves every iteration. Remove service.hydraulic_iterations."
            )
        return study.iterations
    if asked:
        return min(asked, study.iterations)
    sample = int(np.clip(_SAMPLED_LINKS // links, *_SAMPLE))
    if study.analysis == "yearly":  # few of its events do the damage, and only a whole block has every kind
        sample = BLOCK_ITERATIONS * math.ceil(2 * sample / BLOCK_ITERATIONS)
    return min(sample, study.iterations)


def _solve_intact(context: RunContext, model: WaterModel, demand: PressureDemand) -> Flow:
    links = len(model.link_keys)
    with open_solver(model, demand) as solver:
        intact = solver.solve(LinkStates(np.zeros(links, bool), np.zeros(links), np.zeros(links)))
    drawn_lps = np.maximum(model.demand_lps, 0)
    if not drawn_lps.any():
        raise InputError(
            "The water model has no demand at any node. Fill in inventory.node.demand_lps, "
            "or set service.hydraulics = false."
        )
    if not (drawn_lps * (intact.served >= _LEAST_SERVED)).any():
        raise InputError(
            "The water model serves no one even before the earthquake. Check its sources' levels, its pumps and its "
            "closed links, or set service.hydraulics = false."
        )
    met = (drawn_lps * intact.served).sum() / drawn_lps.sum()
    if met < 0.995:
        short = [model.node_keys[node] for node in np.flatnonzero((intact.served < 0.99) & (drawn_lps > 0))]
        text = (
            f"Even undamaged, the water model meets only {met:.1%} of its demand, as it falls short at "
            f"{count(len(short), 'node')} ({some(short, 3)}). Shares are of what it meets then."
        )
        context.notes.append(Note.warning(text, "service.required_pressure_m"))
    if not intact.balanced:
        context.notes.append(
            Note.warning(
                "EPANET warns of the water model even undamaged. Check it in EPANET.", topic=Topic.SERVICE_LEFT_OUT
            )
        )
    return intact


def reread_holes(context: RunContext, hydraulics: Hydraulics, graph: Graph) -> Hydraulics:
    """With the leaks of the pipes as they are now, as a leak's size may go by the material."""
    bore_m = _bores_m(hydraulics.model, hydraulics.edge_of_link)
    return replace(hydraulics, holes=_read_holes(context, graph.edges.keys, bore_m))


def _bores_m(model: WaterModel, edge_of_link: Integers) -> Floats:
    """By edge."""
    bore_m = np.zeros(len(edge_of_link))
    bore_m[edge_of_link] = np.nan_to_num(model.diameter_mm) / 1000
    return bore_m


def _read_holes(context: RunContext, keys: list[str], bore_m: Floats) -> Holes:
    settings = context.study.service
    bore_m2 = settings.discharge_coefficient * _area(bore_m)
    if isinstance(settings.leak_size, str):
        leak_m2 = _read_leaks_m2(context, settings.leak_size, keys, bore_m)
    else:
        leak_m2 = settings.leak_size**2 * bore_m2
    return Holes(leak_m2, _BREAK_HOLE_SHARE**2 * bore_m2, bore_m2)


def _read_leaks_m2(context: RunContext, name: str, keys: list[str], bore_m: Floats) -> Floats:
    """By edge, from model.leak_size. No hole is wider than its pipe."""
    usual = context.model_row("leak_size", name=name, material="any")
    by_material = {row["material"]: row for row in context.model_rows("leak_size", name=name)}
    materials = {row["pipeline_key"]: row["material"] for row in context.session.rows("service/damage.materials")}
    rows = [by_material.get(materials.get(key) or context.study.pipes.default_water_material, usual) for key in keys]
    square, linear, constant_m, factor, discharge = (
        np.array([row[column] for row in rows], float)
        for column in ("square_per_m", "linear", "constant_m", "factor", "discharge_coefficient")
    )
    hole_m = factor * (square * bore_m**2 + linear * bore_m + constant_m)
    return np.asarray(discharge * _area(np.clip(hole_m, 0, bore_m)))


def _area(diameter_m: Floats) -> Floats:
    return np.pi / 4 * diameter_m**2
