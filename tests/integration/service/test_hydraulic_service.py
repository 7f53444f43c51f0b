"""Runs of a small water model, whose pump lifts from a reservoir into a loop with a tank."""

import numpy as np
import pytest
from shapely import Point

import pyrisk
from pyrisk.service.compute import solver
from tests.support import Town, column, line, noted, value

pytestmark = pytest.mark.skipif(not solver.is_available(), reason="epanet-plus has no wheel for this machine")

_NODES = {"lake": (0, 0), "a": (100, 0), "b": (1100, 0), "c": (1100, 1000), "d": (100, 1000), "end": (2100, 1000)}
_PIPES = {"a b": 250, "b c": 200, "c d": 150, "d a": 200, "c end": 100}
PIPES_ALONE = {"iterations": 30, "facilities.include": False, "pipes.repeat_failures": True, "shaking.pgv_cms": 100}
FACILITIES_ALONE = {"iterations": 30, "shaking.pga_g": 10, "shaking.pgv_cms": 0}


def model(database, *, tank=False, end_m=10, **of_the_pump):
    town = Town(database)
    town.add(
        "node",
        [Point(place) for place in _NODES.values()],
        key=list(_NODES),
        network="water",
        kind=["source"] + ["junction"] * 5,
        elevation_m=[0, 0, 5, 10, 5, end_m],
        demand_lps=[None, 0, 4, 3, 2, 1],
    )
    starts, ends = zip(*(key.split() for key in _PIPES), strict=True)
    courses = [line(_NODES[start], _NODES[end]) for start, end in zip(starts, ends, strict=True)]
    alike = {"product": "water", "material": "cast_iron", "hazen_williams_c": 100}
    town.add(
        "pipeline",
        courses,
        key=list(_PIPES),
        from_node=list(starts),
        to_node=list(ends),
        diameter_mm=list(_PIPES.values()),
        **alike,
    )
    pump = {"kind": "pump", "from_node": "lake", "to_node": "a", "curve_x": "{30}", "curve_y": "{40}"}
    town.add("link", Point(50, 0), key="pump", network="water", facility_key="plant", **pump)
    town.add("facility", Point(50, 0), key="plant", **{"class": "PPP2"}, **of_the_pump)
    town.add("facility", Point(50, 300), key="substation", **{"class": "ESS2"})
    database.query(
        """UPDATE model.fragility SET slight_median = 1e6, moderate_median = 1e6, extensive_median = 1e6,
           complete_median = 1e6 WHERE id LIKE 'water%' RETURNING id"""
    )
    if tank:
        levels = {"elevation_m": 40, "level_m": 5, "min_level_m": 0, "max_level_m": 10, "volume_m3": 360}
        town.add("node", Point(100, 1100), key="tank", network="water", kind="source", **levels)
        town.add("pipeline", line((100, 1100), (100, 1000)), from_node="tank", to_node="d", diameter_mm=200, **alike)
    return town


def run_here(town, *settings):
    """In this process, since starting others would take longer than the solves."""
    return pyrisk.run(town.database, town.study({k: v for part in settings for k, v in part.items()}), workers=1)


def each(database, name, network="water"):
    query = f"SELECT {name} FROM latest.iteration_service WHERE network = %s ORDER BY iteration"
    return np.array(column(database, query, [network]), float)


def test_no_damage_gives_full_service_with_no_solve(database):
    town = model(database)
    run = run_here(town, PIPES_ALONE, {"shaking.pgv_cms": 0})

    assert (run.statistic("water_served").min, run.statistic("people_without_water").max) == (1, 0)
    assert {row["p_outage"] for row in town.rows(run, "node_service")} == {0}
    (network,) = town.rows(run, "service_network")
    assert (network["method"], network["solves"], network["people_from"]) == ("hydraulics", 0, "demand")
    assert network["people"] == pytest.approx(10 / 0.00876157)
    assert not noted(run, "best case") and not noted(run, "facility_key")


def test_shares_are_of_what_the_model_gave_before(database):
    town = model(database, end_m=200)
    run = run_here(town, PIPES_ALONE, {"shaking.pgv_cms": 0})
    assert run.statistic("water_served").min == 1
    assert noted(run, "meets only 90.0% of its demand") and noted(run, "114 people of 1,141, at 1 node (end)")


