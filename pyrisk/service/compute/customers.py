"""Gives a city's people to the nodes of a network."""

from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
import shapely
from numpy.typing import NDArray
from scipy.sparse import coo_array
from scipy.sparse.csgraph import connected_components
from scipy.spatial import KDTree

from pyrisk.exposure.compute.globe import in_space
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.service.compute.graph import NOWHERE, Graph

Shapes = NDArray[Any]

_LAND_POINTS = 200_000  # for all the land near the networks
_MOST_TRIES = 50  # for each point that an area should get; a sliver gets fewer
_EVEN_STEPS = (0.7548776662466927, 0.5698402909980532)  # Roberts's sequence R2, which covers a square evenly
_MARK_M, _MOST_MARKS = 5, 200_000  # lines are found by marks along them, this far apart unless that makes too many


@dataclass(frozen=True)
class Customers:
    people: Floats | None  # by node; None if no people are known
    origin: Literal["nodes", "census", "demand"] | None
    beyond_reach: float  # the people who are at no node

    def within(self, is_counted: Booleans) -> "Customers":
        """With the people of the other nodes taken as beyond reach."""
        if self.people is None:
            return self
        return Customers(self.people * is_counted, self.origin, self.beyond_reach + self.people[~is_counted].sum())


@dataclass(frozen=True)
class Homes:
    """Points with people."""

    points: Floats  # by home: longitude and latitude
    people: Floats


def spread_over_land(areas: Shapes, people: Floats, is_near: Booleans) -> Homes:
    """Points that cover each area evenly and share its people. An area that is not near gets only one."""
    near_people = np.where(is_near, people, 0)
    # Half the points go by people, and half equally to each area.
    shares = near_people / max(near_people.sum(), 1e-9) + is_near / max(is_near.sum(), 1)
    boxes = shapely.bounds(areas).reshape(-1, 4)
    corner, size = boxes[:, :2], boxes[:, 2:] - boxes[:, :2]
    tries_for_one = np.minimum(size.prod(axis=1) / shapely.area(areas), _MOST_TRIES)
    tries = np.floor(_LAND_POINTS / 2 * shares * tries_for_one).astype(np.int64)

    area = np.repeat(np.arange(len(areas)), tries)
    points = corner[area] + size[area] * ((0.5 + np.outer(_count_within(tries), _EVEN_STEPS)) % 1)
    shapely.prepare(areas[tries > 0])
    is_inside = shapely.contains_xy(areas[area], *points.T)
    missed = np.setdiff1d(np.arange(len(areas)), area[is_inside])
    area = np.append(area[is_inside], missed)
    points = np.vstack([points[is_inside], shapely.get_coordinates(shapely.point_on_surface(areas[missed]))])

    ground = np.cos(np.radians(points[:, 1]))  # a square degree shrinks towards the poles
    return Homes(points, people[area] * ground / np.bincount(area, ground)[area])


def takes_people(graph: Graph) -> Booleans:
    """By node: those with a demand, if most nodes state theirs. Else all but lone plants, and transmission lines."""
    demand_lps = graph.nodes.demand_lps
    is_stated = np.delete(~np.isnan(demand_lps), graph.sources.node)
    if (demand_lps > 0).any() and (graph.is_model or 2 * is_stated.sum() >= len(is_stated)):
        return demand_lps > 0
    sources = graph.sources
    is_station = [row != NOWHERE and graph.attached.roles[row] == "station" for row in sources.facility]
    is_plant = np.isin(np.arange(len(graph.nodes)), sources.node[~np.array(is_station, bool)])
    is_junction = np.bincount(np.append(graph.edges.start, graph.edges.end), minlength=len(graph.nodes)) > 2
    takes = is_junction | ~is_plant
    if graph.network == "power":
        takes &= ~_is_above_substations(graph)
    return takes if takes.any() else ~takes


