"""The tables of a run that can be exported, read a batch at a time."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass, field, replace
from pathlib import Path
from typing import Any, Literal

from psycopg2 import sql

from pyrisk.db import queries
from pyrisk.db.result_tables import PLAN_TABLES, exported_tables
from pyrisk.db.session import Session
from pyrisk.report.event import read_heading
from pyrisk.runs.results import Run

_AS_TEXT = {"jsonb": "{}::text", "_text": "array_to_string({}, E'\\n')", "timestamptz": "to_json({}) #>> '{{}}'"}
_FOOTPRINT = {"run_id": "int4", "which": "text", "iteration": "int4", "zone": "text", "area_m2": "float8"}
_FOOTPRINT |= {"people": "float8", "buildings": "int4", "geom": "geometry"}
_GEOMETRY = {
    "wkb": ["ST_AsBinary(geom)"],
    "multi": ["ST_AsBinary(ST_Multi(geom))"],
    "wkt": ["ST_AsText(geom, 8)"],
    "point": ["ST_X(ST_PointOnSurface(geom))", "ST_Y(ST_PointOnSurface(geom))"],
}


@dataclass
class Exported:
    """What an export wrote."""

    files: list[Path] = field(default_factory=list)
    rows: dict[str, int] = field(default_factory=dict)
    """By layer, sheet or table."""
    notes: list[str] = field(default_factory=list)


@dataclass(frozen=True)
class Table:
    name: str
    source: sql.Composable
    types: dict[str, str]  # PostgreSQL's, by column, without the geometry
    has_geometry: bool
    rows: int

    def batches(
        self, session: Session, geometry: Literal["wkb", "multi", "wkt", "point"], dimension: int | None = None
    ) -> Iterator[list[tuple[Any, ...]]]:
        """The geometry comes last."""
        columns: list[sql.Composable] = [
            sql.SQL(_AS_TEXT.get(kind, "{}")).format(sql.Identifier(name)) for name, kind in self.types.items()
        ]
        columns += map(sql.SQL, _GEOMETRY[geometry] * self.has_geometry)
        chosen = sql.SQL("true" if dimension is None else f"ST_Dimension(geom) = {dimension:d}")
        session.execute("report/export.open", columns=sql.SQL(", ").join(columns), source=self.source, chosen=chosen)
        while rows := session.execute("report/export.fetch").fetchall():
            yield rows
        session.execute("report/export.close")


def _table(session: Session, name: str, source: sql.Composable, types: dict[str, str]) -> Table:
    plain = {column: kind for column, kind in types.items() if column not in ("geom", "row_no")}
    return Table(name, source, plain, "geom" in types, session.value("report/export.count", source=source))


def _stored(session: Session, names: Sequence[str], id_column: str, owner_id: int) -> list[Table]:
    """The rows of one run or plan in these tables of the result schema."""
    described, found = {row["name"]: row for row in session.rows("report/export.columns", names=list(names))}, []
    for name in names:
        types = {column: described[name]["types"][column] for column in described[name]["columns"]}
        order = sql.SQL("row_no" if "row_no" in types else "2")  # else its own number follows the id
        source = sql.SQL("(SELECT * FROM {} WHERE {} = {} ORDER BY {})").format(
            sql.Identifier("result", name), sql.Identifier(id_column), sql.Literal(owner_id), order
        )
        found.append(_table(session, name, source, types))
    return found


def of_plan(session: Session, plan_id: int) -> list[Table]:
    """Its items keep their numbers, by which the report's map shows them."""
    items, *others = _stored(session, PLAN_TABLES, "plan_id", plan_id)
    return [replace(items, types={"row_no": "int4"} | items.types), *others]


def _labelled(table: Table, earthquake: str) -> Table:
    """With a last column that names its earthquake, so that a list that is passed on cannot pass for another."""
    source = sql.SQL("(SELECT *, {}::text AS earthquake FROM {} t ORDER BY rank)").format(
        sql.Literal(earthquake), table.source
    )
    return replace(table, source=source, types=table.types | {"earthquake": "text"})


def of(session: Session, run: Run, iterations: dict[str, int]) -> list[Table]:
    found, run_id = _stored(session, exported_tables(run.analysis), "run_id", run.run_id), sql.Literal(run.run_id)
    if heading := read_heading(session, run):
        found = [_labelled(table, heading.label) if table.name == "inspection" else table for table in found]
    if iterations:
        chosen: dict[str, sql.Composable] = {
            "names": sql.Literal(list(iterations)),
            "iterations": sql.Literal(list(iterations.values())),
        }
        source = sql.SQL(queries.named("report/export.footprints")).format(run_id=run_id, **chosen)
        found.insert(4, _table(session, "footprint", source, _FOOTPRINT))
    return found
