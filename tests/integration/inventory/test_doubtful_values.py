"""Values that the tables accept, and that are probably wrong."""

import re

import pytest
import shapely

import pyrisk
from pyrisk.db.layers import LAYERS
from pyrisk.db.rules.layers import LAYER_RULES
from pyrisk.db.rules.model import MODEL_RULES
from pyrisk.inventory.checks.layer import check_layer
from pyrisk.inventory.checks.rows import LayerRows
from pyrisk.inventory.checks.values import doubtful_model_rows, doubtful_settings
from tests.support import InProcess, as_user, execute, line, noted, page, square, town_on, value

MAIN = '"LINESTRING(51.400 35.700, 51.420 35.702)"'
GAS_RISK = {"analysis": "gas_risk", "gas_risk": {"cell_m": 400, "refinement": 0.5}}
CURVE = (
    "id,measure,slight_median,slight_beta,moderate_median,moderate_beta,extensive_median,extensive_beta,"
    "complete_median,complete_beta,source\n"
)


def pipes(write, diameter_mm=305, pressure_kpa=3500):
    header = "id,product,material,diameter_mm,pressure_kpa,wkt"
    return write("pipes.csv", f"{header}\nmain,natural_gas,steel,{diameter_mm},{pressure_kpa},{MAIN}\n")


def doubts(town, run):
    return [row["text"] for row in town.rows(run, "note") if row["topic"] == "doubtful_input"]


def test_a_pressure_of_0_is_told_by_load_check_run_and_report(town, write, tmp_path):
    database, source = town.database, pipes(write, 600, 0)
    rehearsed, loaded = (pyrisk.load(database, "town", "pipeline", source, dry_run=dry) for dry in (True, False))
    warning = loaded.notes[0]
    assert rehearsed.notes == loaded.notes
    assert re.search(r"no fire and no deaths.*main \(pressure_kpa = 0\).*--missing pressure_kpa=0", warning)
    assert pyrisk.check_city(database, "town").errors == [warning]

    run = pyrisk.run(database, pyrisk.make_study({"name": "gas", "city": "town"} | GAS_RISK))
    assert run.statistic("peak_individual_risk_per_year").mean == 0  # as the warning says
    assert doubts(town, run) == [warning] == run.notes[:1]
    InProcess(tmp_path, database)("report", "gas", "--out", "report.html")
    report = (tmp_path / "report.html").read_text(encoding="utf-8")
    assert report.index("no fire and no deaths") < report.index('id="answer"')

    cured = pyrisk.load(database, "town", "pipeline", source, missing=["pressure_kpa=0"])
    assert not noted(cured, "no deaths") and not pyrisk.check_city(database, "town").errors


def test_the_cure_for_a_wrong_unit_works(database, write):
    for sizes, words, cure, right in (
        ((12, 3500), r"likely in inches.*main \(diameter_mm = 12", "diameter_mm=COLUMN:in", 304.8),
        ((762, 70), r"bar or MPa.*main \(pressure_kpa = 70", "pressure_kpa=COLUMN:bar", 7000),
    ):
        source, column = pipes(write, *sizes), cure.partition("=")[0]
        warning = pyrisk.load(database, "town", "pipeline", source).notes[0]
        found = pyrisk.check_city(database, "town")
        assert re.search(words, warning) and f"--map {cure}" in warning
        assert found.doubts == [warning] and warning in found.warnings and not found.errors
        mapped = {column: cure.partition("=")[2].replace("COLUMN", column)}
        assert not noted(pyrisk.load(database, "town", "pipeline", source, columns=mapped), "plausible")
        assert value(database, f"SELECT {column} FROM inventory.pipeline") == pytest.approx(right)


def test_a_doubt_fails_only_a_strict_check_and_can_be_excused(town, tmp_path):
    cli = InProcess(tmp_path, town.pipe(pressure_kpa=40).database)
    assert "0 faults, 1 doubt and 4 gaps" in cli("city", "check", "town").stdout
    with pytest.raises(AssertionError, match="plausible=low_pressure"):
        cli("city", "check", "town", "--strict")
    town.database.query("""UPDATE inventory.pipeline SET attributes = '{"plausible": "twice, low_pressure"}'""")
    assert "0 faults and 4 gaps" in cli("city", "check", "town", "--strict").stdout


