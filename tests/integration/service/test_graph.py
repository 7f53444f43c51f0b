"""Lines become a graph, and facilities take their places on it."""

from dataclasses import asdict

import numpy as np
import pytest
import shapely
from scipy.sparse.csgraph import connected_components
from shapely import MultiLineString, Point

import pyrisk
from pyrisk.damage.read.facility_classes import read_classes
from pyrisk.service.compute.graph import NOWHERE
from pyrisk.service.compute.pieces import Pieces
from pyrisk.service.read.graph import GraphSettings, build_graph, read_graphs
from pyrisk.service.read.roles import read_roles
from tests.graphs import PLANT, PUMPS, TANK, facilities, in_a_run, mains, read_networks, source
from tests.support import Town, execute, line, reference, shared, square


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


@pytest.mark.parametrize("lat", [0, 70])
def test_gaps_and_shares_are_true_metres_on_a_line_across_a_country(database, lat):
    town = Town(database, lat=lat)  # whose metres are true along lines through its centre
    near, far = line((1.9, 300_000), (900, 300_000)), line((-2.1, -300_000), (-900, -300_000))
    source(mains(town, {"trunk": line((0, -600_000), (0, 600_000)), "near": near, "far": far}))
    graph = read_networks(town).graphs["water"]
    assert graph.edges.keys == ["far", "near", "trunk", "trunk", "trunk"]
    assert graph.spans.start_share[2:] == pytest.approx([0, 0.5, 0.75], abs=1e-6)
    assert graph.nodes.piece_no[graph.edges.start].tolist() == [2, 1, 1, 1, 1]


def test_random_streets_fall_into_the_pieces_that_plain_geometry_finds_in_any_order_of_loading(database):
    random = np.random.default_rng(5)
    starts = random.integers(0, 14, (110, 2)) * 50
    steps = np.array([(1, 0), (0, 1)])[random.integers(0, 2, 110)] * random.integers(1, 4, (110, 1)) * 50
    lines = shapely.linestrings(np.stack([starts, starts + steps], axis=1) + random.uniform(-1.6, 1.6, (110, 2, 2)))
    meets = shapely.dwithin(shapely.boundary(lines)[:, None], lines, 2)
    pieces, expected = connected_components(meets, directed=False)
    assert 5 < pieces < 80

    graphs = []
    for name, order in (("one", range(110)), ("other", random.permutation(110))):
        town = mains(Town(database, name), {f"{place:03}": lines[place] for place in order})
        graphs.append(read_networks(source(town)).graphs["water"])
    graph = graphs[0]
    np.testing.assert_equal(asdict(graph), asdict(graphs[1]))
    pairs = set(zip(expected[list(map(int, graph.edges.keys))], graph.nodes.piece_no[graph.edges.start], strict=True))
    assert len(pairs) == graph.nodes.piece_no.max() == pieces
    assert graph.nodes.line_m.sum() == pytest.approx(shapely.length(lines).sum(), rel=1e-6)


def test_snapping_never_bypasses_a_short_closed_pipe_or_a_pump(town):
    lines = {"a": line((0, 0), (100, 0)), "shut": line((100, 0), (101, 0)), "b": line((101, 0), (200, 0))}
    mains(town, lines | {"c": line((201, 0), (300, 0))}, link_status=[None, "closed", None, None])
    source(town).add("node", [Point(200, 0), Point(201, 0)], key=["in", "out"], network="water")
    town.add("link", Point(200, 0), key="pump", network="water", kind="pump", from_node="in", to_node="out")
    graph = read_networks(town).graphs["water"]
    expected = [("a", "s", "1"), ("b", "2", "in"), ("c", "out", "3"), ("shut", "1", "2"), ("pump", "in", "out")]
    assert ends(graph) == expected
    assert Pieces.of(graph).has_source.tolist() == [False, True]


def test_stated_ids_overrule_the_drawing_and_mix_with_lines_that_have_none(town):
    stated = {
        "a": line((0, 0), (500, 0)),
        "backwards": line((1000, 0), (500, 0)),
        "gapped": MultiLineString([[(1000, 0), (1200, 0)], [(1300, 0), (1500, 0)]]),
        "touching": line((250, 0), (250, -300)),
    }
    mains(town, stated, from_node=["A", "B", "C", "X"], to_node=["B", "C", "D", "Y"])
    mains(town, {"plain": line((700, 1), (700, 300))})
    source(town, key="B", node_id="A")
    found = read_networks(town)
    graph = found.graphs["water"]
    assert ends(graph) == [
        ("a", "B", "B (2)"),
        ("backwards", "C", "2"),
        ("backwards", "2", "B (2)"),
        ("gapped", "C", "1"),
        ("gapped", "1", "D"),
        ("plain", "2", "3"),
        ("touching", "X", "Y"),
    ]
    places = dict(zip(graph.nodes.keys, found.drawings["water"][0], strict=True))
    assert places["C"] == pytest.approx(town.degrees(1000, 0), abs=1e-8)
    assert graph.nodes.piece_no.max() == 2 and not found.noted("apart")

    mains(town, {"stray": line((0, 4000), (0, 5000))}, from_node="A", to_node="Z")
    assert read_networks(town).noted("1 node (A) at places up to 4,000 m apart", "warning")


