"""Rounds, kept iterations, precision, threads and the reuse of geometry. None may change an answer."""

import threading

import pytest
import shapely

import pyrisk
from pyrisk.analysis import simulation
from pyrisk.exposure.compute import fire_exposure
from pyrisk.exposure.read.connections import GeometryConnection
from tests.support import ZONES, column, connection_to, line, noted, square, value, wait_for_blocked

_ROSE = {"wind.rose": [{"from_deg": 10, "share": 0.7}, {"from_deg": 200, "share": 0.3}]}


@pytest.fixture
def busy(observed_town):
    """Its failures ignite far more often than the record says, so that their fires overlap."""
    observed_town.database.query("UPDATE model.ignition_chance SET probability = 0.7")
    town = observed_town.pipe(key="a").pipe(line((0, 35), (500, 35), (700, 500)), key="b")
    town.add("building", [square(x, -40 - x % 70, 20) for x in range(0, 1000, 45)], key=list(map(str, range(23))))
    town.add("population", [shapely.box(-200, 10, 450, 600), shapely.box(-200, -300, 1200, 0)], people=[4000, 300.7])
    return town.add("land_use", [square(x, 0, 280) for x in (0, 300, 900)]).add(
        "facility", square(0, 0), **{"class": "ESS3"}
    )


def run(town, settings=None, **options):
    return pyrisk.run(town.database, town.study(settings), **options)


def test_the_summary_uses_all_iterations_and_the_extremes_are_kept(busy):
    whole = busy.everything(run(busy, {"iterations": 1200}))
    brief = run(busy, {"iterations": 1200, "keep_iterations": 30})
    found, dynamic = (
        busy.everything(brief),
        ("iteration", "iteration_zone", "iteration_network", "iteration_service", "failure"),
    )
    assert (brief.iterations, brief.kept_iterations) == (1200, 30) and noted(brief, "first 30 of 1,200")
    assert all(found[table] == whole[table] for table in whole if table not in dynamic)
    kept = {*range(1, 31), *(n for row in brief.summary for n in (row.min_iteration, row.max_iteration))}
    for table in dynamic:
        expected = [row | {"row_no": 0} for row in whole[table] if row["iteration"] in kept]
        assert sorted(map(str, expected)) == sorted(str(row | {"row_no": 0}) for row in found[table])
    worst = brief.statistic("area_m2", "heat_4kw")
    drawn = "SELECT ST_Area(result.footprint(%s, %s, 'heat_4kw')::geography)"
    assert value(busy.database, drawn, [brief.run_id, worst.max_iteration]) == pytest.approx(worst.max)


@pytest.mark.parametrize("wind", [{}, _ROSE])
def test_short_rounds_give_the_same_results(busy, monkeypatch, wind):
    settings = {"iterations": 1700, "keep_iterations": 600, "shaking.pgv_cms": 15} | wind
    whole = busy.everything(run(busy, settings))
    monkeypatch.setattr(simulation, "ROUND_ITERATIONS", 500)
    for table, rows in busy.everything(run(busy, settings, reuse=False)).items():
        if table not in ("distribution_fit", "summary"):  # ties for an extreme may fall either way
            for row, expected in zip(
                *(sorted(r, key=lambda row: str(row.get("row_no"))) for r in (rows, whole[table])), strict=True
            ):
                assert row | {"geom": 0} == pytest.approx(expected | {"geom": 0}, abs=1e-7)


def test_a_long_network_draws_only_the_fires_that_burn(busy, monkeypatch):
    every = run(busy, {"iterations": 20})
    monkeypatch.setattr(fire_exposure, "EVERY_FIRE_UP_TO", 0)
    few = run(busy, {"iterations": 20}, reuse=False)
    assert [row.mean for row in few.summary] == pytest.approx([row.mean for row in every.summary])
    assert {row["people_alone"] for row in busy.rows(few, "segment_exposure")} == {None}


def test_a_precision_stops_the_run_once_it_is_reached(busy):
    settings = {"defaults": "published", "ignition.probability": 0.05}  # fires take time, and change no break
    on_breaks = settings | {"precision.measure": "breaks", "iterations": None}
    loose, tight = (run(busy, on_breaks | {"precision.relative_error": error}) for error in (0.05, 0.012))
    found = tight.statistic("breaks")
    assert loose.iterations == 1000 and 0.0105 < found.standard_error / found.mean <= 0.012
    assert noted(tight, f"reached after {tight.iterations:,} iterations") and tight.iterations < 20_000
    assert run(busy, settings | {"iterations": tight.iterations}).statistic("breaks") == found
    assert (
        value(busy.database, "SELECT count(*) FROM result.iteration WHERE run_id = %s", [tight.run_id])
        == tight.iterations
    )


