"""Nodes, links and the columns that join other layers to them, from tables and GIS files."""

import pytest
import shapely

import pyrisk
from tests.support import column, noted, shared

LINE, SPOT = '"LINESTRING(51.4 35.7, 51.41 35.7)"', "POINT(51.4 35.7)"


@pytest.fixture
def load(database, write):
    """Gives the report, and the named columns of each row."""

    def load(layer, text, names, **options):
        header, *lines = text.splitlines()
        shape = LINE if layer in ("pipeline", "power_line") else SPOT
        source = write("rows.csv", "\n".join([f"{header},wkt", *(f"{line},{shape}" for line in lines)]))
        report = pyrisk.load(database, "town", layer, source, **options)
        return report, [
            tuple(row.values()) for row in database.query(f"SELECT {names} FROM inventory.{layer} ORDER BY fid")
        ]

    return load


def test_nodes_load_in_their_usual_words_and_units(load):
    text = (
        "id,Utility,Type,Elevation (ft),Demand (gpm)\n12.0,Electric,,,\nw,potable,Well,100,\nj,natural_gas,junction,,60"
    )
    assert load("node", text, "key, network, kind, elevation_m, demand_lps")[1] == [
        ("12", "power", None, None, None),
        ("w", "water", "source", 30.48, None),
        ("j", "gas", "junction", None, pytest.approx(3.785411784)),
    ]
    for header, lps in (("Demand (m3/h)", 10), ("demand L/s", 36), ("demand_lps", 36), ("demand_MLD", 36e6 / 86400)):
        report, rows = load("node", f"network,{header}\nwater,36", "demand_lps")
        assert rows == [(pytest.approx(lps),)] and noted(report, "No column gives node_id")
    assert noted(load("node", "network\ngas", "key")[0], "with 1 row of the water network")
    with pytest.raises(pyrisk.InputError, match="does not say its unit"):
        load("node", "network,demand\nwater,36", "key")


def test_links_load_with_their_curves(load):
    text = "id,network,type,FROM_ID,TO_ID,curve_x,curve_y,pressure (ft)\n"
    text += "p,water,Pump,1.0,2,0 10,30;20,\nv,water,PRV,2,3,,,100"
    assert load("link", text, "kind, from_node, curve_x, curve_y, pressure_m")[1] == [
        ("pump", "1", [0, 10], [30, 20], None),
        ("prv", "2", None, None, 30.48),
    ]


def test_the_ends_of_lines_are_read_as_a_pair_and_stay_attributes(load):
    for start, end in (("fromnode", "tonode"), ("Node1", "Node2"), ("FROM_ID", "TO_ID"), ("from_node", "to_node")):
        for layer in ("pipeline", "power_line"):
            rows = load(layer, f"{start},{end}\n12.0,1.10", "from_node, to_node, attributes")[1]
            assert rows == [("12", "1.10", {start: "12.0", end: "1.10"})]
    for text in ("fromnode,tonode\n0,0", "from_id\n7"):
        assert load("pipeline", text, "from_node")[1] == [(None,)]


def test_a_name_alone_makes_no_hydraulic_model_and_no_bad_row(load):
    text = "status,link_status,minor_loss,roughness,manning_n,model_length_m\nclosed,abandoned,some,100,0.01,5"
    names = "link_status, minor_loss, hazen_williams_c, manning_n, model_length_m"
    report, rows = load("pipeline", text, f"{names}, (SELECT count(*) FROM jsonb_each(attributes))")
    assert rows == [(None,) * 5 + (6,)] and noted(report, "--map model_length_m=model_length_m:m")
    chosen = {"link_status": "status", "hazen_williams_c": "roughness", "model_length_m": "model_length_m"}
    assert load("pipeline", text, names, columns=chosen)[1] == [("closed", None, 100, None, 5)]


def test_a_generator_is_read_only_from_yes_and_no(load):
    assert load("facility", "backup_power,node_id\n1,4.0\n0,5", "generator, node_id")[1] == [(True, "4"), (False, "5")]
    for text in ("generator\n0\n500", "generator\ndiesel\nsolar"):
        assert load("facility", text, "generator, attributes ? 'generator'")[1] == [(None, True)] * 2


@pytest.mark.parametrize(
    ("layer", "nodes", "lines"),
    [("power_line", "PowerNodes", "PowerArcs"), ("pipeline", "FullWaterNodes", "WaterArcs")],
)
def test_seasides_lines_name_its_nodes(database, layer, nodes, lines):
    pyrisk.load(database, "s", "node", shared(f"data/seaside/Refactored{nodes}.shp"), constants={"network": "water"})
    columns = {"diameter_mm": "diameter:in"} if layer == "pipeline" else {}
    pyrisk.load(database, "s", layer, shared(f"data/seaside/Refactored{lines}.shp"), columns=columns)
    ids = set(column(database, "SELECT node_id FROM inventory.node"))
    assert set(column(database, f"SELECT unnest(ARRAY[from_node, to_node]) FROM inventory.{layer}")) <= ids - {None}


def test_doubtful_nodes_and_links_are_told(judge):
    spot, tank = [shapely.Point(0, 0)], {"network": "water", "kind": "source", "level_m": 3, "max_level_m": 5}
    assert judge("node", spot, **tank) == ""
    assert "not between" in judge("node", spot, **tank | {"level_m": 6})
    assert "feeds nothing" in judge("node", spot, **tank | {"kind": None})
    assert "code for unknown" in judge("node", spot, **tank | {"elevation_m": -9999})
    valve = {"network": "water", "kind": "prv", "from_node": "a", "to_node": "b", "pressure_m": 40}
    assert judge("link", spot, **valve) == ""
    assert "to itself" in judge("link", spot, **valve | {"to_node": "a"})
    assert "kPa" in judge("link", spot, **valve | {"pressure_m": 400})
    assert "unlike length" in judge("link", spot, **valve | {"curve_y": "{1,2}"})
