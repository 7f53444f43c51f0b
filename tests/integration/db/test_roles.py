import pytest

import pyrisk
from tests.support import Town, as_user, execute, square, value

PIPES = 'product,wkt\ngasoline,"LINESTRING(47 34, 47.01 34)"\n'


@pytest.fixture(scope="module", autouse=True)
def _users(admin):
    names = ("owner", "loader", "runner", "reader")
    admin("".join(f"CREATE ROLE {name} LOGIN;" for name in names))
    yield
    admin(f"DROP ROLE IF EXISTS {', '.join(names)}, pyrisk_load, pyrisk_run, pyrisk_read")


def test_each_role_may_do_its_own_work_and_no_other(database, write):
    database.set_up_roles()
    database.query("GRANT pyrisk_load TO loader; GRANT pyrisk_run TO runner; GRANT pyrisk_read TO reader")
    database.upgrade()
    pipes, fuel = write("a.csv", PIPES), write("b.csv", "product,flammable,source\nethane,yes,ours")
    Town(database, "doomed").pipe()
    pyrisk.load(database, "town", "pipeline", pipes)
    Town(database).run()
    duties = [
        ("runner", lambda db: Town(db).run()),
        ("runner", lambda db: pyrisk.sensitivity(db, Town(db).study())),
        ("runner", lambda db: db.query("DELETE FROM result.sensitivity")),
        ("runner", lambda db: pyrisk.prune(db)),
        ("runner", lambda db: pyrisk.plan(db, Town(db).study(), "50%")),
        ("runner", lambda db: db.query("DELETE FROM result.plan")),
        ("loader", lambda db: pyrisk.load(db, "town", "pipeline", pipes, mode="append")),
        ("loader", lambda db: pyrisk.load_model(db, "product", fuel)),
        ("loader", lambda db: pyrisk.drop_city(db, "doomed")),
        ("loader", lambda db: db.query("UPDATE inventory.pipeline SET name = 'x'")),
        (None, lambda db: db.query("UPDATE result.segment SET p_leak = 0")),
        (None, lambda db: db.query("DELETE FROM result.failure")),
        (None, lambda db: db.query("DELETE FROM pyrisk_meta.layer_change")),
        (None, lambda db: db.upgrade()),
    ]
    users = {name: as_user(database, name) for name in ("loader", "runner", "reader")}
    for allowed, duty in duties:
        for name in users.keys() - {allowed}:
            with pytest.raises(pyrisk.DatabaseError, match="refused"):
                duty(users[name])
        if allowed:
            duty(users[allowed])
    assert [pyrisk.refresh(users[name])[0].status for name in ("reader", "runner")] == ["failed", "refreshed"]
    for user in users.values():
        assert pyrisk.get_run(user, "study").statistic("leaks").mean > 0
        assert (
            value(user, "SELECT stale OR result.footprint(run_id, 1, 'heat_4kw') IS NULL FROM result.study_status")
            is False
        )


def test_an_owner_upgrades_without_the_right_to_temporary_tables(empty_database):
    execute(empty_database, "CREATE EXTENSION postgis; ALTER DATABASE empty OWNER TO owner")
    execute(empty_database, "REVOKE TEMPORARY ON DATABASE empty FROM PUBLIC, owner")
    database = as_user(empty_database, "owner")
    database.upgrade()
    assert value(database, "SELECT has_database_privilege('empty', 'TEMPORARY')") is False
    assert value(database, "SELECT count(*) FROM latest.segment") == 0


def test_an_owner_who_is_no_superuser_with_postgis_elsewhere(empty_database, write):
    execute(empty_database, "ALTER DATABASE empty OWNER TO owner; ALTER DATABASE empty SET search_path = nowhere")
    database = as_user(empty_database, "owner")
    with pytest.raises(pyrisk.DatabaseError, match="Have a superuser run 'CREATE EXTENSION postgis;'"):
        database.upgrade()
    execute(
        empty_database,
        'CREATE SCHEMA "My GIS"; CREATE EXTENSION postgis SCHEMA "My GIS"; GRANT USAGE ON SCHEMA "My GIS" TO PUBLIC',
    )
    database.upgrade()
    pyrisk.load(database, "town", "pipeline", write("a.csv", PIPES))
    town = Town(database).add("building", square(0, 0))
    run = town.run({"ignition.probability": 1})
    worst = run.statistic("area_m2", "heat_4kw")
    area = f"SELECT result.area_m2(result.footprint({run.run_id}, {worst.max_iteration}, 'heat_4kw'))"
    assert value(database, area) == pytest.approx(worst.max, rel=1e-6)
    assert pyrisk.refresh(database)[0].status == "fresh"

    with pytest.raises(pyrisk.DatabaseError, match="CREATE ROLE city_load;"):
        database.set_up_roles("city")
