"""Compares the result tables of two databases, row for row and exactly, but for the changes named here."""

import tempfile
from collections.abc import Iterator
from contextlib import closing
from dataclasses import dataclass, field, replace

import psycopg2
from psycopg2 import sql
from psycopg2.extensions import cursor as Cursor

from pyrisk.analysis.compute.service_outputs import MEASURES, measures

# What differs on purpose from a run of 0.1.0. tests/release excepts the same.
NEW_MEASURES = ("deaths", "ignited_ruptures_per_year", *sorted(measures(*MEASURES)))  # of result.summary, and its fits
REDEFINED_COLUMNS = {("segment", "people_exposed")}  # was a share of the drawn people, and is now an expected value

# Which of the rows that only the working tree has are additions, by table.
_OF_A_NEW_MEASURE = sql.SQL("today.measure IN ({})").format(sql.SQL(", ").join(map(sql.Literal, NEW_MEASURES)))
_MAY_BE_ADDED = {
    "summary": _OF_A_NEW_MEASURE,
    "distribution_fit": _OF_A_NEW_MEASURE,
    "note": sql.SQL("true"),
    "run_input": sql.SQL("true"),
}
# Documents and lists, which may gain entries and must keep those they had.
_MAY_GROW = {("run", "config"), ("run", "notes"), ("study", "config"), ("run_input", "content")}
# A run of 0.1.0 read the default material's row even where no pipe took it. That row is no result.
_MAY_BE_LOST = {"run_input": sql.SQL("released.source = 'model.pipe_material'")}

# Times and the version are left out, since they differ between any two runs or releases.
_COLUMNS = """
SELECT c.relname, a.attname, coalesce(a.attnum = ANY(k.conkey), false), t.typcategory = 'N'
FROM pg_class c
JOIN pg_attribute a ON a.attrelid = c.oid AND a.attnum > 0 AND NOT a.attisdropped
JOIN pg_type t ON t.oid = a.atttypid
LEFT JOIN pg_constraint k ON k.conrelid = c.oid AND k.contype = 'p'
WHERE c.relnamespace = 'result'::regnamespace AND c.relkind = 'r'
  AND t.typname <> 'timestamptz' AND (c.relname, a.attname) <> ('run', 'version')
ORDER BY c.relname, a.attnum
"""
_COUNT_ROWS = """
SELECT count(*),
       count(*) FILTER (WHERE today.{key} IS NULL AND NOT {may_be_lost}),
       count(*) FILTER (WHERE released.{key} IS NULL AND NOT {may_be_added}),
       count(*) FILTER (WHERE released.{key} IS NULL AND {may_be_added})
FROM {table} released FULL JOIN today USING ({keys})
"""
_COUNT_CELLS = "SELECT count(*), {greatest_difference} FROM {table} released JOIN today USING ({keys}) WHERE {differs}"
# As text, which is exact for numbers, shapes and arrays alike.
_DIFFERS = "released.{column}::text IS DISTINCT FROM today.{column}::text"
_HAS_LOST = _DIFFERS + " AND (today.{column} @> released.{column}) IS NOT TRUE"
_IS_OF_0_1_0 = "SELECT bool_and(config -> 'defaults' IS NULL) FROM result.run"
_GREATEST_RELATIVE_DIFFERENCE = """
max(abs(today.{column}::float8 - released.{column}) / nullif(greatest(abs(today.{column}), abs(released.{column})), 0))
"""


@dataclass(frozen=True)
class Column:
    name: str
    is_key: bool
    is_number: bool


@dataclass(frozen=True)
class TableComparison:
    table: str
    rows: int  # that either database has, matched by primary key
    differences: list[str]
    intended: list[str] = field(default_factory=list)

    @property
    def is_same(self) -> bool:
        return not self.differences


