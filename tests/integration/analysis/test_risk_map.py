"""The one map of a yearly run, against plain sums, closed forms, and a study of gas risk."""

import math
from types import SimpleNamespace

import numpy as np
import pytest
import shapely
from scipy.stats import norm

import pyrisk
from pyrisk import limits
from pyrisk.effects.compute import shipped
from pyrisk.effects.compute.physics import Physics
from pyrisk.models.consequence.inputs import Pipe
from tests.support import Town, line, noted, square, value

YEAR = {"analysis": "yearly", "shaking": {"models": ["bssa2014"]}, "consequence": {}}
P_IGNITION = 0.25
WINDS = {200: 0.7, 90: 0.3}
HOMES = [(310, 4), (250, 30), (290, 140), (330, 1015), (200, 1000), (150, 975)]
AT_THE_FRINGE = (400, -70)
SIZE = {"diameter_mm": 300, "pressure_kpa": 4000, "material": "cast_iron"}
BOTH = {
    "wind.rose": [{"from_deg": bearing, "share": share} for bearing, share in WINDS.items()],
    "gas_risk.levels": [1e-5, 1e-6, 1e-7, 1e-8],
    "ignition.model": "observed",
    "consequence.pinhole_mm": 15,
    "consequence.supply_m": 9000,
}


def with_a_fault(town):
    rate = {"magnitudes": "single", "max_magnitude": 6.5, "characteristic_rate_per_year": 0.01}
    return town.add("fault", line((-15_000, -4000), (15_000, -4000)), dip_deg=90, rake_deg=0, **rate)


def area_under(rows, column):
    deaths = np.array([row["deaths"] for row in rows])
    return np.diff(deaths, prepend=0) @ [row[column] for row in rows]


def warnings(town, run):
    return [note["text"] for note in town.rows(run, "note") if note["kind"] == "warning"]


@pytest.fixture(scope="module")
def mixed(admin, database_named, _noproc):
    """A town with water, gas and gasoline: its yearly run, and its study of gas risk."""
    admin(f'CREATE DATABASE one_map TEMPLATE "{_noproc.template_dbname}"')
    town = with_a_fault(Town(database_named("one_map"), defaults="observed"))
    shapes = [line((0, y), (600, y)) for y in (-20, 0, 1000)]
    town.pipe(shapes, key=["a", "b", "c"], product=["water", "natural_gas", "gasoline"], **SIZE)
    town.add("valve", shapely.Point(100, -20 - 500))
    town.add("building", [shapely.Point(home) for home in [*HOMES, AT_THE_FRINGE]], key=list("0123456"), people=20)
    town.add("population", square(100, -300, 400), people=2000)
    of_earthquakes = {"ignition.probability": P_IGNITION, "consequence.leak_mm": 40, "consequence.drain_share": 0.1}
    study = town.study(BOTH | of_earthquakes | {"iterations": 2000}, YEAR)  # enough fires to show how few overlap
    year = pyrisk.run(town.database, study)
    gas = town.run(BOTH | {"name": "gas"}, {"analysis": "gas_risk", "consequence": {}})
    yield SimpleNamespace(town=town, study=study, year=year, gas=gas)
    admin("DROP DATABASE one_map WITH (FORCE)")


@pytest.mark.parametrize(
    ("table", "keys"),
    [("individual_risk", ["geom"]), ("pipeline_risk", ["pipeline_key", "geom"]), ("building_risk", ["building_key"])],
)
def test_risk_is_the_sum_of_its_parts_and_the_everyday_part_is_that_of_gas_risk(mixed, table, keys):
    year, gas = (mixed.town.rows(run, table, "1") for run in (mixed.year, mixed.gas))
    everyday = {tuple(row[key] for key in keys): row["everyday_risk_per_year"] for row in year}
    assert {key: risk for key, risk in everyday.items() if risk} == {
        tuple(row[key] for key in keys): row["risk_per_year"] for row in gas
    }
    assert 0 in everyday.values()  # beside the gasoline
    assert all(row["risk_per_year"] == row["earthquake_risk_per_year"] + row["everyday_risk_per_year"] for row in year)
    assert {(row["earthquake_risk_per_year"], row["everyday_risk_per_year"]) for row in gas} == {(None, None)}


