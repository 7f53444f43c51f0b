"""Service by connectivity, against closed forms."""

import numpy as np
import pytest
from scipy.stats import norm
from shapely import Point

import pyrisk
from tests.support import Town, column, line, noted, square, value

PGV_CMS = 80
BREAKS_PER_KM = 0.2 * 0.0001 * PGV_CMS**2.25  # Hazus, of brittle pipe
MANY = {"iterations": 4000, "keep_iterations": 0, "pipes.repeat_failures": True}
CALM = {"shaking.pga_g": 0, "shaking.pgv_cms": 0}
ONLY_FACILITIES_FAIL = {"shaking.pga_g": 10, "shaking.pgv_cms": 0}


def whole(km):
    """The chance that so much pipe has no break."""
    return np.exp(-BREAKS_PER_KM * km)


def mains(town, *courses, product="water", **columns):
    return town.add("pipeline", [line(*course) for course in courses], product=product, material="cast_iron", **columns)


def nodes(town, network, source, **customers):
    """Each customer is its x, y and people."""
    town.add("node", Point(source), key=f"{network} source", network=network, kind="source")
    places, people = [Point(x, y) for x, y, _ in customers.values()], [one[2] for one in customers.values()]
    return town.add("node", places, key=list(customers), network=network, people=people)


def tree(database):
    """A trunk of 1 km to 'fork', and branches of 2 km to 'far' and of 30 m to 'near'."""
    town = mains(Town(database), [(0, 0), (3000, 0)], [(1000, 1), (1000, 30)], diameter_mm=200)
    return nodes(town, "water", (0, 0), fork=(1000, 0, 100), far=(3000, 0, 300), near=(1000, 30, 600))


def by_node(town, run, name="p_outage"):
    return {row["node_key"]: row[name] for row in town.rows(run, "node_service")}


def agrees(run, measure, expected):
    found = run.statistic(measure)
    return abs(found.mean - expected) <= 3.5 * found.standard_error


def mean(run, measure):
    return run.statistic(measure).mean


def test_no_damage_gives_full_service(database):
    town = tree(database)
    run = town.run(CALM)

    assert [mean(run, f"water_{name}") for name in ("served", "served_isolated", "served_hazus")] == [1, 1, 1]
    assert [mean(run, name) for name in ("people_without_water", "water_days_to_90", "person_days_without_water")] == [
        0
    ] * 3
    assert set(by_node(town, run).values()) == {0}
    assert {(row["mean"], row["p05"], row["p95"]) for row in town.rows(run, "restoration")} == {(1, 1, 1)}


@pytest.mark.parametrize("segment_m", [100, 5000])
def test_a_tree_matches_its_closed_form_however_its_pipes_are_cut(database, segment_m):
    town = tree(database)
    run = town.run(MANY | {"pipes.segment_m": segment_m})

    lost = {"water source": 0, "fork": 1 - whole(1), "far": 1 - whole(3), "near": 1 - whole(1.03)}
    people = 100 * lost["fork"] + 300 * lost["far"] + 600 * lost["near"]
    assert by_node(town, run) == pytest.approx(lost, abs=0.026)
    assert agrees(run, "people_without_water", people)
    assert mean(run, "water_served") == pytest.approx(1 - mean(run, "people_without_water") / 1000)
    sums = "SELECT ARRAY[sum(people), sum(people * p_outage), sum(people * days_out)] FROM latest.node_service"
    assert value(database, sums) == pytest.approx(
        [1000, mean(run, "people_without_water"), mean(run, "person_days_without_water")]
    )
    assert noted(run, "best case") and noted(run, "100 workers all mend one pipe at a time")


def test_leaks_can_cut_too(database):
    town = tree(database)
    run = town.run(MANY | {"service.leaks_cut": True})
    assert by_node(town, run)["fork"] == pytest.approx(1 - whole(1 / 0.2), abs=0.02)


def test_a_loop_survives_one_break(database):
    town = mains(Town(database), [(0, 0), (0, 500), (500, 500)], [(0, 0), (500, 0), (500, 500)], key=["north", "east"])
    nodes(town, "water", (0, 0), home=(500, 500, 10))
    town.run({"iterations": 500})

    served_by_broken_sides = database.query(
        """SELECT sides, array_agg(DISTINCT served) AS served
           FROM latest.iteration_service i, LATERAL (
               SELECT count(DISTINCT pipeline_key) AS sides FROM latest.failure f JOIN latest.segment USING (segment_id)
               WHERE f.iteration = i.iteration AND mode = 'break') AS broken
           GROUP BY sides ORDER BY sides"""
    )
    assert [row["served"] for row in served_by_broken_sides] == [[1], [1], [0]]


