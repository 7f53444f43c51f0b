"""Zone sizes from the physics, valves and wind roses, in an earthquake."""

import numpy as np
import pytest
import shapely

import pyrisk
from pyrisk.effects.compute import shipped
from pyrisk.effects.compute.physics import record_from
from pyrisk.models.consequence.inputs import Fuel
from pyrisk.models.consequence.probit import Probit
from tests.support import ZONES, column, line, noted, square, value

PHYSICS = {"consequence": {}, "iterations": 5}
GAS = {"product": "natural_gas", "diameter_mm": 400, "pressure_kpa": 5000}
STUB = line((-10, 0), (10, 0))


def sizes(town, run, mode="break", segment_id=1):
    rows = (row for row in town.rows(run, "zone_size") if (row["mode"], row["segment_id"]) == (mode, segment_id))
    return {
        row["zone"]: (row["offset_m"] + row["downwind_m"], row["crosswind_m"], row["downwind_m"] - row["offset_m"])
        for row in rows
    }


def alone(*arguments, **options):
    distances = pyrisk.consequence(*arguments, **options).distances
    return {z: pytest.approx((distances[z].downwind_m, distances[z].crosswind_m, distances[z].upwind_m)) for z in ZONES}


def test_the_model_rows_are_the_shipped_values(database):
    assert {row["product"]: record_from(Fuel, row) for row in database.query("TABLE model.fuel")} == shipped.FUELS
    assert {row["name"]: record_from(Probit, row) for row in database.query("TABLE model.probit")} == shipped.PROBITS


@pytest.mark.parametrize(
    ("product", "defaults"), [*((product, "observed") for product in shipped.FUELS), ("natural_gas", "published")]
)
def test_a_run_s_zones_are_those_of_the_single_release(town, product, defaults):
    pipe = {"wall_mm": 10, "flow_m3h": 700, "h2s_ppm": 500}
    run = town.pipe(STUB, **GAS | pipe | {"product": product}).run(
        PHYSICS | {"defaults": defaults, "wind": {"speed_ms": 8, "stability": "C"}}
    )
    options = pipe | {"defaults": defaults, "wind_ms": 8, "stability": "C"}
    assert sizes(town, run) == alone(product, 400, 5000, **options)
    assert sizes(town, run, "leak") == alone(product, 400, 5000, hole_mm=38, **options)


def test_a_loaded_size_wins_and_the_rest_are_computed(observed_town):
    town = observed_town.pipe(STUB, **GAS)
    town.add("zone_size", mode="break", zone="heat_4kw", downwind_m=30, crosswind_m=20, offset_m=5)
    assert sizes(town, town.run(PHYSICS)) == alone("natural_gas", 400, 5000) | {"heat_4kw": (35, 20, 25)}


def test_a_level_never_reached_is_an_empty_zone(town):
    run = town.pipe(STUB, product="kerosene").run(PHYSICS | {"shaking.pgv_cms": 2000, "ignition.probability": 1})
    assert run.statistic("area_m2", "blast_3psi").max == 0 < run.statistic("area_m2", "heat_4kw").min


@pytest.mark.parametrize(
    ("product", "key", "default", "other", "note"),
    [
        ("natural_gas", "diameter_mm", 300, 150, "diameter_mm is unknown for 20 m of pipe: taken as 150 mm"),
        ("natural_gas", "pressure_kpa", 4000, 1500, "pressure_kpa is unknown for 20 m of pipe: taken as 1,500 kPa"),
        ("natural_gas", "valve_m", 10_000, 40_000, "taken to be 40,000 m off"),
        ("sour_gas", "h2s_ppm", 10_000, 200_000, "taken as 200,000 ppm"),
        ("gasoline", "velocity_ms", 2, 1, "taken to move at 1 m/s"),
    ],
)
def test_what_is_missing_takes_the_study_s_default_and_says_so(town, product, key, default, other, note):
    town.pipe(STUB, product=product)
    usual, same, changed = (
        town.run(PHYSICS | given) for given in ({}, {f"pipes.default_{key}": default}, {f"pipes.default_{key}": other})
    )
    assert sizes(town, usual) == sizes(town, same) != sizes(town, changed) and noted(changed, note)


