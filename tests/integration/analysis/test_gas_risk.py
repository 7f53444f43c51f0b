"""Risk around gas lines, against plain integrals of the chance of death."""

import math
from functools import cache

import numpy as np
import pytest
import shapely

import pyrisk
from pyrisk.effects.compute.physics import Physics
from pyrisk.effects.compute.shipped import FUELS, PROBITS
from pyrisk.models.consequence import lethality
from pyrisk.models.consequence.inputs import Pipe
from pyrisk.study.keys import Consequence
from tests.support import Town, column, line, noted, square, value

GAS = {"analysis": "gas_risk", "consequence": {}, "wind": {"from_deg": 225, "speed_ms": 5, "stability": "D"}}
LINE = {"product": "natural_gas", "diameter_mm": 300, "pressure_kpa": 4000}
# EGIG for each km and year, with the unknown sizes shared out by hand.
_KNOWN = np.array(
    [
        (0.0435, 0.0815, 0.03),
        (0.052, 0.0021, 0.0001),
        (0.039, 0.0112, 0.004),
        (0.01, 0.005, 0),
        (0.0065, 0.0075, 0.0101),
    ]
)
RATES = (
    np.array([0.156, 0.055, 0.055, 0.015, 0.026]) / _KNOWN.sum(axis=1) @ _KNOWN
    + 0.022 * _KNOWN.sum(axis=0) / _KNOWN.sum()
) / 1000
OPENINGS = ((0.02, 0.027), (math.sqrt(0.02 * 0.3), 0.019), (0.3, 0.099))  # with their chances of ignition
SHELTER = lethality.Shelter(0.14, 0.1, 0.025)


@cache
def accident(opening_m, h2s=0):
    physics = Physics.of(Consequence(), PROBITS.get)
    return physics.accident(
        Pipe(FUELS["natural_gas"], 0.3, 4e6, 0, h2s, (1e4, 1e4), 600), opening_m, physics.weather(5, "D")
    )


def deaths_per_km(x, y, h2s=0):
    """A year's three chances of death at these places downwind of and across from a failure, from each km."""
    total = 0
    for rate, (opening_m, ignition) in zip(RATES, OPENINGS, strict=True):
        one = accident(opening_m, h2s)
        effects = (
            lethality.heat(one, SHELTER),
            lethality.flash_fire(one),
            lethality.blast_by_steps(one, SHELTER),
            lethality.toxic(one, SHELTER),
        )
        heat, cloud, blast, toxic = (effect.at(x, y) for effect in effects)
        late = 0.6 * np.maximum(heat, cloud) + 0.4 * np.maximum.reduce([heat, cloud, blast])
        total += rate * (ignition * (0.667 * heat + 0.333 * late) + (1 - ignition) * toxic)
    return total


def integral(north_m, from_deg=225, h2s=0, half_m=2000):
    """Individual risk beside a line that runs west to east. The steps are finest where plumes are narrow."""
    east, towards = half_m * np.linspace(-1, 1, 8001) ** 3, math.radians(270 - from_deg)
    x, y = (
        east * math.cos(towards) + north_m * math.sin(towards),
        north_m * math.cos(towards) - east * math.sin(towards),
    )
    return np.trapezoid(deaths_per_km(x, y, h2s)[0], east) / 1000


def long_line(town, north_m=0, **columns):
    return town.pipe(line((-2000, north_m), (2000, north_m)), **LINE | columns)


def run(town, settings=None):
    return town.run(settings, GAS)


def grid(town, found):
    """East, north and risk."""
    rows = town.rows(found, "individual_risk", "point_id")
    return np.column_stack(
        [shapely.get_coordinates(town.metres([row["geom"] for row in rows])), [r["risk_per_year"] for r in rows]]
    )


def at_buildings(town, found):
    risks = {row["building_key"]: row["risk_per_year"] for row in town.rows(found, "building_risk")}
    return [risks.get(key, 0) for key in column(town.database, "SELECT key FROM inventory.building ORDER BY key")]


def watchers(town, *north_m):
    return town.add(
        "building", [shapely.Point(0, y) for y in north_m], key=[str(n) for n in range(len(north_m))], people=1
    )


