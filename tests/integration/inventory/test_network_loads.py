"""Loading a whole water model into a city that has other rows, and loading it again."""

import zipfile

import pytest
import shapely
from pyproj import Transformer

import pyrisk
from pyrisk.inventory.network.model import MODEL_COLUMNS
from tests.support import InProcess, Town, as_user, column, execute, line, noted, value
from tests.water_models import SMALL, UTM

LON, LAT = Transformer.from_crs(UTM, 4326, always_xy=True).transform(500_200, 3_800_010)  # of the valve
WITHOUT_VALVE = SMALL.replace("[VALVES]\nv b d 150 PRV 20", "[PIPES]\nv b d 20 150 100")


@pytest.fixture
def town(database):
    return Town(database, lon=LON, lat=LAT)


@pytest.fixture
def load(database, write):
    def load(text=SMALL, layer="network", **options):
        return pyrisk.load(database, "town", layer, write("model.inp", text), **{"crs": UTM} | options)

    return load


def keys(database):
    query = "SELECT key FROM inventory.{} ORDER BY key"
    return {layer: " ".join(column(database, query.format(layer))) for layer in MODEL_COLUMNS}


def test_a_reload_changes_only_the_water_network_and_keeps_what_users_gave(town, load):
    database, spot = town.database, shapely.Point(0, 50)
    town.pipe(key="gas", product="natural_gas").pipe(key="old", product="water", year_built=1950)
    town.add("node", [spot] * 2, key=["bus", "well"], network=["power", "water"])
    town.add("facility", spot, key="station").add("valve", spot, key="cock")
    assert noted(load(constants={"material": "pvc"}), "the model lacks, with their material, year_built: old")
    execute(
        database,
        """UPDATE inventory.facility SET class = 'PST2', generator = true WHERE key = 't';
           UPDATE inventory.link SET facility_key = 'station' WHERE key = 'lift';
           DELETE FROM inventory.facility WHERE key = 'lift';
           UPDATE inventory.node SET people = 7, demand_lps = 99 WHERE key = 'a'""",
    )
    before, changed = keys(database), WITHOUT_VALVE.replace("UNITS LPS", "UNITS LPS\nHEADLOSS D-W")
    rehearsed = load(changed, dry_run=True)
    assert keys(database) == before and len(pyrisk.load_history(database)) == 5
    report = load(changed)
    assert [note.replace("would remove", "removed") for note in rehearsed.notes] == report.notes
    assert (report.loaded, report.replaced) == (rehearsed.loaded, rehearsed.replaced) == (12, 13)
    assert keys(database) == {
        "node": "a b bus c d lake t",
        "pipeline": "1 2 3 gas v",
        "link": "lift",
        "facility": "station t",
        "valve": "cock",
    }
    query = "SELECT material, hazen_williams_c, darcy_roughness_mm FROM inventory.pipeline WHERE key = '1'"
    assert list(database.query(query)[0].values()) == ["pvc", None, 120]
    assert value(database, "SELECT class FROM inventory.facility WHERE generator") == "PST2"
    assert value(database, "SELECT facility_key FROM inventory.link") == "station"
    assert value(database, "SELECT demand_lps FROM inventory.node WHERE people = 7") == 1
    assert noted(report, "keep their class, generator") and noted(report, "material is empty in 1 pipe")


def test_a_key_of_another_row_stops_the_load_and_the_cure_works(town, load):
    town.pipe(key="2", product="natural_gas")
    with pytest.raises(pyrisk.InputError, match=r"pipeline has 1 row outside the water network.*\('2'\)") as raised:
        load()
    execute(town.database, str(raised.value).partition("named: ")[2])
    load()
    assert keys(town.database)["pipeline"] == "1 2 3 other 2"


def test_upsert_and_append_remove_nothing(database, load):
    load()
    with pytest.raises(pyrisk.InputError, match="node already has 6 keys"):
        load(mode="append")
    renamed = WITHOUT_VALVE.replace("3 d c", "4 d c")
    with pytest.raises(pyrisk.InputError, match="one HEADLOSS formula"):
        load(renamed + "[OPTIONS]\nHEADLOSS C-M", mode="upsert")
    load(renamed, mode="upsert")
    assert [keys(database)[layer] for layer in ("pipeline", "link", "valve")] == ["1 2 3 4 v", "lift", ""]