def test_valves_shorten_the_release_and_automatic_ones_shut_sooner(town):
    town.pipe(line((-1000, 0), (1000, 0)), **GAS | {"product": "gasoline"})
    town.add("valve", [shapely.Point(x, y) for x, y in ((-990, 3), (990, 0), (0, 500))], automatic=False)
    settings = PHYSICS | {"pipes.segment_m": 2000, "consequence": {"automatic_shutoff_s": 5, "drain_share": 0.01}}
    manual = town.run(settings)
    assert sizes(town, manual) == alone("gasoline", 400, 5000, valve_m=1000, settings={"drain_share": 0.01})
    assert noted(manual, "No pipeline is within 10 m of 1 valve")
    town.database.query("UPDATE inventory.valve SET automatic = true")
    assert sizes(town, town.run(settings)) == alone(
        "gasoline", 400, 5000, valve_m=1000, settings={"drain_share": 0.01, "shutoff_s": 5}
    )


def test_the_leak_s_size_and_an_edited_fuel_change_the_zones(observed_town):
    town = observed_town.pipe(STUB, **GAS)
    assert sizes(town, town.run(PHYSICS | {"consequence": {"leak_mm": 33}}), "leak") == alone(
        "natural_gas", 400, 5000, hole_mm=33
    )
    assert sizes(town, town.run(PHYSICS | {"consequence": {"leak_share": 0.25}}), "leak") == alone(
        "natural_gas", 400, 5000, hole_mm=100
    )
    town.database.query("UPDATE model.fuel SET heat_mj_kg = 25")
    assert (
        sizes(town, town.run(PHYSICS))
        == alone("natural_gas", 400, 5000, database=town.database)
        != alone("natural_gas", 400, 5000)
    )


def test_extrapolation_is_reported_with_its_length(town):
    assert noted(
        town.pipe(**GAS | {"diameter_mm": 1400}).run(PHYSICS), "For 1.0 km of pipe with natural_gas, the jet's surface"
    )


def test_under_a_rose_each_iteration_still_equals_a_plain_query(town):
    town.pipe(**GAS | {"diameter_mm": 150}).add(
        "building", [square(x, y, 30) for x in range(0, 1000, 70) for y in range(-250, 250, 70)], people=2
    )
    rose = [
        {"from_deg": 0, "share": 0.7},
        {"from_deg": 200, "share": 0.2, "speed_ms": 2, "stability": "E"},
        {"from_deg": 90, "share": 0.1},
    ]
    settings = PHYSICS | {"iterations": 600, "ignition.probability": 0.8}
    run = town.run(settings | {"wind": {"rose": rose}})
    shares = column(
        town.database,
        "SELECT count(*) / 600.0::float8 FROM latest.iteration GROUP BY wind_from_deg ORDER BY wind_from_deg",
    )
    assert shares == pytest.approx([0.7, 0.1, 0.2], abs=0.06)
    rows = town.database.query(
        """SELECT area_m2, buildings, ST_Area(ST_Transform(f.geom, 6933)) AS plain_m2,
                  (SELECT count(*) FROM inventory.building b WHERE ST_Intersects(b.geom, f.geom)) AS plain
           FROM latest.iteration_zone, result.footprint(run_id, iteration, zone) AS f (geom) WHERE iteration <= 40"""
    )
    area_m2, buildings, plain_m2, plain = np.array([list(row.values()) for row in rows]).T
    assert area_m2 == pytest.approx(plain_m2, rel=1e-6) and (buildings == plain).all() and plain.sum() > 100
    assert (
        value(town.database, "SELECT count(DISTINCT downwind_m) FROM latest.zone_size WHERE zone = 'blast_3psi'") == 4
    )
    one_wind = town.run(settings)
    assert town.everything(one_wind)["failure"] == town.everything(run)["failure"]


def test_a_rose_where_nothing_burns(town):
    rose = {"rose": [{"from_deg": 0, "share": 50}, {"from_deg": 90, "share": 50}]}
    assert town.pipe().run({"wind": rose, "ignition.probability": 0}).statistic("area_m2", "heat_4kw").max == 0