def test_a_precision_that_is_not_reached_says_so(busy):
    short = {"precision.relative_error": 1e-4, "iterations": 1200, "precision.zone": "blast_3psi"}
    assert noted(run(busy, short), "people in blast_3psi was NOT reached in 1,200 iterations")
    assert noted(run(busy, short | {"ignition.probability": 0}), "it was 0 in all")
    with pytest.raises(pyrisk.InputError, match="Did you mean 'leaks'"):
        run(busy, {"precision.relative_error": 0.1, "precision.measure": "leeks"})


@pytest.fixture
def geometry_done(monkeypatch):
    calls = []
    for name in ("touches", "unite"):
        real = getattr(GeometryConnection, name)
        monkeypatch.setattr(
            GeometryConnection, name, lambda *a, real=real, name=name, **k: calls.append(name) or real(*a, **k)
        )
    return calls


@pytest.mark.parametrize("wind", [{}, _ROSE])
def test_another_earthquake_reuses_the_geometry_and_gets_the_same_results(busy, geometry_done, wind):
    other = wind | {"shaking.pgv_cms": 60, "seed": 5}
    alone = run(busy, other, workers=1)
    busy.database.query("DELETE FROM pyrisk_meta.prepared_geometry")
    run(busy, wind | {"shaking.pgv_cms": 10})
    geometry_done.clear()
    after = run(busy, other, workers=3)
    assert (busy.everything(after), after.notes) == (busy.everything(alone), alone.notes)
    assert ("touches" in geometry_done) == bool(wind)  # under a rose, some fires are new
    geometry_done.clear()
    run(busy, other)
    assert geometry_done == []
    run(busy, other, reuse=False)
    assert "touches" in geometry_done


_EDITS = (
    "UPDATE inventory.building SET geom = ST_Translate(geom, 0, 0.0004) WHERE key = '3'",
    "UPDATE inventory.population SET people = people * 2",
    "DELETE FROM inventory.land_use WHERE fid = 1",
    "UPDATE inventory.pipeline SET geom = ST_Translate(geom, 0, 0.0002) WHERE key = 'b'",
    "UPDATE model.fitted_zone SET area_m2 = 2 * area_m2",
    "UPDATE model.parameter SET value = 500 WHERE name = 'min_floor_per_person_m2'",
    "UPDATE inventory.building SET people = 900 WHERE key = '3'",  # last, as it leaves the census nobody to share
)


def test_reused_geometry_is_never_stale(busy):
    before = busy.everything(run(busy))
    for edit in _EDITS:
        busy.database.query(edit)
        after = busy.everything(run(busy))
        assert after != before, edit
        assert after == busy.everything(run(busy, reuse=False)), edit
        before = after


def test_kept_geometry_survives_new_row_ids_and_damage_and_is_bounded(busy):
    before = busy.everything(run(busy))
    busy.database.query("UPDATE inventory.building SET fid = -fid")
    assert busy.everything(run(busy)) == before == busy.everything(run(busy, reuse=False))
    busy.database.query("UPDATE pyrisk_meta.prepared_geometry SET atlas = substr(atlas, 1, 500)")
    assert busy.everything(run(busy)) == before
    for from_deg in range(5):
        run(busy, {"wind.from_deg": from_deg, "iterations": 5})
    assert value(busy.database, "SELECT count(*) FROM pyrisk_meta.prepared_geometry") == 4
    pyrisk.drop_city(busy.database, "town")
    assert column(busy.database, "TABLE pyrisk_meta.prepared_geometry") == []


def test_the_other_connections_see_the_run_s_snapshot(busy):
    def empty_the_city(step, done, total):
        if step == "Drawing earthquakes":
            busy.database.query("DELETE FROM inventory.building")

    before = busy.everything(run(busy))
    assert busy.everything(run(busy, workers=2, reuse=False, progress=empty_the_city)) == before


def test_a_waiting_truncate_does_not_lock_the_run_against_itself(busy):
    before = busy.everything(run(busy))
    with connection_to(busy.database) as other:
        truncating = threading.Thread(target=other.cursor().execute, args=["TRUNCATE inventory.building"])

        def truncate(step, done, total):
            if step == "Drawing earthquakes" and truncating.ident is None:
                truncating.start()
                wait_for_blocked(busy.database)

        after = run(busy, workers=2, reuse=False, progress=truncate)
        truncating.join()
    assert busy.everything(after) == before


def test_fits_are_stored_for_each_output(busy):
    finished = run(busy, {"iterations": 2000, "shaking.pgv_cms": 40})
    best = {(row["measure"], row["zone"]): row for row in busy.rows(finished, "distribution_fit") if row["best"]}
    assert best["leaks", None]["distribution"] == "poisson" and best["leaks", None]["adequate"]
    assert best["leaks", None]["parameters"] == {"mean": finished.statistic("leaks").mean}
    zeros = "SELECT avg((people = 0)::int)::float8 FROM latest.iteration_zone WHERE zone = %s"
    for zone in ZONES:
        assert best["people", zone]["zero_share"] == pytest.approx(value(busy.database, zeros, [zone]))
