"""Plans that cut lost service, which does not add up."""

import numpy as np
import pytest
from shapely import Point

import pyrisk
from pyrisk.analysis.plan.city import open_city
from pyrisk.progress import silent
from pyrisk.runs.execution import Execution
from pyrisk.runs.trial import open_trial
from pyrisk.service.compute.importance import reliance
from tests.integration.plan.test_plan import PRICES, plan_of, stretches
from tests.support import ROOT, line, noted


def looped(town):
    """A trunk to a ring, which has a spur. Each is of the same pipe."""
    courses = {
        "trunk": [(0, 0), (500, 0)],
        "short way": [(500, 0), (1000, 0)],
        "long way": [(500, 0), (500, 400), (1000, 400), (1000, 0)],
        "spur": [(1000, 0), (1500, 0)],
    }
    for key, course in courses.items():
        town.pipe(line(*course), key=key, product="water", diameter_mm=200)
    town.add("node", Point(0, 0), key="well", network="water", kind="source")
    return town.add("node", [Point(1000, 0), Point(1500, 0)], key=["ring", "end"], network="water", people=[900, 100])


def test_what_rests_on_each_pipe(town):
    with open_trial(town.database, looped(town).study(), Execution(), silent) as context, open_city(context) as city:
        network = city.scenario.service.networks["water"]
    keys = network.graph.edges.keys
    found = reliance(network, np.array([2.0 if key == "long way" else 1 for key in keys]))
    on_route, on_only_route = (dict(zip(keys, shares, strict=True)) for shares in (found.on_route, found.on_only_route))
    assert on_route == pytest.approx({"trunk": 1, "short way": 1, "long way": 0, "spur": 0.1})
    assert on_only_route == pytest.approx({"trunk": 1, "short way": 0, "long way": 0, "spur": 0.1})


def test_the_trunk_comes_first_and_no_bound_is_claimed(town):
    settings = {"iterations": 2000, "pipes.repeat_failures": True}
    plan = plan_of(looped(town), 5600, None, settings)
    assert (plan.goal, plan.measure, stretches(plan)) == ("service", "person_days_without_service", [("trunk", 0, 500)])
    assert (plan.bound, plan.gap) == (None, None)
    assert noted(plan, "no bound is claimed")

    runs = [town.run(settings | more) for more in ({}, {"retrofit.pipelines": "trunk", "retrofit.material": "steel"})]
    before, after = (run.statistic("person_days_without_water").mean for run in runs)
    assert (plan.before, plan.saving) == pytest.approx((before, before - after))
    assert 0 < plan.low < plan.saving < plan.curve[-1].saving < plan.before
    (own,) = (point for point in plan.curve if point.budget == plan.budget)
    assert own.saving == pytest.approx(plan.saving)


def test_the_substation_with_more_customers_is_anchored(town):
    town.add("facility", [Point(0, 0), Point(3000, 0)], key=["few", "many"], anchored=False, **{"class": "ESS4"})
    town.add("population", [Point(10, 0), Point(3010, 0)], people=[100, 900])
    plan = plan_of(town, 1500, None, {"plan.anchor_cost": 1000, "iterations": 1000})
    assert [item.facility_key for item in plan.items] == ["many"]
    before, after = (
        town.run({"iterations": 1000} | more).statistic("person_days_without_power").mean
        for more in ({}, {"retrofit.anchor": "many"})
    )
    assert plan.saving == pytest.approx(before - after)
    assert plan.low > 0


def test_under_hydraulics_a_run_of_the_plan_gives_what_was_measured(town):
    pyrisk.load(town.database, "town", "network", ROOT / "examples" / "synthetic-village.inp", crs="EPSG:32640")
    settings = {"iterations": 60, "service.hydraulic_iterations": 30, "service.leak_size": "rewet"}
    settings |= {"service.restoration_solves": 1, "plan.anchor_cost": 2000, "facilities.default_anchored": False}
    plan = plan_of(town, "30%", "service", settings, workers=1)
    before, after = (
        pyrisk.run(town.database, town.study(PRICES | settings | more), workers=1).statistic(
            "person_days_without_water"
        )
        for more in ({}, {"retrofit.plan": plan.plan_id})
    )
    assert (plan.before, plan.saving) == pytest.approx((before.mean, before.mean - after.mean))
    assert plan.saving > 0
    assert plan.iterations == 30 and noted(plan, "Raise service.hydraulic_iterations")