def test_a_load_is_whole_or_nothing(database, load):
    with pytest.raises(pyrisk.InputError, match="--set anchored"):  # found only at the fourth layer
        load(constants={"anchored": "perhaps"})
    with pytest.raises(pyrisk.InputError, match="leaves no hole"):
        load(SMALL.replace("3 d c 100", "3 d c long"), skip_bad=True)
    stray = SMALL + "[DEMANDS]\ngone 5"
    with pytest.raises(pyrisk.InputError, match="add --skip-bad"):
        load(stray)
    for options in ({"constants": {"product": "gasoline"}}, {"constants": {"colour": 1}}, {"columns": {"key": ""}}):
        with pytest.raises(pyrisk.InputError, match=r"--set|--map"):
            load(**options)
    assert not any(keys(database).values()) and not pyrisk.load_history(database)
    report = load(stray, skip_bad=True)
    cells = value(database, "SELECT cells FROM inventory.rejected_row WHERE load_id = %s", [report.load_id])
    assert (report.skipped, cells) == (1, {"line": "gone 5"})


def test_a_network_takes_over_the_layers_of_its_file_and_a_layer_warns_of_the_reverse(database, load):
    for layer in ("pipeline", "facility", "valve"):
        load(layer=layer)
    query = "SELECT from_node, to_node, attributes ->> 'node1' AS node1, model_length_m, hazen_williams_c"
    assert list(database.query(f"{query} FROM inventory.pipeline WHERE key = '1'")[0].values()) == [*"aba", None, None]
    assert [part.replaced for part in load().layers] == [0, 3, 0, 2, 1]
    assert noted(load(layer="pipeline", dry_run=True), "with 3 rows of the water network")
    assert noted(load(layer="facility", dry_run=True), "with 2 rows of the water network")


def test_a_wrong_crs_can_be_corrected_but_not_taken_beside_the_city(town, load):
    load(crs="EPSG:32638")
    load()
    town.add("building", shapely.Point(0, 0))
    with pytest.raises(pyrisk.InputError, match="far from the rest of its city"):
        load(crs="EPSG:32638")


def test_a_water_valve_shuts_no_gas_line(town, load):
    load()
    town.pipe(line((-50, 0), (50, 0)), key="gas", product="natural_gas")
    with town.database.session() as session:
        session.connection.cursor().execute(
            """CREATE TEMP TABLE segment AS SELECT 1 AS segment_id, key AS pipeline_key, 0 AS start_m, 100 AS length_m,
               NULL::int AS host_id, geom FROM inventory.pipeline WHERE key = 'gas'"""
        )
        for edit, placed in (("", 0), ("UPDATE inventory.valve SET attributes = attributes - 'part_of';", 1)):
            with session.transaction(), session.connection.cursor() as cursor:
                cursor.execute(f"{edit} SELECT")
                assert session.value("effects/releases.place_valves", city="town", reach_m=10) == 0
                cursor.execute("SELECT FROM pg_temp.valve")
                assert cursor.rowcount == placed


def test_the_command_takes_an_archive_and_a_recipe(database, admin, tmp_path, write):
    with zipfile.ZipFile(tmp_path / "town.zip", "w") as archive:
        archive.writestr("model/town.inp", SMALL)
        archive.writestr("meters.csv", "id\n1\n")
    command, load = InProcess(tmp_path, database), ("load", "town", "network", "town.zip")
    first = command(*load, "--crs", UTM, "--set", "material=steel", "--save-recipe", "own.toml", "--dry-run")
    assert "would load the water network of 'town': 14 rows" in first.stdout
    report = command.json(*load, "--recipe", "own.toml")
    counts = {part["layer"]: part["loaded"] for part in report["layers"]}
    assert counts == {"node": 6, "pipeline": 3, "link": 2, "facility": 2, "valve": 1}
    assert {row["layer"]: row["loaded"] for row in pyrisk.load_history(database)} == counts
    assert column(database, "SELECT DISTINCT material FROM inventory.pipeline") == ["steel"]
    with pytest.raises(pyrisk.InputError, match="is no EPANET file"):
        pyrisk.load(database, "town", "network", write("pipes.csv", "id\n1\n"))

    admin("DROP ROLE IF EXISTS surveyor; CREATE ROLE surveyor LOGIN IN ROLE pg_read_all_data")
    admin("ALTER ROLE surveyor SET default_transaction_read_only = on")
    reader = as_user(database, "surveyor")
    assert pyrisk.load(reader, "town", "network", tmp_path / "town.zip", crs=UTM, dry_run=True).replaced == 14
