"""Makes the graph of each network that has a source."""

from dataclasses import dataclass, replace

import numpy as np
import shapely

from pyrisk.db.session import Session
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import SERVICES
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note
from pyrisk.service.compute.customers import Shapes
from pyrisk.service.compute.graph import Graph
from pyrisk.service.compute.graph_joints import Joints
from pyrisk.service.compute.graph_layout import Layout
from pyrisk.service.compute.graph_rows import FacilityRow, LinkRow, NetworkRows, NodeRow, Part
from pyrisk.service.read import graph_notes
from pyrisk.service.read.graph_attaching import Attaching
from pyrisk.service.read.roles import read_network_facilities

PRODUCTS = {"water": ["water"], "gas": ["natural_gas", "sour_gas"], "power": []}

_RING_CUTS = (0.25, 0.5, 0.75)


@dataclass(frozen=True)
class GraphSettings:
    city: str
    snap_m: float
    attach_m: float
    default_product: str
    with_facilities: bool = True


def read_graphs(context: RunContext) -> list[Graph]:
    """One for each of water, gas and power that has a source. It fills pg_temp.graph_node and pg_temp.graph_edge."""
    session, study = context.session, context.study
    facilities = read_network_facilities(context)
    may_be_fed = {facility.network for facility in facilities if facility.role != "circuit"}
    if context.uses("node"):
        may_be_fed.update(session.value("service/graph.networks_with_source_nodes", city=context.city))

    settings = GraphSettings(
        context.city,
        study.service.snap_m,
        study.service.attach_m,
        study.pipes.default_product,
        study.facilities.include,
    )
    graphs = []
    for network in (network for network in SERVICES if network in may_be_fed):
        context.progress(f"Joining the {network} network", 0, None)
        context.uses("power_line" if network == "power" else "pipeline")
        context.uses("link")
        graph, notes = build_graph(session, settings, network, facilities)
        context.notes += notes
        if graph is None:
            context.notes.append(graph_notes.no_lines(network))
        elif len(graph.sources.node):
            context.notes += graph_notes.on_pieces(graph)
            graphs.append(graph)
        else:
            context.notes.append(graph_notes.no_source(network))
            session.execute("service/graph.forget", network=network)
    return graphs


def build_graph(
    session: Session, settings: GraphSettings, network: str, facilities: list[FacilityRow]
) -> tuple[Graph | None, list[Note]]:
    """A network's graph, fed or not, and notes on its making. None if it has no lines and no substations.

    It needs a transaction, for whose length it adds to pg_temp.graph_node and pg_temp.graph_edge.
    """
    session.execute("service/graph.create", network=network)
    rows, notes = _read_rows(session, settings, network, facilities)
    has_substations = network == "power" and any(facility.role == "station" for facility in rows.facilities)
    graph = None
    if rows.parts or rows.links or has_substations:
        session.execute("service/graph.flatten", is_model=rows.is_model)
        joints = Joints(rows, settings.snap_m)
        if not all(part.is_stated for part in rows.parts):
            _join_by_place(session, rows, joints, settings.snap_m)
        attaching = Attaching(session, settings.city, rows, joints, settings.snap_m, settings.attach_m)
        if not rows.is_model:
            _cut_rings(session, joints)
        graph = _draw(session, settings.city, rows, Layout(rows, joints, attaching.standing))
        notes += graph_notes.on_stated_ids(network, joints.spread_m, settings.snap_m) + attaching.notes
    session.execute("service/graph.tidy")
    return graph, notes


def read_drawing(session: Session, network: str) -> tuple[Floats, Shapes]:
    """Of a graph that has been built: each node's longitude and latitude, and each edge's course."""
    points = session.arrays("service/graph.node_points", network=network)
    courses = [bytes(wkb) for (wkb,) in session.execute("service/graph.edge_courses", network=network)]
    return np.column_stack([points["lon"], points["lat"]]), shapely.from_wkb(np.array(courses, object))


def _read_rows(
    session: Session, settings: GraphSettings, network: str, facilities: list[FacilityRow]
) -> tuple[NetworkRows, list[Note]]:
    """Of a hydraulic model, only its own pipes."""
    of_network = {"city": settings.city, "network": network}
    of_products = {"products": PRODUCTS[network], "default_product": settings.default_product}
    parts = [Part(**row) for row in session.rows("service/graph.parts", **of_network, **of_products)]
    rows = NetworkRows(
        network,
        parts,
        nodes=[NodeRow(**row) for row in session.rows("service/graph.nodes", **of_network)],
        links=[
            LinkRow(**row)
            for row in session.rows("service/graph.links", **of_network, with_facilities=settings.with_facilities)
        ],
        facilities=[facility for facility in facilities if facility.network == network],
        is_model=False,
    )
    in_model = [part for part in parts if part.is_in_model]
    if not in_model:
        return rows, []
    left_out = [part for part in parts if not part.is_in_model]
    return replace(rows, parts=in_model, is_model=True), graph_notes.on_pipes_outside_model(left_out)


def _join_by_place(session: Session, rows: NetworkRows, joints: Joints, snap_m: float) -> None:
    """Join ends to ends, and then to the lines that they stop at. Lines that only cross stay apart."""
    line_ends = range(2 * len(rows.parts))
    ends = [*line_ends, *joints.of_links_alone]
    columns = {
        "end_no": ends,
        "is_stated": [end in joints.stated or end not in line_ends for end in ends],
        "lon": [joints.points[end][0] for end in ends],
        "lat": [joints.points[end][1] for end in ends],
    }
    session.copy("pg_temp.line_end", columns)
    for one, other, gap_m in session.execute("service/graph.meeting_ends", snap_m=snap_m):
        joints.join_ends(one, other, gap_m)
    for query in ("service/graph.tees", "service/graph.tees_on_themselves"):
        for tee in session.rows(query, snap_m=snap_m):
            joints.join_tee(tee["end_no"], tee["part_no"], tee["share"], (tee["lon"], tee["lat"]))


def _cut_rings(session: Session, joints: Joints) -> None:
    """Give nodes to each line that comes back to where it began, or its people would all stand at that one."""
    cuts = [(part, start + (stop - start) * share) for part, start, stop in joints.rings() for share in _RING_CUTS]
    if cuts:
        parts, shares = (list(values) for values in zip(*cuts, strict=True))
        for cut in session.rows("service/graph.points_on_parts", parts=parts, shares=shares):
            joints.attach(cut["part_no"], cut["share"], (cut["lon"], cut["lat"]))


def _draw(session: Session, city: str, rows: NetworkRows, layout: Layout) -> Graph:
    """Have PostGIS cut and measure the edges."""
    nodes = {
        "node_no": list(range(1, len(layout.node_keys) + 1)),
        "key": layout.node_keys,
        "lon": [lon for lon, _ in layout.node_points],
        "lat": [lat for _, lat in layout.node_points],
    }
    session.copy("pg_temp.node_place", nodes)
    if stretches := layout.stretches:
        columns = {
            "stretch_no": list(range(len(stretches))),
            "edge_no": [stretch.edge + 1 for stretch in stretches],
            "part_no": [rows.parts[stretch.part].part_no for stretch in stretches],
            "start": [float(stretch.start) for stretch in stretches],
            "stop": [float(stretch.stop) for stretch in stretches],
        }
        session.copy("pg_temp.line_stretch", columns)
    line_edges = len(layout.edges) - len(rows.links)
    drawn = session.arrays("service/graph.draw", city=city, network=rows.network, line_edges=line_edges)
    return layout.graph(drawn["length_m"])
