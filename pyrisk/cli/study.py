"""pyrisk study ..."""

import shlex
from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db, Json
from pyrisk.wording import count

app = typer.Typer(no_args_is_help=True, help="Start a study file.")
_ANALYSES = ("earthquake", "yearly", "gas_risk")


@app.command()
def new(
    city: str,
    analysis: Annotated[
        str, typer.Option(metavar="|".join(_ANALYSES), autocompletion=lambda: _ANALYSES, help="What to study.")
    ] = "earthquake",
    out: Annotated[Path | None, typer.Option(metavar="FILE.toml", help="Default: named after the city.")] = None,
    force: Annotated[bool, typer.Option("--force", help="Replace the file if it exists.")] = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Write a commented study that runs, from what the city has."""
    written = pyrisk.new_study(pyrisk.connect(db), city, out, analysis=analysis, force=force)
    if json:
        output.print_json(written)
    else:
        output.paragraph(f"Wrote {written.path}: {written.description}.")
        if written.unknown_keys:
            output.paragraph(f"Its comments offer {count(len(written.unknown_keys), 'key')} for what the data lack.")
        path = f"./{written.path}" if str(written.path).startswith("-") else str(written.path)
        output.say(f"Next: pyrisk run {shlex.quote(path)}")
    output.warnings(written.warnings)