GAS = {"product": "natural_gas", "material": "steel", "diameter_mm": 508, "pressure_kpa": 6000}
WATER = {"product": "water", "material": "ductile_iron", "diameter_mm": 150, "pressure_kpa": 400}
GRID = {"name": "map", "magnitude": 6.7, "lon_nodes": [[0, 1]], "lat_nodes": [[0, 1]]}
SIZES = {"mode": "break", "zone": ["heat_4kw", "heat_37kw"]}
# A layer, its rows' columns, and the rules that they break.
ROWS = [
    ("pipeline", GAS | {"wall_mm": 9.5, "cover_m": 1.2, "year_built": 1965, "h2s_ppm": 0}, ""),
    ("pipeline", GAS | {"material": "cast_iron", "pressure_kpa": 2.1}, ""),
    ("pipeline", GAS | {"material": "polyethylene", "diameter_mm": 32, "pressure_kpa": 400}, ""),
    ("pipeline", GAS | {"diameter_mm": 150, "pressure_kpa": 100}, ""),
    ("pipeline", WATER | {"pressure_kpa": 0, "flow_m3h": 0}, ""),
    ("pipeline", GAS | {"product": "gasoline", "pressure_kpa": 0, "flow_m3h": 0}, "zero_pressure zero_flow_m3h"),
    ("pipeline", GAS | {"cover_m": 0, "year_built": 2150}, "zero_cover_m future_year"),
    ("pipeline", GAS | {"product": "sour_gas", "h2s_ppm": [0, 2]}, "zero_h2s_ppm little_h2s"),
    ("pipeline", GAS | {"pressure_kpa": [9999, 6887.8625]}, "code_999 code_9999"),
    ("pipeline", GAS | {"diameter_mm": [508, 508, 36]}, "small_diameter"),
    ("pipeline", WATER | {"diameter_mm": [6, 8, 24]}, "small_diameter"),
    ("pipeline", WATER | {"diameter_mm": 150 * 25.4}, "large_diameter"),
    ("pipeline", GAS | {"pressure_kpa": 6}, "low_pressure"),
    ("pipeline", GAS | {"material": "polyethylene", "diameter_mm": 110, "pressure_kpa": 2100}, "high_pressure"),
    ("pipeline", GAS | {"material": "cast_iron"}, "high_pressure"),
    ("pipeline", GAS | {"wall_mm": [254, 200]}, "thick_wall narrow_bore"),
    ("pipeline", GAS | {"wall_mm": 0.375, "cover_m": 120}, "thin_wall deep_cover"),
    ("pipeline", GAS | {"product": "crude_oil", "flow_m3h": 200_000}, "fast_flow"),
    ("pipeline", WATER | {"material": "pvc", "year_built": 1899}, "code_1899 early_year"),
    ("building", {"storeys": 2, "floor_area_m2": 200, "people": [0, 4, 5]}, ""),
    ("building", {"storeys": 0, "floor_area_m2": 0}, "zero_storeys zero_floor_area_m2"),
    ("building", {"people": [0, 0, 0]}, "zero_people"),
    ("building", {"people": 900, "floor_area_m2": 90}, "crowded"),
    ("building", {"footprint_m2": 1076}, "large_floors"),
    ("facility", {"value": [0, 99999]}, "zero_value code_99999"),
    ("population", {"people": [0, 0, 30]}, ""),
    ("population", {"people": [0, 0]}, "zero_people"),
    ("population", {"people": 60_000}, "crowded"),
    ("fault", {"dip_deg": [0, 0.79, 25], "rake_deg": 0}, "zero_dip_deg flat_dip zero_rake_deg"),
    ("fault", {"dip_deg": 30, "attributes": '{"dip_dir": "S"}'}, ""),
    ("fault", {"dip_deg": 30, "attributes": '{"DIP_DIR": "NNE"}'}, "dip_side"),
    ("earthquake", {"magnitude": 0, "depth_km": 750}, "zero_magnitude deep"),
    ("shakemap", GRID | {"pga_g": [[0.1, 0.4]], "pgv_cms": [[9, 45]]}, ""),
    ("shakemap", GRID | {"pga_g": [[0.1, 0.4]], "pgv_cms": [[0.09, 0.45]]}, "pgv_for_pga"),
    ("shakemap", GRID | {"pga_g": [[0.001, 0.004]], "pgv_cms": [[9, 45]]}, "pgv_for_pga"),
    ("soil", {"vs30_ms": [180, 760, 1500]}, ""),
    ("soil", {"vs30_ms": [1050, 1180, 1800]}, "fast_soil"),
    ("liquefaction", {"probability": 0.3, "lateral_spread_m": 30}, "large_lateral_spread_m"),
    ("landslide", {"category": "ix", "probability": [0, 0.2], "displacement_m": 1}, "zero_probability"),
    ("zone_size", SIZES | {"downwind_m": [200, 50], "crosswind_m": 40}, ""),
    ("zone_size", SIZES | {"downwind_m": [50, 200], "crosswind_m": 40}, "zone_order"),
    ("zone_size", SIZES | {"downwind_m": 50, "crosswind_m": 0}, "flat_zone"),
]


