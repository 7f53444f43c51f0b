"""One fire whose zone covers the whole town shows where the run put everyone."""

import pytest
import shapely

from tests.support import Town, line, noted, square

EVERYWHERE = {"shaking.pgv_cms": 2000, "ignition.probability": 1, "iterations": 1}


@pytest.fixture
def town(town):
    return town.pipe(line((-10, 0), (10, 0))).zone_sizes(3000, 3000)


def placed(town):
    run = town.run(EVERYWHERE)
    people = {row["building_key"]: row["people"] for row in town.rows(run, "building_exposure")}
    return run, people, run.statistic("people", "heat_4kw").mean


def test_own_counts_stand_and_the_rest_go_by_floor_area(town):
    town.add("population", square(0, 0, 500), people=100)
    shapes = [square(x, 0) for x in (0, 50, 100)]
    town.add("building", shapes, key=list("abc"), people=[40, None, None], floor_area_m2=[9000, 1000, 3000])
    run, people, total = placed(town)
    assert (people, total) == (pytest.approx({"a": 40, "b": 15, "c": 45}), pytest.approx(100))
    assert noted(run, "40 by buildings' own counts; 60 spread over buildings by floor area")


def test_floor_area_is_estimated_from_footprint_and_storeys(town):
    town.add("population", square(0, 0, 500), people=12)
    town.add("building", [square(0, 0), square(50, 0), shapely.Point(99, 0)], key=list("abc"), storeys=[None, 3, 2])
    run, people, _ = placed(town)
    assert people == pytest.approx({"a": 2, "b": 6, "c": 4}, rel=1e-4)
    assert noted(run, "footprint times storeys") and noted(run, "the median of the others")


def test_three_buildings_do_not_take_a_whole_tract(town):
    town.add("population", [square(-600, 0, 1000), square(600, 0, 1000)], people=[20, 4000])
    town.add(
        "building", [square(x, 0) for x in (-600, 200, 250, 300)], key=list("abcd"), floor_area_m2=[800, 200, 200, 200]
    )
    run, people, total = placed(town)
    assert people == pytest.approx({"a": 20, "b": 5, "c": 5, "d": 5})
    assert total == pytest.approx(4020, rel=1e-6)
    assert noted(run, "the other 3,985 are spread by land area")


def test_people_without_buildings_go_by_land_area(database):
    town = Town(database).pipe(line((-10, 0), (10, 0))).zone_sizes(100, 100)
    _, _, total = placed(town.add("population", shapely.box(0, -500, 1000, 500), people=1000))
    assert total == pytest.approx(1000 * (3.14159265 * 100**2 / 2) / 1e6, rel=1e-3)


def test_a_building_across_a_border_takes_from_one_side(town):
    town.add("population", [shapely.box(-90, -90, 0, 90), shapely.box(0, -90, 90, 90)], people=[7, 5])
    _, people, total = placed(town.add("building", square(2, 0, 20), key="a"))
    assert (people, total) == (pytest.approx({"a": 5}), pytest.approx(12, rel=1e-6))


def test_gaps_in_the_data_are_noted(town):
    run, _, total = placed(town)
    assert total == 0 and noted(run, "No census area or building has people") and noted(run, "No building layer")
    town.add("population", [square(500, 0, 90), square(900, 0, 90)], people=[3, None]).add("building", square(0, 0))
    run, _, _ = placed(town)
    assert noted(run, "no census area around it") and noted(run, "population is unknown in 1 census area")


def test_another_city_s_people_are_not_counted(town):
    Town(town.database, "neighbour").add("building", square(0, 0), people=9).add(
        "population", square(0, 0, 99), people=9
    )
    assert placed(town)[1:] == ({}, 0)


def test_a_point_building_s_footprint_counts_for_each_storey(town):
    town.add("population", square(0, 0, 500), people=8)
    town.add("building", [shapely.Point(0, 0)] * 2, key=list("ab"), storeys=[3, 1], footprint_m2=[200, 200])
    assert placed(town)[1] == pytest.approx({"a": 6, "b": 2})


def test_fuel_pipe_beyond_the_census_is_measured_once_whatever_overlaps(town):
    town.pipe(line((0, 100), (2000, 100)), key="fuel").pipe(line((0, 200), (2000, 200)), key="water", product="water")
    town.add("population", [square(0, 0, 1000), square(200, 0, 1000), shapely.Point(1550, 100)], people=10)
    assert noted(town.run({"iterations": 1}), "1.3 of 2.0 km of fuel pipe lie outside every census area")
