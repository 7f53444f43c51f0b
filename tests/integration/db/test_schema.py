import psycopg2
import pytest
import sqlalchemy as sa

import pyrisk
from pyrisk.db.layers import LAYERS
from pyrisk.db.result_tables import PLAN_TABLES, RESULT_TABLES, SENSITIVITY_TABLES, exported_tables
from pyrisk.db.tables import metadata
from tests.support import column, connection_to, execute, line, square, value

_OF_NO_RUN = (*PLAN_TABLES, *SENSITIVITY_TABLES, "event")
_OURS = "('inventory', 'model', 'result', 'pyrisk_meta')"
_CATALOGUE = f"""
WITH ours AS (
    SELECT c.oid, c.oid::regclass::text AS name FROM pg_class c
    WHERE relkind = 'r' AND relnamespace::regnamespace::text IN {_OURS} AND relname <> 'alembic_version')
SELECT concat_ws(' ', name, obj_description(oid, 'pg_class')) FROM ours
UNION ALL
SELECT concat_ws(' ', name, attname, format_type(atttypid, atttypmod), attnotnull, attidentity,
                 pg_get_expr(adbin, adrelid), col_description(ours.oid, attnum))
FROM ours JOIN pg_attribute ON attrelid = ours.oid AND attnum > 0 AND NOT attisdropped
LEFT JOIN pg_attrdef ON (adrelid, adnum) = (attrelid, attnum)
UNION ALL
SELECT concat_ws(' ', name, conname, pg_get_constraintdef(k.oid)) FROM ours JOIN pg_constraint k ON conrelid = ours.oid
UNION ALL
SELECT pg_get_indexdef(indexrelid) FROM ours JOIN pg_index ON indrelid = ours.oid
"""


def _catalogue(database):
    with connection_to(database) as connection, connection.cursor() as cursor:
        cursor.execute(_CATALOGUE)
        return {entry for (entry,) in cursor}


def test_migrations_give_the_declared_tables(database, empty_database):
    schemas = "".join(f"CREATE SCHEMA {name};" for name in {table.schema for table in metadata.tables.values()})
    execute(empty_database, "CREATE EXTENSION postgis;" + schemas)
    with connection_to(empty_database) as connection:
        metadata.create_all(sa.create_engine("postgresql+psycopg2://", creator=lambda: connection))
    assert _catalogue(database) == _catalogue(empty_database)
    assert len(_catalogue(database)) > 500


def test_every_result_table_is_listed_or_is_bookkeeping(database):
    bookkeeping = ["study", "run_input", "event_grid", "watcher"]
    views = ["pipeline_risk"]
    tables = column(database, "SELECT tablename FROM pg_tables WHERE schemaname = 'result'")
    assert sorted(tables + views) == sorted([table.name for table in RESULT_TABLES] + [*_OF_NO_RUN, *bookkeeping])


def test_views_and_triggers_follow_the_lists(database):
    def tables_with(trigger):
        return set(column(database, "SELECT tgrelid::regclass::text FROM pg_trigger WHERE tgname = %s", [trigger]))

    views = column(database, "SELECT viewname FROM pg_views WHERE schemaname = 'latest'")
    assert set(views) == {table.name for table in RESULT_TABLES if table.id_column} | set(_OF_NO_RUN)
    assert tables_with("require_run") == {f"result.{table.name}" for table in RESULT_TABLES if table.tied_by_trigger}
    assert tables_with("record_insert") == {f"inventory.{layer}" for layer in LAYERS}


def test_each_analysis_exports_its_main_table_first():
    assert (exported_tables("earthquake")[0], exported_tables("gas_risk")[0]) == ("segment", "risk_contour")


def test_everything_has_a_comment(database):
    ours = f"::regnamespace::text IN {_OURS[:-1]}, 'latest')"
    bare = f"""
        SELECT relname FROM pg_class
        WHERE relkind IN ('r', 'v') AND relnamespace{ours} AND obj_description(oid, 'pg_class') IS NULL
        UNION ALL SELECT relname || '.' || attname FROM pg_class c JOIN pg_attribute ON attrelid = c.oid AND attnum > 0
        WHERE relkind IN ('r', 'v') AND relnamespace{ours} AND col_description(c.oid, attnum) IS NULL
        UNION ALL SELECT proname FROM pg_proc WHERE pronamespace{ours} AND obj_description(oid, 'pg_proc') IS NULL"""
    assert column(database, bare) == []