@pytest.mark.parametrize(
    ("lon", "lat", "from_deg", "h2s"), [(47.1, 34.3, 225, 0), (-72.1, -33, 180, 0), (47.1, 34.3, 200, 0.1)]
)
def test_risk_beside_a_long_line_matches_a_one_dimensional_integral(database, lon, lat, from_deg, h2s):
    distances = (-30, 3, 20, 60, 150, 300)
    town = watchers(long_line(Town(database, lon=lon, lat=lat), h2s_ppm=1e6 * h2s), *distances)
    found = run(town, {"wind.from_deg": from_deg})
    assert at_buildings(town, found) == pytest.approx([integral(y, from_deg, h2s) for y in distances], rel=0.02)
    points = grid(town, found)
    points = points[(np.abs(points[:, 0]) < 40) & (points[:, 1] > -60) & (points[:, 1] < 300)]
    assert len(points) > 5
    assert points[:, 2] == pytest.approx([integral(y, from_deg, h2s) for y in points[:, 1]], rel=0.02)


def test_there_are_no_beads_and_a_finer_step_changes_little(town):
    places = [shapely.Point(x, y) for y in (8, 120) for x in range(0, 500, 37)]
    long_line(town).add("building", places, key=[f"{n:02}" for n in range(len(places))], people=1)
    usual, finer = (run(town, {"pipes.segment_m": 500, "gas_risk.refinement": r}) for r in (1, 2))
    for row in np.reshape(at_buildings(town, usual), (2, -1)):
        assert row == pytest.approx(row.mean(), rel=0.005)
    assert at_buildings(town, usual) == pytest.approx(at_buildings(town, finer), rel=0.02)
    assert at_buildings(town, usual) != at_buildings(town, finer)
    for measure in ("peak_individual_risk_per_year", "deaths_per_year"):
        assert usual.statistic(measure).mean == pytest.approx(finer.statistic(measure).mean, rel=0.02)


def test_two_lines_risk_is_the_sum_of_each_one_s(database):
    shapes = {"a": line((-300, 0), (300, 0)), "b": line((0, -200), (150, 400))}
    risks = {}
    for city in ("a", "b", "ab"):
        town = Town(database, city)
        for key in city:
            town.pipe(shapes[key], key=key, **LINE | {"diameter_mm": 200 if key == "a" else 300})
        risks[city] = {
            row["geom"]: row["risk_per_year"]
            for row in town.rows(run(town, {"name": city}), "individual_risk", "point_id")
        }
    assert risks["ab"] == pytest.approx(
        {p: risks["a"].get(p, 0) + risks["b"].get(p, 0) for p in risks["a"] | risks["b"]}, rel=1e-9, abs=0
    )
    own = database.query(
        "SELECT geom, risk_per_year FROM latest.pipeline_risk WHERE study = 'ab' AND pipeline_key = 'b'"
    )
    assert {row["geom"]: row["risk_per_year"] for row in own} == pytest.approx(risks["b"], rel=1e-9, abs=0)


def test_a_rose_is_the_weighted_sum_of_its_winds_and_spreads_over_its_sectors(town):
    watchers(long_line(town), -200, 40, 250)
    winds = [{"from_deg": 180, "speed_ms": 3, "stability": "E"}, {"from_deg": 20, "speed_ms": 8}]
    first, second = (at_buildings(town, run(town, {"wind": wind}))[1] for wind in winds)
    both = run(town, {"wind": {"rose": [winds[0] | {"share": 25}, winds[1] | {"share": 75}]}})
    assert at_buildings(town, both)[1] == pytest.approx(0.25 * first + 0.75 * second, rel=0.02)
    even = run(town, {"wind": {"rose": [{"from_deg": d, "share": 0.25} for d in (0, 90, 180, 270)]}})
    all_round = np.mean([integral(250, from_deg) for from_deg in np.arange(2.5, 360, 5)])
    assert at_buildings(town, even)[2] == pytest.approx(all_round, rel=0.02) and noted(even, "spread evenly over 90°")
    exact = run(town, {"wind": {"rose": [{"from_deg": d, "share": 0.25} for d in (0, 90, 180, 270)], "sector_deg": 0}})
    assert at_buildings(town, exact)[-1] != pytest.approx(all_round, rel=0.1)


def test_a_sour_plume_lies_downwind(town):
    town.pipe(line((-20, 0), (20, 0)), **LINE | {"product": "sour_gas", "h2s_ppm": 200_000})
    found = run(town)
    east, north, risk = grid(town, found).T
    assert math.degrees(math.atan2(east @ risk, north @ risk)) == pytest.approx(45, abs=3)
    assert np.hypot(east, north).max() == pytest.approx(
        lethality.toxic(accident(0.3, 0.2), SHELTER).outline.x.max(), abs=70
    )
    zones = {(row["hazard"], row["level"]): row for row in town.rows(found, "threat_zone")}
    assert len(zones) == 6 and zones["h2s_ppm", 0.1]["cut_off"] and noted(found, "cut off at 10 km")
    for key, outline in (
        (("h2s_ppm", 100), accident(0.3, 0.2).h2s(100)),
        (("blast_psi", 8), accident(0.3, 0.2).blast.outline(8 * 6894.76)),
    ):
        x, y = shapely.get_coordinates(town.metres(zones[key]["geom"])).T
        assert ((x + y) / math.sqrt(2)).max() == pytest.approx(outline.x.max() + 14, rel=0.005)


