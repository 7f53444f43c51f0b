"""pyrisk run, refresh, runs, show, prune and forget."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.notes import is_read_live
from pyrisk.cli.plans import present_plan
from pyrisk.cli.shared import AllNotes, Db, DryRun, Json, RunOrPlan, Scheduler, Settings, Workers, overrides
from pyrisk.cli.summary import print_notes_of, print_run
from pyrisk.errors import InputError
from pyrisk.wording import count, some

_OneStudy = Annotated[str | None, typer.Argument(help="Only this study's.")]


def _present(database: "pyrisk.Database", run: "pyrisk.Run", *, json: bool, notes: bool) -> None:
    if json:
        output.print_json(run)
    else:
        print_run(database, run)
    print_notes_of(database, run.run_id, json=json, in_full=notes)


def run(
    study: Annotated[Path, typer.Argument(metavar="STUDY.toml")],
    settings: Settings = None,
    workers: Workers = None,
    scheduler: Scheduler = None,
    reuse: Annotated[bool, typer.Option(help="Take geometry that an earlier run prepared.")] = True,
    notes: AllNotes = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Run a study, publish its results and store it for refresh."""
    checked = pyrisk.read_study(study, overrides(settings))
    database = pyrisk.connect(db)
    with output.progress() as progress:
        finished = pyrisk.run(database, checked, workers=workers, scheduler=scheduler, reuse=reuse, progress=progress)
    _present(database, finished, json=json, notes=notes)


def refresh(
    studies: Annotated[list[str] | None, typer.Argument(metavar="[STUDY]...", help="Default: all.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Rerun fresh studies too, and reuse no geometry.")] = False,
    workers: Workers = None,
    scheduler: Scheduler = None,
    json: Json = False,
    db: Db = None,
) -> None:
    """Rerun the stored studies whose inputs have changed. Exits with 1 if any fails."""
    database = pyrisk.connect(db)

    def tell(outcome: "pyrisk.Refreshed") -> None:
        if not json:
            why = f" ({', '.join(outcome.reasons)})" if outcome.reasons else ""
            output.say(f"{outcome.study}: {outcome.status}{why}; latest run {outcome.run_id or 'none'}.")
        if outcome.notes and outcome.run_id and is_read_live(json=json):
            print_notes_of(database, outcome.run_id)
        else:
            output.notes(f"{outcome.study}: {note}" for note in outcome.notes)
        if outcome.error:
            output.error(f"{outcome.study}: {outcome.error}")

    with output.progress() as progress:
        outcomes = pyrisk.refresh(
            database,
            studies or (),
            force=force,
            workers=workers,
            scheduler=scheduler,
            progress=progress,
            on_done=tell,
        )
    failed = any(outcome.status == "failed" for outcome in outcomes)
    if json:
        output.print_json({"status": "failed" if failed else "ok", "studies": outcomes})
    elif not outcomes:
        output.say("No study is stored yet. 'pyrisk run' stores the one it runs.")
    if failed:
        raise typer.Exit(1)


def runs(study: _OneStudy = None, json: Json = False, db: Db = None) -> None:
    """List runs, newest first."""
    found = pyrisk.list_runs(pyrisk.connect(db), study)
    if json:
        results = ("summary", "return_periods", "leading_sources")  # a list of runs has none
        output.print_json({"runs": [{k: v for k, v in asdict(run).items() if k not in results} for run in found]})
        return
    output.table(
        (">Run", "Study", "City", "Status", "Started", ">Iterations"),
        (
            (
                r.run_id,
                r.study,
                r.city,
                r.status + ", latest" * r.latest,
                output.moment(r.started_at),
                r.iterations,
            )
            for r in found
        ),
    )


def show(
    run: RunOrPlan,
    notes: AllNotes = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Show a run's summary and notes, or a plan's."""
    from pyrisk.runs.plans import named_plan

    database = pyrisk.connect(db)
    with database.session() as session:
        plan = named_plan(session, run)
    if plan:
        present_plan(database, plan, json=json, notes=notes)
        return
    _present(database, pyrisk.get_run(database, run), json=json, notes=notes)


def _prune_grids(database: "pyrisk.Database", older_than_days: float, *, dry_run: bool, json: bool) -> None:
    names = pyrisk.prune_grids(database, older_than_days=older_than_days, dry_run=dry_run)
    if json:
        output.print_json({"grids": names, "dry_run": dry_run})
    else:
        listed = f": {some(names, 20)}" if names else ""
        output.say(f"{'Would delete' if dry_run else 'Deleted'} {count(len(names), 'grid')}{listed}.")


def prune(
    study: _OneStudy = None,
    keep: Annotated[int, typer.Option(min=0, max=10**9, help="Finished runs to keep for each study.")] = 1,
    older_than: Annotated[float, typer.Option(metavar="DAYS", help="Only those at least this old.")] = 0,
    grids: Annotated[bool, typer.Option("--grids", help="Delete the grids that watch fetched, and no runs.")] = False,
    dry_run: DryRun = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Delete old and failed runs. A study's latest run is never deleted."""
    if grids:
        if study is not None or keep != 1 or not older_than:
            raise InputError(
                "--grids takes --older-than DAYS, above 0; and no study or --keep, as studies share grids."
            )
        _prune_grids(pyrisk.connect(db), older_than, dry_run=dry_run, json=json)
        return
    run_ids = pyrisk.prune(pyrisk.connect(db), study, keep=keep, older_than_days=older_than, dry_run=dry_run)
    if json:
        output.print_json({"run_ids": run_ids, "dry_run": dry_run})
    else:
        listed = f": {some(run_ids, 20)}" if run_ids else ""
        output.say(f"{'Would delete' if dry_run else 'Deleted'} {count(len(run_ids), 'run')}{listed}.")


def forget(study: str, db: Db = None) -> None:
    """Stop refreshing a study. Its runs stay."""
    pyrisk.forget_study(pyrisk.connect(db), study)
    output.say(f"'{study}' will no longer be refreshed.")
