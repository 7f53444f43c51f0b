"""A segment's people and deaths are expected values, and a retrofit is not chosen on its own luck."""

import math

import numpy as np
import pytest
import shapely

import pyrisk
from pyrisk.exposure.compute import fire_exposure
from tests.support import Town, line, square

ROSE = [{"from_deg": 90 * n + 10, "share": share} for n, share in enumerate((0.4, 0.3, 0.2, 0.1))]


def by_segment(town, run, name):
    return np.array([row[name] for row in town.segments(run)])


@pytest.mark.parametrize("defaults", ["observed", "published"])
@pytest.mark.parametrize("setting", ["one wind", "rose", "national"])
def test_identical_segments_are_equal_whatever_is_drawn(town, monkeypatch, defaults, setting):
    town.pipe(line((0, 0), (2000, 0))).zone_sizes(30, 20, offset_m=10)
    town.add("population", square(1000, 0, 4000), people=160_000)
    overrides = {"defaults": defaults, "iterations": 3, "pipes.repeat_failures": False}
    if setting == "rose":
        overrides["wind.rose"] = ROSE
    if setting == "national":
        monkeypatch.setattr(fire_exposure, "EVERY_FIRE_UP_TO", 0)
    run = town.run(overrides)
    due = by_segment(town, run, "p_ignition")[0] * 0.01 * math.pi * 30 * 20
    assert by_segment(town, run, "people_exposed") == pytest.approx([due] * 20, rel=1e-5)
    assert by_segment(town, run, "deaths") == pytest.approx([due] * 20, rel=2e-3)
    assert np.ptp(by_segment(town, run, "deaths")) < 1e-9 * due


def test_under_a_rose_each_wind_counts_by_its_share_and_a_building_once_touched(town):
    town.pipe(line((0, 0), (100, 0))).zone_sizes(40, 10, offset_m=40)
    town.add("building", [shapely.box(125, -5, 150, 5), square(50, 40), square(50, -300)], people=[100, 10, 1000])
    town.add("population", shapely.Point(20, 0), people=1)
    rose = [{"from_deg": deg, "share": share} for deg, share in ((270, 0.5), (180, 0.3), (90, 0.2))]
    (segment,) = town.segments(town.run({"wind.rose": rose, "iterations": 1}))
    assert segment["people_exposed"] == pytest.approx(segment["p_ignition"] * (0.5 * 100 + 0.3 * 10 + 0.2 * 1))
    # The first building's centroid lies beyond the fire.
    assert segment["deaths"] == pytest.approx(segment["p_ignition"] * (0.3 * 10 + 0.2 * 1))


@pytest.mark.parametrize("defaults", ["observed", "published"])
@pytest.mark.parametrize(
    ("shaking", "allowed"), [({"variability": False}, 0.01), ({}, 0.06), ({"correlation": "none"}, 0.06)]
)
def test_segments_add_up_to_the_mean_where_fires_overlap(town, defaults, shaking, allowed):
    town.pipe(line((0, 0), (600, 0)), material="asbestos_cement").zone_sizes(300, 150, offset_m=40)
    town.add("population", shapely.box(-500, -500, 1500, 0), people=5000)
    town.add("building", [square(x, 60) for x in range(0, 800, 40)], people=50)
    quake = {"magnitude": 8, "depth_km": 5, "lon": 47.1, "lat": 34.3}
    base = {"earthquake": quake, "shaking": {"models": ["bssa2014"], "vs30_ms": 200} | shaking}
    run = town.run({"defaults": defaults, "ignition.probability": 1, "iterations": 6000, "keep_iterations": 0}, base)
    for name, drawn in (("deaths", run.statistic("deaths")), ("people_exposed", run.statistic("people", "lethal_1"))):
        total = by_segment(town, run, name).sum()
        assert total == pytest.approx(drawn.mean, abs=3 * drawn.standard_error + allowed * drawn.mean)
    alone = sum(row["people_alone"] for row in town.rows(run, "segment_exposure") if row["zone"] == "lethal_1")
    assert alone > 1.15 * total  # so the overlap matters here


def test_short_pipes_add_up_though_the_next_by_key_lies_far_away(town):
    clusters = [(20_000 * math.cos(n * math.pi / 3), 20_000 * math.sin(n * math.pi / 3)) for n in range(6)]
    pipes = [line((x, y + 10 * row), (x + 90, y + 10 * row)) for row in range(12) for x, y in clusters]
    keys = [f"{number:02}" for number in range(len(pipes))]
    town.add("pipeline", pipes, key=keys, product="gasoline", material="asbestos_cement").zone_sizes(300, 300)
    town.add("building", [square(x, y - 40) for x, y in clusters], people=50)
    quake = {"magnitude": 7, "depth_km": 5, "lon": 47.1, "lat": 34.3}
    base = {"earthquake": quake, "shaking": {"models": ["bssa2014"], "vs30_ms": 200}}
    run = town.run({"ignition.probability": 0.3, "iterations": 8000, "keep_iterations": 0}, base)
    drawn = run.statistic("deaths")
    assert by_segment(town, run, "deaths").sum() == pytest.approx(drawn.mean, abs=3 * drawn.standard_error)


