"""What the steps of one run share."""

import json
from collections.abc import Mapping
from typing import Any

import numpy as np

from pyrisk.db.database import Database
from pyrisk.db.session import Row, Session
from pyrisk.errors import InputError, suggest
from pyrisk.inventory.cities import layer_counts
from pyrisk.progress import Progress
from pyrisk.runs.workers import Execution, Workers
from pyrisk.study.keys import Study


class RunContext:
    """Steps ask here for layers and model rows, so that the run knows exactly what it depends on."""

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
        self.session, self.run_id, self.study, self.progress = session, run_id, study, progress
        self.database, self.city = database, study.city
        self.execution, self.workers = execution, workers
        self.iterations: int | None = None  # those drawn
        self.layers = layer_counts(session, study.city)
        self.notes: list[str] = []
        self._read: dict[tuple[str, str], Any] = {}

    def _input(self, source: str, selector: Mapping[str, str]) -> Any:
        key = (source, json.dumps(selector, sort_keys=True))
        if key not in self._read:
            self._read[key] = self.session.value(
                "runs/runs.read_input", run_id=self.run_id, city=self.city, source=source, selector=key[1]
            )
        return self._read[key]

    def checksum(self, layer: str) -> str | None:
        """Depend on a layer. None if the city lacks it."""
        found: str | None = self._input(f"inventory.{layer}", {})
        return found

    def uses(self, layer: str) -> bool:
        """Depend on a layer, and say whether the city has it."""
        return self.checksum(layer) is not None

    def model_rows(self, table: str, /, **selector: str) -> list[Row]:
        """Depend on the rows of a model table that have these values."""
        return self._input(f"model.{table}", selector) or []

    def model_row(self, table: str, /, **selector: str) -> Row:
        if rows := self.model_rows(table, **selector):
            return rows[0]
        wanted = " and ".join(f"{name} '{value}'" for name, value in selector.items())
        name, value = next(iter(selector.items()))
        others = {row[name] for row in self.model_rows(table)}
        hint = "" if value in others else f" {suggest(value, others)}"
        raise InputError(f"model.{table} has no row with {wanted}.{hint} Correct the study, or add the row.")

    def parameter(self, name: str, low: float = 0, high: float = np.inf) -> float:
        value = float(self.model_row("parameter", name=name)["value"])
        if not low <= value <= high:
            raise InputError(f"model.parameter: {name} is {value:g}. Set it between {low:g} and {high:g}.")
        return value

    def store(self, table: str, columns: Mapping[str, Any], *, first_row_no: int | None = 1) -> int:
        """COPY rows of this run into a result table, and return how many there were."""
        length = len(next(iter(columns.values())))
        own = {"run_id": np.full(length, self.run_id)}
        if first_row_no is not None:
            own["row_no"] = np.arange(first_row_no, first_row_no + length)
        self.session.copy(f"result.{table}", own | dict(columns))
        return length
