"""Places told by the names of streets."""

import json

import shapely

import pyrisk
from tests.support import column, line, square, value


def test_a_place_is_told_by_the_streets_along_it_and_across_it(town):
    # Two roads run east, 30 m apart; the first is drawn in two rows. Four more run north.
    eastward = [line((0, 0), (500, 0)), line((1000, 0), (500, 0)), line((0, 30), (1000, 30))]
    town.add("street", eastward, name=["High Road", "High Road", "Back Lane"])
    town.add("street", [line((x, -900), (x, 900)) for x in (200, 400, 600, 800)], name=["A", "B", "C", "D'; --"])
    town.add("street", line((0, 2000), (1000, 2000)))
    town.add("street", line((0, 3000), (1000, 3000)), attributes=json.dumps({"name": "Loaded Earlier"}))

    def location(shape, city="town"):
        placed = shapely.transform(shape, town.degrees, interleaved=False)
        return value(town.database, "SELECT inventory.street_location(%s, %s)", [city, f"SRID=4326;{placed.wkt}"])

    assert location(line((190, 8), (610, 8))) == "along High Road, from A to C"
    assert location(line((610, 20), (190, 20))) == "along Back Lane, from C to A"
    assert location(line((300, 8), (500, 8))) == "along High Road, at B"
    assert location(line((250, -20), (350, -20))) == "along High Road"
    assert location(line((250, -30), (350, -30))) is None
    assert location(line((440, -8), (595, -8), (595, -200))) == "along High Road and C"
    assert location(line((385, 500), (415, 500))) == "across B"  # all of it is within reach, but at right angles
    assert location(line((100, 300), (900, 600))) == "across 4 streets, from A to D'; --"
    assert location(shapely.Point(410, 500)) == location(square(415, 500)) == "near B"
    assert location(line((0, 2000), (1000, 2000))) is None
    assert location(line((0, 3000), (1000, 3000))) == "along Loaded Earlier"
    assert location(line((190, 8), (610, 8)), city="elsewhere") is None


def test_names_load_from_open_street_map_and_from_the_census(database, write):
    nodes = '<node id="1" lon="10" lat="50"/><node id="2" lon="10.01" lat="50"/>'
    way = '<way id="7"><nd ref="1"/><nd ref="2"/><tag k="highway" v="primary"/><tag k="name" v="Ringstraße"/></way>'
    pyrisk.load(database, "a", "street", write("a.osm", f'<osm version="0.6">{nodes}{way}</osm>'))
    table = 'FULLNAME,wkt\nOak St,"LINESTRING(10 50, 10.01 50)"\n'
    pyrisk.load(database, "b", "street", write("b.csv", table), crs="EPSG:4326")
    assert column(database, "SELECT name FROM inventory.street ORDER BY city") == ["Ringstraße", "Oak St"]