def test_the_tables_of_gas_lines_and_the_everyday_figures_are_those_of_gas_risk(mixed):
    town, year, gas = mixed.town, mixed.year, mixed.gas
    for table in ("gas_segment", "worst_kilometre", "threat_zone"):
        assert [row | {"run_id": gas.run_id} for row in town.rows(year, table, "2")] == town.rows(gas, table, "2")
    shapes = {row["segment_id"]: row["geom"] for row in town.rows(year, "yearly_segment", "segment_id")}
    assert [shapes[row["segment_id"]] == row["geom"] for row in town.rows(year, "gas_segment", "2")] == [True] * 6
    for measure in ("failures_per_year", "deaths_per_year", "peak_individual_risk_per_year", "length_km"):
        assert year.statistic(f"everyday_{measure}").mean == gas.statistic(measure).mean
    segments = town.rows(gas, "gas_segment", "2")
    small_fires = sum(0.033 * row["pinholes_per_year"] + 0.077 * row["holes_per_year"] for row in segments)
    fires = small_fires + gas.statistic("ignited_ruptures_per_year").mean
    assert year.statistic("everyday_fires_per_year").mean == pytest.approx(fires)
    assert year.statistic("fuel_length_km").mean == pytest.approx(1.2)
    grid = town.rows(year, "individual_risk", "point_id")
    for part in ("", "earthquake_"):
        peak = max(row[f"{part}risk_per_year"] for row in grid)
        assert year.statistic(f"{part}peak_individual_risk_per_year").mean == peak


def plain_risk(mixed, places):
    """The earthquakes' individual risk at these places: a loop over segments, modes and winds, in steps of 0.5 m."""
    physics = Physics.of(mixed.study.consequence, shipped.PROBITS.get)
    risk = np.zeros(len(places))
    for segment in mixed.town.rows(mixed.year, "yearly_segment", "segment_id")[6:]:
        flow_m3s, shutoff_s = (2 * math.pi / 4 * 0.3**2, 600) if segment["product"] == "gasoline" else (0, 3600)
        pipe = Pipe(shipped.FUELS[segment["product"]], 0.3, 4e6, flow_m3s, 0, (10_000, 10_000), shutoff_s)
        along = shapely.line_interpolate_point(mixed.town.metres(segment["geom"]), np.arange(0.25, 100, 0.5))
        east, north = (places[:, None] - shapely.get_coordinates(along)).T
        breaks = segment["breaks_per_year"]
        for opening_m, per_year in ((0.04, segment["failures_per_year"] - breaks), (0.3, breaks)):
            fire = physics.accident(pipe, opening_m, physics.weather(5, "D"))
            for from_deg, share in WINDS.items():
                sin, cos = math.sin(math.radians(from_deg)), math.cos(math.radians(from_deg))
                x, y = -east * sin - north * cos, np.abs(east * cos - north * sin)
                flux = np.maximum(fire.flux_w_m2(x, y), 1e-9)
                fatal = (flux >= 35e3) | (np.hypot(x, y) < fire.burning_pool_m)
                chance = np.maximum(fatal, norm.cdf(-36.38 + 2.56 * np.log(flux ** (4 / 3) * 20) - 5))
                risk += P_IGNITION * per_year * share * chance.mean(axis=0)
    return risk


def test_the_earthquakes_risk_equals_a_plain_loop_over_gas_and_gasoline(mixed):
    town = mixed.town
    at_homes = {row["building_key"]: row["earthquake_risk_per_year"] for row in town.rows(mixed.year, "building_risk")}
    grid = town.rows(mixed.year, "individual_risk", "earthquake_risk_per_year DESC")[:60:4]
    points = shapely.get_coordinates(town.metres([row["geom"] for row in grid]))
    due = plain_risk(mixed, np.vstack([HOMES, points])).tolist()
    mapped = [at_homes.get(key, 0) for key in "012345"] + [row["earthquake_risk_per_year"] for row in grid]
    assert mapped == pytest.approx(due, rel=0.03, abs=1e-4 * max(due))
    assert due[0] > 0 and due[4] > 0

    # Where the risk halves every 4 m, the steps of the sum blur it outwards by less than 2 m.
    there, nearer = plain_risk(mixed, np.add(AT_THE_FRINGE, [(0, 0), (0, 2)]))
    assert there < at_homes["6"] < nearer


def test_the_area_under_each_fn_curve_is_its_deaths_a_year(mixed):
    curve = mixed.town.rows(mixed.year, "fn_curve")
    for part in ("", "earthquake_", "everyday_"):
        deaths = mixed.year.statistic(f"{part}deaths_per_year").mean
        assert deaths > 0 and area_under(curve, f"{part}frequency_per_year") == pytest.approx(deaths, rel=1e-6)
    everyday = {row["deaths"]: row["everyday_frequency_per_year"] for row in curve}
    assert all(everyday[row["deaths"]] == row["frequency_per_year"] for row in mixed.town.rows(mixed.gas, "fn_curve"))