def test_connectivity_bounds_the_hydraulics_and_is_met_without_leaks(database):
    town = model(database)
    assert noted(run_here(town, PIPES_ALONE, {"service.hydraulics": False}), "best case")
    best, best_days = each(database, "served"), each(database, "days_lost")

    run = run_here(town, PIPES_ALONE)
    first, isolated = each(database, "served"), each(database, "served_isolated")
    assert (first <= isolated + 1e-4).all() and (isolated <= best + 1e-9).all()
    assert first.mean() < isolated.mean() < best.mean()
    sums = "SELECT ARRAY[sum(people * p_outage), sum(people * days_out)] FROM latest.node_service"
    means = [run.statistic(name).mean for name in ("people_without_water", "person_days_without_water")]
    assert value(database, sums) == pytest.approx(means)
    assert each(database, "person_days") == pytest.approx(each(database, "days_lost") * 10 / 0.00876157)

    run_here(town, PIPES_ALONE, {"service.leak_size": 0})
    assert each(database, "served_isolated") == pytest.approx(best, abs=1e-4)
    assert each(database, "days_lost") == pytest.approx(best_days, abs=1e-4)


def test_each_setting_moves_the_service_its_own_way(database):
    town = model(database)

    def result(measure, **settings):
        run = run_here(town, PIPES_ALONE, {"iterations": 12}, {f"service.{k}": v for k, v in settings.items()})
        return run.statistic(measure).mean

    usual = result("water_served")
    assert result("water_served", breaks_as="holes") > usual
    assert result("water_served", breaks_as="shut") == result("water_served_isolated") > usual
    isolated = result("water_served_isolated", leak_size=0.2)
    for worse in (
        {"discharge_coefficient": 1},
        {"minimum_pressure_m": 10},
        {"required_pressure_m": 25},
        {"pressure_exponent": 1},
    ):
        assert result("water_served_isolated", leak_size=0.2, **worse) < isolated, worse
    assert result("water_served_isolated", leak_size="rewet") < isolated < result("water_served_isolated")
    assert result("water_days_lost", restoration_solves=0) != result("water_days_lost")


def test_a_leak_of_the_table_is_the_same_hole_as_one_given_by_its_share(database):
    town = model(database)
    database.query(
        """INSERT INTO model.leak_size VALUES ('mine', 'any', 0, 0.9, 0, 1, 1, 'synthetic'),
           ('mine', 'cast_iron', 0, 0.1, 0, 2, 0.75, 'synthetic') RETURNING name"""
    )
    by_name, by_share = (run_here(town, PIPES_ALONE, {"service.leak_size": size}) for size in ("mine", 0.2))
    assert by_name.statistic("water_served_isolated").mean == pytest.approx(
        by_share.statistic("water_served_isolated").mean
    )
    with pytest.raises(pyrisk.InputError, match=r"leak_size has no row with name 'rewt'.*'rewet'"):
        run_here(town, {"service.leak_size": "rewt"})


def test_more_workers_never_restore_more_slowly(database):
    town, days = model(database), []
    for workers in (2, 7, 100):
        run_here(town, PIPES_ALONE, {"service.workers": workers, "service.restoration_solves": 2})
        days.append([each(database, "days_to_90"), each(database, "days_lost")])
    assert (np.diff(days, axis=0) <= 0).all() and np.sum(days[-1]) > 0


def test_a_failed_substation_stops_the_pump_until_it_is_back(database):
    run = run_here(model(database), FACILITIES_ALONE)
    assert run.statistic("water_served").max == 0
    assert each(database, "days_lost") == pytest.approx(each(database, "days_lost", "power"))


def test_a_generator_keeps_it_running(database):
    assert run_here(model(database, generator=True), FACILITIES_ALONE).statistic("water_served").min == 1


def test_a_station_governs_all_the_pumps_beside_it(database):
    town = model(database)
    database.query("UPDATE inventory.link SET facility_key = NULL")
    pump = {"kind": "pump", "from_node": "lake", "to_node": "a", "curve_x": "{30}", "curve_y": "{40}"}
    town.add("link", Point(50, 3), key="second", network="water", **pump)
    assert run_here(town, FACILITIES_ALONE).statistic("water_served").max == 0

    run = run_here(town, FACILITIES_ALONE, {"service.attach_m": 1})
    assert run.statistic("water_served").min == 1 and noted(run, "no facility governs 1 pump (second)")


@pytest.mark.parametrize("bypass", [False, True])
def test_a_tank_serves_until_it_runs_dry_and_is_not_refilled_against_a_valve(database, bypass):
    town = model(database, tank=True)
    if bypass:  # down to a zone that lies below the lake
        town.add("node", Point(0, 100), key="low", network="water", elevation_m=-30, demand_lps=0)
        pipe = {"product": "water", "diameter_mm": 200, "hazen_williams_c": 100}
        town.add("pipeline", line((0, 0), (0, 100)), from_node="lake", to_node="low", **pipe)
        valve = {"kind": "prv", "pressure_m": 20, "diameter_mm": 100}
        town.add("link", Point(50, 100), network="water", from_node="a", to_node="low", **valve)
    run = run_here(town, FACILITIES_ALONE)
    assert run.statistic("water_served").min == 1
    assert each(database, "days_lost") == pytest.approx(np.maximum(each(database, "days_lost", "power") - 1, 0))
    assert each(database, "tank_hours") == pytest.approx(360 / 10 / 3.6, rel=1e-3)
    assert noted(run, "(median 10.0 hours)")