def test_every_geometry_is_in_degrees_and_indexed(database):
    found = database.query(
        """SELECT f_geometry_column, srid, type,
           to_regclass(f_table_schema || '.' || f_table_name)
               IN (SELECT oid FROM pg_class WHERE relkind = 'r') AS is_table, EXISTS (
               SELECT FROM pg_indexes WHERE (schemaname, tablename) = (f_table_schema, f_table_name)
               AND indexdef LIKE '%gist (geom)%') AS indexed FROM geometry_columns"""
    )
    assert {(row["f_geometry_column"], row["srid"]) for row in found} == {("geom", 4326)}
    assert all(row["indexed"] for row in found if row["is_table"])
    assert {row["type"] for row in found} <= {"GEOMETRY", "POINT", "LINESTRING", "MULTILINESTRING", "MULTIPOLYGON"}


@pytest.mark.parametrize(
    ("layer", "shape", "columns"),
    [
        ("pipeline", line((0, 0), (9, 0)), {"diameter_mm": -99}),
        ("pipeline", line((0, 0), (9, 0)), {"diameter_mm": float("nan")}),
        ("pipeline", line((0, 0), (9, 0)), {"product": "lemonade"}),
        ("pipeline", square(0, 0), {}),
        ("building", square(0, 0), {"people": -1}),
        ("building", [square(0, 0)] * 2, {"key": "same"}),
        ("zone_size", None, {"mode": "leak", "zone": "heat_5kw", "downwind_m": 1, "crosswind_m": 1}),
    ],
)
def test_plain_sql_meets_the_same_rules(town, layer, shape, columns):
    with pytest.raises(pyrisk.DatabaseError, match="violates"):
        town.add(layer, shape, **columns)


def test_metres_cannot_pass_for_degrees(database):
    with pytest.raises(pyrisk.DatabaseError, match="geom_in_degrees"):
        database.query("INSERT INTO inventory.building (city, geom) VALUES ('a', 'SRID=4326;POINT(692000 3801000)')")


def test_results_need_their_run_and_go_with_it(town):
    run = town.pipe().add("building", square(50, 0)).run()
    assert town.everything(run)["building_exposure"]
    with connection_to(town.database) as connection, pytest.raises(psycopg2.errors.ForeignKeyViolation):
        connection.cursor().execute("INSERT INTO result.failure VALUES (99, 1, 1, 'leak', true, 1)")
    town.database.query("DELETE FROM result.run")
    assert not any(town.everything(run).values())
    run = town.run()
    town.database.query("TRUNCATE result.run CASCADE")
    assert not any(town.everything(run).values())


def test_an_upgrade_keeps_edits_and_the_views_of_analysts(town):
    town.pipe().run()
    town.database.query(
        """UPDATE model.repair_rate SET exponent = 2;
           CREATE VIEW public.mine AS SELECT s.*, p.name, result.footprint(run_id, 1, 'heat_4kw'), t.stale
           FROM latest.segment s JOIN inventory.pipeline p ON p.key = pipeline_key
           JOIN result.study_status t USING (study, run_id)"""
    )
    town.database.upgrade()
    assert value(town.database, "SELECT count(*) FROM public.mine") == 10
    assert value(town.database, "SELECT exponent FROM model.repair_rate WHERE name = 'hazus'") == 2


def test_latest_views_show_each_study_s_newest_run_with_unique_ids(town):
    town.pipe().add("building", square(50, 0)).add("land_use", square(0, 0, 500))
    runs = [town.run({"name": name}) for name in ("a", "a", "b")]
    for view in [name for name, rows in town.everything(runs[0]).items() if rows] + ["run"]:
        rows = town.database.query(f"SELECT id, study, run_id FROM latest.{view}")
        assert {(row["study"], row["run_id"]) for row in rows} == {("a", runs[1].run_id), ("b", runs[2].run_id)}
        assert len({row["id"] for row in rows}) == len(rows)