def shape_for(layer, place):
    shapes, y = LAYERS[layer].shapes, 100 * place
    if not shapes:
        return None
    return square(0, y) if "polygon" in shapes else line((0, y), (1500, y)) if "line" in shapes else shapely.Point(0, y)


def test_each_row_breaks_its_rules_and_no_others(database):
    broken = []
    with database.session() as session:
        for number, (layer, columns, _) in enumerate(ROWS):
            rows = max([1, *(len(one) for one in columns.values() if isinstance(one, list))])
            town_on(session, str(number)).add(layer, [shape_for(layer, n) for n in range(rows)], **columns)
            findings = check_layer(LayerRows(session, str(number), LAYERS[layer]))
            broken.append((layer, columns, " ".join(finding.rule for finding in findings)))
    assert broken == ROWS


def test_shaking_and_curves_are_judged_in_the_run_that_uses_them(town, write):
    rows = "mine,pga_g,0.15,0.5,0.36,0.5,0.66,0.6,0.15,0.6,typo\nidle,pga_g,15,50,36,50,66,60,150,60,percent\n"
    loaded = pyrisk.load_model(town.database, "fragility", write("curve.csv", CURVE + rows))
    assert re.search("out of order.*mine.*complete_median = 0.15", loaded.notes[0]) and len(loaded.notes) == 3
    town.pipe().add("facility", square(0, 0), **{"class": "mine"}).add("fault", line((0, 9e3), (9, 9e3)), dip_deg=0)
    found = pyrisk.check_city(town.database, "town")
    assert set(loaded.notes) < set(found.doubts) and not found.errors

    run = town.run({"shaking.pga_g": 0.4, "shaking.pgv_cms": 0.5})
    curve, shaking = doubts(town, run)  # and nothing of the class and the fault that it does not use
    assert curve == loaded.notes[0] and "pgv_cms = 0.5, pga_g = 0.4" in shaking
    assert value(town.database, "SELECT key FROM result.note WHERE text = %s", [shaking]) == "shaking.pgv_cms"


def test_a_studys_keys_are_judged(database):
    with database.session() as session:
        for settings, rules in (
            ({"shaking": {"pga_g": 0.4, "pgv_cms": 50}}, []),
            ({"shaking": {"pga_g": 0, "pgv_cms": 0}}, []),
            ({"shaking": {"pga_g": 0.4, "pgv_cms": 500}}, ["high_pgv"]),
            ({"shaking": {"pga_g": 3.9, "pgv_cms": 50}}, ["low_pgv"]),
            ({"pipes": {"default_diameter_mm": 24, "default_pressure_kpa": 4000}}, ["small_diameter"]),
            ({"pipes": {"default_diameter_mm": 300, "default_pressure_kpa": 0}}, ["zero_pressure"]),
        ):
            assert [finding.rule for finding in doubtful_settings(session, settings)] == rules


