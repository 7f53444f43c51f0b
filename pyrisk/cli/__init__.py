"""The pyrisk command. Each command is a thin layer over the Python API."""

import atexit
import gc
import os
import sys
from typing import Annotated

import typer

from pyrisk.cli import (
    cities,
    consequence,
    crossing,
    database,
    demo,
    fragility,
    interrupts,
    load,
    model,
    output,
    plans,
    rates,
    reports,
    runs,
    sensitivity,
    shared,
    streams,
    study,
    watch,
)
from pyrisk.errors import PyriskError
from pyrisk.files import lack_of_room
from pyrisk.version import __version__

app = typer.Typer(no_args_is_help=True, pretty_exceptions_enable=False, rich_markup_mode=None)


def _print_version(context: typer.Context, wanted: bool) -> None:
    if wanted and not context.resilient_parsing:  # as it is while a shell asks for completions
        print(f"pyrisk {__version__}")
        raise typer.Exit


@app.callback()
def _common(
    db: shared.Db = None,
    version: Annotated[
        bool, typer.Option("--version", callback=_print_version, is_eager=True, help="Print the version.")
    ] = False,
) -> None:
    """Seismic and fire risk of pipelines and lifelines, computed in PostGIS."""
    if db:
        os.environ["PYRISK_DATABASE_URL"] = db


for _command in (
    demo.demo,
    load.load,
    load.loads,
    rates.rates,
    runs.run,
    runs.refresh,
    watch.watch,
    runs.runs,
    runs.show,
    reports.compare,
    plans.plan,
    plans.plans,
    sensitivity.sensitivity,
    reports.report,
    reports.export,
    runs.prune,
    runs.forget,
    consequence.consequence,
    crossing.crossing,
):
    app.command()(_command)
app.add_typer(cities.app, name="city")
app.add_typer(study.app, name="study")
app.add_typer(model.app, name="model")
app.add_typer(fragility.app, name="fragility")
app.add_typer(database.app, name="db")


def _fail(message: str, status: int) -> None:
    output.error(message)
    if "--json" in sys.argv:
        output.print_json({"status": "failed", "error": message})
    sys.exit(status)


def _require_whole_output() -> None:
    """For a command that has done its work."""
    if reason := streams.failure_of("stdout"):
        _fail(f"The output cannot be written: {reason}. The command's work is done.", 1)
    if streams.failure_of("stderr"):
        sys.exit(1)  # a warning may be lost, and there is nowhere to say so


def _start_quickly() -> None:
    """Together these save a command about half a second."""
    os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # our own workers use the cores
    gc.set_threshold(100_000)  # imports make many objects, and little garbage
    atexit.register(gc.freeze)


def main() -> None:
    _start_quickly()
    interrupts.install()
    streams.install()
    try:
        app(prog_name="pyrisk")
    except SystemExit as leaving:
        if leaving.code == 130:
            _fail("Interrupted. Unfinished work was rolled back.", 1)
        if not leaving.code:
            _require_whole_output()
        raise
    except PyriskError as error:
        _fail(str(error), error.exit_status)
    except UnicodeEncodeError:
        _fail("An argument is not valid text. Set the terminal's locale to UTF-8, and type it again.", 2)
    except Exception as error:
        if os.environ.get("PYRISK_DEBUG"):
            raise
        if reason := lack_of_room(error):  # results are written by `written_whole`, which names them
            _fail(f"A temporary file cannot be written: {reason}. Free some space, or set TMPDIR.", 1)
        _fail(f"Unexpected {type(error).__name__}: {error}. Set PYRISK_DEBUG=1 to see where.", 1)
