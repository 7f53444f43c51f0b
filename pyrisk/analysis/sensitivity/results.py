"""What a sensitivity study finds. The fields are the columns of result.sensitivity and its tables."""

import json
from dataclasses import asdict, dataclass
from typing import Any

from psycopg2 import sql

from pyrisk.runs.notes import Note
from pyrisk.runs.trial import TrialContext
from pyrisk.version import __version__


@dataclass(frozen=True)
class MovedAssumption:
    """One assumption, and the answer at each end of its range."""

    assumption: str
    label: str
    kind: str
    taken: str
    low: str
    high: str
    source: str
    at_low: float
    at_high: float
    swing: float
    worst_kept: float | None
    ranking_place: int | None
    lacking_km: float | None


@dataclass(frozen=True)
class MeasureEffect:
    """What one assumption does to one measure."""

    assumption: str
    measure: str
    answer: float
    at_low: float
    at_high: float


@dataclass(frozen=True)
class DataAdvice:
    """Data that is worth collecting, and the span that is left once it and the data before it are in."""

    data: str
    columns: list[str]
    lacking: str
    lacking_km: float | None
    low: float
    high: float
    left_low: float
    left_high: float


@dataclass(frozen=True)
class Sensitivity:
    """The assumptions and the advice have the greatest effect first. The span is no confidence interval."""

    sensitivity_id: int
    study: str
    city: str
    analysis: str
    measure: str
    answer: float
    low: float
    high: float
    model_low: float
    model_high: float
    iterations: int
    sample: int
    config: dict[str, Any]
    assumptions: list[MovedAssumption]
    advice: list[DataAdvice]
    effects: list[MeasureEffect]
    notes: list[Note]


def store(context: TrialContext, found: Sensitivity) -> int:
    """Returns its new id."""
    session, of_tables = context.session, _tables(found)
    sensitivity_id: int = session.value(
        "analysis/sensitivity.insert",
        **{name: value for name, value in vars(found).items() if not isinstance(value, list | dict)},
        config=json.dumps(found.config),
        inputs=json.dumps(context.inputs_read()),
        version=__version__,
    )
    for table, rows in of_tables.items():
        numbered = [
            asdict(row) | {"sensitivity_id": sensitivity_id, "row_no": row_no} for row_no, row in enumerate(rows, 1)
        ]
        session.execute(
            "analysis/sensitivity.insert_rows", table=sql.Identifier("result", table), rows=json.dumps(numbered)
        )
    return sensitivity_id


def _tables(found: Sensitivity) -> dict[str, list[Any]]:
    return {
        "sensitivity_assumption": found.assumptions,
        "sensitivity_effect": found.effects,
        "sensitivity_advice": found.advice,
        "sensitivity_note": found.notes,
    }
