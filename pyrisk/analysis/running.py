"""Runs a study: on one snapshot of the inputs, all or nothing."""

import json
from collections.abc import Callable
from contextlib import suppress
from importlib import import_module

import psycopg2

from pyrisk.analysis.doubts import notes_on_doubts
from pyrisk.analysis.idle_keys import notes_on_other_analysis
from pyrisk.db import checksums
from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.errors import InputError
from pyrisk.progress import Progress, silent
from pyrisk.runs.context import RunContext, hold_inputs
from pyrisk.runs.execution import Execution
from pyrisk.runs.idle_rows import notes_on_idle_rows
from pyrisk.runs.note_groups import subject_of
from pyrisk.runs.records import as_columns
from pyrisk.runs.results import Run, read_run
from pyrisk.study.keys import Study
from pyrisk.version import __version__


def run(
    database: Database,
    study: Study,
    *,
    workers: int | None = None,
    scheduler: str | None = None,
    reuse: bool = True,
    progress: Progress = silent,
) -> Run:
    """Run a study, publish its results in `latest`, and store it for `refresh`.

    Args:
        workers: threads and connections to use here; by default, one for each core.
        scheduler: the address of a Dask scheduler, whose workers then draw the blocks.
        reuse: whether to take geometry that an earlier run prepared. None of these three changes the results.

    Raises:
        InputError: the study does not fit the database. Nothing is written.
        DatabaseError: the run failed on the way. Earlier results stay published.
    """
    execution = Execution(workers, scheduler, reuse)
    with database.session() as session:
        progress("Starting", 0, None)
        session.execute("runs/runs.lock_study", study=study.name)
        if (city := session.value("runs/runs.stored_city", study=study.name)) not in (None, study.city):
            raise InputError(
                f"The stored study '{study.name}' is of the city '{city}', and this would take its place. "
                "Give this one another name, or first release the name with 'pyrisk forget'."
            )
        return run_locked(database, session, study, progress, execution, keep_refusal=False)


def finish(context: RunContext, iterations: int | None) -> None:
    """Store the notes, and mark the run as finished. Gas risk has no iterations."""
    study = context.study
    notes = list(dict.fromkeys(context.notes))  # two stages may take the same value for missing data
    if notes:
        context.store("note", as_columns(notes) | {"subject": [subject_of(note).value for note in notes]})
    context.session.execute(
        "runs/runs.finish",
        run_id=context.run_id,
        notes=[note.text for note in notes],
        given=_as_given(study),
        iterations=iterations,
        kept=None if iterations is None else min(iterations, study.keep_iterations),
    )


def _finish_and_store_study(context: RunContext, iterations: int | None) -> None:
    finish(context, iterations)
    context.session.execute("runs/runs.store_study", run_id=context.run_id, given=_as_given(context.study))


def _as_given(study: Study) -> str:
    return json.dumps(study.model_dump(exclude_unset=True))


def run_locked(
    database: Database,
    session: Session,
    study: Study,
    progress: Progress,
    execution: Execution,
    *,
    keep_refusal: bool,
    publish: Callable[[RunContext, int | None], None] = _finish_and_store_study,
) -> Run:
    """For a session that holds the study's lock. With `keep_refusal`, an input error leaves a failed run.

    `publish` is the last step of the run's transaction, and has to call `finish`.
    """
    session.execute("runs/runs.mark_abandoned")
    drawn = study.analysis != "gas_risk"
    run_id = session.value(
        "runs/runs.begin",
        study=study.name,
        city=study.city,
        analysis=study.analysis,
        seed=study.seed if drawn else None,
        iterations=study.iterations if drawn else None,
        config=study.config_json,
        version=__version__,
    )
    try:
        checksums.verify(session, study.city)
        with execution.started() as workers, session.transaction(snapshot=True):
            hold_inputs(session)
            context = RunContext(database, session, run_id, study, progress, execution, workers)
            context.notes += notes_on_other_analysis(study)
            # Imported by name, so that a run loads only its own analysis.
            iterations = import_module(f"pyrisk.analysis.{study.analysis}").analyse(context)
            context.notes += notes_on_idle_rows(context)
            context.notes[:0] = notes_on_doubts(context)
            session.catch_up()  # before the run notes when it finished
            publish(context, iterations)
    except BaseException as error:
        # If the connection is gone, the next command finds the run abandoned.
        with suppress(psycopg2.Error):
            if isinstance(error, InputError) and not keep_refusal:
                session.execute("runs/runs.discard", run_id=run_id)
            else:
                session.execute("runs/runs.fail", run_id=run_id, error=str(error) or type(error).__name__)
        raise
    return read_run(session, run_id)
