"""Lines become a graph, and facilities take their places on it."""

import numpy as np
import pytest
from shapely import MultiLineString, Point

from pyrisk.service.compute.graph import NOWHERE
from tests.graphs import read_networks
from tests.support import line

PLANT, PUMPS, TANK = "water_treatment_plant_small", "water_pumping_plant_small", "water_on_ground_steel_tank"


def mains(town, lines, **columns):
    return town.add("pipeline", list(lines.values()), key=list(lines), **{"product": "water"} | columns)


def source(town, x=0, y=0, **columns):
    return town.add("node", Point(x, y), **{"key": "s", "network": "water", "kind": "source"} | columns)


def facilities(town, **by_key):
    """Each is a class, x and y."""
    classes = {"class": [name for name, _, _ in by_key.values()]}
    return town.add("facility", [Point(x, y) for _, x, y in by_key.values()], key=list(by_key), **classes)


def ends(graph):
    """Each edge's key, and the keys of its nodes."""
    edges, keys = graph.edges, graph.nodes.keys
    return [(key, keys[start], keys[end]) for key, start, end in zip(edges.keys, edges.start, edges.end, strict=True)]


def fed_by(graph):
    """Each source's node, its facility, and whether it is a tank."""
    sources = graph.sources
    return {
        (graph.nodes.keys[node], None if row == NOWHERE else graph.attached.keys[row], bool(is_tank))
        for node, row, is_tank in zip(sources.node, sources.facility, sources.is_tank, strict=True)
    }


def test_ends_and_tees_join_within_the_snap_and_crossings_never(town):
    bent = MultiLineString([[(1000, 0), (1100, 0)], [(1100, 0), (1100, 300)]])
    tee, crossing = line((300, 1.5), (300, 500)), line((600, -50), (600, 50))
    source(mains(town, {"main": line((0, 0), (1000, 0)), "tee": tee, "crossing": crossing, "bent": bent}))
    found = read_networks(town)
    graph = found.graphs["water"]
    assert graph.edges.keys == graph.spans.pipeline_keys == ["bent", "bent", "crossing", "main", "main", "tee"]
    assert graph.spans.start_share == pytest.approx([0, 0.25, 0, 0, 0.3, 0], abs=1e-5)
    assert graph.nodes.piece_no[graph.edges.start].tolist() == [1, 1, 2, 1, 1, 1]
    assert np.bincount(graph.nodes.piece_no, graph.nodes.line_m) == pytest.approx([0, 1898.5, 100], abs=0.01)
    assert found.noted("nothing feeds 1 of its 2 pieces (0.1 of 2.0 km)", "warning")
    assert read_networks(town, {"service.snap_m": 1.4}).graphs["water"].nodes.piece_no.max() == 3