@pytest.mark.parametrize(("diameter_mm", "slowness"), [(200, 1), (600, 2.5), (None, 1)])
def test_one_pipe_is_back_when_all_its_work_is_done(database, diameter_mm, slowness):
    town = nodes(mains(Town(database), [(0, 0), (2000, 0)], diameter_mm=diameter_mm), "water", (0, 0), a=(2000, 0, 50))
    run = town.run({"service.workers": 4, "service.delay_days": 0.5})

    rows = database.query("SELECT * FROM latest.iteration JOIN latest.iteration_service USING (iteration)")
    leaks, breaks = np.array([(row["leaks"], row["breaks"]) for row in rows]).T
    days = (breaks > 0) * (0.5 + slowness * (leaks + 2 * breaks) / 4)
    assert [row["days_to_90"] for row in rows] == pytest.approx(days)
    assert [row["person_days"] for row in rows] == pytest.approx(50 * days)
    hazus = norm.sf(np.log(np.maximum(breaks, 1e-99) / 2 / 0.1) / 0.85)
    assert [row["served_hazus"] for row in rows] == pytest.approx(hazus, abs=1e-6)
    curve = town.rows(run, "restoration")
    for row in curve:
        back = (days <= row["day"]).astype(float)
        assert (row["mean"], row["p05"], row["p95"]) == pytest.approx((back.mean(), *np.percentile(back, (5, 95))))
    assert curve[-1]["mean"] == 1 > curve[-2]["mean"]
    assert not noted(run, "one pipe at a time")
    assert noted(run, "mended last") == (diameter_mm is None)


def test_more_workers_never_restore_more_slowly(database):
    town = tree(database)
    days = []
    for workers in (1, 3, 50):
        town.run({"service.workers": workers})
        days.append(
            column(database, "SELECT ARRAY[days_to_90, days_lost] FROM latest.iteration_service ORDER BY iteration")
        )
    assert (np.diff(days, axis=0) <= 0).all()
    assert (np.diff(np.mean(days, axis=1), axis=0) < 0).all()


def indestructible(database, *classes):
    for name in classes:
        database.query(
            "UPDATE model.fragility SET slight_median = 1e6, moderate_median = 1e6, extensive_median = 1e6, "
            "complete_median = 1e6 WHERE id LIKE %s RETURNING id",
            [f"{name}%"],
        )


def unshakable_pipes(database):
    database.query("UPDATE model.repair_rate SET coefficient = 1e-30 RETURNING name")


def pumped(database, **of_the_pump):
    town = nodes(mains(Town(database), [(0, 0), (2000, 0)]), "water", (0, 0), low=(500, 0, 20), high=(2000, 0, 80))
    indestructible(database, "water_", "power_substation_high")
    town.add("facility", Point(1000, 0), key="pump", **{"class": "PPP2"}, **of_the_pump)
    return town.add(
        "facility", [Point(1000, 300), Point(4000, 0)], key=["weak", "strong"], **{"class": ["ESS2", "ESS5"]}
    )


def test_a_failed_substation_stops_its_pump_for_as_long_as_it_is_out(database):
    town = pumped(database)
    run = town.run(ONLY_FACILITIES_FAIL | MANY)

    assert run.statistic("water_served").max == pytest.approx(0.2)
    days = by_node(town, run, "days_out")
    assert (days["low"], days["strong"], days["high"]) == (0, 0, days["weak"])
    assert agrees(run, "water_days_to_90", 30 * norm.cdf(2) + 15 * norm.pdf(2))  # the mean of max(0, N(30, 15))
    on_day_20 = value(database, "SELECT mean FROM latest.restoration WHERE network = 'water' AND day = 20")
    assert on_day_20 == pytest.approx(0.2 + 0.8 * norm.cdf(20, 30, 15), abs=0.02)
    assert noted(run, "taken as the nearest") and noted(run, "No generator is assumed")


