"""Bad rows, modes, history, cities and limits."""

import zipfile

import pytest

import pyrisk
from pyrisk import limits
from pyrisk.inventory.readers import grid
from tests.support import column, noted, square, value


@pytest.fixture
def load(database, write, monkeypatch):
    monkeypatch.setattr(grid, "BATCH_ROWS", 2)  # so that faults come after rows have been written

    def load(*rows, city="town", header="id,people", **options):
        text = f"{header},lon,lat\n" + "".join(f"{row},47,34\n" for row in rows)
        return pyrisk.load(database, city, "building", write("homes.csv", text), **options)

    return load


def contents(database, city="town"):
    rows = database.query("SELECT key, people FROM inventory.building WHERE city = %s", [city])
    return {row["key"]: row["people"] for row in rows}


def test_bad_rows_stop_the_load_and_change_nothing(database, load):
    load("old,1")
    with pytest.raises(pyrisk.InputError) as refusal:
        load("a,1", "b,2", "c,3", "a,4", *(f"{n},lots" for n in range(20)))
    message = str(refusal.value)
    assert "homes.csv has 21 bad rows" in message and "and 11 more" in message and "--skip-bad" in message
    assert "row 5, column 'id': 'a' is also the key of row 2" in message
    assert "row 6, column 'people': 'lots' is not a number" in message
    assert contents(database) == {"old": 1} and len(pyrisk.load_history(database)) == 1


def test_skipped_rows_are_kept_with_their_reasons(database, load):
    report = load("x,-5", "y,-6", "a,1", "a,2", "c,3", skip_bad=True)
    assert (report.loaded, report.skipped, contents(database)) == (2, 3, {"a": 1, "c": 3})
    kept = database.query(
        "SELECT * FROM inventory.rejected_row WHERE load_id = %s ORDER BY source_row", [report.load_id]
    )
    assert [(row["source_row"], row["source_column"], row["value"]) for row in kept] == [
        (2, "people", "-5"),
        (3, "people", "-6"),
        (5, "id", "a"),
    ]
    assert "outside the range" in kept[0]["reason"] and kept[2]["cells"]["people"] == "2"


def test_skipping_every_row_does_not_empty_the_layer(database, load):
    load("old,1")
    with pytest.raises(pyrisk.InputError, match="nothing was loaded"):
        load("a,lots", skip_bad=True)
    assert contents(database) == {"old": 1}


@pytest.mark.parametrize(
    ("mode", "rows", "after", "replaced"),
    [
        ("replace", ["b,20", "c,30"], {"b": 20, "c": 30}, 2),
        ("append", ["c,30"], {"a": 1, "b": 2, "c": 30}, 0),
        ("upsert", ["c,30", "d,40", "b,20"], {"a": 1, "b": 20, "c": 30, "d": 40}, 1),
    ],
)
def test_modes_and_their_dry_runs(database, load, mode, rows, after, replaced):
    load("a,1", "b,2")
    load("a,9", city="other")
    dry = load(*rows, mode=mode, dry_run=True)
    assert contents(database) == {"a": 1, "b": 2} and len(pyrisk.load_history(database)) == 2
    real = load(*rows, mode=mode)
    assert (dry.loaded, dry.replaced) == (real.loaded, real.replaced) == (len(rows), replaced)
    assert contents(database) == after and contents(database, "other") == {"a": 9}
    assert [row["mode"] for row in pyrisk.load_history(database, "town")] == [mode, "replace"]


def test_append_refuses_a_loaded_key_and_numbers_on_without_keys(database, load):
    load("1,5", "2,6")
    with pytest.raises(pyrisk.InputError, match="--mode upsert"):
        load("2,7", mode="append")
    with pytest.raises(pyrisk.InputError, match="--map key=COLUMN"):
        load("7", header="people", mode="upsert")
    load("7", header="people", mode="append")
    assert contents(database) == {"1": 5, "2": 6, "3": 7}


def test_one_case_takes_one_zone_size(database, write):
    path = write("zones.csv", "mode,zone,downwind_m,crosswind_m\nLeak,Heat 4kW,9,9\nrupture,heat_4kw,9,9\n")
    assert pyrisk.load(database, "town", "zone_size", path).loaded == 2
    with pytest.raises(pyrisk.InputError, match="already has a size for a leak"):
        pyrisk.load(database, "town", "zone_size", path, mode="append")


