"""The part of a damaged water model that water still reaches, with a junction at each leak and each open end."""

from dataclasses import dataclass

import numpy as np
from scipy.sparse import csr_array
from scipy.sparse.csgraph import breadth_first_order

from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.service.compute.flow import LinkStates
from pyrisk.service.compute.water_model import WaterModel

_GRAVITY = 9.81
_EMITTER_LPS_PER_M2 = 1000 * np.sqrt(2 * _GRAVITY)  # an orifice gives A √(2 g p)


@dataclass(frozen=True)
class Pieces:
    """Whole links, and halves of damaged pipes. An end is a node of the model or, numbered on from those, a hole."""

    link: Integers
    start: Integers
    end: Integers
    share: Floats  # of the link's length and minor loss
    is_one_way: Booleans

    def where(self, kept: Booleans) -> "Pieces":
        return Pieces(self.link[kept], self.start[kept], self.end[kept], self.share[kept], self.is_one_way[kept])


@dataclass(frozen=True)
class WetNetwork:
    """Its arrays are by node of the model, and then by hole. Only the nodes listed take part."""

    junctions: Integers
    sources: Integers
    elevation_m: Floats
    demand_lps: Floats
    emitter_lps: Floats
    pieces: Pieces


def wet_network(model: WaterModel, states: LinkStates) -> WetNetwork:
    """What is shut, and what gets no water, is left out: EPANET cannot find the head of a node that is cut off."""
    in_use = ~(model.is_closed | states.shut)
    is_severed = states.open_end_m2 > 0
    is_pipe = model.is_pipe
    leaking = np.flatnonzero(in_use & is_pipe & ~is_severed & (states.leak_m2 > 0))
    severed = np.flatnonzero(in_use & is_pipe & is_severed)
    is_whole = in_use & ~is_severed
    is_whole[leaking] = False

    holed = np.concatenate([leaking, severed, severed])  # the pipe of each hole
    hole_m2 = np.concatenate([states.leak_m2[leaking], states.open_end_m2[severed], states.open_end_m2[severed]])
    pieces = _pieces(model, np.flatnonzero(is_whole), leaking, severed)
    is_wet = _is_wet(model, pieces, len(holed))
    pieces = pieces.where(is_wet[pieces.start] & is_wet[pieces.end])

    takes_part = np.zeros(len(is_wet), dtype=bool)
    takes_part[pieces.start] = takes_part[pieces.end] = True
    is_source = np.pad(model.is_source, (0, len(holed)))
    return WetNetwork(
        junctions=np.flatnonzero(takes_part & ~is_source),
        sources=np.flatnonzero(takes_part & is_source),
        elevation_m=np.concatenate([model.elevation_m, _middle_elevation_m(model, holed)]),
        demand_lps=np.concatenate([model.demand_lps, np.zeros(len(holed))]),
        emitter_lps=np.concatenate([model.emitter_lps, _EMITTER_LPS_PER_M2 * hole_m2]),
        pieces=pieces,
    )


def _pieces(model: WaterModel, whole: Integers, leaking: Integers, severed: Integers) -> Pieces:
    """The two halves of a leaking pipe meet at one hole. Those of a severed pipe have one each.

    A check valve stands in the first half, so the second can drain backwards.
    """
    halved = np.concatenate([leaking, severed])
    first_hole = len(model.node_keys) + np.arange(len(halved))
    second_hole = first_hole.copy()
    second_hole[len(leaking) :] += len(severed)
    return Pieces(
        link=np.concatenate([whole, halved, halved]),
        start=np.concatenate([model.start[whole], model.start[halved], second_hole]),
        end=np.concatenate([model.end[whole], first_hole, model.end[halved]]),
        share=np.concatenate([np.ones(len(whole)), np.full(2 * len(halved), 0.5)]),
        is_one_way=np.concatenate([model.is_one_way[whole], model.is_one_way[halved], np.zeros(len(halved), bool)]),
    )


def _middle_elevation_m(model: WaterModel, pipes: Integers) -> Floats:
    """The mean of the ends'. A reservoir's elevation is that of its water, so beside one the other end counts alone."""
    start, end = model.start[pipes], model.end[pipes]
    is_reservoir = model.is_reservoir
    start_m = model.elevation_m[np.where(is_reservoir[start], end, start)]
    end_m = model.elevation_m[np.where(is_reservoir[end], start, end)]
    return (start_m + end_m) / 2


def _is_wet(model: WaterModel, pieces: Pieces, holes: int) -> Booleans:
    """By node and hole: whether water can get there, going the right way through pumps and valves."""
    is_empty_tank = np.pad(model.is_empty_tank, (0, holes))
    nodes = len(is_empty_tank)
    feeds = model.is_source & ~model.is_empty_tank
    if (model.demand_lps < 0).any():
        # A fixed inflow has no head of its own. It counts while it is joined to a tank or a reservoir.
        either_end = np.concatenate([pieces.start, pieces.end])
        other_end = np.concatenate([pieces.end, pieces.start])
        is_joined = _reached(np.flatnonzero(model.is_source), either_end, other_end, nodes)
        feeds |= (model.demand_lps < 0) & is_joined[: len(feeds)]
    two_way = ~pieces.is_one_way
    upstream = np.concatenate([pieces.start, pieces.end[two_way]])
    downstream = np.concatenate([pieces.end, pieces.start[two_way]])
    passes = ~is_empty_tank[upstream]
    return _reached(np.flatnonzero(feeds), upstream[passes], downstream[passes], nodes)


def _reached(origins: Integers, upstream: Integers, downstream: Integers, nodes: int) -> Booleans:
    """By node: whether steps from upstream to downstream lead there from any origin."""
    root = nodes  # one more node, with a step to each origin
    rows = np.concatenate([upstream, np.full(len(origins), root)]).astype(np.int32)
    columns = np.concatenate([downstream, origins]).astype(np.int32)
    steps = csr_array((np.ones(len(rows)), (rows, columns)), shape=(nodes + 1, nodes + 1))
    is_reached = np.zeros(nodes + 1, dtype=bool)
    is_reached[breadth_first_order(steps, root, return_predecessors=False)] = True
    return is_reached[:nodes]