EDITS = [
    (
        "fragility",
        "measure = 'pgv_cms' WHERE measure = 'pga_g'",
        "median",
    ),
    ("fragility", "complete_median = 150", "median_leap"),
    ("ground_fragility", "complete_median = 60, slight_beta = 0.001", "beta median"),
    ("pipe_fragility", "ultimate_median_cms = 1.8", "median_order"),
    ("facility_class", "complete_days = 0 WHERE complete_days > 0", "days_order"),
    ("repair_rate", "coefficient = 1 WHERE name = 'hazus'", "repairs"),
    ("pipe_factor", "material = 'PVC' WHERE material = 'pvc'", "unknown_material"),
    ("fitted_zone", "area_m2 = 1e6 WHERE zone = 'lethal_100'", "zone_order"),
    ("street_kind", "kind = 'Trunk' WHERE kind = 'trunk'", "letter_case"),
    ("fuel", "heat_mj_kg = 50030, density_kg_m3 = 0.74", "heat density"),
    ("probit", "a = -14.9 WHERE name = 'eisenberg'", "probit_scale"),
    ("ignition_branch", "probability = 0.08 WHERE branch = 'power_complete'", "branch_order"),
    ("failure_frequency", "hole_rate = 8e-5, pinhole_rate = 4e-5, rupture_rate = 3e-5, unknown_rate = 0", "low_rate"),
    ("frequency_factor", "factor = 0", "factor"),
    ("parameter", "value = 8500 WHERE name = 'pga_range_km'", "range"),
    ("parameter", "value = 8500, source = 'ours, plausible=range' WHERE name = 'pga_range_km'", ""),
]


def test_shipped_model_rows_pass_and_slips_do_not(database):
    with database.session() as session:
        assert [finding for table in MODEL_RULES for finding in doubtful_model_rows(session, table)] == []
        cursor = session.connection.cursor()
        for table, edit, rules in EDITS:
            cursor.execute(f"BEGIN; UPDATE model.{table} SET {edit}")
            assert " ".join(finding.rule for finding in doubtful_model_rows(session, table)) == rules, edit
            cursor.execute("ROLLBACK")


def test_a_city_that_differs_in_letter_case_is_named(town, write):
    database = town.database
    pyrisk.load(database, "shiraz", "pipeline", pipes(write))
    rows = "Shiraz,main,5,5,5,own\nTabriz,main,5,5,5,own\nshiraz,Main,5,5,5,own\n"
    source = write("freq.csv", f"city,pipeline_key,pinhole_rate,hole_rate,rupture_rate,source\n{rows}")
    near, far, misspelt = pyrisk.load_model(database, "pipeline_frequency", source).notes
    assert re.search("no city 'Shiraz'.*Did you mean 'shiraz'", near) and "Did you mean" not in far
    assert "Main" in misspelt and pyrisk.check_city(database, "shiraz").doubts == [near, misspelt]
    assert doubts(town, pyrisk.run(database, pyrisk.make_study({"name": "s", "city": "shiraz"} | GAS_RISK))) == [near]

    for name, is_namesake in (("SHI RAZ", True), ("shirāz", True), ("shiraz2", False)):
        loaded = pyrisk.load(database, name, "pipeline", pipes(write), dry_run=True)
        assert noted(loaded, "is not the city 'shiraz'") == is_namesake


def test_a_model_load_advises_no_option_that_it_lacks(database, write):
    rows = "a,#DIV/0!,0,0,0,x\nb,unknown?,0,0,0,x\nc,-9999,0,0,0,x\nd,,0,0,0,x\ne,3 mm,0,0,0,x\n"
    source = write("ff.csv", f"cause,pinhole_rate,hole_rate,rupture_rate,unknown_rate,source\n{rows}")
    with pytest.raises(pyrisk.InputError, match="5 bad rows") as raised:
        pyrisk.load_model(database, "failure_frequency", source)
    assert "--" not in str(raised.value)


def test_a_dry_run_needs_no_right_to_write(database, admin, write):
    admin("DROP ROLE IF EXISTS onlooker; CREATE ROLE onlooker LOGIN IN ROLE pg_read_all_data")
    onlooker, source = as_user(database, "onlooker"), pipes(write, 12)
    assert noted(pyrisk.load(onlooker, "town", "pipeline", source, dry_run=True), "likely in inches")
    execute(database, "ALTER ROLE onlooker SET default_transaction_read_only = on")
    assert noted(pyrisk.load(onlooker, "town", "pipeline", source, dry_run=True), "did not look for doubtful")


def test_the_manual_lists_every_rule_of_the_layers():
    names = {rule.name for rules in LAYER_RULES.values() for rule in rules}
    assert {
        name for name in names if not name.startswith(("zero_", "code_")) and f"`{name}`" not in page("checks")
    } == set()