def test_users_text_stays_text(database, write, town):
    text = 'o\'; DROP TABLE inventory.pipeline; -- "%s" {x} \\N [bold]'
    cell = '"{}"'.format(text.replace('"', '""'))
    path = write("a'b;.csv", f'id,{cell},wkt\n{cell},{cell},"LINESTRING(47 34, 47.01 34)"\n')
    for mode in ("replace", "upsert"):
        pyrisk.load(database, text, "pipeline", path, mode=mode)
    run = town.run({"name": text, "city": text})
    assert database.query("SELECT city, key, attributes FROM inventory.pipeline") == [
        {"city": text, "key": text, "attributes": {text: text}}
    ]
    assert town.segments(run)[0]["pipeline_key"] == text
    assert pyrisk.refresh(database, [text], force=True)[0].status == "refreshed"
    assert pyrisk.drop_city(database, text) == {"pipeline": 1}


def test_list_check_and_drop_cities(database, load, town):
    load("a,1", "b,2")
    load("a,1", city="other")
    town.pipe(material=None).zone_sizes(pipeline_key="gone").run()
    assert pyrisk.list_cities(database)["town"] == {"building": 2, "pipeline": 1, "zone_size": 14}
    found = pyrisk.check_city(database, "town")
    assert "pipeline.material is unknown in 1 of 1 row." in found.warnings
    assert len(found.errors) == 1 and "gone" in found.errors[0]
    pyrisk.drop_city(database, "town")
    assert pyrisk.list_cities(database) == {"other": {"building": 1}}
    assert column(database, "SELECT study FROM result.study") == []


def test_a_huge_file_is_refused_unread(database, tmp_path):
    with (tmp_path / "huge.csv").open("wb") as file:
        file.truncate(limits.FILE_BYTES + 1)  # sparse: it takes no room
    with pytest.raises(pyrisk.InputError, match=r"limit of 8\.0 GB"):
        pyrisk.load(database, "town", "building", tmp_path / "huge.csv")


@pytest.mark.parametrize(
    ("limit", "lowered", "name"),
    [
        ("ROWS", 2, "a.csv"),
        ("ROW_CHARACTERS", 20, "a.csv"),
        ("VERTICES", 2, "a.csv"),
        ("UNZIPPED_BYTES", 99, "a.zip"),
        ("ZIP_RATIO_FROM_BYTES", 99, "a.zip"),
    ],
)
def test_limits(database, write, tmp_path, monkeypatch, limit, lowered, name):
    path = write("a.csv", "wkt\n" + '"LINESTRING(47 34, 47.1 34, 47.2 34)"\n' * 3 + "\n" * 10**5)
    with zipfile.ZipFile(tmp_path / "a.zip", "w", zipfile.ZIP_DEFLATED) as archive:
        archive.write(path, path.name)
    monkeypatch.setattr(limits, limit, lowered)
    with pytest.raises(pyrisk.InputError, match="the limit of"):
        pyrisk.load(database, "town", "pipeline", tmp_path / name)
    assert value(database, "SELECT count(*) FROM inventory.pipeline") == 0


def test_an_upsert_keeps_what_its_file_lacks(database, load):
    load("a,5,shop,us,old", header="id,people,use,owner,state")
    load("a,,new", header="id,people,state", mode="upsert")
    (row,) = database.query("SELECT people, use, attributes FROM inventory.building")
    assert row == {"people": None, "use": "shop", "attributes": {"owner": "us", "state": "new"}}


def test_a_missing_value_may_concern_one_column(database, load):
    load("0,0", header="people,storeys", missing=["storeys=0"])
    assert database.query("SELECT people, storeys FROM inventory.building") == [{"people": 0, "storeys": None}]


def test_a_load_passes_the_fids_that_another_tool_wrote(database, load, town):
    town.add("building", [square(0, 0)] * 2, fid=[1, 2])
    assert load("a,1", city="other").loaded == 1


def test_a_file_loaded_twice_is_pointed_out(town):
    town.pipe().pipe().add("liquefaction", square(0, 0))
    found = pyrisk.check_city(town.database, "town")
    assert any("loaded twice" in warning for warning in found.warnings) and "Neither a class" in found.errors[0]
    assert noted(town.run(), "Rows of pipeline are alike")