def test_contours_hold_the_total_and_each_cause_has_its_own(mixed):
    town, columns = mixed.town, ("level_per_year", "area_m2", "people", "buildings", "geom")
    by_cause = town.rows(mixed.year, "cause_contour")
    everyday = [[row[name] for name in columns] for row in by_cause if row["cause"] == "everyday"]
    assert everyday == [[row[name] for name in columns] for row in town.rows(mixed.gas, "risk_contour")]

    grid = town.rows(mixed.year, "individual_risk", "point_id")
    points = shapely.from_wkb([row["geom"] for row in grid])
    earthquake = {row["level_per_year"]: row for row in by_cause if row["cause"] == "earthquake"}
    total = town.rows(mixed.year, "risk_contour")
    for part, contours in (("", total), ("earthquake_", earthquake.values())):
        assert len(contours) > 1
        for row in contours:
            above = [point[f"{part}risk_per_year"] >= row["level_per_year"] for point in grid]
            assert shapely.intersects(shapely.from_wkb(row["geom"]), points).tolist() == above
    for row in total:
        for name in ("area_m2", "people", "buildings"):
            assert row[name] >= row[f"earthquake_{name}"] == earthquake.get(row["level_per_year"], {name: 0})[name]


def test_the_notes_say_which_part_they_hold_for(mixed):
    assert not noted(mixed.year, "no effect") and not noted(mixed.year, "risk is too high")
    assert noted(mixed.year, "Everyday risk: The failure rates are for gas, so 0.6 km of pipe with liquid fuel")
    assert noted(mixed.year, "not the everyday risk: ignition.probability")
    assert sum("No valve is known" in note for note in mixed.year.notes) == 1
    assert sum("No pipeline is within" in note for note in mixed.year.notes) == 1


@pytest.fixture
def town(database):
    return with_a_fault(Town(database, defaults="observed"))


@pytest.mark.parametrize("segment_m", [40, 500])
def test_given_zones_give_a_chord_s_risk_whatever_the_segments(town, segment_m):
    """Beside a line, a circle that kills covers a place for the length of its chord.

    The steps are halved, since the usual ones blur the edge: 5 m inside it, they give 2.3 % too little.
    """
    town.pipe(line((0, 0), (500, 0))).zone_sizes(downwind_m=50, crosswind_m=50)
    north_m = [0, 30, 45]
    town.add("building", [shapely.Point(130, y) for y in [*north_m, 70]], people=1)
    run = town.run({"pipes.segment_m": segment_m, "ignition.probability": 1, "gas_risk.refinement": 2}, YEAR)
    (segment,) = [row for row in town.rows(run, "yearly_segment", "2") if 0 <= 130 - row["start_m"] < row["length_m"]]
    due = [segment["fires_per_year"] / segment["length_m"] * 2 * math.sqrt(50**2 - y**2) for y in north_m]
    assert [row["risk_per_year"] for row in town.rows(run, "building_risk", "3 DESC")] == pytest.approx(due, rel=0.01)

    assert noted(run, "No pipe carries gas") and not town.rows(run, "gas_segment", "2")
    assert value(town.database, "SELECT count(everyday_risk_per_year) FROM result.individual_risk") == 0
    assert not any(row.measure.startswith("everyday") for row in run.summary)


@pytest.mark.parametrize(("product", "zones"), [("gasoline", "fitted"), ("natural_gas", "physics")])
def test_people_outdoors_times_the_risk_give_the_deaths(town, product, zones):
    town.pipe(line((0, 0), (200, 0)), product=product, **SIZE).add("population", square(0, 0, 3000), people=9000)
    for name, setting in (("indoors_by_day", 0), ("indoors_by_night", 0), ("clothed_share", 1)):
        town.database.query("UPDATE model.parameter SET value = %s WHERE name = %s", [setting, name])
    rose = [{"from_deg": 90 * n, "share": 0.25, "speed_ms": 3 + 5 * (n % 2)} for n in range(4)]
    settings = {"yearly.everyday": False, "consequence.zones": zones, "wind.rose": rose, "wind.sector_deg": 45}
    idle = {"gas_risk.excavation_by_diameter": True, "consequence.hole_mm": 50}
    study = town.study(settings | idle | {"gas_risk.cell_m": 5, "ignition.probability": 0.01}, YEAR)
    run = pyrisk.run(town.database, study, workers=1)
    people_a_cell = 9000 / 3000**2 * 5**2
    deaths = people_a_cell * value(town.database, "SELECT sum(risk_per_year) FROM result.individual_risk")
    assert deaths == pytest.approx(run.statistic("deaths_per_year").mean, rel=0.02)

    said_idle = " ".join(text for text in warnings(town, run) if "no effect" in text)
    assert all(key in said_idle for key in idle) and "wind." not in said_idle
    assert noted(run, "Everyday failures are left out") and not town.rows(run, "gas_segment", "2")
    assert {row["cause"] for row in town.rows(run, "cause_contour")} == {"earthquake"}
    assert all(row["area_m2"] == row["earthquake_area_m2"] for row in town.rows(run, "risk_contour"))