@pytest.mark.parametrize(
    ("of_the_pump", "settings"),
    [({"generator": True}, {}), ({"substation_key": "strong"}, {}), ({}, {"service.substation_reach_m": 200})],
)
def test_a_generator_or_another_substation_keeps_the_pump_running(database, of_the_pump, settings):
    run = pumped(database, **of_the_pump).run(ONLY_FACILITIES_FAIL | settings)
    assert run.statistic("water_served").min == 1


def test_a_pump_is_out_while_the_substation_that_feeds_its_own_is(database):
    town = pumped(database, substation_key="strong")
    town.add("power_line", line((1000, 600), (1000, 300), (4000, 0)))
    town.add("node", Point(1000, 600), key="grid", network="power", kind="source")
    assert town.run(ONLY_FACILITIES_FAIL).statistic("water_served").max == pytest.approx(0.2)


@pytest.mark.parametrize(("reach_m", "people"), [(10_000, 30), (3000, 10)])
def test_with_no_power_lines_people_have_the_nearest_substation_within_reach(database, reach_m, people):
    town = pumped(database).add("population", [Point(0, 0), Point(-6000, 0), Point(9000, 0)], people=[10, 20, 40])
    run = town.run(ONLY_FACILITIES_FAIL | {"service.substation_reach_m": reach_m})
    assert mean(run, "people_without_power") == people


def test_a_class_with_no_days_misses_the_first_hours_and_warns(database):
    town = pumped(database)
    emptied = ", ".join(f"{state}_days = NULL" for state in ("slight", "moderate", "extensive", "complete"))
    database.query(f"UPDATE model.facility_class SET {emptied}")
    run = town.run(ONLY_FACILITIES_FAIL)
    assert (mean(run, "water_served"), mean(run, "water_days_lost")) == pytest.approx((0.2, 0), abs=1e-5)
    assert noted(run, "the days without service are too few")


def test_an_unknown_substation_is_refused(database):
    with pytest.raises(pyrisk.InputError, match="key 'pump': its substation_key, 'pump', is no substation"):
        pumped(database, substation_key="pump").run()


def test_pump_and_substation_share_one_field_of_shaking(database):
    town = pumped(database)
    study = {
        "earthquake": {"magnitude": 6.5, "depth_km": 10, "lon": 47.2, "lat": 34.3},
        "shaking": {"models": ["bssa2014"]},
    }
    unshakable_pipes(database)
    town.run({"iterations": 400}, base=study)
    agreeing = database.query(
        """SELECT DISTINCT served < 1 AS is_dry, facilities_none + facilities_slight < 2 AS is_out
           FROM latest.iteration_service s JOIN latest.iteration_network n USING (iteration)
           WHERE s.network = 'water' AND n.network = 'power' ORDER BY 1"""
    )
    assert [tuple(row.values()) for row in agreeing] == [(False, False), (True, True)]


@pytest.mark.parametrize("hours", [24, 120])
def test_a_tank_that_is_not_refilled_runs_dry(database, hours):
    town = pumped(database)
    town.add("facility", Point(1500, 0), key="tank", **{"class": "PST2"})
    run = town.run(ONLY_FACILITIES_FAIL | ({"service.tank_hours": hours} if hours != 24 else {}))

    assert run.statistic("water_served").min == 1
    days = database.query(
        """SELECT w.days_lost, w.days_to_90, p.days_to_90 AS dark FROM latest.iteration_service w
           JOIN latest.iteration_service p USING (iteration) WHERE w.network = 'water' AND p.network = 'power'"""
    )
    dark = np.array([row["dark"] for row in days])
    assert [row["days_lost"] for row in days] == pytest.approx(0.8 * np.maximum(dark - hours / 24, 0))
    assert [row["days_to_90"] for row in days] == pytest.approx(dark * (dark > hours / 24))


def test_damaged_circuits_cut_off_their_share_of_their_own_people_alone(database):
    town = nodes(
        Town(database).add("power_line", line((0, 0), (900, 0))), "power", (0, 0), a=(300, 0, 1), b=(900, 0, 1)
    )
    town.add("facility", Point(300, 0), key="circuit", **{"class": "EDC2"})
    run = town.run(ONLY_FACILITIES_FAIL | MANY)
    assert by_node(town, run) == pytest.approx({"power source": 0, "a": 0.8, "b": 0}, abs=0.02)