def test_the_worst_case_is_frequency_times_lethality_at_midpoints(town):
    town.pipe(line((-1000, 0), (1000, 0)), h2s_ppm=20_000, **LINE)
    places = [(500, 250), (0, 250), (560, 330)]
    town.add("building", [shapely.Point(place) for place in places], key=list("abc"), people=1)
    found = run(town, {"gas_risk.method": "worst_case", "wind.from_deg": 180})
    expected = np.zeros(3)
    for rate, (opening_m, _) in zip(RATES, OPENINGS, strict=True):
        one, (east, north) = accident(opening_m, 0.02), np.array(places, float).T
        for middle in (-500, 500):
            blast = PROBITS["hse"].lethality(one.blast.overpressure_pa(north, east - middle) / 6894.76)
            expected += rate * np.maximum(blast, lethality.toxic(one, SHELTER).at(north, east - middle)[0])
    assert at_buildings(town, found) == pytest.approx(expected, rel=0.02, abs=1e-8)
    assert expected[0] > 100 * expected[1] and found.config["pipes"]["segment_m"] == 1000


def test_deaths_over_even_land_match_the_closed_form_and_the_area_under_the_curve(town):
    town.pipe(line((-500, 0), (500, 0)), **LINE).add("population", square(0, 0, 5000), people=25_000)
    found = run(town)
    x, y = np.meshgrid(np.arange(-200, 1000, 1.0) + 0.5, np.arange(0, 400, 1.0) + 0.5)
    _, indoors, outdoors = 2 * deaths_per_km(x, y).sum(axis=(1, 2)) / 1000
    assert found.statistic("deaths_indoors_per_year").mean == pytest.approx(0.96 * indoors, rel=0.02)
    assert found.statistic("deaths_outdoors_per_year").mean == pytest.approx(0.04 * outdoors, rel=0.02)
    deaths, frequency = np.array([(row["deaths"], row["frequency_per_year"]) for row in town.rows(found, "fn_curve")]).T
    assert (np.diff(deaths) > 0).all() and (np.diff(frequency) <= 0).all()
    assert np.diff(deaths, prepend=0) @ frequency == pytest.approx(found.statistic("deaths_per_year").mean, rel=1e-9)
    assert found.statistic("failures_per_year").mean == pytest.approx(0.329e-3)


def test_a_school_sets_the_largest_accident_and_the_worst_kilometre(town):
    long_line(town, key="main").add("building", square(1210, 20), people=300)
    found = run(town, {"wind.from_deg": 180})
    east = np.linspace(-600, 600, 12_001)
    _, indoors, outdoors = np.trapezoid(deaths_per_km(np.full_like(east, 20), east), east) / 1000
    assert found.statistic("deaths_per_year").mean == pytest.approx(300 * (0.96 * indoors + 0.04 * outdoors), rel=0.02)
    assert town.rows(found, "fn_curve")[-1]["deaths"] == pytest.approx(300, rel=0.02)
    segments = town.rows(found, "gas_segment", "segment_id")
    assert (
        sum(s["share"] for s in segments) == pytest.approx(1)
        and max(segments, key=lambda s: s["share"])["segment_id"] == 33
    )
    (worst,) = town.rows(found, "worst_kilometre")
    assert (
        worst["start_m"] < 3100
        and worst["start_m"] + 1000 > 3320
        and town.metres(worst["geom"]).length == pytest.approx(1000)
    )
    assert worst["deaths_per_year"] == pytest.approx(found.statistic("deaths_per_year").mean, rel=1e-3)