def test_each_product_has_its_own_network(town):
    products = ["water", "natural_gas", "sour_gas", None, "wastewater", "gasoline"]
    mains(town, {str(product): line((0, 0), (100, 0)) for product in products}, product=products)
    source(source(town), key="g", network="gas")

    def lines(overrides=None):
        return {name: graph.edges.keys for name, graph in read_networks(town, overrides).graphs.items()}

    assert lines() == {"water": ["water"], "gas": ["None", "natural_gas", "sour_gas"]}
    assert lines({"pipes.default_product": "water"}) == {"water": ["None", "water"], "gas": ["natural_gas", "sour_gas"]}


def test_nodes_that_land_together_add_up_and_those_too_far_are_counted(town):
    source(mains(town, {"main": line((0, 0), (1000, 0))}))
    points = [Point(400, 30), Point(401, -80), Point(700, 600)]
    town.add("node", points, key=["m", "n", "far"], network="water", demand_lps=[1, 2, 4], people=[10, 20, 40])
    found = read_networks(town)
    graph, customers = found.graphs["water"], found.customers["water"]
    assert ends(graph) == [("main", "s", "m"), ("main", "m", "1")]
    np.testing.assert_equal(graph.nodes.demand_lps, [np.nan, 3, np.nan])
    assert (customers.people.tolist(), customers.origin, customers.beyond_reach) == ([0, 30, 0], "nodes", 40)
    assert found.noted("leaves off 1 node (far), with 40 people and 4.0 L/s", "warning")
    assert found.noted("3 nodes attached at the nearest place, a median of 30 m and at most 80 m away (n)")
    assert read_networks(town, {"service.attach_m": 601}).customers["water"].people.sum() == 70


def test_each_piece_is_fed_by_its_sources_or_else_its_stations_or_else_its_tanks(town):
    mains(town, {str(y): line((0, y), (1000, y)) for y in (0, 2000, 4000, 6000)})
    source(town, 0, 6040, key="intake")
    facilities(town, plant=(PLANT, 0, 0), booster=(PUMPS, 500, 9), tower=(TANK, 1000, 0))
    facilities(town, lift=(PUMPS, 0, 2000), high=(TANK, 1000, 2000), only=(TANK, 0, 4000), lost=(TANK, 0, 9000))
    town.add("facility", square(20, 6050, 60), key="works", **{"class": PLANT})
    found = read_networks(town)
    graph = found.graphs["water"]
    assert fed_by(graph) == {
        *(("plant", "plant", False), ("tower", "tower", True)),
        *(("lift", "lift", False), ("high", "high", True)),
        ("only", "only", False),
        ("intake", "works", False),
    }
    assert np.array(graph.attached.keys)[graph.attached.blocks].tolist() == ["booster", "lift"]
    assert found.noted("1 station (lift) will stand in", "assumption") and found.noted("1 facility (lost)", "warning")
    without = read_networks(town, {"facilities.include": False}).graphs["water"]
    assert fed_by(without) == {("intake", None, False)} and not without.attached.keys

    source(town, 100, 0, key="twin")
    assert read_networks(town).noted("1 source node (twin) can never fail", "warning")


def test_substations_stand_alone_where_no_line_reaches_them(town):
    facilities(town, high=("ESS5", 0, 0), low=("ESS1", 900, 0), far=("ESS1", 0, 3000), pole=("EDC1", 500, 0))
    graph = read_networks(town).graphs["power"]
    assert graph.nodes.keys == ["far", "high", "low"] and not len(graph.edges)
    assert fed_by(graph) == {(key, key, False) for key in graph.nodes.keys}

    graph = read_networks(town.add("power_line", line((0, 0), (900, 0)), key="wire")).graphs["power"]
    assert ends(graph) == [("wire", "high", "pole"), ("wire", "pole", "low")] and not graph.spans.pipeline_keys
    assert fed_by(graph) == {("high", "high", False), ("far", "far", False)}
    assert graph.attached.blocks.tolist() == [True, True, True, False]


