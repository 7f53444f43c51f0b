"""Builds every network of a city outside a run, to say what pieces it has and what feeds them."""

from dataclasses import dataclass

import numpy as np

from pyrisk.db.session import Session
from pyrisk.inventory.cities import NetworkCheck, UnfedPiece
from pyrisk.models.arrays import Floats
from pyrisk.models.terms import SERVICES
from pyrisk.runs.notes import Note
from pyrisk.service.compute.customers import Shapes
from pyrisk.service.compute.graph import Graph
from pyrisk.service.compute.pieces import Pieces
from pyrisk.service.read import graph_notes
from pyrisk.service.read.graph import GraphSettings, build_graph, read_drawing
from pyrisk.service.read.roles import network_facilities

_MOST_LISTED = 100


@dataclass(frozen=True)
class DrawnNetwork:
    graph: Graph
    node_points: Floats  # by node: longitude and latitude
    courses: Shapes  # by edge
    notes: list[Note]

    def summary(self) -> NetworkCheck:
        graph, pieces = self.graph, Pieces.of(self.graph)
        unfed = np.flatnonzero(~pieces.has_source)
        return NetworkCheck(
            network=graph.network,
            is_model=graph.is_model,
            km=float(pieces.length_m.sum() / 1000),
            pieces=len(pieces),
            sources=len(set(graph.sources.node.tolist())),
            pieces_without_source=len(unfed),
            km_without_source=float(pieces.length_m[unfed].sum() / 1000),
            unfed=[self._unfed(piece + 1, pieces.length_m[piece]) for piece in unfed[:_MOST_LISTED].tolist()],
        )

    def _unfed(self, piece_no: int, length_m: float) -> UnfedPiece:
        edges, is_in_piece = self.graph.edges, self.graph.nodes.piece_no == piece_no
        first_edge = int((is_in_piece[edges.start] | is_in_piece[edges.end]).argmax())
        lon, lat = self.node_points[is_in_piece.argmax()].tolist()
        return UnfedPiece(piece_no, float(length_m / 1000), edges.keys[first_edge], lon, lat)


def draw_networks(session: Session, settings: GraphSettings) -> list[DrawnNetwork]:
    """Those that have lines, fed or not. It needs a transaction."""
    facilities = network_facilities(session, settings.city)
    networks = []
    for network in SERVICES:
        graph, notes = build_graph(session, settings, network, facilities)
        if graph is None or not len(graph.edges):
            continue
        if len(graph.sources.node):
            notes += graph_notes.on_pieces(graph)
        else:
            notes.append(graph_notes.needs_source(network))
        networks.append(DrawnNetwork(graph, *read_drawing(session, network), notes))
    return networks