def test_a_fault_crossing_burns_at_its_own_place_and_has_no_everyday_risk(town):
    """The fault lies 4 km south, so it crosses the line's one segment 100 m from its start."""
    gas = SIZE | {"product": "natural_gas", "material": "steel"}
    town.pipe(line((0, -4100), (0, -3400)), **gas).zone_sizes(downwind_m=50, crosswind_m=50)
    town.add("valve", shapely.Point(5, -4000))
    town.add("building", [shapely.Point(30, y) for y in (-4000, -3750)], key=["crossing", "midpoint"], people=1)
    run = town.run({"pipes.segment_m": 1000, "ignition.probability": 1}, YEAR)
    (crossing,), (gas_segment,) = town.rows(run, "crossing", "2"), town.rows(run, "gas_segment", "2")
    at_crossing, at_midpoint = town.rows(run, "building_risk")
    added = at_crossing["earthquake_risk_per_year"] - at_midpoint["earthquake_risk_per_year"]
    assert added == pytest.approx(crossing["failures_per_year"], rel=0.001) and added > 0
    assert at_crossing["everyday_risk_per_year"] == pytest.approx(at_midpoint["everyday_risk_per_year"], rel=0.005)
    assert gas_segment["length_m"] == pytest.approx(700)


def test_fires_that_often_overlap_get_a_warning_with_the_excess(town):
    """One home, which every fire kills: its deaths are its true risk."""
    town.pipe(line((0, 0), (2000, 0))).zone_sizes(downwind_m=1500, crosswind_m=1500)
    town.add("building", shapely.Point(1000, 0), people=1)
    run = town.run({"ignition.probability": 1, "pipes.repair_rate": "hazus", "gas_risk.cell_m": 500}, YEAR)
    (building,) = town.rows(run, "building_risk")
    excess = building["risk_per_year"] / run.statistic("deaths_per_year").mean
    assert excess > 1.2 and noted(run, f"the deaths would be {excess:.2g} times")


def test_gas_lines_with_given_zones_still_have_their_everyday_risk(town):
    town.pipe(line((0, 0), (100, 0)), product="natural_gas", **SIZE).zone_sizes()
    run = town.run({"consequence.supply_m": 9000, "consequence.leak_mm": 40, "wind.speed_ms": 3}, YEAR)
    assert run.statistic("everyday_peak_individual_risk_per_year").mean > 0
    (idle,) = [text for text in warnings(town, run) if "no effect" in text]
    assert idle.endswith(": consequence.leak_mm.")
    assert noted(run, "not the everyday risk: the zone_size layer")


def test_without_fuel_there_is_nothing_to_map(town):
    run = town.pipe(product="water").run({"gas_risk.cell_m": 20, "yearly.everyday": True}, YEAR)
    assert noted(run, "no map of risk") and noted(run, "no effect: gas_risk.cell_m, yearly.everyday")
    assert not town.rows(run, "individual_risk", "point_id") and not town.rows(run, "fn_curve")


def test_fuel_that_never_burns_has_no_risk_from_earthquakes(town):
    town.pipe(line((0, 0), (100, 0)), product="natural_gas", **SIZE).add("building", shapely.Point(50, 5), people=1)
    run = town.run({"ignition.probability": 0}, YEAR)
    (building,) = town.rows(run, "building_risk")
    assert building["earthquake_risk_per_year"] == 0 < building["risk_per_year"]
    assert {row["earthquake_area_m2"] for row in town.rows(run, "risk_contour")} == {0}


def test_a_grid_that_is_too_large_is_refused_before_any_earthquake_is_drawn(town, monkeypatch):
    """Each of the two lines has room alone."""
    town.pipe([line((0, y), (2000, y)) for y in (0, 5000)], product=["natural_gas", "gasoline"], **SIZE)
    town.zone_sizes(downwind_m=300, crosswind_m=300)
    monkeypatch.setattr(limits, "GRID_CELLS", 1000)
    steps = set()
    with pytest.raises(pyrisk.InputError, match="cell_m = 50 would make more than the limit of 1,000 grid points"):
        pyrisk.run(town.database, town.study({}, YEAR), progress=lambda step, done, total: steps.add(step))
    assert "Counting the grid's points" in steps and "Drawing earthquakes" not in steps
