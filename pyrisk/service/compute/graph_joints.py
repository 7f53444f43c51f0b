"""Decides which places on a network's lines are one node."""

from collections import defaultdict
from itertools import pairwise
from math import dist

import numpy as np
from scipy.cluster.hierarchy import DisjointSet

from pyrisk.exposure.compute.globe import in_space
from pyrisk.service.compute.graph_rows import NetworkRows, Point

_LINES_COMPARED = 8  # of those that name one node, to tell which end of a line is at it


class Joints:
    """A joint is a place that is, or belongs to, a node. Joints 2i and 2i + 1 are the ends of part i, as drawn.

    Two joints that have different stated ids are never joined.
    """

    def __init__(self, rows: NetworkRows, snap_m: float) -> None:
        self.points: list[Point] = []
        self.of_id: dict[str, int] = {}
        self.stated: set[int] = set()  # the ends whose node is given
        self.of_links_alone: list[int] = []  # the joints of ids that no line names
        self.spread_m: dict[str, float] = {}  # by id: how far from its joint the furthest of its lines ends
        self._parts, self._snap_m = rows.parts, snap_m
        self._nodes = DisjointSet()
        self._knots = DisjointSet()  # as the nodes, but lines no longer than snap_m also tie them
        self._id_of_node: dict[int, str] = {}
        self._on_part: list[dict[int, float]] = []  # by part and joint: the share of the way along it

        for part in rows.parts:
            start, end = self.add((part.start_lon, part.start_lat)), self.add((part.end_lon, part.end_lat))
            self._on_part.append({start: 0, end: 1})
            if part.length_m <= snap_m:
                self._knots.merge(start, end)
        self._join_by_ids(rows)

    def add(self, point: Point) -> int:
        """A new joint, which is a node by itself."""
        joint = len(self.points)
        self.points.append(point)
        self._nodes.add(joint)
        self._knots.add(joint)
        return joint

    def node_of(self, joint: int) -> int:
        """The joint that stands for all those of its node."""
        return int(self._nodes[joint])

    def along(self, part: int) -> list[tuple[int, float]]:
        """A part's joints in order, each with its share of the way."""
        return sorted(self._on_part[part].items(), key=lambda joint: joint[1])

    def rings(self) -> list[tuple[int, float, float]]:
        """Each stretch whose ends are one node: its part, and the shares at which it starts and stops."""
        return [
            (part, start, stop)
            for part in range(len(self._parts))
            for (one, start), (other, stop) in pairwise(self.along(part))
            if self.node_of(one) == self.node_of(other)
        ]

    def join_ends(self, one: int, other: int, gap_m: float) -> None:
        """Call it for the nearest ends first. A gap that a short line bridges stays open, as that line may be shut."""
        if gap_m == 0 or not self._knots.connected(one, other):
            self._join(one, other)

    def join_tee(self, end: int, part: int, share: float, point: Point) -> None:
        """Cut a part where another's end meets it, unless they are joined there already."""
        near = self._joints_near(part, share, 2 * self._snap_m)
        if not any(self._knots.connected(end, joint) for joint in near):
            self._join(end, self._cut(part, share, point))

    def attach(self, part: int, share: float, point: Point) -> int:
        """The joint within snap_m of a place on a part; a new one if there is none."""
        near = self._joints_near(part, share, self._snap_m)
        return near[0] if near else self._cut(part, share, point)

    def _joints_near(self, part: int, share: float, within_m: float) -> list[int]:
        """The nearest first."""
        length_m = self._parts[part].length_m
        gaps_m = [(abs(at - share) * length_m, joint) for joint, at in self._on_part[part].items()]
        return [joint for _, joint in sorted(gap for gap in gaps_m if gap[0] <= within_m)]

    def _cut(self, part: int, share: float, point: Point) -> int:
        joint = self.add(point)
        self._on_part[part][joint] = share
        return joint

    def _join(self, one: int, other: int) -> None:
        ids = {self._id_of_node.get(self.node_of(joint)) for joint in (one, other)} - {None}
        if len(ids) > 1:
            return
        self._nodes.merge(one, other)
        self._knots.merge(one, other)
        if node_id := next(iter(ids), None):
            self._id_of_node[self.node_of(one)] = node_id

    def _name(self, node_id: str, point: Point) -> int:
        self.of_id[node_id] = joint = self.add(point)
        self._id_of_node[joint] = node_id
        return joint

    def _join_by_ids(self, rows: NetworkRows) -> None:
        row_points = {node.node_id: (node.lon, node.lat) for node in reversed(rows.nodes)}
        named_ends = _named_ends(rows, self.points, row_points)
        for node_id, ends in named_ends.items():
            joint = self._name(node_id, row_points.get(node_id, self.points[ends[0]]))
            for end in ends:
                self._join(joint, end)
            self.stated.update(ends)
        places = in_space(np.array(self.points)).tolist()
        for node_id, ends in named_ends.items():
            self.spread_m[node_id] = max(dist(places[self.of_id[node_id]], places[end]) for end in ends)

        # A line that states both its nodes runs from one to the other, whatever gaps its parts leave.
        for line in rows.lines():
            for part in line[1:] if rows.parts[line[0]].is_stated else ():
                self._join(2 * part - 1, 2 * part)
                self.stated.update((2 * part - 1, 2 * part))
                if rows.is_model:  # whose lines are single edges, with no node between their ends
                    self._join(2 * line[0], 2 * part)
        for link in rows.links:
            for node_id in (link.from_node, link.to_node):
                if node_id not in self.of_id:
                    self.of_links_alone.append(self._name(node_id, row_points.get(node_id, (link.lon, link.lat))))


def _named_ends(rows: NetworkRows, points: list[Point], row_points: dict[str, Point]) -> dict[str, list[int]]:
    """By stated id: the ends that lie at it. A line may be drawn from its to_node to its from_node."""
    places = in_space(np.array(points)).tolist()
    row_places = dict(zip(row_points, in_space(np.array(list(row_points.values()))).tolist(), strict=True))
    lines = [(rows.parts[line[0]], (2 * line[0], 2 * line[-1] + 1)) for line in rows.lines()]
    naming = defaultdict(list)
    for part, ends in lines:
        for node_id in (part.from_node, part.to_node):
            naming[node_id].append(ends)

    def misfit_m(node_id: str | None, end: int) -> float:
        """From an end to the node's row; or else, on average, to the nearer ends of the other lines that name it."""
        if node_id is None:
            return 0
        if node_id in row_places:
            return dist(places[end], row_places[node_id])
        others = [ends for ends in naming[node_id][:_LINES_COMPARED] if end not in ends]
        return sum(min(dist(places[end], places[other]) for other in ends) for ends in others) / max(len(others), 1)

    named_ends = defaultdict(list)
    for part, (start, end) in lines:
        as_drawn_m = misfit_m(part.from_node, start) + misfit_m(part.to_node, end)
        reversed_m = misfit_m(part.from_node, end) + misfit_m(part.to_node, start)
        ends = (end, start) if reversed_m < as_drawn_m else (start, end)
        for node_id, at in zip((part.from_node, part.to_node), ends, strict=True):
            if node_id is not None:
                named_ends[node_id].append(at)
    return named_ends
