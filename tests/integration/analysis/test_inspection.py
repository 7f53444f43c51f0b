"""The inspection list of a run on a ShakeMap, against plain arithmetic on the run's other tables."""

import csv
import json
import math
import re

import openpyxl
import pyogrio
import pytest
from shapely import Point

import pyrisk
from pyrisk.report.drawing import Picture
from tests.support import InProcess, Town, column, keeping_a_connection, line, noted, square, value

GRID = {"lon_nodes": [46.0, 48.0], "lat_nodes": [33.5, 35.0], "pga_g": [0.4] * 4, "pgv_cms": [30.0] * 4}
SETTINGS = {"iterations": 1, "ignition.probability": 0.2, "pipes.fault_crossings": True}
SETTINGS["service.reach_m"] = 5  # which leaves the gas network with no customers
PUMP, SUBSTATION = "water_pumping_plant_small_unanchored", "power_substation_low_voltage_unanchored"
DEATH, WATER_DAY, POWER_DAY, GAS_DAY, REPAIR_DAYS = 7.5e6, 114, 174, 58, 3


def near(expected):
    """The list has three digits."""
    return pytest.approx(expected, rel=6e-3)


def add_map(town, name, epicentre=None, magnitude=None, **grids):
    lon, lat = town.degrees(*epicentre) if epicentre else (None, None)
    arrays = {key: [nodes] for key, nodes in (GRID | grids).items()}
    place = {"epicentre_lon": lon, "epicentre_lat": lat, "magnitude": magnitude, "depth_km": 8}
    town.add("shakemap", square(0, 0, 100_000), name=name, **place, **arrays)


def add_water(town):
    """A pump feeds a trunk, then a loop with a tank on it, and then a spur. Its substation has 4,000 customers."""
    courses = {
        "trunk": [(0, 0), (500, 0)],
        "north": [(500, 0), (750, 200), (1000, 0)],
        "south": [(500, 0), (750, -200), (1000, 0)],
        "spur": [(1000, 0), (1300, 0)],
    }
    shapes = [line(*course) for course in courses.values()]
    town.pipe(shapes, key=list(courses), product="water", diameter_mm=[300, 200, 150, 100])
    town.add("node", Point(0, 0), key="spring", network="water", kind="source")
    town.add("node", [Point(1000, 0), Point(1300, 0)], key=["a", "b"], network="water", people=[9000, 1000])
    classes = {"class": [PUMP, "water_on_ground_steel_tank_unanchored", SUBSTATION]}
    places = [Point(500, 0), Point(1000, 0), Point(500, 300)]
    town.add("facility", places, key=["pump", "tank", "substation"], name=["=Main <b>pump</b>", None, None], **classes)
    town.add("power_line", line((500, 300), (500, 900)))
    town.add("node", Point(500, 900), key="homes", network="power", people=4000)
    town.add("street", line((-50, 10), (550, 10)), name="High Street")


def add_fuel(town):
    """Gas among homes, and oil where nothing is known of the people. Each crosses a fault that runs north."""
    town.pipe(line((20_000, 0), (20_300, 0)), key="gas", product="natural_gas", diameter_mm=200)
    town.add("node", Point(20_000, 0), key="gate", network="gas", kind="source")
    town.pipe(line((0, 30_000), (300, 30_000)), key="oil", product="gasoline", diameter_mm=200)
    town.pipe(line((0, -30_000), (400, -30_000)), key="sewer", product="wastewater")
    town.add("facility", Point(0, -20_000), key="refinery", **{"class": "oil_refinery_small_unanchored"})
    town.add("building", Point(20_150, 10), people=5)
    traces = [line((20_150, -5000), (20_150, 5000)), line((150, 25_000), (150, 35_000))]
    town.add("fault", traces, key=["east", "north"], rake_deg=0, dip_deg=90)


@pytest.fixture(scope="module")
def town(admin, database_named, _noproc):
    admin(f'CREATE DATABASE inspection TEMPLATE "{_noproc.template_dbname}"')
    with keeping_a_connection(database_named("inspection")) as database:
        town = Town(database)
        add_water(town)
        add_fuel(town)
        add_map(town, "quake", epicentre=(20_150, 12_000), magnitude=7)
        add_map(town, "bare")
        add_map(town, "small", epicentre=(20_150, 12_000), magnitude=5)
        add_map(town, "faint", pga_g=[0.001] * 4, pgv_cms=[0.1] * 4)
        yield town
    admin("DROP DATABASE inspection WITH (FORCE)")


