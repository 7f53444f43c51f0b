"""A year's weighted earthquakes, against scenarios, plain sampling and sums done by hand."""

import numpy as np
import pytest
import shapely
from scipy.special import ndtr

import pyrisk
from pyrisk.analysis.compute.service_outputs import WITHOUT_A_YEARLY_SUM
from pyrisk.hazard.read import shaking
from tests.support import column, line, noted, square, value

_MODEL = {"shaking": {"models": ["bssa2014"]}}
YEAR = {"analysis": "yearly", "iterations": 2000, "yearly": {"everyday": False}} | _MODEL
_PLANT = {"class": "water_pumping_plant_small_anchored", "value": 1e6}
_RATE = 0.01
_EAST = shapely.Point(4000, 0)


@pytest.fixture
def city(town):
    town.pipe(key="fuel").pipe(line((0, 300), (500, 300)), key="water", product="water").zone_sizes(80, 80)
    town.add("building", [square(x, 30) for x in range(0, 600, 90)], people=7)
    return town.add("facility", shapely.Point(0, 200), key="plant", **_PLANT)


def _single(town, key="one", place=_EAST, magnitude=6.5, rate=_RATE):
    rates = {"magnitudes": "single", "max_magnitude": magnitude, "characteristic_rate_per_year": rate}
    return town.add("source_area", place, key=key, depth_km=10, rake_deg=0, **rates)


def _fault(town, key="long", **columns):
    return town.add("fault", line((-30_000, 6000), (30_000, 6000)), key=key, **{"slip_mm_per_year": 5} | columns)


def _scenario(town, overrides=None):
    lon, lat = town.degrees(_EAST.x, _EAST.y)
    earthquake = {"magnitude": 6.5, "depth_km": 10, "lon": lon, "lat": lat, "rake_deg": 0}
    return town.run({"name": "scenario"} | (overrides or {}), {"earthquake": earthquake} | _MODEL)


def _mean(run, measure, zone=None):
    return run.statistic(f"{measure}_per_year", zone).mean


def _agree(first, second, factor=1.0):
    error = np.hypot(first.standard_error, factor * second.standard_error)
    return abs(first.mean - factor * second.mean) <= 3.5 * error


def _shares(town, run, measure):
    return {row["source_key"]: row["share"] for row in town.rows(run, "source_share") if row["measure"] == measure}


@pytest.mark.parametrize("defaults", ["published", "observed"])
def test_one_source_of_one_magnitude_is_its_scenario_times_its_rate(city, defaults):
    _single(city).add("liquefaction", square(0, 0, 700), susceptibility="high")
    scenario = _scenario(city, {"defaults": defaults, "iterations": 80_000, "keep_iterations": 0})
    year = city.run({"defaults": defaults, "iterations": 5000}, YEAR)
    for row in (row for row in scenario.summary if row.measure not in WITHOUT_A_YEARLY_SUM):
        name = row.measure.replace("ignitions", "fires")
        assert _agree(year.statistic(f"{name}_per_year", row.zone), row, _RATE), row
    assert _mean(year, "deaths") > 0 and _mean(year, "earthquakes") == pytest.approx(_RATE)

    for once, yearly in zip(city.segments(scenario), city.rows(year, "yearly_segment", "segment_id"), strict=True):
        expected = [once["expected_leaks"] + once["expected_breaks"], once["expected_breaks"], once["expected_fires"]]
        expected += [once["p_leak"] + once["p_break"], once["repair_rate_per_km"]]
        names = ["failures", "breaks", "fires", "damaging_earthquakes"]
        found = [*(yearly[f"{name}_per_year"] for name in names), yearly["repairs_per_km_year"]]
        assert found == pytest.approx([_RATE * of_one for of_one in expected], rel=0.06)
        assert (yearly["ground_failures_per_year"] > 0) == (once["p_liquefaction"] > 0)
    ((once,), (yearly,)) = city.rows(scenario, "facility"), city.rows(year, "yearly_facility")
    expected = _RATE * np.array([1 - once["p_none"], once["p_complete"], once["repair_cost"], once["days_out"]])
    names = ["slight", "complete", "cost", "days_out"]
    assert [yearly[f"{name}_per_year"] for name in names] == pytest.approx(expected, rel=0.03)