def test_no_data_on_people_is_told_from_no_people(town):
    places = {"peopled": 0, "empty": 5000, "unknown": 10_000, "by a home": 15_000, "beyond": 20_000}
    for key, x in places.items():
        town.pipe(line((x, 0), (x + 100, 0)), key=key)
    town.pipe(key="water", product="water")
    town.add("population", [square(x, 0, 2000) for x in (0, 5000, 10_000)], people=[100, 0, None])
    town.add("building", [square(15_000, 400), square(20_000, 100)], people=[4, None])
    segments = town.segments(town.run())
    has_data = {row["pipeline_key"]: row["has_people_data"] for row in segments}
    assert has_data == {
        "peopled": True,
        "empty": True,
        "unknown": False,
        "by a home": True,
        "beyond": False,
        "water": None,
    }
    assert {row["pipeline_key"] for row in segments if row["people_exposed"] != 0} == {"peopled"}
    assert {row["pipeline_key"] for row in segments if row["deaths"] != 0} == {"peopled"}


def test_the_choice_of_the_worst_segments_does_not_see_the_study_s_own_shaking(database):
    town = Town(database, defaults="observed").pipe(line((0, 0), (10_000, 0)), product="water")
    grids = {"lon_nodes": [46, 48], "lat_nodes": [33, 35], "pga_g": [0.4] * 4, "pgv_cms": [40] * 4}
    grids |= {"pga_sigma_ln": [0.6] * 4, "pgv_sigma_ln": [0.6] * 4}
    town.add("shakemap", square(0, 0, 60_000), name="map", **{name: [grid] for name, grid in grids.items()})
    base = {"shaking": {"shakemap": "map", "correlation": "none"}, "iterations": 1000}
    rate = by_segment(town, town.run(base=base), "repair_rate_per_km")
    relaid = by_segment(
        town, town.run({"retrofit.material": "ductile", "retrofit.worst_segments": 25}, base), "retrofitted"
    )
    # All are alike. Chosen on these draws, they would lie 1.27 standard deviations above the mean.
    assert abs(rate[relaid].mean() - rate.mean()) < 3 * rate.std() / math.sqrt(25)


def test_the_retrofit_s_interval_covers_the_true_gain_95_times_in_100(town):
    """One long pair of runs is cut into 100 independent studies, as the choice does not depend on the draws."""
    town.pipe(line((0, 0), (2000, 0))).zone_sizes(30, 30).add("population", square(1000, 0, 4000), people=160_000)
    settings = {"ignition.probability": 1, "iterations": 30_000}
    retrofit = {"name": "relaid", "retrofit.material": "ductile_iron", "retrofit.worst_segments": 2}
    before, after = town.run(settings), town.run(settings | retrofit)
    chosen = by_segment(town, after, "retrofitted")
    other_seed = town.run(retrofit | {"name": "other", "ignition.probability": 1, "seed": 2, "iterations": 1})
    assert (by_segment(town, other_seed, "retrofitted") == chosen).all()

    repairs = 1e-4 * 80**2.25 * 0.1
    true_gain = 2 * (math.exp(-repairs) - math.exp(-0.3 * repairs)) * 0.01 * math.pi * 30**2
    (comparison,) = pyrisk.compare(town.database, [before.run_id, after.run_id])
    whole = comparison.difference("people", "lethal_1")
    assert abs(whole.difference - true_gain) < 3 * whole.standard_error

    studies = town.database.query(
        """SELECT avg(b.people - a.people) AS gain, stddev(b.people - a.people) / sqrt(count(*)) AS error
           FROM result.iteration_zone a JOIN result.iteration_zone b USING (iteration, zone)
           WHERE (a.run_id, b.run_id, zone) = (%s, %s, 'lethal_1') GROUP BY (iteration - 1) / 300""",
        [before.run_id, after.run_id],
    )
    assert whole.standard_error == pytest.approx(np.mean([study["error"] for study in studies]) / 10, rel=0.02)
    assert 89 <= sum(abs(study["gain"] - true_gain) <= 1.968 * study["error"] for study in studies) <= 99