def test_people_do_not_hang_on_the_line_that_feeds_their_substation(database):
    town = Town(database).add("power_line", [line((-9000, 0), (0, 0)), line((0, 0), (1000, 0))])
    town.add("node", Point(-9000, 0), network="power", kind="source").add("population", square(0, 0, 2000), people=1000)
    town.add("facility", Point(1000, 0), **{"class": "ESS2"})
    assert town.run(ONLY_FACILITIES_FAIL).statistic("people_without_power").min == pytest.approx(1000)


def test_lines_that_end_at_a_substation_s_fence_are_joined_through_it(database):
    town = Town(database).add("power_line", [line((0, 0), (4950, 0)), line((5050, 0), (9000, 0))])
    nodes(town, "power", (0, 0), home=(9000, 0, 100)).add("facility", square(5000, 0, 100), **{"class": "ESS2"})
    assert by_node(town, town.run(CALM))["home"] == 0
    assert by_node(town, town.run(ONLY_FACILITIES_FAIL))["home"] == 1


@pytest.mark.parametrize("step", [1, -1])
def test_a_line_that_ends_on_itself_makes_a_loop(database, step):
    course = [(0, 0), (200, 0), (1200, 0), (1200, 1000), (200, 1000), (200, 0)][::step]
    run = nodes(mains(Town(database), course), "water", (0, 0), home=(200, 50, 100)).run(MANY)
    assert agrees(run, "water_served", whole(0.2) * (1 - (1 - whole(0.05)) * (1 - whole(3.95))))


def test_the_far_side_of_a_ring_can_be_cut_off(database):
    town = mains(Town(database), [(0, 0), (900, 0), (900, 900), (0, 900), (0, 0)])
    town.add("node", Point(0, 0), network="water", kind="source").add("population", Point(900, 900), people=1000)
    assert agrees(town.run(MANY), "people_without_water", 1000 * (1 - whole(1.8)) ** 2)


def test_one_node_s_demand_does_not_stand_for_a_town_that_states_none(database):
    town = nodes(mains(Town(database), [(0, 0), (3000, 0)]), "water", (0, 0), homes=(3000, 0, 5000))
    run = town.add("node", Point(10, 0), key="hospital", network="water", demand_lps=1).run()
    assert mean(run, "water_served") == pytest.approx(1 - mean(run, "people_without_water") / 5000)


def test_what_lies_outside_a_shakemap_is_not_counted_as_served(database):
    grid = {"lon_nodes": [[47.0, 47.2]], "lat_nodes": [[34.2, 34.4]], "pga_g": [[10.0] * 4], "pgv_cms": [[40.0] * 4]}
    town = Town(database).add("shakemap", square(0, 0, 6000), name="map", **grid)
    town.add("facility", [Point(0, 0), Point(3500, 0)], key=["inside", "outside"], **{"class": "ESS2"})
    town.add("population", [Point(0, 0), Point(3500, 0)], people=[100, 900])
    nodes(mains(town, [(4000, 0), (9000, 0)]), "water", (4000, 0), home=(9000, 0, 900))
    run = town.run(base={"shaking": {"shakemap": "map", "outside": "skip"}})

    assert by_node(town, run) == {"inside": 1, "outside": None}
    (power,) = town.rows(run, "service_network")
    assert (mean(run, "power_served"), power["people"], power["people_beyond_reach"]) == (0, 100, 900)
    assert noted(run, "Water network: 2 of its 2 nodes lie outside the ShakeMap")


def test_gas_has_its_own_pipes_and_those_never_served_are_listed(database):
    town = mains(tree(database), [(0, 900), (500, 900)], [(0, 2000), (500, 2000)], product="natural_gas").zone_sizes()
    nodes(town, "gas", (0, 900), fed=(500, 900, 40), unfed=(500, 2000, 7))
    run = town.run(MANY)

    assert agrees(run, "people_without_gas", 40 * (1 - whole(0.5)))
    assert agrees(run, "gas_served", whole(0.5))
    assert (by_node(town, run)["unfed"], by_node(town, run, "people")["unfed"]) == (None, 7)
    assert noted(run, "Left out of the figures of gas: 7 people of 47, at 1 node (unfed)")
    (gas,) = [row for row in town.rows(run, "service_network") if row["network"] == "gas"]
    assert [gas[name] for name in ("pieces", "pieces_without_source", "people", "people_never_served")] == [2, 1, 40, 7]
    assert column(database, "SELECT has_source FROM latest.network_edge WHERE network = 'gas' ORDER BY 1") == [
        False,
        True,
    ]