@pytest.mark.parametrize("east_m", [0, 45_000])
def test_it_is_so_on_a_fault_too_under_a_model_that_measures_from_the_epicentre(town, east_m):
    town.pipe(line((east_m, 3000), (east_m + 100, 3000)), product="water")
    rates = {"magnitudes": "single", "max_magnitude": 7.4, "characteristic_rate_per_year": _RATE}
    town.add("fault", line((-50_000, 0), (50_000, 0)), key="long", rake_deg=0, **rates)
    settings = {"shaking": {"models": ["asb2014_repi"], "variability": False}, "iterations": 5000, "keep_iterations": 0}
    (once,) = town.segments(
        town.run(base=settings | {"earthquake": {"magnitude": 7.4, "depth_km": 8, "fault": "long"}})
    )
    failures = town.run(base=YEAR | settings).statistic("failures_per_year")
    assert failures.mean == pytest.approx(_RATE * (once["p_leak"] + once["p_break"]), abs=4 * failures.standard_error)


def test_without_scatter_they_are_the_same_to_the_last_digit(city):
    still = {"shaking.variability": False}
    scenario, year = _scenario(_single(city), still), city.run(still, YEAR)
    expected = [_RATE * (row["p_leak"] + row["p_break"]) for row in city.segments(scenario)]
    found = [row["failures_per_year"] for row in city.rows(year, "yearly_segment", "segment_id")]
    assert found == pytest.approx(expected, rel=1e-5)
    assert year.statistic("failures_per_year").standard_error < 1e-12


def test_repairs_a_year_are_the_lognormal_mean_of_their_power_law(city):
    observed = {"defaults": "observed", "iterations": 100}
    at_median = city.segments(_scenario(_single(city), observed | {"shaking.variability": False}))[0]
    power = value(city.database, "SELECT exponent FROM model.repair_rate WHERE name = 'orourke2020'")
    sigma = np.hypot(0.346, 0.552)  # BSSA2014's for PGV from magnitude 5.5 up
    expected = _RATE * at_median["repair_rate_per_km"] * np.exp((power * sigma) ** 2 / 2)
    found = city.rows(city.run(observed, YEAR), "yearly_segment", "segment_id")[0]
    assert found["repairs_per_km_year"] == pytest.approx(expected, rel=0.002)


def test_the_scatter_is_integrated_as_the_closed_forms_have_it(city):
    still = city.rows(_scenario(_single(city), {"shaking.variability": False, "iterations": 1}), "facility")
    year = city.run({"yearly.pga_levels_g": [0.2, 0.7]}, YEAR)
    sigma = np.hypot(0.348, 0.495)  # BSSA2014's for PGA from magnitude 5.5 up
    ln_median = np.log(still[0]["pga_g"])
    curve = [row for row in city.rows(year, "hazard_curve") if row["facility_key"] and row["measure"] == "pga_g"]
    assert [row["level"] for row in curve] == [0.2, 0.7]
    expected = _RATE * ndtr((ln_median - np.log([0.2, 0.7])) / sigma)
    assert [row["rate_per_year"] for row in curve] == pytest.approx(expected, rel=1e-3)

    (curves,) = city.database.query("SELECT * FROM model.fragility WHERE id = %(class)s", _PLANT)
    (plant,) = city.rows(year, "yearly_facility")
    expected = _RATE * ndtr((ln_median - np.log(curves["moderate_median"])) / np.hypot(sigma, curves["moderate_beta"]))
    assert plant["moderate_per_year"] == pytest.approx(expected, rel=5e-3)

    periods = [row for row in city.rows(year, "return_period") if row["facility_key"] and row["measure"] == "pga_g"]
    for row in periods:
        assert _RATE * ndtr((ln_median - np.log(row["value"])) / sigma) == pytest.approx(1 / row["years"], rel=0.02)
    assert [row["years"] for row in periods] == [475, 2475]


