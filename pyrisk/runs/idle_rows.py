"""Warns of model rows that the owner has edited or added, and that the run's models do not use."""

import hashlib
import json
from pathlib import Path

from pyrisk.db.session import Row, Session
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, Topic
from pyrisk.wording import some

SHIPPED = Path(__file__).with_name("shipped_rows.json")
"""By table, the digests of the rows that the migrations write. A test holds it to them."""

# The tables among which a study's keys choose. Those of the city's own products and classes are left out.
_OF_BOTH = ("ignition_chance", "probit", "parameter")
_TABLES = {
    "earthquake": (
        *("repair_rate", "pipe_factor", "joint_factor", "pipe_material", "ignition_branch", "street_kind"),
        *("fitted_zone", "zare1999", "bssa2014", "akkar2014", "landslide_factor"),
        *_OF_BOTH,
    ),
    "gas_risk": ("gas_ignition", "excavation_factor", *_OF_BOTH),
}
_TABLES["yearly"] = tuple(dict.fromkeys(_TABLES["earthquake"] + _TABLES["gas_risk"]))
# Of some tables a study chooses a part, named by these columns, in which the city's data picks the rows.
_PART_CHOSEN_BY = {"pipe_factor": ["repair_rate"], "ignition_chance": [], "street_kind": [], "pipe_material": []}
_PARAMETERS_OF_GAS_RISK = ("toxic_indoors_share", "land_sample_m")
_PARAMETERS_OF_BOTH = ("early_ignition_share", "explosion_share", "blast_indoors", "clothed_share")


def _digest(row: Row) -> str:
    values = {name: value for name, value in row.items() if name not in ("source", "description")}
    return hashlib.sha256(json.dumps(values, sort_keys=True).encode()).hexdigest()[:10]


def _rows_of(session: Session, table: str) -> list[Row]:
    return session.value("runs/runs.model_table", table=table) or []


def digests(session: Session) -> dict[str, list[str]]:
    """What SHIPPED should hold, if the database is new."""
    tables = sorted({table for of_analysis in _TABLES.values() for table in of_analysis})
    return {table: sorted(map(_digest, _rows_of(session, table))) for table in tables}


def _could_serve(analysis: str, table: str, row: Row) -> bool:
    """Whether some choice of models would make this analysis use the row."""
    if analysis == "yearly":
        return table != "parameter" or not row["name"].startswith("fn_")
    if table == "parameter":
        if analysis == "gas_risk":
            return row["name"] in _PARAMETERS_OF_GAS_RISK + _PARAMETERS_OF_BOTH
        return row["name"] not in _PARAMETERS_OF_GAS_RISK and not row["name"].startswith(("fn_", "source_"))
    if table == "probit":
        return analysis == "gas_risk" or row["effect"] == "heat"
    return True


def _is_idle(context: RunContext, table: str, row: Row) -> bool:
    if context.is_ignored(table, row):
        return True
    columns = _PART_CHOSEN_BY.get(table, list(row))
    return not any(all(read[name] == row[name] for name in columns) for read in context.rows_read(table))


def notes_on_idle_rows(context: RunContext) -> list[Note]:
    """One warning for each table that has any, once the run has read all that it needs."""
    shipped, analysis, notes = json.loads(SHIPPED.read_text(encoding="utf-8")), context.study.analysis, []
    for table in _TABLES[analysis]:
        edited = [row for row in _rows_of(context.session, table) if _digest(row) not in shipped[table]]
        idle = [row for row in edited if _could_serve(analysis, table, row) and _is_idle(context, table, row)]
        if not idle:
            continue
        key_columns = context.session.value("runs/runs.model_key", table=table)
        keys = [" ".join(str(row[column]) for column in key_columns) for row in idle]
        text = f"Edited rows of model.{table} have no effect under this study's models: {some(keys)}."
        notes.append(Note.warning(text, topic=Topic.NO_EFFECT))
    return notes
