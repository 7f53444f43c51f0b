"""Reads a study as a run would, but to try changes to it. No run is recorded, and the study's results stay."""

import json
import os
from collections.abc import Iterator, Mapping
from contextlib import contextmanager, suppress
from copy import copy
from pathlib import Path
from typing import Any, Self

from pyrisk.db import checksums
from pyrisk.db.database import Database
from pyrisk.errors import InputError
from pyrisk.progress import Progress
from pyrisk.runs.context import RunContext, hold_inputs
from pyrisk.runs.execution import Execution
from pyrisk.runs.lookup import find_study
from pyrisk.study.keys import Study
from pyrisk.study.study_file import make_study, read_study

_NO_RUN = 0  # no run has this id, so rows stored under it are refused


class TrialContext(RunContext):
    def under(self, study: Study) -> Self:
        """The same snapshot under other settings. What it reads counts as read by this one, but its notes are apart."""
        other = copy(self)
        other.study, other.notes = study, []
        return other

    def aside(self, **settings: Any) -> Self:
        """As `under`, for its own study with these top-level keys changed, if any."""
        return self.under(self.study.model_copy(update=settings))

    def inputs_read(self) -> list[dict[str, Any]]:
        """Each as a run would have recorded it in result.run_input."""
        return [
            {"source": source, "selector": json.loads(selector), "content": content}
            for (source, selector), content in self._inputs.items()
        ]

    def _fetch_input(self, source: str, selector_json: str) -> Any:
        return self.session.value("runs/runs.input_content", city=self.city, source=source, selector=selector_json)


@contextmanager
def open_trial(database: Database, study: Study, execution: Execution, progress: Progress) -> Iterator[TrialContext]:
    """A context on one snapshot of the inputs. What is written through its session is kept only if all goes well."""
    with database.session() as session:
        progress("Starting", 0, None)
        session.execute("runs/runs.hold_off_upgrades")
        checksums.verify(session, study.city)
        with execution.started() as workers, session.transaction(snapshot=True):
            hold_inputs(session)
            yield TrialContext(database, session, _NO_RUN, study, progress, execution, workers)


def _is_file(name: str) -> bool:
    with suppress(OSError):  # a study's name may be too long for a file's
        return Path(name).is_file()
    return False


def file_or_stored_study(
    database: Database, given: str | os.PathLike[str], overrides: Mapping[str, Any] | None = None
) -> Study:
    """The study in the file of this name, or else the stored study. `study:NAME` is never a file."""
    name = os.fspath(given)
    if not isinstance(given, str) or (_is_file(name) and not name.startswith("study:")):
        return read_study(given, overrides)
    with database.session() as session:
        try:
            stored = find_study(name, session.value("runs/runs.stored_studies"), "study file or stored study")
        except InputError:
            if Path(name).suffix.lower() == ".toml":
                return read_study(name, overrides)  # which says what is wrong with the path
            raise
        return make_study(session.value("runs/runs.stored_settings", study=stored), overrides)