def _is_above_substations(graph: Graph) -> Booleans:
    """By node: whether its lines lead from a source to a substation, or from one to another. No home hangs on those."""
    edges, attached, nodes = graph.edges, graph.attached, len(graph.nodes)

    def has(role: str) -> Booleans:
        return np.isin(np.arange(nodes), attached.node[np.array([own == role for own in attached.roles], bool)])

    is_station = has("station")
    ends = np.column_stack([edges.start, edges.end])[edges.is_open]
    at_station = is_station[ends]
    between = ends[~at_station.any(axis=1)]
    joined = coo_array((np.ones(len(between)), tuple(between.T)), shape=(nodes, nodes))
    _, stretch = connected_components(joined, directed=False)

    leaving = at_station.sum(axis=1) == 1
    touches = np.column_stack([stretch[ends[leaving][~at_station[leaving]]], ends[leaving][at_station[leaving]]])
    stations = np.bincount(np.unique(touches, axis=0)[:, 0], minlength=nodes)[stretch]
    has_source = np.isin(stretch, stretch[graph.sources.node])
    return np.asarray(((stations > 1) | ((stations == 1) & has_source)) & ~has("circuit"))


def give_to_nodes(homes: Homes, graph: Graph, node_points: Floats, courses: Shapes, reach_m: float) -> Customers:
    """Each home goes to the nearer end of the nearest line, or to a nearer node that is on no line.

    Where that end takes no people it goes to the other, and where neither does, to the nearest line that has one.
    """
    takes = takes_people(graph)
    marks, edge, is_first_half = _marks_along(courses)
    start, end = graph.edges.start[edge], graph.edges.end[edge]
    nearer, further = np.where(is_first_half, start, end), np.where(is_first_half, end, start)
    marks = np.vstack([marks, in_space(node_points)])
    node = np.append(np.where(takes[nearer], nearer, further), np.arange(len(graph.nodes)))

    places = in_space(homes.points)
    gap_m, mark = _tree(marks).query(places, distance_upper_bound=reach_m)
    is_reached = np.isfinite(gap_m)
    home_node = node[mark[is_reached]]
    is_refused = ~takes[home_node]
    if is_refused.any():
        _, mark = _tree(marks[takes[node]]).query(places[is_reached][is_refused])
        home_node[is_refused] = node[takes[node]][mark]
    people = np.bincount(home_node, homes.people[is_reached], len(graph.nodes)).astype(float)
    return Customers(people, "census", float(homes.people[~is_reached].sum()))


def _tree(marks: Floats) -> KDTree:
    # With the default options, searches from afar among points that lie along lines are many times slower.
    return KDTree(marks, leafsize=32, compact_nodes=False, balanced_tree=False)


def _count_within(sizes: Integers) -> Integers:
    """0, 1, 2 and so on within each of some groups that follow one another."""
    return np.asarray(np.arange(sizes.sum()) - np.repeat(sizes.cumsum() - sizes, sizes))


def _marks_along(courses: Shapes) -> tuple[Floats, Integers, Booleans]:
    """Evenly spaced places in space on each edge; the edge of each; and whether it is in that edge's first half."""
    parts, edge_of_part = shapely.get_parts(courses, return_index=True)
    # Short steps, since a long chord runs under the ground.
    vertices, part = shapely.get_coordinates(shapely.segmentize(parts, 0.02), return_index=True)
    places = in_space(vertices)
    if not len(places):
        return places, part, np.zeros(0, bool)
    step_m = np.linalg.norm(np.diff(places, axis=0), axis=1) * (np.diff(part) == 0)
    reached_m = np.append(0, step_m.cumsum())
    length_m = np.bincount(edge_of_part[part[1:]], step_m, len(courses))

    # An even number on each edge, so that its halves get the same.
    marks = 2 * np.ceil(length_m / 2 / max(_MARK_M, length_m.sum() / _MOST_MARKS)).astype(np.int64)
    edge = np.repeat(np.arange(len(courses)), marks)
    share = (_count_within(marks) + 0.5) / marks[edge]
    mark_m = (length_m.cumsum() - length_m)[edge] + share * length_m[edge]
    return np.column_stack([np.interp(mark_m, reached_m, axis) for axis in places.T]), edge, share < 0.5
