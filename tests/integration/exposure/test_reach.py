"""A run reads only the buildings that its fires can reach, and probes each fire's land once. No result changes."""

import numpy as np
import pytest
import shapely

from pyrisk.analysis.open_study import open_study, read_effects_for_trial
from pyrisk.exposure.compute import known_probes, land_probes
from pyrisk.exposure.compute.globe import boxes_around
from pyrisk.exposure.read import residents
from pyrisk.progress import silent
from pyrisk.runs.execution import Execution
from pyrisk.runs.trial import open_trial
from tests.support import Town, line, square

_SETTINGS = {"ignition.probability": 1, "consequence.zones": "physics", "shaking.pgv_cms": 200, "iterations": 20}


@pytest.fixture
def town(database):
    town = Town(database, lat=61, defaults="observed")
    town.pipe(line((0, 0), (300, 200)), product="natural_gas", diameter_mm=600)
    homes = list(shapely.points(np.random.default_rng(1).uniform(-900, 1200, (800, 2))))
    return town.add("building", [*homes, square(0, -1030, 2000)], people=[3] * 800 + [5000])


def _harmed(town):
    run = town.run(_SETTINGS)
    by_segment = [row[name] for row in town.segments(run) for name in ("deaths", "people_exposed")]
    return [*by_segment, run.statistic("deaths").mean]


def test_the_results_are_those_of_reading_every_building(town, monkeypatch):
    within_reach = _harmed(town)
    monkeypatch.setattr(residents, "boxes_around", lambda lon, lat, _: boxes_around(lon, lat, 50_000))
    assert within_reach == pytest.approx(_harmed(town), rel=1e-12) and min(within_reach) > 0


def test_the_results_are_those_of_probing_each_fire_afresh_and_alone(town, monkeypatch):
    town.add("population", [square(x, 130, 45) for x in range(0, 300, 50)], people=[4000] * 6)
    remembered = _harmed(town)
    monkeypatch.setattr(known_probes, "MOST_FIRES", 0)
    monkeypatch.setattr(land_probes, "_SAMPLES_AT_ONCE", 1)
    assert remembered == pytest.approx(_harmed(town), rel=1e-12)


def test_a_variant_with_larger_fires_finds_the_homes_beyond_the_first_reach(town):
    low, high = (town.study(_SETTINGS | {"pipes.default_pressure_kpa": kpa}) for kpa in (50, 9000))
    with open_trial(town.database, high, Execution(1, None, False), silent) as context, open_study(context) as opened:
        expected = opened.lone_fires.mean_deaths
    with open_trial(town.database, low, Execution(1, None, False), silent) as context, open_study(context) as opened:
        varied = context.under(high)
        effects = read_effects_for_trial(varied, opened.assets, opened.scenario)
        assert opened.harm.with_effects(varied, effects).lone_fires().mean_deaths == pytest.approx(expected)
        assert expected.sum() > 5 * opened.lone_fires.mean_deaths.sum()
