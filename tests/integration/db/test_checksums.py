"""Checksums that drift, because rows were written with the triggers off, and each way of repairing them."""

from concurrent.futures import ThreadPoolExecutor

import pytest

import pyrisk
from tests.support import InProcess, connection_to, square, value, wait_for_blocked

_HOMES = "id,lon,lat,people\na,47.101,34.3,10\n"
_SCHOOLS = """INSERT INTO inventory.building (city, people, geom)
              SELECT 'town', 500, ST_Point(47.101, 34.3 + n / 1e6, 4326) FROM generate_series(1, 3) n"""
_LAYERS = "SELECT * FROM inventory.city_layer ORDER BY city, layer"


def _unrecorded(database, statement):
    table = "ALTER TABLE inventory.building"
    database.query(f"{table} DISABLE TRIGGER USER; {statement}; {table} ENABLE TRIGGER USER")


def test_a_bulk_loader_in_the_replica_role_is_counted_once_and_by_the_statement(database):
    database.query(f"SET session_replication_role = replica; {_SCHOOLS}")
    assert database.query("SELECT rows FROM pyrisk_meta.layer_change") == [{"rows": 3}]
    assert database.rebuild_checksums() == []


def test_a_command_the_api_sql_and_an_upgrade_each_repair(town, tmp_path):
    database, command = town.database, InProcess(tmp_path, town.database)
    town.pipe().add("building", square(0, 0), people=10)
    right = database.query(_LAYERS)
    for repair in (
        lambda: command.json("db", "rebuild-checksums", "town")["repaired"],
        lambda: [vars(repaired) for repaired in database.rebuild_checksums()],
        lambda: database.query("SELECT * FROM inventory.rebuild_checksums()"),
        lambda: [vars(repaired) for repaired in database.upgrade()],
    ):
        database.query("UPDATE pyrisk_meta.layer_change SET rows = rows - 3, checksum = 5 WHERE change_id = 2")
        (recorded,) = database.query("SELECT sum(rows) FROM pyrisk_meta.layer_change WHERE layer = 'building'")
        assert repair() == [{"city": "town", "layer": "building", "recorded_rows": recorded["sum"], "actual_rows": 1}]
        assert database.query(_LAYERS) == right
    assert "is right" in command("db", "rebuild-checksums").stdout
    with pytest.raises(pyrisk.InputError, match="Did you mean 'town'"):
        database.rebuild_checksums("twon")


def test_a_replace_load_leaves_the_checksum_right(database, write):
    homes = write("homes.csv", _HOMES)
    pyrisk.load(database, "town", "building", homes)
    right = database.query(_LAYERS)
    _unrecorded(database, _SCHOOLS)
    assert pyrisk.load(database, "town", "building", homes).replaced == 4
    assert database.query(_LAYERS) == right

    database.query("ALTER TABLE inventory.building DISABLE TRIGGER USER")
    pyrisk.load(database, "town", "building", homes)
    assert database.query(_LAYERS) == right
    database.upgrade()
    database.query(_SCHOOLS)
    assert pyrisk.list_cities(database) == {"town": {"building": 4}}


def test_runs_notice_what_the_triggers_missed(town, caplog):
    town.pipe().add("building", square(100, 0), people=10)
    burning = {"ignition.probability": 1, "iterations": 20}

    def most_people():
        return pyrisk.get_run(town.database, "study").statistic("people", "heat_4kw").max

    town.run(burning)
    assert (most_people(), caplog.text) == (10, "")
    _unrecorded(town.database, "UPDATE inventory.building SET people = 900")
    town.run(burning)
    assert most_people() == 900
    assert "Repaired the checksum of building in 'town'" in caplog.text
    _unrecorded(town.database, _SCHOOLS)
    assert [pyrisk.refresh(town.database)[0].status for _ in range(2)] == ["refreshed", "fresh"]
    assert most_people() == 2400


def test_two_repairs_at_once_make_one_and_leave_out_an_open_write(database):
    _unrecorded(database, _SCHOOLS)
    with ThreadPoolExecutor(1) as pool, connection_to(database) as first, connection_to(database) as writer:
        writer.cursor().execute(_SCHOOLS)
        first.cursor().execute("SELECT inventory.rebuild_checksums()")
        second = pool.submit(database.rebuild_checksums)
        wait_for_blocked(database)
        first.commit()
        assert second.result() == []
        writer.commit()
    assert value(database, "SELECT rows FROM inventory.city_layer") == 6
    assert database.rebuild_checksums() == []


def test_a_rows_hash_tells_apart_values_that_end_as_its_text_does(database):
    endings = ["a", "a,", "a)", "a,)", 'a"', "", ",", ")", None]
    hashes = """SELECT pyrisk_meta.row_hash(ROW(12, 'key', ending)::text, 12) AS today,
                       pyrisk_meta.row_hash(ROW(3, 'key', ending, NULL, NULL)::text, 3) AS with_new_columns,
                       hashtextextended(substr(ROW(12, 'key', ending)::text, 4), 0) AS whole
                FROM unnest(%s::text[]) AS ending"""
    rows = database.query(hashes, [endings])
    assert len({row["today"] for row in rows}) == len(endings)
    assert all(row["today"] == row["with_new_columns"] for row in rows)
    assert all(row["today"] == row["whole"] for row in rows[:-1])
