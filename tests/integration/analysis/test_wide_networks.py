"""A wide network's thinned draws and integrated means, against those from the shaking at every site."""

from dataclasses import fields, replace

import numpy as np
import pytest
import shapely

import pyrisk
from pyrisk.analysis import earthquake
from pyrisk.analysis.compute import scenario as scenarios
from pyrisk.damage.compute import thinning
from pyrisk.hazard.compute import wide_choice
from pyrisk.hazard.compute.medians import GivenMedians
from pyrisk.hazard.compute.shaking import Shaking
from pyrisk.hazard.read import shaking
from pyrisk.models.shaking.motion import Motion
from tests.support import Town, case, execute, line, square

_MOST_STRONGLY_SHAKEN = wide_choice.MOST_STRONGLY_SHAKEN
_QUAKE = {
    "iterations": 600,
    "earthquake": {"magnitude": 7, "depth_km": 10, "lon": 47.1, "lat": 34.33},
    "shaking": {"models": ["bssa2014"]},
    "pipes": {"segment_m": 250, "fragility": {"steel": "M2"}},
}


@pytest.fixture(autouse=True)
def _every_network_is_wide(monkeypatch):
    monkeypatch.setattr(shaking, "WIDE_SITES", 1)
    monkeypatch.setattr(wide_choice, "MOST_STRONGLY_SHAKEN", 1)


@pytest.fixture
def city(town):
    """With every cause of failure, and a main that runs far from the earthquake."""
    town.pipe(key="iron").pipe(line((0, 60), (1000, 60)), key="steel", material="steel", diameter_mm=508)
    town.pipe(line((0, -200), (0, -150_000)), key="main", product="water")
    town.add("building", [square(x, 30) for x in range(0, 1000, 90)], people=7)
    town.add("facility", [shapely.Point(x, 200) for x in (0, 400, 900)], **{"class": "ESS3"})
    town.add("power_line", line((0, -15), (600, -15)), overhead=True)
    town.add("liquefaction", [square(0, 0, 600), square(0, -40_000, 9000)], susceptibility="very_high")
    return town.add("landslide", square(900, 0, 600), category="ix")


def _run_and_scenario(town, monkeypatch, settings=None, base=_QUAKE, is_wide=True):
    seen, simulate = [], earthquake.simulate

    def watch(context, scenario, *others):
        seen.append(scenario)
        return simulate(context, scenario, *others)

    with monkeypatch.context() as patch:
        patch.setattr(earthquake, "simulate", watch)
        run = town.run(settings, base)
    assert seen[0].shaking.is_wide == is_wide
    return run, seen[0]


def _unthinned(scenario, monkeypatch, block_no):
    with monkeypatch.context() as patch:
        patch.setattr(Shaking, "is_wide", False)
        return scenario.draw_block(block_no)


def _assert_same_draws(found, expected):
    assert len(expected.draws.failures) > 20 and expected.draws.failures.ignited.any()
    for field in fields(expected.draws.failures):
        assert np.array_equal(*(getattr(block.draws.failures, field.name) for block in (found, expected)))
    assert np.array_equal(*(block.draws.iterations.networks.facilities for block in (found, expected)))


@pytest.mark.parametrize("defaults", ["published", "observed"])
def test_thinning_gives_the_failures_of_the_whole_field(city, monkeypatch, defaults):
    _, scenario = _run_and_scenario(city, monkeypatch, {"defaults": defaults})
    expected = _unthinned(scenario, monkeypatch, 0)
    _assert_same_draws(scenario.draw_block(0), expected)
    monkeypatch.setattr(thinning, "_CANDIDATES_AT_ONCE", 5000)
    monkeypatch.setattr(scenarios, "CELLS_AT_ONCE", 100)
    _assert_same_draws(scenario.draw_block(0), expected)


def test_the_same_holds_under_a_shakemap_s_uncertainty(database, monkeypatch):
    town = Town(database, lon=10, lat=45).pipe(line((0, 0), (5000, 0)))
    pyrisk.load(database, town.name, "shakemap", case("shakemap-sigma-label/grid.xml"), constants={"name": "map"})
    run, scenario = _run_and_scenario(town, monkeypatch, {"iterations": 500}, {"shaking": {"shakemap": "map"}})
    _assert_same_draws(scenario.draw_block(0), _unthinned(scenario, monkeypatch, 0))
    by_hand = 1e-4 * 18**2.25 * np.exp((2.25 * 0.55) ** 2 / 2)  # the mean of Hazus's rate over a lognormal PGV
    first = town.segments(run)[0]
    assert (first["pgv_cms"], first["repair_rate_per_km"]) == pytest.approx((18, by_hand), rel=0.001)


