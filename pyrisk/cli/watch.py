"""pyrisk watch."""

from dataclasses import asdict
from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db, Workers
from pyrisk.cli.summary import print_notes_of
from pyrisk.wording import count, some


def _as_json(finished: "pyrisk.WatchRound") -> dict[str, object]:
    return {"status": "failed" if finished.problems else "ok"} | asdict(finished)


def _print_event(event: "pyrisk.WatchedEvent") -> None:
    output.paragraph(event.text)
    for change in event.changes:
        output.paragraph(f"  {change}")
    if event.study:
        folder = f" Its files are in {Path(event.files['report']).parent}." if "report" in event.files else ""
        output.say(f"  It is run {event.run_id}, of the study {event.study}.{folder}")


def _print_quiet_round(finished: "pyrisk.WatchRound") -> None:
    if finished.busy:
        output.say(f"Another watcher is seeing to {some(finished.busy)}.")
    if finished.listed is not None and not (finished.events or finished.problems):
        output.say(f"Nothing new. The feed lists {count(finished.listed, 'earthquake')}.")


class _Log:
    """What a watcher that polls says of its rounds: a problem when it begins, and when all have ended."""

    def __init__(self, *, json: bool) -> None:
        self._json = json
        self._problems: list[str] | None = None

    def add(self, finished: "pyrisk.WatchRound") -> None:
        before, self._problems = self._problems, finished.problems
        for problem in finished.problems:
            if problem not in (before or ()):
                output.error(problem)
        if self._json:
            if finished.events or finished.problems != before:
                output.print_json(_as_json(finished))
        elif not finished.problems and before != []:
            output.say("Watching." if before is None else "All is well again.")


def watch(
    studies: Annotated[list[str], typer.Argument(metavar="STUDY...", help="Stored studies, which serve as patterns.")],
    feed: Annotated[
        str | None, typer.Option(metavar="URL", help="A GeoJSON feed. Default: the USGS's past week, from M 2.5.")
    ] = None,
    once: Annotated[bool, typer.Option("--once", help="Look once and exit, as for cron.")] = False,
    event: Annotated[str | None, typer.Option(metavar="ID", help="Run one past earthquake, or a scenario.")] = None,
    force: Annotated[bool, typer.Option("--force", help="With --event: run it even if its map is unchanged.")] = False,
    min_magnitude: Annotated[float | None, typer.Option(metavar="M", help="Pass over smaller earthquakes.")] = None,
    min_pga: Annotated[
        float | None, typer.Option(metavar="G", help="The least shaking in the city. Default: 0.028 g or 1.4 cm/s.")
    ] = None,
    min_pgv: Annotated[float | None, typer.Option(metavar="CM/S", help="Likewise, as a velocity.")] = None,
    out: Annotated[
        Path | None, typer.Option(metavar="DIR", help="Write each result's report, GeoPackage and CSV here.")
    ] = None,
    on_result: Annotated[
        str | None, typer.Option(metavar="COMMAND", help="Run this with each result's JSON on standard input.")
    ] = None,
    interval: Annotated[float, typer.Option(metavar="SECONDS", help="Between looks at the feed.")] = 60,
    timeout: Annotated[float, typer.Option(metavar="SECONDS", help="For the server, and for the command.")] = 60,
    workers: Workers = None,
    json: Annotated[
        bool, typer.Option("--json", help="Print one JSON object; when polling, one a line for each round with news.")
    ] = False,
    db: Db = None,
) -> None:
    """Run stored studies on each new ShakeMap, and say where to look first. A single look exits with 1 if any fails."""
    database = pyrisk.connect(db)
    polls = not once and event is None

    def tell(outcome: "pyrisk.WatchedEvent") -> None:
        if not json:
            _print_event(outcome)
        if outcome.status == "finished" and outcome.run_id:
            print_notes_of(database, outcome.run_id, json=json)

    try:
        with output.progress() as progress:
            finished = pyrisk.watch(
                database,
                studies,
                feed=feed,
                once=once,
                event=event,
                force=force,
                min_magnitude=min_magnitude,
                min_pga_g=min_pga,
                min_pgv_cms=min_pgv,
                out=out,
                on_result=on_result,
                interval_s=interval,
                timeout_s=timeout,
                workers=workers,
                progress=progress,
                on_event=tell,
                on_round=_Log(json=json).add if polls else None,
            )
    except KeyboardInterrupt:
        if not polls:
            raise
        output.aside("Stopped. What was under way is taken up at the next start.")
        return
    for problem in finished.problems:
        output.error(problem)
    if json:
        output.print_json(_as_json(finished))
    else:
        _print_quiet_round(finished)
    if finished.problems:
        raise typer.Exit(1)