def test_a_model_is_its_own_pipes_and_links_uncut(town):
    bent = MultiLineString([[(1000, 0), (1500, 0)], [(1500, 0), (2000, 0)]])
    mains(town, {"p": line((0, 0), (1000, 0)), "q": bent}, from_node=["O", "J"], to_node=["J", "T"], manning_n=0.01)
    mains(town, {"lateral": line((500, 0), (500, 400))})
    mains(town, {"blank": line((0, 0), (0, 400))}, from_node="O", to_node="", manning_n=0.01)
    source(source(town, -10, 0, key="R"), 2000, 0, key="T", level_m=5)
    town.add("node", Point(600, 0), key="unnamed", network="water", demand_lps=1)
    pumps = {"network": "water", "kind": "pump", "from_node": "R", "to_node": "O"}
    town.add("link", [Point(-5, 0)] * 2, key=["one", "two"], facility_key=["named", None], **pumps)
    facilities(town, named=(PUMPS, 5000, 0), near=(PUMPS, 0, 50), spare=(PUMPS, 0, 60), tank=(TANK, 1900, 0))
    town.add("facility", Point(0, 0), key="filters", node_id="J", **{"class": PLANT})
    found = read_networks(town)
    graph, attached = found.graphs["water"], found.graphs["water"].attached
    assert graph.is_model and graph.nodes.keys == ["J", "O", "R", "T"]
    assert ends(graph) == [("p", "O", "J"), ("q", "J", "T"), ("one", "R", "O"), ("two", "R", "O")]
    places = list(zip(attached.keys, attached.node, attached.edge, strict=True))
    assert places == [("filters", 0, NOWHERE), ("named", NOWHERE, 2), ("near", NOWHERE, 3), ("tank", 3, NOWHERE)]
    assert attached.blocks.all() and fed_by(graph) == {("R", None, False), ("T", "tank", True)}
    assert all(found.noted(left_out, "warning") for left_out in ("(blank, lateral)", "(unnamed)", "(spare)"))


def test_a_city_with_no_source_has_no_graph_and_rests_only_on_what_could_bring_one(town):
    mains(town, {"main": line((0, 0), (1000, 0))}).add("power_line", line((0, 0), (900, 0)))

    def read(context):
        graphs = read_graphs(context)
        inputs = context.session.connection.cursor()
        inputs.execute("SELECT source FROM result.run_input ORDER BY 1")
        return graphs, context.notes, [name for (name,) in inputs]

    assert in_a_run(town, read) == ([], [], ["inventory.facility", "inventory.node"])
    found = read_networks(source(town, 0, 900))
    assert not found.graphs and found.noted("no source is on its lines", "warning")


@pytest.mark.parametrize("settings", [{"facilities.default_anchored": True}, {"retrofit.anchor": ["0", "2"]}])
def test_a_role_is_that_of_the_class_that_is_damaged(town, settings):
    classes = {"class": ["PPP2", PLANT, None, "ESSL", "OTF1"], "anchored": [None, True, None, False, None]}
    town.add("facility", [Point(0, 0)] * 5, key=list("01234"), **classes)
    rows = town.database.query("SELECT key, class, anchored FROM inventory.facility ORDER BY key")

    def read(context):
        return read_roles(context), read_classes(context, rows, set(settings.get("retrofit.anchor", ())))

    roles, damaged = in_a_run(town, read, settings | {"facilities.default_class": TANK})
    assert {key: role["id"] for key, role in roles.items()} == dict(zip("0123", damaged, strict=False))


@pytest.mark.parametrize(
    ("city", "file", "crs"),
    [
        ("memphis", "memphis/Mem_water_pipeline_node_Modified.shp", None),
        ("berkeley", "berkeley/gas_pipelines.shp", None),
        ("ky4", "epanet/ky4.inp", "EPSG:3547"),
        ("alameda", "alameda/waterNetwork.inp", "EPSG:4326"),
    ],
)
def test_real_lines_fall_into_the_pieces_of_the_check_values(database, city, file, crs):
    ids = {"from_node": "fromnode", "to_node": "tonode"} if city == "memphis" else {}
    pyrisk.load(database, city, "pipeline", shared(f"data/{file}"), crs=crs, columns=ids | {"diameter_mm": ""})
    execute(
        database,
        """UPDATE inventory.pipeline SET product = 'water', link_status = NULL,
           from_node = coalesce(from_node, attributes ->> 'node1'),
           to_node = coalesce(to_node, attributes ->> 'node2')""",
    )

    def check(case):
        with database.session() as session, session.transaction():
            graph, _ = build_graph(session, GraphSettings(city, case["tolerance_m"] or 2, 0, "water"), "water", [])
        length_m = Pieces.of(graph).length_m
        assert len(length_m) == case["components"], case
        assert length_m[0] / length_m.sum() == pytest.approx(case["largest_share_of_length"], abs=1e-4), case

    cases = {
        (row["rule"], row["tolerance_m"]): row for row in reference("service/ref_gis_graph") if row["network"] == city
    }
    if city != "berkeley":
        check(cases["stated", None])
    execute(database, "UPDATE inventory.pipeline SET from_node = NULL, to_node = NULL")
    for tolerance_m in (0.01, 0.5, 2, 50) if city == "berkeley" else (2,):
        check(cases["ends+tees", tolerance_m])