def run_on(town, shakemap, **settings):
    return town.run(SETTINGS | settings, {"shaking": {"shakemap": shakemap}})


def listed(town, run):
    """By kind and key, in order. No pipeline here is long enough for two stretches."""
    return {(row["kind"], row["asset_key"]): row for row in town.rows(run, "inspection", "rank")}


@pytest.fixture(scope="module")
def quake(town):
    return run_on(town, "quake")


@pytest.fixture(scope="module")
def bare(town):
    return run_on(town, "bare")


def segments_of(town, run, key):
    return [row for row in town.segments(run) if row["pipeline_key"] == key]


def lost_service(segments, people, day_cost):
    """The stretch's chance of any failure, and the loss to expect of its service. Its segments are alike."""
    one = segments[0]
    p_failure = 1 - (1 - one["p_leak"] - one["p_break"]) ** len(segments)
    severity = (one["p_break"] + 0.1 * one["p_leak"]) / (one["p_break"] + one["p_leak"])
    return p_failure, p_failure * severity * people * REPAIR_DAYS * day_cost


def test_one_list_holds_every_kind_by_falling_score(town, quake):
    rows = list(listed(town, quake).values())
    assert [row["rank"] for row in rows] == list(range(1, 14))
    assert [row["score"] for row in rows] == sorted((row["score"] for row in rows), reverse=True)
    assert {row["kind"] for row in rows} == {"stretch", "crossing", "facility"}
    far_m = "SELECT max(ST_Distance(geom::geography, ST_Point(lon, lat, 4326)::geography)) FROM result.inspection"
    assert value(town.database, far_m) < 1


@pytest.mark.parametrize(
    ("key", "cut_off", "counted"),
    [("trunk", 10_000, 10_000), ("spur", 1000, 1000), ("north", 0, 400), ("south", 0, 225)],
)
def test_a_main_counts_those_behind_it_or_on_a_loop_its_bore(town, quake, key, cut_off, counted):
    row, segments = listed(town, quake)["stretch", key], segments_of(town, quake, key)
    assert (row["p_failure"], row["score"]) == near(lost_service(segments, counted, WATER_DAY))
    assert (row["people_cut_off"], row["deaths_if_fire"], row["p_fire"], row["assumed"]) == (cut_off, None, None, None)
    assert (row["start_m"], row["length_m"]) == (0, round(sum(one["length_m"] for one in segments)))


def days_counted(town, run, key):
    """A facility's chance of being out, and its days to expect within the first week."""
    (own,) = [row for row in town.rows(run, "facility") if row["facility_key"] == key]
    (days,) = town.database.query("SELECT * FROM model.facility_class WHERE id = %s", [own["class"]])
    states = ("moderate", "extensive", "complete")
    counted = sum(own[f"p_{state}"] * min(days[f"{state}_days"] or REPAIR_DAYS, 7) for state in states)
    return sum(own[f"p_{state}"] for state in states), counted


@pytest.mark.parametrize(
    ("key", "cut_off", "day_loss"),
    [
        ("pump", 10_000, 10_000 * WATER_DAY),
        ("substation", 4000, 4000 * POWER_DAY + 10_000 * WATER_DAY),
        ("refinery", None, 10_000 * 58),
    ],
)
def test_a_facility_counts_those_whom_it_alone_would_cut_off(town, quake, key, cut_off, day_loss):
    row, (p_out, days) = listed(town, quake)["facility", key], days_counted(town, quake, key)
    assert (row["p_failure"], row["score"]) == near((p_out, days * day_loss))
    assert (row["people_cut_off"], row["start_m"], row["length_m"], row["product"]) == (cut_off, None, None, None)


def test_a_fuel_line_counts_its_deaths_or_those_of_the_other_fires(town, quake):
    rows, gas, oil = listed(town, quake), segments_of(town, quake, "gas"), segments_of(town, quake, "oil")
    deaths = sum(row["deaths"] for row in gas)
    known, unknown = rows["stretch", "gas"], rows["stretch", "oil"]
    assert known["p_fire"] * known["deaths_if_fire"] == pytest.approx(deaths, rel=0.01)
    assert deaths > 0 and (known["people_cut_off"], known["assumed"]) == (None, "customers")
    # Its one edge ends at a node that has half of its length, and so half of the assumed customers.
    assert known["score"] == near(DEATH * deaths + lost_service(gas, 25_000, GAS_DAY)[1])

    a_fire = max(deaths / sum(row["expected_fires"] for row in gas), 1)
    expected = DEATH * a_fire * sum(row["expected_fires"] for row in oil) + lost_service(oil, 400, 58)[1]
    assert unknown["score"] == near(expected)
    assert (unknown["deaths_if_fire"], unknown["people_cut_off"], unknown["assumed"]) == (
        None,
        None,
        "deaths, customers",
    )
    assert noted(quake, "on the inspection list, the people near are unknown")


