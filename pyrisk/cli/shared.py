"""Options that several commands take."""

from collections.abc import Iterable
from typing import Annotated

import typer

from pyrisk.errors import InputError

Db = Annotated[
    str | None,
    typer.Option("--db", metavar="URL", help="The database. Default: PYRISK_DATABASE_URL, else a private server."),
]
RunName = Annotated[
    str,
    typer.Argument(help="A run's id, or a study's name for its latest run. Where it could be both: run:1, or study:1."),
]
Json = Annotated[bool, typer.Option("--json", help="Print one JSON object on standard output.")]
AllNotes = Annotated[bool, typer.Option("--notes", help="Show every note, with the study key that settles it.")]
DryRun = Annotated[bool, typer.Option("--dry-run", help="Say what would happen, and change nothing.")]
Encoding = Annotated[str | None, typer.Option(metavar="NAME", help="The text's encoding, such as cp1256.")]
Decimal = Annotated[str | None, typer.Option(metavar="point|comma", help="The decimal mark of numbers in text.")]


def pairs(option: str, given: Iterable[str] | None) -> dict[str, str]:
    """The values of a repeated NAME=VALUE option."""
    found: dict[str, str] = {}
    for text in given or ():
        name, equals, value = text.partition("=")
        if not equals or not name.strip():
            raise InputError(f"{option} takes NAME=VALUE, not '{text}'.")
        found[name.strip()] = value.strip()
    return found