def test_a_pipe_that_a_fault_breaks_cuts_off_those_beyond_it(database):
    town = mains(Town(database, defaults="observed"), [(-1030, 0), (1000, 0)], diameter_mm=200)
    nodes(town, "water", (-1030, 0), before=(-10, 0, 1), beyond=(10, 0, 1))
    town.add("fault", line((0, -20_000), (0, 20_000)), key="F", dip_deg=90, rake_deg=0)
    study = {"earthquake": {"magnitude": 7.5, "depth_km": 10, "fault": "F"}, "shaking": {"models": ["bssa2014"]}}
    unshakable_pipes(database)
    run = town.run({"crossing.surface_rupture": "certain"}, base=study)

    broken = value(
        database, "SELECT count(DISTINCT iteration) / 200.0::float8 FROM latest.failure WHERE mode = 'break'"
    )
    assert broken > 0.3
    assert (by_node(town, run)["before"], by_node(town, run)["beyond"]) == pytest.approx((0, broken))


def test_service_changes_no_other_result_and_can_be_left_out(database):
    town = tree(database)
    with_it, without = town.run(), town.run({"service.include": False, "service.workers": 5})

    assert with_it.summary[: len(without.summary)] == without.summary
    assert len(with_it.summary) == len(without.summary) + 7
    assert not town.rows(without, "node_service")
    assert noted(without, "Service is left out, so this has no effect: service.workers")


def test_a_study_with_no_source_says_nothing_of_service_until_one_is_loaded(database):
    town = mains(Town(database), [(0, 0), (1000, 0)])
    run = town.run()
    assert not [row for row in run.summary if "water" in row.measure]
    assert not noted(run, "service") and not noted(run, "source")

    town.add("node", Point(0, 0), network="water", kind="source")
    pyrisk.refresh(database)
    assert 0 < pyrisk.get_run(database, "study").statistic("water_served").mean < 1


def test_keys_of_hydraulics_are_said_to_do_nothing_without_a_model(database):
    run = tree(database).run({"service.leak_size": 0.2, "service.tank_hours": 5})
    assert noted(run, "No water model is solved, so this has no effect: service.leak_size")
    assert noted(run, "no effect: service.tank_hours")


def test_a_model_s_own_length_stands_for_the_drawn_one(database):
    town = nodes(
        mains(Town(database), [(0, 0), (1000, 0)], model_length_m=2500), "water", (0, 0), a=(400, 0, 1), b=(1000, 0, 1)
    )
    run = town.run(MANY)
    assert sum(row["length_m"] for row in town.segments(run)) == pytest.approx(2500)
    assert by_node(town, run) == pytest.approx({"water source": 0, "a": 1 - whole(1), "b": 1 - whole(2.5)}, abs=0.026)


def test_a_year_s_outages_are_its_events_summed_by_their_rates(database):
    town = tree(database)
    town.add("fault", line((-2000, -20_000), (-2000, 20_000)), key="F", dip_deg=90, rake_deg=0, slip_mm_per_year=10)
    run = town.run(
        {"iterations": 300, "yearly.everyday": False}, base={"analysis": "yearly", "shaking": {"models": ["bssa2014"]}}
    )

    people, person_days = value(
        database,
        """SELECT ARRAY[sum(rate_per_year * people_without), sum(rate_per_year * person_days)]
           FROM latest.iteration JOIN latest.iteration_service USING (iteration)""",
    )
    assert mean(run, "people_without_water_per_year") == pytest.approx(people) and people > 0
    assert mean(run, "person_days_without_water_per_year") == pytest.approx(person_days)
    sums = "SELECT ARRAY[sum(people * outages_per_year), sum(people * days_out)] FROM latest.node_service"
    assert value(database, sums) == pytest.approx([people, person_days])
    assert by_node(town, run)["far"] == pytest.approx(1 - np.exp(-by_node(town, run, "outages_per_year")["far"]))
    assert not [row for row in run.summary if "served" in row.measure or "to_90" in row.measure]
    assert {"people_without_water", "water_days_to_90"} <= {row.measure for row in run.return_periods}
