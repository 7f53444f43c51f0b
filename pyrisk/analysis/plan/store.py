"""Stores a plan."""

from collections.abc import Sequence
from typing import Any

import numpy as np
from psycopg2 import sql

from pyrisk.analysis.plan.choosing import Decision
from pyrisk.analysis.plan.city import City
from pyrisk.analysis.plan.options import Options
from pyrisk.db.session import Session
from pyrisk.runs.records import as_columns


def store_plan(session: Session, row: dict[str, Any]) -> int:
    """Returns the id of the new row of result.plan."""
    columns = sql.SQL(", ").join(map(sql.Identifier, row))
    plan_id: int = session.value("plan/store.plan", columns=columns, values=tuple(row.values()))
    return plan_id


def store_rows(session: Session, plan_id: int, table: str, rows: Sequence[Any]) -> None:
    """From dataclasses whose fields are the table's columns."""
    if rows:
        keys = {"plan_id": [plan_id] * len(rows), "row_no": np.arange(len(rows)) + 1}
        session.copy(f"result.{table}", keys | as_columns(rows))


def store_items(city: City, plan_id: int, options: Options, decision: Decision, saving: float) -> None:
    """The measured saving is shared among them in proportion to their scores."""
    chosen, session = decision.chosen, city.context.session
    if not chosen.any():
        return
    item_no, first = options.stretch_numbers(chosen), np.flatnonzero(options.starts(chosen))
    cost, score = np.bincount(item_no, options.costs(chosen)), np.bincount(item_no, decision.scores[chosen])
    is_facility = first >= city.segments.stop
    items = {
        "row_no": np.argsort(np.argsort(-score / cost, kind="stable")) + 1,
        "first_segment": np.ma.masked_where(is_facility, first + 1),
        "last_segment": np.ma.masked_where(is_facility, first + np.bincount(item_no)),
        "facility_no": np.ma.masked_where(~is_facility, first + 1 - city.segments.stop),
        "cost": cost,
        "saving": saving * score / (score.sum() or 1),
        "expected": np.full(len(score), np.nan) if decision.bound is None else score,
    }
    session.execute("plan/store.create_items")
    session.copy("pg_temp.chosen", items)
    session.execute("plan/store.items", plan_id=plan_id, city=city.context.city)
