"""Draws the pieces of a city's networks, what feeds them, and those that nothing feeds."""

import io
import warnings

import numpy as np
import shapely
from matplotlib.axes import Axes
from matplotlib.collections import LineCollection
from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from pyrisk.models.arrays import Booleans, Integers
from pyrisk.report.drawing import INK
from pyrisk.service.compute.graph import NOWHERE
from pyrisk.service.compute.pieces import Pieces
from pyrisk.service.read.graph_check import DrawnNetwork
from pyrisk.wording import count

_FED = ("#1f62a8", "#1b9e77", "#56b4e9", "#6a51a3", "#00565c")
_UNFED = ("#d7191c", "#f08c00", "#c51b8a", "#8c510a", "#b8a000")
_MOST_NUMBERED = 20


def picture_of(city: str, networks: list[DrawnNetwork], ending: str) -> bytes:
    """The content of a file with that ending: a panel for each network."""
    figure = Figure(figsize=(7.5 * len(networks), 8), layout="constrained")
    figure.suptitle(city, parse_math=False)
    for axes, network in zip(figure.subplots(1, len(networks), squeeze=False)[0], networks, strict=True):
        _draw_edges(axes, network)
        _draw_sources(axes, network)
        _number_pieces(axes, network)
        _frame(axes, network)
    picture = io.BytesIO()
    with warnings.catch_warnings():
        warnings.filterwarnings("ignore", "Glyph|Matplotlib currently does not support")  # a name in any script
        figure.savefig(picture, format=ending.removeprefix("."), dpi=130)
    return picture.getvalue()


def _colours(has_source: Booleans, piece: Integers) -> list[str]:
    """Cool for the pieces that are fed, and warm for the others; each kind takes its colours in turn."""
    turn = np.where(has_source, has_source.cumsum(), (~has_source).cumsum()) - 1
    return [(_FED if has_source[one] else _UNFED)[turn[one] % len(_FED)] for one in piece]


def _draw_edges(axes: Axes, network: DrawnNetwork) -> None:
    graph, has_source = network.graph, Pieces.of(network.graph).has_source
    edges = graph.edges
    piece = graph.nodes.piece_no[edges.start] - 1
    # A link has only a point, so it is drawn from node to node.
    straight = shapely.linestrings(network.node_points[np.column_stack([edges.start, edges.end])])
    courses = np.where(np.array(edges.layers) == "link", straight, network.courses)
    for label, is_chosen, key_colour, width, dashes in (
        ("piece with a source", edges.is_open & has_source[piece], _FED[0], 1, "-"),
        ("piece with no source", edges.is_open & ~has_source[piece], _UNFED[0], 2, "-"),
        ("closed", ~edges.is_open, INK, 2, ":"),
    ):
        if not is_chosen.any():
            continue
        parts, edge = shapely.get_parts(courses[is_chosen], return_index=True)
        points, part = shapely.get_coordinates(parts, return_index=True)
        paths = np.split(points, np.flatnonzero(np.diff(part)) + 1)
        colours = np.where(edges.is_open, _colours(has_source, piece), INK)[is_chosen][edge]
        axes.add_collection(LineCollection(paths, colors=list(colours), linewidths=width, linestyles=dashes))
        axes.plot([], [], dashes, color=key_colour, lw=width, label=label)


def _draw_sources(axes: Axes, network: DrawnNetwork) -> None:
    sources, attached = network.graph.sources, network.graph.attached
    stands_in = np.array([row != NOWHERE and attached.roles[row] == "station" for row in sources.facility], bool)
    at_nodes = np.where(attached.edge == NOWHERE, attached.node, network.graph.edges.end[attached.edge])
    at_stations = at_nodes[np.array(attached.roles, str) == "station"]
    for label, nodes, marker, face in (
        ("other station", np.setdiff1d(at_stations, sources.node[stands_in]), "s", "white"),
        ("tank", sources.node[sources.is_tank], "o", "white"),
        ("station taken as a source", sources.node[stands_in], "s", INK),
        ("source", sources.node[~sources.is_tank & ~stands_in], "^", INK),
    ):
        if len(nodes):
            lon, lat = network.node_points[nodes].T
            axes.scatter(lon, lat, s=45, marker=marker, c=face, ec=INK, zorder=3, label=label)


def _number_pieces(axes: Axes, network: DrawnNetwork) -> None:
    """The longest of those with no source, so that a short one can be found."""
    has_source = Pieces.of(network.graph).has_source
    unfed = network.summary().unfed[:_MOST_NUMBERED]
    colours = _colours(has_source, np.array([piece.piece_no - 1 for piece in unfed], np.int64))
    for piece, colour in zip(unfed, colours, strict=True):
        axes.plot(piece.lon, piece.lat, "o", ms=5, color=colour)
        place = (piece.lon, piece.lat)
        axes.annotate(str(piece.piece_no), place, (5, 5), textcoords="offset points", color=colour, weight="bold")


def _frame(axes: Axes, network: DrawnNetwork) -> None:
    found = network.summary()
    unfed = f"{found.pieces_without_source:,} with no source ({found.km_without_source:,.1f} km)"
    verdict = unfed if found.pieces_without_source else "all fed"
    axes.set_title(f"{found.network.capitalize()}: {found.km:,.1f} km in {count(found.pieces, 'piece')}, {verdict}")
    axes.autoscale()
    axes.set_aspect(1 / np.cos(np.radians(network.node_points[:, 1].mean())), adjustable="datalim")
    axes.ticklabel_format(useOffset=False)
    axes.xaxis.set_major_locator(MaxNLocator(6))
    axes.set(xlabel="Longitude", ylabel="Latitude")
    axes.legend(loc="upper center", bbox_to_anchor=(0.5, -0.07), ncols=3, frameon=False)
