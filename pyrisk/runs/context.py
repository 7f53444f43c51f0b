"""What the reading and the storing of one run share. Computing never sees it."""

import json
from collections.abc import Callable, Mapping
from functools import wraps
from typing import Any, Concatenate, ParamSpec, TypeVar, cast

import numpy as np
from psycopg2 import sql

from pyrisk.db.database import Database
from pyrisk.db.layers import LAYERS
from pyrisk.db.session import Row, Session
from pyrisk.errors import InputError, suggest
from pyrisk.inventory.cities import layer_counts
from pyrisk.progress import Progress
from pyrisk.runs.execution import Execution
from pyrisk.runs.notes import Note, Subject, with_subject
from pyrisk.runs.workers import Workers
from pyrisk.study.keys import Study

_Answer = TypeVar("_Answer")
_Arguments = ParamSpec("_Arguments")
_Step = Callable[Concatenate["RunContext", _Arguments], _Answer]


def hold_inputs(session: Session) -> None:
    """Keep the inventory from being truncated under the session's snapshot."""
    tables = sql.SQL(", ").join(sql.Identifier("inventory", layer) for layer in LAYERS)
    session.execute("runs/runs.hold_inputs", tables=tables)


class RunContext:
    """Stages ask here for layers and model rows, so that the run knows exactly what it depends on."""

    def __init__(
        self,
        database: Database,
        session: Session,
        run_id: int,
        study: Study,
        progress: Progress,
        execution: Execution,
        workers: Workers,
    ) -> None:
        self.database = database
        self.session = session
        self.run_id = run_id
        self.study = study
        self.city = study.city
        self.progress = progress
        self.execution = execution
        self.workers = workers
        self.layers = layer_counts(session, study.city)
        self.notes: list[Note] = []
        self._inputs: dict[tuple[str, str], Any] = {}
        self._ignored: list[tuple[str, Mapping[str, str]]] = []
        self._answers: dict[object, object] = {}

    def once(self, read: Callable[["RunContext"], _Answer]) -> _Answer:
        """What `read` gave when the run first asked for it: for work that several stages need."""
        if read not in self._answers:
            self._answers[read] = read(self)
        return cast(_Answer, self._answers[read])

    def _read_input(self, source: str, selector: Mapping[str, str]) -> Any:
        """The content of an input."""
        as_json = json.dumps(selector, sort_keys=True)
        if (source, as_json) not in self._inputs:
            self._inputs[source, as_json] = self._fetch_input(source, as_json)
        return self._inputs[source, as_json]

    def _fetch_input(self, source: str, selector_json: str) -> Any:
        """It is also recorded in result.run_input."""
        return self.session.value(
            "runs/runs.read_input", run_id=self.run_id, city=self.city, source=source, selector=selector_json
        )

    def checksum(self, layer: str) -> str | None:
        """A layer's checksum, or None if the city lacks it. The run now depends on the layer."""
        checksum: str | None = self._read_input(f"inventory.{layer}", {})
        return checksum

    def uses(self, layer: str) -> bool:
        """Whether the city has a layer. The run now depends on it."""
        return self.checksum(layer) is not None

    def model_rows(self, table: str, /, **selector: str) -> list[Row]:
        """The rows of a model table that have these values. The run now depends on them."""
        return self._read_input(f"model.{table}", selector) or []

    def model_row(self, table: str, /, **selector: str) -> Row:
        """The one row that has these values. To lack it is an input error."""
        if rows := self.model_rows(table, **selector):
            return rows[0]
        values = " and ".join(f"{name} '{value}'" for name, value in selector.items())
        name, value = next(iter(selector.items()))
        others = {row[name] for row in self.model_rows(table)}
        hint = "" if value in others else f" {suggest(value, others)}"
        raise InputError(f"model.{table} has no row with {values}.{hint} Correct the study, or add the row.")

    def ignores(self, table: str, /, **selector: str) -> None:
        """Say that the rows with these values, though read, cannot change this run's results."""
        self._ignored.append((table, selector))

    def is_ignored(self, table: str, row: Row) -> bool:
        return any(name == table and selector.items() <= row.items() for name, selector in self._ignored)

    def rows_read(self, table: str) -> list[Row]:
        """Those of a model table that the run has read so far."""
        contents = [rows for (source, _), rows in self._inputs.items() if source == f"model.{table}"]
        return [row for rows in contents for row in rows or ()]

    def selectors(self, source: str) -> list[Mapping[str, str]]:
        """Each way in which the run has read 'schema.table' so far. An empty one took all its rows."""
        return [json.loads(selector) for name, selector in self._inputs if name == source]

    def parameter(self, name: str, low: float = 0, high: float = np.inf) -> float:
        """A value of model.parameter, which must lie within these bounds."""
        value = float(self.model_row("parameter", name=name)["value"])
        if not low <= value <= high:
            raise InputError(f"model.parameter: {name} is {value:g}. Set it between {low:g} and {high:g}.")
        return value

    def store(
        self, table: str, columns: Mapping[str, Any], *, first_row_no: int | None = 1, later: bool = False
    ) -> int:
        """COPY rows of this run into a result table, and return how many there were.

        With `first_row_no=None` the rows are not numbered: they bring their own `row_no`, or the table has none.
        With `later` the run goes on while PostgreSQL takes them. That is for large tables that the run does not read.
        """
        rows = len(next(iter(columns.values())))
        keys = {"run_id": np.full(rows, self.run_id)}
        if first_row_no is not None:
            keys["row_no"] = np.arange(first_row_no, first_row_no + rows)
        copy = self.session.copy_later if later else self.session.copy
        copy(f"result.{table}", keys | dict(columns))
        return rows


def notes_about(subject: Subject) -> Callable[[_Step[_Arguments, _Answer]], _Step[_Arguments, _Answer]]:
    """Decorates a step of a run, so that the notes it adds get this subject, unless a step inside gave them one."""

    def decorate(step: _Step[_Arguments, _Answer]) -> _Step[_Arguments, _Answer]:
        @wraps(step)
        def noted_step(context: RunContext, /, *args: _Arguments.args, **keywords: _Arguments.kwargs) -> _Answer:
            earlier = len(context.notes)
            answer = step(context, *args, **keywords)
            context.notes[earlier:] = with_subject(subject, context.notes[earlier:])
            return answer

        return noted_step

    return decorate