def test_a_crossing_shows_what_a_slip_would_do_and_is_weighed_by_the_epicentre(town, quake, bare):
    rows, unplaced = listed(town, quake), listed(town, bare)
    alone = pyrisk.crossing(90, 0, magnitude=7, pipe="jointed")
    rupture_km = 10 ** (-2.57 + 0.62 * 7)  # Wells and Coppersmith
    for key, distance_km, aside_km in (("gas", 12, 0), ("oil", math.hypot(20, 18), 20)):
        row = rows["crossing", key]
        assert (row["p_failure"], row["start_m"], row["length_m"]) == (None, 150, 0)
        assert row["p_failure_if_slipped"] == near(alone.p_leak + alone.p_break)
        weight = (1 - distance_km / (2 * rupture_km)) * 0.5 ** ((aside_km / 10) ** 2)
        assert row["score"] / unplaced["crossing", key]["score"] == pytest.approx(weight, rel=0.015)
    assert rows["crossing", "gas"]["rank"] < min(row["rank"] for row in rows.values() if row["kind"] == "stretch")

    oil = unplaced["crossing", "oil"]
    a_fire = max(unplaced["stretch", "gas"]["deaths_if_fire"], 1)
    lost = (alone.p_break + 0.1 * alone.p_leak) * 400 * REPAIR_DAYS * 58
    assert oil["score"] == pytest.approx(DEATH * a_fire * 0.2 * (alone.p_leak + alone.p_break) + lost, rel=0.02)
    assert (oil["p_failure_if_slipped"], oil["assumed"]) == (None, "fault slip, magnitude, deaths, customers")


def test_crossings_beyond_the_rupture_are_left_off_and_so_are_those_of_the_published_method(town):
    for run in (run_on(town, "small"), run_on(town, "quake", **{"pipes.fault_crossings": False})):
        assert {kind for kind, _ in listed(town, run)} == {"stretch", "facility"}


def test_a_crew_is_told_where_and_why(town, quake):
    rows = listed(town, quake)
    assert rows["stretch", "trunk"]["location"] == "along High Street"
    assert rows["stretch", "spur"]["location"] is None
    assert rows["stretch", "trunk"]["reason"].endswith("a leak or break; if it breaks, 10,000 people would lose water.")
    assert rows["facility", "substation"]["reason"].endswith(
        "chance that this substation is out; 4,000 people would lose power, and 10,000 people would lose water."
    )
    assert rows["crossing", "gas"]["reason"].startswith("Crosses the fault east, 12 km from the epicentre: ")


@pytest.fixture
def edit(town):
    """Sets a value for the length of a test."""
    update, before = "UPDATE model.inspection_value SET value = %s WHERE name = %s", {}

    def edit(name, number):
        before[name] = value(town.database, "SELECT value FROM model.inspection_value WHERE name = %s", [name])
        town.database.query(update, [number, name])

    yield edit
    for name, number in before.items():
        town.database.query(update, [number, name])


EDITS = {
    "death_cost": 1000,
    "water_day_cost": 1,
    "power_day_cost": 0,
    "gas_day_cost": 50_000,
    "other_day_cost": 50_000,
    "repair_days": 0.01,
    "counted_days": 100,
    "leak_share": 1,
    "pipe_100mm_people": 2000,
    "backed_up_share": 0.001,
    "unknown_diameter_mm": 2000,
    "unknown_fire_deaths": 100,
    "unknown_facility_people": 10,
    "unknown_network_people": 5_000_000,
    "unknown_magnitude": 5,
    "off_fault_km": 50,
    "rupture_lengths": 0.3,
    "least_chance": 0.2,
    "most_places": 3,
}


def test_every_value_is_tried(town):
    assert set(column(town.database, "SELECT name FROM model.inspection_value")) == set(EDITS)


@pytest.mark.parametrize("name", EDITS)
def test_each_value_changes_the_order(town, quake, bare, edit, name):
    before, shakemap = (bare, "bare") if name == "unknown_magnitude" else (quake, "quake")
    edit(name, EDITS[name])
    run = run_on(town, shakemap)
    assert list(listed(town, run)) != list(listed(town, before))
    if name == "most_places":
        assert list(listed(town, run)) == list(listed(town, before))[:3]
        assert noted(run, "It leaves off 10 that rank lower")