def test_integrated_means_are_those_of_many_fields(city, monkeypatch):
    def figures(totals):
        pipes, facilities = totals.means.mean.segments, totals.means.mean.facilities
        failures, site = pipes.failures, pipes.site
        by_asset = (failures.leaks, failures.breaks, failures.fires, site.p_liquefaction, site.p_landslide)
        by_asset += (site.ln_pga_g, site.ln_pgv_cms, pipes.by_curve.p_limit_state["ultimate"], facilities.reached)
        return np.array([values.sum() for values in by_asset])

    _, scenario = _run_and_scenario(city, monkeypatch, {"iterations": 10})
    scenario = replace(scenario, iterations=5000)
    drawn = np.array([figures(_unthinned(scenario, monkeypatch, number).totals) for number in range(10)])
    (integrated,) = scenario.average_block(0, [scenario])
    assert (np.abs(figures(integrated) - drawn.mean(axis=0)) < 4.5 * drawn.std(axis=0, ddof=1) / 10**0.5).all()


def test_a_run_adds_up_on_any_workers_and_pairs_with_its_retrofit(city):
    run = pyrisk.run(city.database, city.study(base=_QUAKE), workers=2)
    leaks, people = run.statistic("leaks"), run.statistic("people", "heat_4kw")
    assert sum(row["expected_leaks"] for row in city.segments(run)) == pytest.approx(
        leaks.mean, abs=4 * leaks.standard_error
    )
    shares = [row["people"] for row in city.rows(run, "segment_exposure") if row["zone"] == "heat_4kw"]
    assert sum(shares) == pytest.approx(people.mean) and people.mean > 0
    alone = pyrisk.run(city.database, city.study(base=_QUAKE), workers=1)
    assert city.everything(alone) == city.everything(run)

    retrofit = {"material": "steel", "pipelines": ["iron", "main"], "worst_segments": 40}
    renewed = city.run({"retrofit": retrofit}, _QUAKE)
    old, new = ({(f["iteration"], f["segment_id"]) for f in city.rows(one, "failure")} for one in (run, renewed))
    assert new < old


def test_a_network_is_wide_only_if_little_of_it_is_strongly_shaken(town, monkeypatch):
    monkeypatch.setattr(wide_choice, "MOST_STRONGLY_SHAKEN", _MOST_STRONGLY_SHAKEN)
    settings = {"iterations": 5, "pipes": {"segment_m": 1000}}
    town.pipe(line((0, 0), (5000, 0)), product="water")
    _run_and_scenario(town, monkeypatch, settings, is_wide=False)
    town.pipe(line((0, -200_000), (0, -300_000)), product="water")
    _run_and_scenario(town, monkeypatch, settings)
    execute(town.database, "UPDATE model.repair_rate SET exponent = 4")  # too steep for the tested bounds
    _run_and_scenario(town, monkeypatch, settings, is_wide=False)


@pytest.mark.parametrize(
    ("tau", "phi", "suits"), [(0, 0.8, True), (0.4, 0.8, True), (0, 0.85, False), (0.6, 0.7, False), (-0.1, 0.5, False)]
)
def test_waves_serve_only_the_scatter_that_they_are_tested_for(tau, phi, suits):
    usual = Motion(np.zeros((1, 2)), 0, 0.5)
    at_one_site = Motion(np.zeros((1, 2)), tau, np.array([[0.5, phi]]))
    for pga, pgv in ((usual, at_one_site), (at_one_site, usual)):
        assert wide_choice.suits_waves(GivenMedians("map", pga, pgv, None), rate_exponent=2.25) == suits


def test_no_failure_is_lost_where_an_edited_chart_eases_as_the_shaking_rises(town, monkeypatch):
    town.pipe(line((0, 0), (3000, 0)), material="steel").add("landslide", square(1500, 0, 4000), category="x")
    settings = {"iterations": 500, "pipes": {}, "ground_failure.landslide_model": "hazus", "earthquake.lat": 34.9}
    _, shipped = _run_and_scenario(town, monkeypatch, settings | {"iterations": 1})
    assert not shipped.pipe_damage.ground[0].can_ease
    execute(town.database, "UPDATE model.landslide_factor SET cm_per_cycle_per_g = 0 WHERE ratio < 0.2")
    _, edited = _run_and_scenario(town, monkeypatch, settings)
    _assert_same_draws(edited.draw_block(0), _unthinned(edited, monkeypatch, 0))


def test_a_trial_that_needs_no_means_draws_the_same_without_integrating(city, monkeypatch):
    _, scenario = _run_and_scenario(city, monkeypatch, {"iterations": 50})
    expected = scenario.draw_block(0)
    monkeypatch.delattr(scenarios, "integrated_means")
    _assert_same_draws(replace(scenario, needs_means=False).draw_block(0), expected)


def test_facilities_alone_can_be_wide(town):
    town.add("facility", [shapely.Point(x, 200) for x in (0, 9000)], **{"class": "ESS3"})
    run = town.run({"pipes": {}}, _QUAKE)
    damaged = run.statistic("power_facilities_damaged")
    expected = sum(1 - row["p_none"] for row in town.rows(run, "facility"))
    assert damaged.mean == pytest.approx(expected, abs=4 * damaged.standard_error) and expected > 0
