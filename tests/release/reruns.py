"""Holds a run of today to the run that a release stored, in every table and column that the release had."""

import re

import pytest
import shapely

import pyrisk
from scripts.against_release.tables import NEW_MEASURES, REDEFINED_COLUMNS
from tests.release import snapshot
from tests.support import connection_to, page

(KEEP_THE_METHOD,) = re.findall(r"UPDATE result\.study[^;]*", page("dba"))  # as the manual gives it

_NO_RESULTS = ("run", "run_input", "study", "study_status")  # these say what was run, when, and on what
_KEY = """
SELECT string_agg(attname, ', ' ORDER BY attnum) FROM pg_constraint
JOIN pg_attribute ON attrelid = conrelid AND attnum = ANY(conkey) WHERE conrelid = %s::regclass AND contype = 'p'
"""
# The iterations that a run keeps only as the least or the greatest of a new measure.
_EXTREMES_OF_NEW_MEASURES = """
SELECT iteration
FROM result.summary JOIN result.run USING (run_id), unnest(ARRAY[min_iteration, max_iteration]) AS iteration
WHERE run_id = %(run)s AND iteration > kept_iterations GROUP BY iteration HAVING bool_and(measure = ANY (%(new)s))
"""


def assert_same_results(as_released: pyrisk.Database, database: pyrisk.Database, released: int, rerun: int) -> None:
    """Both runs are in `database`. `as_released` only tells the release's tables and columns."""
    with connection_to(as_released) as connection, connection.cursor() as cursor:
        relations = snapshot.columns_by_relation(cursor, ["result"])
    tables = {name.removeprefix("result."): columns for name, columns in relations.items()}
    compared = 0
    extremes = database.query(_EXTREMES_OF_NEW_MEASURES, {"run": rerun, "new": list(NEW_MEASURES)})
    added = {row["iteration"] for row in extremes}
    with connection_to(database) as connection, connection.cursor() as cursor:
        for table in sorted(tables.keys() - _NO_RESULTS):
            columns = [name for name in tables[table] if name != "run_id" and (table, name) not in REDEFINED_COLUMNS]
            if added and table == "failure":  # whose rows are numbered as they are kept
                columns.remove("row_no")
            old, new = (_rows(cursor, table, columns, run_id) for run_id in (released, rerun))
            new = [row for row in new if row.get("measure") not in NEW_MEASURES and row.get("iteration") not in added]
            assert len(new) == len(old), f"run {released}: the rows of result.{table}"
            for old_row, new_row in zip(old, new, strict=True):
                if new_row != old_row:
                    expected = {name: _nearly(cell) for name, cell in _flat(old_row).items()}
                    assert _flat(new_row) == expected, f"run {released}: result.{table}"
            compared += len(old)
    assert compared


def assert_notes_kept(database: pyrisk.Database, released: int, rerun: int) -> None:
    """The released notes are there, in their order, among any new ones."""
    notes = "SELECT kind, key, topic, text FROM result.note WHERE run_id = %s ORDER BY row_no"
    old, new = (database.query(notes, [run_id]) for run_id in (released, rerun))
    assert [note for note in new if note in old] == old != []


def _nearly(cell):
    # With no absolute tolerance, which would swallow risks of 1e-8 a year.
    return pytest.approx(cell, rel=1e-9, abs=0) if isinstance(cell, float) else cell


def _rows(cursor, table: str, columns: list[str], run_id: int) -> list[dict]:
    cursor.execute(_KEY, [f"result.{table}"])
    (key,) = cursor.fetchone()  # a view has none
    listed = ", ".join(columns)
    cursor.execute(f"SELECT {listed} FROM result.{table} WHERE run_id = %s ORDER BY {key or listed}", [run_id])
    return [dict(zip(columns, row, strict=True)) for row in cursor.fetchall()]


def _flat(row: dict) -> dict:
    """Returns the row with a cell for each number of its shapes and documents, so that the tolerance reaches them."""
    cells = {}
    for name, cell in row.items():
        if name == "geom" and cell is not None:
            shape = shapely.from_wkb(cell)
            cell = {"type": shape.geom_type} | dict(enumerate(shapely.get_coordinates(shape).ravel().tolist()))
        if isinstance(cell, dict):
            cells |= {f"{name}.{part}": number for part, number in cell.items()}
        else:
            cells[name] = cell
    return cells