def test_two_sources_sum_and_have_their_shares(city):
    _fault(_single(city))
    alone = {key: city.run({"yearly.sources": [key], "iterations": 4000}, YEAR) for key in ("one", "long")}
    both = city.run({"iterations": 8000}, YEAR)
    for measure in ("failures", "fires", "deaths", "water_repair_cost"):
        parts = [run.statistic(f"{measure}_per_year") for run in (*alone.values(), both)]
        error = np.linalg.norm([part.standard_error for part in parts])
        assert parts[0].mean + parts[1].mean == pytest.approx(parts[2].mean, abs=3 * error)
        share = parts[0].mean / (parts[0].mean + parts[1].mean)
        expected = {"one": share, "long": 1 - share}
        assert _shares(city, both, measure.removeprefix("water_")) == pytest.approx(expected, abs=0.03)
    (partial,) = [note for note in city.rows(alone["one"], "note") if note["topic"] == "sources_left_out"]
    assert partial["kind"] == "warning" and "leaves out 1 source with a rate" in partial["text"]

    level = value(city.database, "SELECT value FROM latest.return_period WHERE (measure, years) = ('pga_g', 475) "
                  "AND facility_key IS NULL")  # fmt: skip
    one = city.run({"yearly.sources": ["one"], "yearly.pga_levels_g": [level], "iterations": 1}, YEAR)
    rate_per_year = city.rows(one, "hazard_curve")[0]["rate_per_year"]
    assert _shares(city, both, "pga_g_475")["one"] == pytest.approx(475 * rate_per_year, rel=0.03)


def test_the_weights_leave_the_mean_where_plain_sampling_puts_it_with_a_smaller_error(city, monkeypatch):
    _fault(city).add("source_area", square(0, 0, 200_000), a=4, b=1, min_magnitude=4.5, max_magnitude=6.5)
    weighted = city.run({"iterations": 5000}, YEAR)
    monkeypatch.setattr(shaking, "with_importance", lambda medians: medians)
    plain = city.run({"iterations": 50_000, "keep_iterations": 500, "seed": 2}, YEAR)
    assert np.ptp(column(city.database, "SELECT rate_per_year FROM latest.iteration")) < 1e-15
    for measure in ("failures_per_year", "fires_per_year", "water_repair_cost_per_year"):
        assert _agree(weighted.statistic(measure), plain.statistic(measure))
    # A tenth of the events does better.
    assert weighted.statistic("failures_per_year").standard_error < plain.statistic("failures_per_year").standard_error


def test_the_tables_agree_with_the_stored_events_and_with_each_other(city):
    run = _fault(_single(city)).run({"iterations": 4000, "ignition.probability": 0.8}, YEAR)
    events = city.rows(run, "iteration", "iteration")
    rate = np.array([row["rate_per_year"] for row in events])
    assert {row["source_key"] for row in events} == {"one", "long"} and rate.max() > 5 * rate.min()
    assert rate.sum() == pytest.approx(_mean(run, "earthquakes"), rel=0.02)
    drawn = {"failures": [row["leaks"] + row["breaks"] for row in events], "deaths": [row["deaths"] for row in events]}
    drawn["fires"] = [row["ignitions"] for row in events]
    segments = city.rows(run, "yearly_segment", "segment_id")
    for measure, values in drawn.items():
        values = np.array(values)
        assert sum(row[f"{measure}_per_year"] for row in segments) == pytest.approx(_mean(run, measure))
        assert rate @ values == pytest.approx(_mean(run, measure), abs=3.5 * np.std(rate * values) * 4000**0.5)
        curve = [row for row in city.rows(run, "exceedance") if row["measure"] == measure]
        for row in curve:
            weights = rate[values >= row["value"]]
            assert (row["rate_per_year"], 1 / row["return_period_years"]) == pytest.approx((weights.sum(),) * 2)
            assert row["few_events"] == (weights.sum() ** 2 / (weights**2).sum() < 10)
        assert [curve[0]["few_events"], curve[-1]["few_events"], curve[-1]["value"]] == [False, True, values.max()]
        for row in city.rows(run, "return_period"):
            if row["measure"] == measure:
                assert rate[values >= row["value"]].sum() >= 1 / row["years"] > rate[values > row["value"]].sum()
    people = "SELECT sum(rate_per_year * people) FROM latest.iteration JOIN latest.iteration_zone USING (iteration)"
    assert value(city.database, f"{people} WHERE zone = 'lethal_1'") == pytest.approx(_mean(run, "people", "lethal_1"))