def test_a_value_that_cannot_serve_is_refused_but_only_by_a_run_on_a_shakemap(town, edit):
    edit("off_fault_km", 0)
    with pytest.raises(pyrisk.InputError, match="off_fault_km is 0"):
        run_on(town, "quake")
    other = town.run(SETTINGS)
    assert not listed(town, other) and not noted(other, "inspection")


def page_of(town, run, path, monkeypatch):
    monkeypatch.setattr(Picture, "svg", lambda _: "")  # the charts take most of a report's time
    page = pyrisk.write_report(town.database, run.run_id, path / "r.html").read_text("utf-8")
    return page, json.loads(re.search(r'id="map-data">(.*?)</script>', page)[1])


def test_the_report_numbers_its_map_by_the_ranks(town, quake, tmp_path, monkeypatch):
    page, data = page_of(town, quake, tmp_path, monkeypatch)
    keys = [key for _, key in listed(town, quake)]
    assert "Look here first" in page and "to fix first" not in page
    assert re.findall(r'data-rank="(\d+)"', page) == [str(rank + 1) for rank in range(len(keys))]
    assert "=Main &lt;b&gt;pump" in page and "<b>pump" not in page
    (numbered,) = {theme["numbered"] for theme in data["themes"]} - {None}
    assert data["themes"][0]["key"] == "inspection"
    assert {field["label"]: field["values"] for field in data["features"][numbered]["fields"]}["Key"] == keys


def exported(town, run, path):
    InProcess(path, town.database)("export", str(run.run_id), "--table", "inspection", "--out", str(path / "list.csv"))
    with (path / "list.csv").open(encoding="utf-8", newline="") as file:
        return list(csv.reader(file))


def test_exports_are_in_the_order_of_the_ranks(town, quake, tmp_path):
    header, *rows = exported(town, quake, tmp_path)
    assert header[:9] == ["run_id", "rank", "kind", "asset_key", "name", "location", "reason", "lon", "lat"]
    assert [tuple(row[2:4]) for row in rows] == list(listed(town, quake))
    for ending in ("xlsx", "gpkg"):
        pyrisk.export_run(town.database, quake.run_id, tmp_path / f"list.{ending}", only=["inspection"])
    assert list(next(openpyxl.load_workbook(tmp_path / "list.xlsx")["inspection"].values)) == header[:-1]
    layers = [name for name, _ in pyogrio.list_layers(tmp_path / "list.gpkg")]
    assert layers == ["inspection", "inspection_points", "layer_styles"]


def test_faint_shaking_gives_an_empty_list_which_says_so(town, tmp_path, monkeypatch):
    run = run_on(town, "faint", **{"crossing.surface_rupture": "certain"})
    assert [row[:2] for row in exported(town, run, tmp_path)] == [["run_id", "rank"]]
    assert noted(run, "whose chance of failure is under 0.01 %")
    assert noted(run, "No pipe crosses a fault in strong shaking")
    assert "No pipe or facility is likely enough" in page_of(town, run, tmp_path, monkeypatch)[0]


def test_substations_with_no_pipes_and_no_people_rank_by_their_chances(observed_town):
    town, places = observed_town, [Point(x, 0) for x in (*range(0, 20_000, 2000), 60_000)]
    town.add("facility", places, key=list("abcdefghijk"), **{"class": SUBSTATION})
    add_map(town, "rising", pga_g=[0.1, 0.5] * 2)
    run = town.run({"iterations": 1}, {"shaking": {"shakemap": "rising", "outside": "skip"}})
    rows = listed(town, run)
    assert [key for _, key in rows] == list("jihgfedcba")
    assert (rows["facility", "j"]["people_cut_off"], rows["facility", "j"]["assumed"]) == (None, "customers")
    assert rows["facility", "j"]["score"] == near(days_counted(town, run, "j")[1] * 10_000 * POWER_DAY)


def test_a_substation_with_no_lines_is_only_taken_to_feed_those_nearest(observed_town):
    town = observed_town.add("facility", Point(0, 0), key="alone", **{"class": SUBSTATION})
    town.add("population", Point(200, 0).buffer(100), people=3000)
    add_map(town, "even")
    row = listed(town, town.run({"iterations": 1}, {"shaking": {"shakemap": "even"}}))["facility", "alone"]
    assert row["assumed"] == "service area"
    assert row["reason"].endswith("if it feeds those nearest to it, 3,000 people would lose power.")