def compare_results(release_url: str, today_url: str) -> Iterator[TableComparison]:
    """Yields a comparison for each table of the release's result schema, on the release's columns."""
    with closing(psycopg2.connect(release_url)) as first, closing(psycopg2.connect(today_url)) as second:
        release, today = first.cursor(), second.cursor()
        todays_tables = _result_tables(today)
        release.execute(_IS_OF_0_1_0)
        redefined = REDEFINED_COLUMNS if release.fetchall()[0][0] else set()
        for table, columns in _result_tables(release).items():
            todays_names = {column.name for column in todays_tables.get(table, [])}
            if missing := [column.name for column in columns if column.name not in todays_names]:
                yield TableComparison(table, rows=0, differences=[f"columns are gone: {', '.join(missing)}"])
                continue
            _copy_to_release(table, columns, today, release)
            yield _compare_table(table, columns, redefined, release)
            first.rollback()  # drops the copy


def _result_tables(cursor: Cursor) -> dict[str, list[Column]]:
    """Returns the columns to compare, by table."""
    cursor.execute(_COLUMNS)
    tables: dict[str, list[Column]] = {}
    for table, name, is_key, is_number in cursor.fetchall():
        tables.setdefault(table, []).append(Column(name, is_key, is_number))
    if "note" in tables:  # a new note moves those after it, so they are matched by their text
        unnumbered = [column for column in tables["note"] if column.name != "row_no"]
        tables["note"] = [replace(column, is_key=column.name in ("run_id", "text")) for column in unnumbered]
    return tables


def _listed(columns: list[Column]) -> sql.Composed:
    return sql.SQL(", ").join(sql.Identifier(column.name) for column in columns)


def _copy_to_release(table: str, columns: list[Column], today: Cursor, release: Cursor) -> None:
    """Puts today's rows in a temporary table 'today' of the release's database, so that SQL can join the two."""
    select = sql.SQL("SELECT {} FROM {}").format(_listed(columns), sql.Identifier("result", table))
    release.execute(sql.SQL("CREATE TEMPORARY TABLE today AS {} WITH NO DATA").format(select))
    with tempfile.TemporaryFile() as rows:
        today.copy_expert(sql.SQL("COPY ({}) TO STDOUT").format(select), rows)
        rows.seek(0)
        release.copy_expert("COPY today FROM STDIN", rows)
    release.execute("ANALYZE today")


def _compare_table(
    table: str, columns: list[Column], redefined: set[tuple[str, str]], release: Cursor
) -> TableComparison:
    keys = [column for column in columns if column.is_key]
    joined = {"table": sql.Identifier("result", table), "keys": _listed(keys)}

    none = sql.SQL("false")
    allowed = {"may_be_added": _MAY_BE_ADDED.get(table, none), "may_be_lost": _MAY_BE_LOST.get(table, none)}
    release.execute(sql.SQL(_COUNT_ROWS).format(key=sql.Identifier(keys[0].name), **allowed, **joined))
    rows, lost, added, additions = release.fetchall()[0]
    differences, intended = [], []
    if lost:
        differences.append(f"rows that only the release has: {lost:,}")
    if added:
        differences.append(f"rows that only the working tree has: {added:,}")
    if additions:
        intended.append(f"new rows: {additions:,}")

    for column in columns:
        if not column.is_key:
            differs = _HAS_LOST if (table, column.name) in _MAY_GROW else _DIFFERS
            lines = intended if (table, column.name) in redefined else differences
            lines += _column_differences(column, differs, joined, release)
    return TableComparison(table, rows, differences, intended)


def _column_differences(column: Column, differs: str, joined: dict[str, sql.Composable], release: Cursor) -> list[str]:
    """Returns a line if the column differs in any row that both have, and otherwise none."""
    name = sql.Identifier(column.name)
    greatest_difference = sql.SQL(_GREATEST_RELATIVE_DIFFERENCE if column.is_number else "NULL").format(column=name)
    condition = sql.SQL(differs).format(column=name)
    release.execute(sql.SQL(_COUNT_CELLS).format(differs=condition, greatest_difference=greatest_difference, **joined))
    differing, greatest = release.fetchall()[0]
    if not differing:
        return []
    size = "" if greatest is None else f"; greatest relative difference {greatest:.2g}"
    return [f"{column.name} differs in {differing:,} of the rows{size}"]