def test_a_sample_is_the_first_iterations_and_says_so(database):
    town = model(database)
    whole = run_here(town, PIPES_ALONE)
    served = each(database, "served")
    sampled = run_here(
        town, PIPES_ALONE, {"service.hydraulic_iterations": 20, "iterations": 600, "service.leak_size": 0.1}
    )
    in_sample = each(database, "served")

    statistic = sampled.statistic("water_served")
    assert (len(in_sample), statistic.sampled_iterations, whole.statistic("water_served").sampled_iterations) == (
        20,
        20,
        None,
    )
    assert (statistic.mean, statistic.standard_error) == pytest.approx(
        (in_sample.mean(), in_sample.std(ddof=1) / 20**0.5)
    )
    assert sampled.statistic("leaks").sampled_iterations is None and len(served) == 30
    assert noted(sampled, "Hydraulics is solved for the first 20 of 600 iterations")

    other = run_here(
        town, PIPES_ALONE, {"service.hydraulic_iterations": 20, "iterations": 600, "service.breaks_as": "holes"}
    )
    (row,) = database.query(
        "SELECT * FROM result.compare(%s, %s) WHERE measure = 'water_served'", [sampled.run_id, other.run_id]
    )
    error = (each(database, "served") - in_sample).std(ddof=1) / 20**0.5
    assert (row["standard_error"], row["high"] - row["difference"]) == pytest.approx((error, 2.093 * error), rel=1e-3)


def test_a_precision_of_service_solves_all_that_it_draws(database):
    town, precise = model(database), {"precision.relative_error": 0.5, "precision.measure": "water_served"}
    run = run_here(town, PIPES_ALONE, precise, {"iterations": 2100, "shaking.pgv_cms": 10})
    assert (run.iterations, run.statistic("water_served").sampled_iterations) == (1000, None)
    with pytest.raises(pyrisk.InputError, match=r"Remove service\.hydraulic_iterations"):
        run_here(town, precise, {"service.hydraulic_iterations": 5})


def test_a_year_s_sample_keeps_its_weights(database):
    town = model(database)
    town.add("fault", line((-2000, -20_000), (-2000, 20_000)), key="F", dip_deg=90, rake_deg=0, slip_mm_per_year=10)
    study = {"analysis": "yearly", "shaking": {"models": ["bssa2014"]}, "yearly": {"everyday": False}}
    run = pyrisk.run(database, town.study({"iterations": 100, "service.hydraulic_iterations": 25}, study), workers=1)

    in_sample = value(
        database,
        """SELECT sum(rate_per_year * person_days) FROM latest.iteration JOIN latest.iteration_service USING (iteration)
           WHERE network = 'water'""",
    )
    statistic = run.statistic("person_days_without_water_per_year")
    assert (statistic.mean, statistic.sampled_iterations) == (pytest.approx(in_sample * 4), 25) and in_sample > 0
    assert noted(run, "Few of them carry the days without water")
    by_node = value(database, "SELECT sum(people * days_out) FROM latest.node_service WHERE network = 'water'")
    assert by_node == pytest.approx(statistic.mean)


def test_results_are_the_same_on_any_number_of_workers(database):
    town = model(database, tank=True)
    study = town.study(
        {"iterations": 520, "service.hydraulic_iterations": 510, "shaking.pgv_cms": 25, "shaking.pga_g": 0.15}
    )
    one, three = (town.everything(pyrisk.run(database, study, workers=workers)) for workers in (1, 3))
    assert one == three and len({row["served"] for row in one["iteration_service"]}) > 5


def test_without_the_toolkit_a_run_falls_back_on_connectivity_and_says_so(database, monkeypatch):
    monkeypatch.setattr(solver, "is_available", lambda: False)
    town = model(database)
    run = run_here(town, PIPES_ALONE)
    assert town.rows(run, "service_network")[0]["method"] == "connectivity"
    assert noted(run, "the EPANET toolkit is not installed") and noted(run, "best case")


def test_a_pipe_of_99_inches_is_a_connector_and_draws_no_doubt(database, write):
    text = """[RESERVOIRS]
        R 100
        [JUNCTIONS]
        A 0 0
        B 0 50
        [PIPES]
        dummy R A 99 99 199
        main A B 1000 8 100
        [COORDINATES]
        R 661000 4009000
        A 661030 4009000
        B 661335 4009000
    """
    report = pyrisk.load(database, "town", "network", write("dummy.inp", text), crs="EPSG:32640")
    assert column(database, "SELECT key FROM inventory.link WHERE kind = 'connector'") == ["dummy"]
    assert not noted(report, "code for unknown")
