import pytest

import pyrisk
from tests.support import column, noted, value


@pytest.fixture
def load(database, write):
    def load(layer, *shapes, **options):
        text = "wkt\n" + "".join(f'"{shape}"\n' for shape in shapes)
        return pyrisk.load(database, "town", layer, write("shapes.csv", text), **options)

    return load


def stored(database, layer):
    return column(database, f"SELECT ST_AsText(geom) FROM inventory.{layer} ORDER BY key")


def test_z_m_multipart_and_mixed_lines(database, load):
    report = load(
        "pipeline",
        "LINESTRING Z (47 34 5, 47.1 34 6)",
        "LINESTRING M (47 34 5, 47.1 34 6)",
        "MULTILINESTRING ((47 34, 47.1 34), (47.2 34, 47.3 34))",
        "GEOMETRYCOLLECTION (POINT (47 34), LINESTRING (47 34, 47.1 34))",
    )
    plain = "LINESTRING(47 34,47.1 34)"
    assert stored(database, "pipeline") == [plain, plain, "MULTILINESTRING((47 34,47.1 34),(47.2 34,47.3 34))", plain]
    assert noted(report, "Z or M values were dropped from 2") and noted(report, "another shape were dropped from 1")


def test_an_invalid_polygon_is_repaired_with_both_its_halves(database, load):
    report = load("building", "POLYGON ((47 34, 47.2 34.2, 47.2 34, 47 34.2, 47 34))", "POINT (47 34)")
    assert report.repaired == 1
    assert value(database, "SELECT sum(ST_Area(geom)) FROM inventory.building WHERE ST_IsValid(geom)") == pytest.approx(
        0.02
    )


def test_arcs_are_straightened(database):
    database.query(
        "CREATE TABLE arcs AS SELECT 'SRID=32638;CIRCULARSTRING(5e5 38e5, 500100 3800100, 500200 38e5)'::geometry"
    )
    pyrisk.load(database, "town", "pipeline", "table:arcs")
    assert value(database, "SELECT ST_Length(geom::geography) FROM inventory.pipeline") == pytest.approx(
        314.2, rel=1e-3
    )


@pytest.mark.parametrize(
    ("layer", "shape", "message"),
    [
        ("pipeline", "POINT (47 34)", "is a Point, and layer pipeline takes a line"),
        ("pipeline", "LINESTRING (47 34, 47 34)", "has no length"),
        ("pipeline", "LINESTRING (47 34, 47", "not a whole geometry"),
        ("pipeline", "LINESTRING EMPTY", "is empty"),
        ("building", "POINT (0 0)", "stands for unknown"),
        ("building", "POINT (692000 3801000)", "--crs EPSG"),
        ("building", "POINT (37.8 -122.3)", "--swap-axes"),
    ],
)
def test_a_shape_that_cannot_be_is_explained(load, layer, shape, message):
    with pytest.raises(pyrisk.InputError, match=message):
        load(layer, shape)


def test_degrees_under_a_projected_crs_are_caught(load):
    with pytest.raises(pyrisk.InputError, match="look like degrees"):
        load("building", "POINT (47 34)", crs="EPSG:32638")


def test_a_swap_shows_against_the_rest_of_the_city(database, load):
    load("pipeline", "LINESTRING (47 34, 47.1 34)")
    with pytest.raises(pyrisk.InputError, match="would fit with longitude and latitude swapped"):
        load("building", "POINT (34 47.05)")
    assert stored(database, "building") == []
    load("building", "POINT (34 47.05)", swap_axes=True)
    assert stored(database, "building") == ["POINT(47.05 34)"]


def test_a_layer_far_from_its_city(database, load):
    load("pipeline", "LINESTRING (47 34, 47.1 34)")
    with pytest.raises(pyrisk.InputError, match=r"about 3\d\d km from the city's pipeline layer.*--allow-far"):
        load("building", "POINT (51 35)")
    load("building", "POINT (51 35)", allow_far=True)
    assert any("building layer lies around" in fault for fault in pyrisk.check_city(database, "town").errors)


def test_a_stray_row_is_pointed_out(load):
    assert noted(load("building", *["POINT (47 34)"] * 5, "POINT (34 47)"), "1 row (7)")