def test_contours_hold_the_points_above_their_level_and_what_a_plain_query_finds(town):
    town.pipe(line((-4000, 0), (0, 0), (3000, 2500)), **LINE).add(
        "population", shapely.box(-900, 0, 0, 900), people=810
    )
    town.add("building", [square(x, y) for x in (300, 900) for y in range(0, 900, 60)], people=2)
    town.add("land_use", [square(-500, 0, 400), square(-1500, 0, 400)], use=["park", None])
    found = run(
        town, {"gas_risk": {"acceptable_per_year": 1e-7, "intolerable_per_year": 5e-7, "levels": [1e-8, 1e-7, 1e-4]}}
    )
    rows = town.database.query(
        """SELECT c.*, (SELECT count(*) FROM latest.individual_risk r
                        WHERE (risk_per_year >= level_per_year) <> ST_Intersects(c.geom, r.geom)) AS misplaced,
                  (SELECT count(*) FROM inventory.building b WHERE ST_Intersects(c.geom, ST_Centroid(b.geom))) AS plain,
                  (SELECT ST_Area(ST_Intersection(c.geom, p.geom)::geography)
                   FROM inventory.population p) AS peopled_m2,
                  (SELECT ST_Area(ST_Intersection(c.geom, l.geom)::geography)
                   FROM inventory.land_use l WHERE use = 'park'),
                  (SELECT area_m2 FROM latest.contour_land_use u
                   WHERE u.level_per_year = c.level_per_year AND use = 'park') AS park_m2,
                  ST_NumGeometries(c.geom) AS parts
           FROM latest.risk_contour c ORDER BY level_per_year"""
    )
    assert [(row["level_per_year"], row["risk_class"], row["parts"]) for row in rows] == [
        (1e-8, "acceptable", 1),
        (1e-7, "alarp", 1),
    ]
    for row in rows:
        assert row["misplaced"] == 0 and row["buildings"] == row["plain"] > 0
        assert (row["people"], row["park_m2"]) == pytest.approx(
            (2 * row["plain"] + row["peopled_m2"] / 1000, row["st_area"]), rel=2e-3
        )
    limits = "SELECT max(risk_per_year) FROM latest.individual_risk GROUP BY risk_class ORDER BY risk_class"
    acceptable, alarp, intolerable = column(town.database, limits)
    assert acceptable <= 1e-7 < alarp <= 5e-7 < intolerable and noted(found, "No grid point reaches a risk of 0.0001")


def test_corrections_and_overrides(town):
    town.pipe(line((0, 0), (200, 0)), key="a", cover_m=0.5, **LINE).pipe(line((0, 50), (100, 50)), key="b", **LINE)
    town.pipe(line((0, 99), (100, 99)), key="c", **LINE).add("land_use", square(50, 0, 20), use="Town").database.query(
        """INSERT INTO model.frequency_factor (attribute, cause, from_value, land_use, factor, source) VALUES
           ('cover_m', 'hot_tap', 0, '-', 3, 'test'), ('cover_m', 'hot_tap', 1, '-', 0.5, 'test'),
           ('land_use', 'all', 0, 'town', 2, 'test');
           INSERT INTO model.pipeline_frequency VALUES ('town', 'c', 0, 0, 1, 'test')"""
    )
    found = run(town)
    rates = np.array(
        [
            [s[f"{name}s_per_year"] for name in ("pinhole", "hole", "rupture")]
            for s in town.rows(found, "gas_segment", "segment_id")
        ]
    )
    shallow = RATES + 2 * np.array([0.01, 0.005, 0]) / 1000
    assert rates == pytest.approx(0.1 * np.array([2 * shallow, shallow, RATES, (0, 0, 1e-3)]), rel=1e-6, abs=0)
    assert noted(found, "so its failure rate is not corrected")
    town.database.query("UPDATE model.pipeline_frequency SET rupture_rate = 2")
    assert pyrisk.refresh(town.database)[0].reasons == ["model.pipeline_frequency changed"]


@pytest.mark.parametrize("key", ["pinhole_mm", "hole_mm"])
def test_wider_openings_raise_the_risk(town, key):
    watchers(town.pipe(line((-200, 0), (200, 0)), **LINE), 10)
    assert at_buildings(town, run(town, {f"consequence.{key}": 150}))[0] > 1.02 * at_buildings(town, run(town))[0]


def test_the_cell_sets_the_grid_within_a_limit(town):
    town.pipe(line((0, 0), (300, 0)), **LINE)
    coarse, fine = (len(grid(town, run(town, {"gas_risk.cell_m": cell_m}))) for cell_m in (40, 20))
    assert fine == pytest.approx(4 * coarse, rel=0.1)
    with pytest.raises(pyrisk.InputError, match="limit of 5,000,000 grid points"):
        run(town.pipe(line((0, 0), (60_000, 0)), **LINE), {"gas_risk.cell_m": 1})


def test_what_is_no_gas_or_under_no_pressure_adds_no_risk(town):
    with pytest.raises(pyrisk.InputError, match="no gas lines"):
        run(town.pipe())
    found = run(town.pipe(**LINE | {"pressure_kpa": 0}))
    assert (
        noted(found, "1.0 km of pipe with liquid fuel is left out")
        and found.statistic("peak_individual_risk_per_year").mean == 0
    )
    assert value(town.database, "SELECT count(*) FROM latest.gas_segment WHERE share IS NULL") == 10