def test_an_earthquake_with_many_fires_is_one_accident_that_kills_no_one_twice(town):
    town.pipe(line((0, 0), (200, 0))).zone_sizes(500, 500).add("building", square(100, 30), people=10)
    town.add("liquefaction", square(0, 0, 2000), probability=1, lateral_spread_m=10, settlement_m=1)
    run = _single(town).run({"ignition.probability": 1, "pipes.segment_m": 10}, YEAR)
    assert _mean(run, "fires") > 3 * _RATE
    assert _mean(run, "deaths") == pytest.approx(10 * _RATE, rel=0.05)
    (accident,) = town.rows(run, "fn_curve")
    assert (accident["deaths"], accident["frequency_per_year"]) == pytest.approx((10, _RATE), rel=0.05)


@pytest.mark.parametrize("ignition", [1e-7, 0.05, 1])
def test_the_area_under_f_n_is_the_deaths_a_year_however_rare_the_fires(city, ignition):
    run = _fault(city).run({"ignition.probability": ignition, "iterations": 1000}, YEAR)
    deaths, per_year = np.array([(row["deaths"], row["frequency_per_year"]) for row in city.rows(run, "fn_curve")]).T
    assert np.diff(deaths, prepend=0) @ per_year == pytest.approx(_mean(run, "deaths"), rel=1e-9)
    assert 0 < run.statistic("deaths_per_year").standard_error < 0.1 * _mean(run, "deaths")


def test_the_far_end_of_f_n_is_marked_and_more_events_take_it_further(city):
    _fault(city)
    first_marked = []
    for iterations in (500, 5000):
        run = city.run({"ignition.probability": 0.5, "iterations": iterations}, YEAR)
        curve = city.rows(run, "fn_curve")
        assert not curve[0]["few_events"] and noted(run, "the F-N curve rests on few drawn earthquakes")
        first_marked.append(max((row["frequency_per_year"] for row in curve if row["few_events"]), default=0))
    assert first_marked[0] > 3 * first_marked[1]


def test_a_leftover_earthquake_hides_no_crossing(town):
    _fault(town.pipe(line((0, 5950), (0, 6040)))).add("fault", line((0, 9000), (9000, 9000)), key="other")
    run = town.run({"earthquake": {"magnitude": 7, "fault": "other"}, "iterations": 1}, YEAR)
    assert noted(run, "Fuel pipe crosses a loaded fault")


def test_single_assets_have_the_errors_of_their_terms(town):
    town.pipe(line((0, 5950), (0, 6040)), product="water").add("facility", shapely.Point(0, 200), **_PLANT)
    run = _fault(town).run({"defaults": "observed"}, YEAR)
    ((segment,), (plant,)) = town.rows(run, "yearly_segment", "segment_id"), town.rows(run, "yearly_facility")
    assert segment["failures_standard_error"] == pytest.approx(run.statistic("failures_per_year").standard_error)
    damaged = run.statistic("water_facilities_damaged_per_year")
    assert plant["slight_standard_error"] == pytest.approx(damaged.standard_error)
    (crossing,) = town.rows(run, "crossing", "crossing_no")
    assert 0.005 < crossing["failures_standard_error"] / crossing["failures_per_year"] < 0.05


def test_a_slow_fault_s_crossing_is_not_lost_among_busy_sources(town):
    town.pipe(line((0, 5950), (0, 6040)), product="water")
    _fault(town, slip_mm_per_year=0.01)
    town.add("source_area", [shapely.Point(x, 0) for x in range(-20_000, 20_000, 500)], a=3, b=1, max_magnitude=7)
    among_others, alone = (
        town.rows(town.run({"defaults": "observed"} | chosen, YEAR), "crossing", "crossing_no")[0]["failures_per_year"]
        for chosen in ({}, {"yearly.sources": ["long"]})
    )
    assert among_others == pytest.approx(alone, rel=0.1)


