"""Numbers a network's nodes and edges, once its joints are settled, and makes the graph of them."""

from dataclasses import dataclass, field
from itertools import count, pairwise

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.service.compute.graph import NOWHERE, Attached, Edges, Graph, Nodes, Spans
from pyrisk.service.compute.graph_joints import Joints
from pyrisk.service.compute.graph_rows import NetworkRows, Point
from pyrisk.service.compute.pieces import find_sources, number_pieces


@dataclass
class Standing:
    """Where the rows of node and of facility stand, by key. Those that are left off are in none of these."""

    node_joints: dict[str, int] = field(default_factory=dict)
    facility_joints: dict[str, int] = field(default_factory=dict)
    facility_links: dict[str, list[str]] = field(default_factory=dict)


@dataclass(frozen=True)
class Stretch:
    """The piece of one part that lies between two of its joints."""

    edge: int
    part: int
    start: float  # as a share of the part
    stop: float


class Layout:
    """Nodes are in the order of their keys. Edges are the lines by key, each from its drawn start; then the links."""

    def __init__(self, rows: NetworkRows, joints: Joints, standing: Standing) -> None:
        self._rows, self._joints, self._standing = rows, joints, standing
        keys = _node_keys(rows, joints, standing)
        self._node_of = {joint: node for node, joint in enumerate(sorted(keys, key=keys.__getitem__))}
        self.node_keys = sorted(keys.values())
        self.node_points = self._node_points()
        self.stretches: list[Stretch] = []
        self.edges = self._cut_edges()

    def graph(self, stretch_m: Floats) -> Graph:
        """`stretch_m` has the length of each of `stretches`."""
        rows, edges = self._rows, self.edges
        stretch_edge = _integers([stretch.edge for stretch in self.stretches])
        half_m = np.bincount(stretch_edge, stretch_m, len(edges)) / 2
        line_m = np.bincount(np.append(edges.start, edges.end), np.tile(half_m, 2), len(self.node_keys)).astype(float)
        piece_no = number_pieces(edges, line_m)
        nodes = Nodes(self.node_keys, piece_no, self._sum_by_node("demand_lps"), self._sum_by_node("people"), line_m)

        placed = self._standing.node_joints
        source_rows = [(self._node(placed[row.key]), row) for row in rows.nodes if row.is_source and row.key in placed]
        attached = self._attached()
        sources = find_sources(rows, piece_no, edges, attached, source_rows)
        people_left_off = sum(row.people or 0 for row in rows.nodes if row.key not in placed)
        spans = self._spans(stretch_m)
        return Graph(rows.network, nodes, edges, spans, attached, sources, rows.is_model, people_left_off)

    def _node(self, joint: int) -> int:
        return self._node_of[self._joints.node_of(joint)]

    def _node_points(self) -> list[Point]:
        """That of a node's stated id, or else of its first joint."""
        points: dict[int, Point] = {}
        for joint in (*self._joints.of_id.values(), *range(len(self._joints.points))):
            points.setdefault(self._node(joint), self._joints.points[joint])
        return [points[node] for node in range(len(points))]

    def _cut_edges(self) -> Edges:
        """It also fills `stretches`."""
        rows, joints = self._rows, self._joints
        found: list[tuple[str, int, int, bool]] = []  # key, the joints at its ends, and whether it is open
        for line in rows.lines():
            first = rows.parts[line[0]]
            if rows.is_model:
                self.stretches += [Stretch(len(found), part, 0, 1) for part in line]
                found.append((first.key, 2 * line[0], 2 * line[-1] + 1, first.is_open))
                continue
            for part in line:
                for (one, start), (other, stop) in pairwise(joints.along(part)):
                    self.stretches.append(Stretch(len(found), part, start, stop))
                    found.append((first.key, one, other, first.is_open))
        layers = ["power_line" if rows.network == "power" else "pipeline"] * len(found) + ["link"] * len(rows.links)
        for link in rows.links:
            found.append((link.key, joints.of_id[link.from_node], joints.of_id[link.to_node], link.is_open))
        return Edges(
            layers,
            keys=[key for key, _, _, _ in found],
            start=_integers([self._node(one) for _, one, _, _ in found]),
            end=_integers([self._node(other) for _, _, other, _ in found]),
            is_open=np.array([is_open for _, _, _, is_open in found], bool),
        )

    def _spans(self, stretch_m: Floats) -> Spans:
        total_m: dict[str, float] = {}
        start_m: dict[int, float] = {}  # by edge
        for stretch, length_m in zip(self.stretches, stretch_m.tolist(), strict=True):
            if self.edges.layers[stretch.edge] == "pipeline":
                key = self.edges.keys[stretch.edge]
                start_m.setdefault(stretch.edge, total_m.get(key, 0))
                total_m[key] = total_m.get(key, 0) + length_m
        keys = [self.edges.keys[edge] for edge in start_m]
        shares = [at_m / (total_m[key] or 1) for key, at_m in zip(keys, start_m.values(), strict=True)]
        return Spans(keys, np.array(shares, float), _integers(list(start_m)))

    def _sum_by_node(self, column: str) -> Floats:
        """NaN where no row gives it."""
        sums: dict[int, float] = {}
        for row in self._rows.nodes:
            if getattr(row, column) is not None and row.key in self._standing.node_joints:
                node = self._node(self._standing.node_joints[row.key])
                sums[node] = sums.get(node, 0) + getattr(row, column)
        return np.array([sums.get(node, np.nan) for node in range(len(self.node_keys))], float)

    def _attached(self) -> Attached:
        rows, standing = self._rows, self._standing
        first_link = len(self.edges) - len(rows.links)
        edge_of_link = {link.key: first_link + place for place, link in enumerate(rows.links)}
        keys, roles, nodes, edges, blocks = [], [], [], [], []
        for facility in rows.facilities:
            places = [(NOWHERE, edge_of_link[key], True) for key in standing.facility_links.get(facility.key, ())]
            if facility.key in standing.facility_joints:
                is_in_the_way = facility.role == "station" or (facility.gives and rows.is_model)
                places.append((self._node(standing.facility_joints[facility.key]), NOWHERE, is_in_the_way))
            for node, edge, is_in_the_way in places:
                keys.append(facility.key)
                roles.append(facility.role)
                nodes.append(node)
                edges.append(edge)
                blocks.append(is_in_the_way)
        return Attached(keys, roles, _integers(nodes), _integers(edges), np.array(blocks, bool))


def _integers(values: list[int]) -> Integers:
    return np.array(values, np.int64)


def _node_keys(rows: NetworkRows, joints: Joints, standing: Standing) -> dict[int, str]:
    """By the joint that stands for each node: its row's key, its stated id, its facility's key, or a number."""
    placed = [row for row in rows.nodes if row.key in standing.node_joints]
    placed.sort(key=lambda row: row.node_id not in joints.of_id)  # a row that the lines name comes first
    wishes = [(row.key, standing.node_joints[row.key]) for row in placed]
    wishes += sorted(joints.of_id.items()) + sorted(standing.facility_joints.items())
    keys: dict[int, str] = {}
    taken = set()
    for wish, joint in wishes:
        node = joints.node_of(joint)
        if node not in keys:
            key, copy_no = wish, 1
            while key in taken:
                copy_no += 1
                key = f"{wish} ({copy_no})"
            keys[node] = key
            taken.add(key)
    free_numbers = (str(number) for number in count(1) if str(number) not in taken)
    for joint in range(len(joints.points)):
        if joints.node_of(joint) not in keys:
            keys[joints.node_of(joint)] = next(free_numbers)
    return keys
