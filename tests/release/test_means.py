"""A seed gives other fields than in release 0.1.0, but the published method gives its means."""

import math

import pytest

import pyrisk
from pyrisk.hazard.compute import wide_choice
from pyrisk.hazard.read import shaking
from tests.release.synthetic import QUAKE_CITY, STUDIES, load_city
from tests.support import reference

_ON_A_FAULT = STUDIES["quake"] | {"keep_iterations": 0, "consequence": {"zones": "fitted"}}
_AT_A_POINT = _ON_A_FAULT | {
    "earthquake": {"magnitude": 6.8, "depth_km": 8, "lon": 47.1, "lat": 34.35},
    "shaking": {"models": ["bssa2014"]},
}
MEANS_STUDIES = {"fault": _ON_A_FAULT, "point": _AT_A_POINT}


def test_the_published_method_gives_the_release_s_means(database, monkeypatch, tmp_path):
    load_city(database, QUAKE_CITY, tmp_path)
    _assert_same_means(database, "fault", 30_000)
    _assert_same_means(database, "point", 30_000)
    monkeypatch.setattr(shaking, "WIDE_SITES", 1)
    monkeypatch.setattr(wide_choice, "MOST_STRONGLY_SHAKEN", 1)
    _assert_same_means(database, "point", 4000)


def _assert_same_means(database, name, iterations):
    settings = {"name": name, "defaults": "published", "iterations": iterations}
    run = pyrisk.run(database, pyrisk.make_study(MEANS_STUDIES[name], settings))
    released = [row for row in reference("release_means") if row["study"] == name]
    assert len(released) > 20
    for row in released:
        today = run.statistic(row["measure"], row["zone"] or None)
        error = math.hypot(today.standard_error, row["standard_error"])
        assert today.mean == pytest.approx(row["mean"], abs=4 * error), row