def test_a_precision_stops_on_the_weighted_error(city):
    asked = {"precision": {"relative_error": 0.005}}
    run = _fault(city).run({"iterations": 50_000} | asked, YEAR)
    failures = run.statistic("failures_per_year")
    assert 1000 < run.iterations < 50_000 and 0.004 < failures.standard_error / failures.mean <= 0.005
    assert noted(run, "The precision asked of failures was reached")
    total = value(city.database, "SELECT sum(rate_per_year) FROM latest.iteration")
    assert total == pytest.approx(_mean(run, "earthquakes"), rel=0.02)
    assert city.run({"iterations": run.iterations}, YEAR).statistic("failures_per_year") == failures
    by_name = {"precision": {"relative_error": 0.5, "measure": "earthquake_deaths_per_year"}}
    assert noted(city.run(by_name, YEAR), "The precision asked of deaths was reached")


def test_a_retrofit_takes_the_worst_of_the_year_and_is_compared_in_pairs(city):
    before = _fault(city).run({"name": "before"}, YEAR)
    worst = sorted(city.rows(before, "yearly_segment", "segment_id"), key=lambda row: -row["deaths_per_year"])
    retrofit = {"retrofit": {"material": "steel", "worst_segments": 7}}
    after = city.run({"name": "after"} | retrofit, YEAR)
    relaid = {row["segment_id"] for row in city.rows(after, "yearly_segment", "segment_id") if row["retrofitted"]}
    assert {row["segment_id"] for row in worst if row["deaths_per_year"]} <= relaid and len(relaid) == 7

    def compared(other):
        return {
            row["measure"]: row for row in city.database.query("SELECT * FROM result.compare('before', %s)", [other])
        }

    paired = compared("after")
    assert paired["failures_per_year"]["difference"] == _mean(after, "failures") - _mean(before, "failures")
    assert paired["failures_per_year"]["paired"] and paired["deaths_per_year"]["high"] < 0
    assert paired["water_repair_cost_per_year"]["standard_error"] == 0
    city.run({"name": "apart", "seed": 2} | retrofit, YEAR)
    apart = compared("apart")["failures_per_year"]
    assert not apart["paired"] and apart["standard_error"] > 2 * paired["failures_per_year"]["standard_error"]


def test_a_scenario_s_keys_are_said_to_have_no_effect(city):
    run = _single(city).run({"earthquake.magnitude": 8, "people.ranking_zone": "heat_4kw", "iterations": 1}, YEAR)
    assert noted(run, "has no effect: earthquake.") and noted(run, "has no effect: people.ranking_zone.")
    assert run.statistic("failures_per_year").standard_error is None


def test_workers_and_batches_change_nothing(city, monkeypatch):
    study = _fault(_single(city)).study({"iterations": 1200}, YEAR)
    one, two = (city.everything(pyrisk.run(city.database, study, workers=workers)) for workers in (1, 2))
    assert one == two
    monkeypatch.setattr("pyrisk.analysis.compute.scenario.CELLS_AT_ONCE", 500)
    in_pieces = city.everything(pyrisk.run(city.database, study))
    assert in_pieces["failure"] == one["failure"]
    assert [row["mean"] for row in in_pieces["summary"]] == pytest.approx([row["mean"] for row in one["summary"]])


def test_a_new_source_or_slip_makes_it_stale(city):
    before = _fault(city).run({"iterations": 500}, YEAR)

    def refreshed():
        (result,) = pyrisk.refresh(city.database)
        return pyrisk.get_run(city.database, result.run_id)

    assert refreshed().run_id == before.run_id
    city.database.query("UPDATE inventory.fault SET slip_mm_per_year = 10")
    doubled = refreshed()
    assert _mean(doubled, "failures") == pytest.approx(2 * _mean(before, "failures"))
    _single(city)
    assert _mean(refreshed(), "earthquakes") == pytest.approx(_mean(doubled, "earthquakes") + _RATE)
