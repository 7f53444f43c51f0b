"""A city's people go to the nodes of its networks, and none is lost."""

import numpy as np
import pytest
import shapely
from shapely import Point, box

from pyrisk.exposure.read.people import place_people
from pyrisk.service.read.graph import read_graphs
from pyrisk.service.read.people import read_customers
from tests.graphs import facilities, in_a_run, mains, read_networks, source
from tests.support import execute, line


def by_node(found, network="water"):
    people = zip(found.graphs[network].nodes.keys, found.customers[network].people, strict=True)
    return {key: count for key, count in people if count}


def street(town, **columns):
    """A source at -500 m, and junctions at 0, 200 and 1,000 m."""
    mains(town, {"main": line((-500, 0), (1000, 0))})
    points = [Point(x, 0) for x in (0, 200, 1000)]
    return source(town, -500).add("node", points, key=["a", "b", "c"], network="water", **columns)


def test_people_on_land_are_shared_by_area_and_the_source_takes_none(town):
    street(town).add("population", box(-500, -100, 1000, 300), people=15_000)
    found = read_networks(town)
    assert by_node(found) == pytest.approx({"a": 6000, "b": 5000, "c": 4000}, rel=0.002)
    assert found.customers["water"].origin == "census" and found.customers["water"].beyond_reach == 0

    narrow = read_networks(town, {"service.reach_m": 200})
    customers = narrow.customers["water"]
    assert customers.beyond_reach == pytest.approx(3750, rel=0.005) and narrow.noted("live over 200 m from it")
    assert customers.people.sum() + customers.beyond_reach == pytest.approx(15_000, rel=1e-9)


def test_homes_go_to_the_nearer_end_of_the_nearest_line_as_plain_geometry_has_it(town):
    random = np.random.default_rng(2)
    lines = shapely.linestrings(random.uniform(0, 3000, (12, 3, 2)))
    ids = {"from_node": [f"{n}a" for n in range(12)], "to_node": [f"{n}b" for n in range(12)]}
    mains(town, {str(n): shape for n, shape in enumerate(lines)}, **ids)
    source(town, key="0a", demand_lps=None).add("population", Point(90_000, 0), people=7)
    homes = shapely.points(random.uniform(-500, 3500, (400, 2)))
    people = random.integers(1, 9, 400)
    town.add("building", list(homes), people=people.tolist())

    expected = {}
    for home, count in zip(homes, people, strict=True):
        nearest = shapely.distance(home, lines).argmin()
        is_first_half = lines[nearest].project(home, normalized=True) < 0.5
        key = f"{nearest}{'a' if is_first_half and nearest else 'b'}"
        expected[key] = expected.get(key, 0) + count
    found = read_networks(town)
    given = by_node(found)
    # Lines are found by marks 5 m apart, so a home midway between two may take either.
    assert sum(abs(given.get(key, 0) - count) for key, count in expected.items()) <= 0.02 * people.sum()
    assert sum(given.values()) == people.sum() and found.customers["water"].beyond_reach == 7


def test_demand_decides_who_takes_people_and_stands_in_for_them(town):
    street(town, demand_lps=[0, None, 8.76157])
    found = read_networks(town)
    assert by_node(found) == pytest.approx({"c": 1000}) and found.customers["water"].origin == "demand"
    execute(town.database, "UPDATE model.parameter SET value = value / 2 WHERE name = 'water_per_person_lps'")
    assert by_node(read_networks(town)) == pytest.approx({"c": 2000})

    found = read_networks(town.add("building", Point(-100, 20), people=600))
    assert by_node(found) == {"c": 600} and found.noted("about 2,000 people, but 600", "warning")
    assert not read_networks(town.add("building", Point(0, 20), people=100)).noted("would serve")


def test_with_no_people_there_is_a_warning(town):
    found = read_networks(street(town))
    assert (found.customers["water"].people, found.customers["water"].origin) == (None, None)
    assert found.noted("no people are known", "warning")


def test_people_are_placed_once_whichever_stage_asks_first(town):
    facilities(street(town), west=("ESS1", 0, 0), east=("ESS1", 600, 0))
    town.add("population", box(0, 0, 1000, 100), people=1000).add("population", box(0, 80_000, 9, 80_009), people=5)

    def read(context):
        before = place_people(context) if context.study.seed == 1 else None
        customers = [read_customers(context, graph) for graph in read_graphs(context)]
        assert before in (None, place_people(context))
        return customers

    for seed in (1, 2):
        water, power = in_a_run(town, read, {"seed": seed})
        assert power.people == pytest.approx([700, 300], rel=0.002)
        assert (water.people.sum(), water.beyond_reach, power.beyond_reach) == pytest.approx((1000, 5, 5))
