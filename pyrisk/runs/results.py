"""Reading runs back, and removing old ones."""

import json
from dataclasses import dataclass, field, replace
from datetime import datetime
from typing import Any

from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.runs.lookup import find_run, find_study
from pyrisk.runs.notes import Note


@dataclass(frozen=True)
class Statistic:
    """A row of result.summary. Gas risk has only `mean`, and a yearly run only that and `standard_error`."""

    measure: str
    zone: str | None
    mean: float
    sd: float | None
    standard_error: float | None
    p05: float | None
    p50: float | None
    p95: float | None
    min: float | None
    max: float | None
    min_iteration: int | None
    max_iteration: int | None
    sampled_iterations: int | None = None
    """Where only the run's first iterations stand behind it, how many."""


@dataclass(frozen=True)
class ReturnPeriod:
    """A row of result.return_period: what one earthquake reaches once in so many years."""

    measure: str
    zone: str | None
    years: float
    value: float | None
    """None for shaking beyond the ends of its curve."""
    events: float
    few_events: bool
    """Whether so few drawn events carry the value that it is only a hint."""


@dataclass(frozen=True)
class SourceShare:
    """A row of result.source_share."""

    source_key: str
    source_layer: str
    source_name: str | None
    measure: str
    share: float


@dataclass(frozen=True)
class Run:
    """A row of result.run, with its summary."""

    run_id: int
    study: str
    city: str
    analysis: str
    status: str
    latest: bool
    seed: int | None
    iterations: int | None
    kept_iterations: int | None
    config: dict[str, Any]
    version: str
    started_at: datetime
    finished_at: datetime | None
    notes: list[str]
    error: str | None
    summary: list[Statistic] = field(default_factory=list)
    return_periods: list[ReturnPeriod] = field(default_factory=list)
    """Of a yearly run. The shaking is that of the city's centre."""
    leading_sources: list[SourceShare] = field(default_factory=list)
    """Of a yearly run: every share of the sources that are among the ten greatest in some measure."""

    @property
    def settings(self) -> dict[str, str]:
        """`config` with dotted keys, and each value as text."""
        flat = {key: value for key, value in self.config.items() if not isinstance(value, dict)}
        for section in sorted(self.config.keys() - flat.keys()):
            flat |= {f"{section}.{key}": value for key, value in sorted(self.config[section].items())}
        return {
            k: v if isinstance(v, str) else json.dumps(v, ensure_ascii=False).removesuffix(".0")
            for k, v in flat.items()
        }

    def statistic(self, measure: str, zone: str | None = None) -> Statistic:
        """One output, as in `statistic("leaks")` or `statistic("people", "lethal_1")`."""
        for row in self.summary:
            if (row.measure, row.zone) == (measure, zone):
                return row
        raise KeyError((measure, zone))


def read_run(session: Session, run_id: int) -> Run:
    (row,) = session.rows("runs/runs.describe", run_id=run_id, study=None)
    run = Run(**row, summary=[Statistic(**entry) for entry in session.rows("runs/runs.summary", run_id=run_id)])
    if run.analysis != "yearly":
        return run
    periods = [ReturnPeriod(**entry) for entry in session.rows("runs/runs.return_periods", run_id=run_id)]
    sources = [SourceShare(**entry) for entry in session.rows("runs/runs.leading_sources", run_id=run_id)]
    return replace(run, return_periods=periods, leading_sources=sources)


def read_notes(session: Session, run_id: int) -> list[Note]:
    """The notes whose texts are `Run.notes`."""
    return [Note(**row) for row in session.rows("runs/runs.notes", run_id=run_id)]


def finished_run(session: Session, run: int | str) -> Run:
    found = read_run(session, find_run(session, run))
    if found.status != "finished":
        raise InputError(f"Run {found.run_id} has no results: it is {found.status}. 'pyrisk runs' lists the others.")
    return found


def _study_with_runs(session: Session, given: str | None) -> str | None:
    """Its stored name; None, for all studies, stays None."""
    return None if given is None else find_study(given, session.value("runs/runs.study_names"))


def get_run(database: Database, run: int | str) -> Run:
    """A run by its id, or a study's latest run by the study's name. Text that could be either is refused.

    "run:1" is always an id, and "study:1" a name.
    """
    with database.session() as session:
        session.execute("runs/runs.mark_abandoned")
        with session.transaction(snapshot=True):
            return read_run(session, find_run(session, run))


def list_runs(database: Database, study: str | None = None) -> list[Run]:
    """All runs, or one study's, newest first and without their summaries."""
    with database.session() as session:
        study = _study_with_runs(session, study)
        session.execute("runs/runs.mark_abandoned")
        return [Run(**row) for row in session.rows("runs/runs.describe", run_id=None, study=study)]


def prune(
    database: Database,
    study: str | None = None,
    *,
    keep: int = 1,
    older_than_days: float = 0,
    dry_run: bool = False,
) -> list[int]:
    """Delete failed runs, and all but the newest `keep` finished runs of each study. Returns their ids.

    A study's latest run always stays, as does a run in progress.
    """
    if keep < 0 or not 0 <= older_than_days <= 100_000:
        raise InputError("--keep and --older-than take a number from 0 up.")
    with database.session() as session:
        study = _study_with_runs(session, study)
        session.execute("runs/runs.mark_abandoned")
        run_ids: list[int] = session.value("runs/runs.prunable", study=study, keep=max(keep, 1), days=older_than_days)
        if not dry_run:
            session.execute("runs/runs.delete", run_ids=run_ids)
    return run_ids
