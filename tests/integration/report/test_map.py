"""What gives the map its bearings, and its pictures."""

import numpy as np
import pytest
import shapely
from matplotlib.figure import Figure
from scipy.spatial.distance import pdist

from pyrisk.report import base_map, map_picture, map_signs, marker_places, rupture, stretches, themes
from tests.support import line, square

MODELLED = {"shaking": {"models": ["bssa2014"]}}


def rupture_of(town, run):
    with town.database.session() as session:
        return {part.kind: town.metres(part.shape.wkb) for part in rupture.of(session, run)}


def test_the_rupture_is_where_the_run_drew_it(town):
    town.pipe(product="water").add("fault", line((0, 0), (0, 60_000)), name="F", dip_deg=45, rake_deg=90)
    earthquake = {"magnitude": [6.9, 7.0], "depth_km": 8, "fault": "F"}
    run = town.run({"iterations": 500}, MODELLED | {"earthquake": earthquake})
    drawn, parts = town.rows(run, "iteration", "iteration"), rupture_of(town, run)
    shortest_m = 1000 * min(row["rupture_length_km"] for row in drawn)
    assert parts["always"].bounds[1::2] == pytest.approx((60_000 - shortest_m, shortest_m), abs=100)
    assert parts["sometimes"].length == pytest.approx(60_000 - parts["always"].length, abs=1)
    epicentres = [town.metres(shapely.Point(row["lon"], row["lat"]).wkb) for row in drawn]
    assert all(parts["plane"].buffer(1).contains(epicentres)) and parts["plane"].bounds[0] > -1

    small = town.run({"iterations": 5}, MODELLED | {"earthquake": earthquake | {"magnitude": 6, "dip_deg": 90}})
    assert {kind: round(shape.length) for kind, shape in rupture_of(town, small).items()} == {"sometimes": 60_000}

    town.database.query("UPDATE inventory.fault SET geom = ST_Translate(geom, 1, 0)")
    (hull,) = rupture_of(town, run).values()
    assert hull.centroid.x == pytest.approx(8000, abs=50)


def test_a_picture_has_its_markers_apart_and_points_to_a_far_epicentre(town):
    town.pipe(line((0, 0), (9000, 0)), product="water").add("population", square(500, 0, 900), people=5)
    lon, lat = town.degrees(4500, -30_000)
    box = {"magnitude": 7, "depth_km": 8, "lon": [lon - 0.1, lon + 0.1], "lat": [lat - 0.1, lat]}
    run = town.run({"iterations": 5}, MODELLED | {"earthquake": box})
    with town.database.session() as session:
        rows = stretches.worst(session, run)
        maps = stretches.numbered_on(themes.of(session, run), rows)
        base = base_map.of(session, run, maps)
        assert len(base.census) == 1
        town.add("street", line((0, 0), (9, 9)))
        assert len(base_map.of(session, run, maps).census) == 0
    assert base.rupture[0].shape.bounds == pytest.approx((lon - 0.1, lat - 0.1, lon + 0.1, lat))

    axes = Figure((8, 7), dpi=72).add_subplot()
    map_picture.of(maps[0], base).draw(axes)
    texts = {text.get_text(): text for text in axes.texts}
    assert "↓ Epicentres, 30 km S" in texts
    places = [axes.transAxes.transform(texts[str(row["rank"])].get_position()) for row in rows]
    assert len(places) >= 9 and pdist(places).min() >= map_signs.MARKER_POINTS
    assert {"census area", "numbered stretches"} <= {text.get_text() for text in axes.get_legend().texts}


@pytest.mark.parametrize("spread", [0, 20, 300])
def test_markers_keep_apart_and_inside_however_they_crowd(spread):
    anchors = np.random.default_rng(spread).uniform(0, spread, (30, 2))
    places = marker_places.spread(anchors, anchors, np.array([300.0, 300.0]), 15)
    assert pdist(places).min() >= 15 and places.min() >= 7.5 and places.max() <= 292.5
