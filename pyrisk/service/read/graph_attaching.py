"""Puts the rows of node and of facility on a network's graph."""

from collections.abc import Collection

from psycopg2 import sql

from pyrisk.damage.read.facility_classes import count_facilities
from pyrisk.db.session import Row, Session
from pyrisk.runs.notes import Note
from pyrisk.service.compute.graph_joints import Joints
from pyrisk.service.compute.graph_layout import Standing
from pyrisk.service.compute.graph_rows import FacilityRow, NetworkRows
from pyrisk.service.read import graph_notes
from pyrisk.wording import count, some


class Attaching:
    """Making one does the work. It adds to `joints`, and leaves `standing` and `notes`."""

    def __init__(
        self, session: Session, city: str, rows: NetworkRows, joints: Joints, snap_m: float, attach_m: float
    ) -> None:
        self.standing = Standing()
        self.notes: list[Note] = []
        self._session, self._city, self._rows, self._joints = session, city, rows, joints
        self._snap_m, self._attach_m = snap_m, attach_m
        self._gaps_m: dict[str, dict[str, float]] = {"node": {}, "facility": {}}  # of those attached by place

        self._attach_nodes()
        self._attach_to_named_links()
        self._attach_to_named_nodes()
        if rows.is_model:
            self._match_in_model()
        else:
            self._attach_by_place()
        self.notes += graph_notes.on_attached(rows.network, self._gaps_m["node"], self._gaps_m["facility"])
        self.notes += graph_notes.on_nodes_left_off(rows, self.standing, attach_m)
        self.notes += graph_notes.on_facilities_left_off(rows, self.standing, attach_m)

    def _attach_nodes(self) -> None:
        of_id, placed = self._joints.of_id, self.standing.node_joints
        placed.update({node.key: of_id[node.node_id] for node in self._rows.nodes if node.node_id in of_id})
        if not self._rows.is_model:
            placed.update(
                self._attach_to_lines("node", [node.key for node in self._rows.nodes if node.key not in placed])
            )

    def _attach_to_named_links(self) -> None:
        known = {facility.key for facility in self._rows.facilities}
        unknown = []
        for link in self._rows.links:
            if link.facility_key in known:
                self.standing.facility_links.setdefault(link.facility_key, []).append(link.key)
            elif link.facility_key is not None:
                unknown.append(link.key)
        if unknown:
            self._warn(
                f"the facility_key of {count(len(unknown), 'link')} ({some(unknown)}) names none of the study's "
                f"{self._rows.network} facilities, so it has no effect. Correct it, or the facility's class."
            )

    def _attach_to_named_nodes(self) -> None:
        placed = self.standing.node_joints
        joint_of = {node.node_id: placed[node.key] for node in self._rows.nodes if node.key in placed}
        joint_of |= self._joints.of_id
        unknown = []
        for facility in self._waiting():
            if facility.node_id in joint_of:
                self.standing.facility_joints[facility.key] = joint_of[facility.node_id]
            elif facility.node_id is not None and joint_of:
                unknown.append(facility.key)
        if unknown:
            self._warn(
                f"the node_id of {count_facilities(len(unknown))} ({some(unknown)}) names none of its nodes, "
                "so the position is used. Correct facility.node_id."
            )

    def _match_in_model(self) -> None:
        """Sources and tanks take the source nodes that have no facility, and each free pump the nearest station."""
        standing = self.standing
        for pair in self._near("node", [f for f in self._waiting() if f.gives], self._free_sources(), self._attach_m):
            joint = standing.node_joints[pair["key"]]
            if pair["facility_key"] not in standing.facility_joints and joint not in standing.facility_joints.values():
                standing.facility_joints[pair["facility_key"]] = joint
                self._gaps_m["facility"][pair["facility_key"]] = pair["gap_m"]

        stations = [facility for facility in self._waiting() if facility.role == "station"]
        pumps = {link.key for link in self._rows.links if link.kind == "pump" and link.facility_key is None}
        for pair in self._near("link", stations, pumps, self._attach_m):
            if pair["key"] in pumps:
                standing.facility_links.setdefault(pair["facility_key"], []).append(pair["key"])
                pumps.remove(pair["key"])
                self._gaps_m["facility"][pair["facility_key"]] = pair["gap_m"]
        if pumps and self._rows.facilities:
            self._warn(
                f"no facility governs {count(len(pumps), 'pump')} ({some(sorted(pumps))}), so nothing stops one: "
                "neither damage nor the loss of power. Fill in link.facility_key."
            )

    def _attach_by_place(self) -> None:
        standing, joints = self.standing, self._joints
        givers = [facility for facility in self._waiting() if facility.gives]
        for pair in self._near("node", givers, self._free_sources(), self._snap_m):
            standing.facility_joints.setdefault(pair["facility_key"], standing.node_joints[pair["key"]])
        on_lines = self._attach_to_lines("facility", [facility.key for facility in self._waiting()])
        standing.facility_joints |= on_lines
        of_grounds = {"city": self._city, "keys": list(on_lines), "snap_m": self._snap_m}
        for key, end in self._session.execute("service/graph.ends_in_grounds", **of_grounds):
            joints.join_ends(on_lines[key], end, 0)
        for facility in self._waiting():
            if facility.network == "power" and facility.role == "station":  # pumps may depend on it
                standing.facility_joints[facility.key] = joints.add((facility.lon, facility.lat))

        if beside := {pair["key"] for pair in self._near("node", givers, self._free_sources(), self._attach_m)}:
            self._warn(
                f"{count(len(beside), 'source node')} ({some(sorted(beside))}) can never fail, beside a plant, well or "
                "tank that can. If the two are one, give the facility that node_id."
            )

    def _waiting(self) -> list[FacilityRow]:
        """The facilities that still need a place. Outside a model, a source on a link also needs a node to feed."""
        standing, is_model = self.standing, self._rows.is_model
        return [
            facility
            for facility in self._rows.facilities
            if facility.key not in standing.facility_joints
            and (facility.key not in standing.facility_links or (facility.gives and not is_model))
        ]

    def _free_sources(self) -> list[str]:
        """The keys of the source nodes on the graph at which no source or tank stands."""
        standing, node_of = self.standing, self._joints.node_of
        givers = [facility.key for facility in self._rows.facilities if facility.gives]
        governed = {node_of(standing.facility_joints[key]) for key in givers if key in standing.facility_joints}
        sources = [node.key for node in self._rows.nodes if node.is_source and node.key in standing.node_joints]
        return [key for key in sources if node_of(standing.node_joints[key]) not in governed]

    def _attach_to_lines(self, layer: str, keys: list[str]) -> dict[str, int]:
        """The joint of each of these rows that lies within attach_m of a line."""
        if not keys:
            return {}
        table = sql.Identifier("inventory", layer)
        feet = self._session.rows("service/graph.nearest_on_lines", table=table, city=self._city, keys=keys)
        joints = {}
        for foot in sorted(feet, key=lambda foot: foot["key"]):
            if round(foot["gap_m"], 3) <= self._attach_m:
                joints[foot["key"]] = self._joints.attach(foot["part_no"], foot["share"], (foot["lon"], foot["lat"]))
                self._gaps_m[layer][foot["key"]] = foot["gap_m"]
        return joints

    def _near(self, layer: str, facilities: list[FacilityRow], keys: Collection[str], within_m: float) -> list[Row]:
        """The pairs of these facilities and these rows of a layer, the nearest first."""
        if not (facilities and keys):
            return []
        return self._session.rows(
            "service/graph.near_facilities",
            table=sql.Identifier("inventory", layer),
            city=self._city,
            facility_keys=[facility.key for facility in facilities],
            keys=list(keys),
            within_m=within_m,
        )

    def _warn(self, text: str) -> None:
        self.notes.append(Note.warning(graph_notes.about(self._rows.network, text)))
