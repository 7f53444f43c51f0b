"""Options that several commands take."""

from collections.abc import Iterable
from pathlib import Path
from typing import Annotated, Any

import typer

from pyrisk.errors import InputError
from pyrisk.files import require_writable

Db = Annotated[
    str | None,
    typer.Option("--db", metavar="URL", help="The database. Default: PYRISK_DATABASE_URL, else a private server."),
]
RunOrPlan = Annotated[
    str,
    typer.Argument(help="A run's id, a study's name for its latest run, or plan:3. If in doubt: run:1, or study:1."),
]
StudyName = Annotated[str, typer.Argument(metavar="STUDY", help="A study file, or a stored study's name.")]
Settings = Annotated[
    list[str] | None, typer.Option("--set", metavar="KEY=VALUE", help="Override a key, as in ignition.power_spark=0.3.")
]
Workers = Annotated[
    int | None, typer.Option(metavar="N", help="Threads and connections. Default: one a core, up to 8.")
]
Scheduler = Annotated[str | None, typer.Option(metavar="ADDRESS", help="Draw on this dask.distributed cluster.")]
Tiles = Annotated[str | None, typer.Option(metavar="osm|URL", help="Put online tiles behind the map.")]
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


def require_page_for_tiles(out: Path | None, tiles: str | None) -> None:
    if tiles and not out:
        raise InputError("--tiles is for the map of a page. Add --out FILE.html.")


def require_page_possible(out: Path | None, tiles: str | None = None) -> None:
    """For a command whose page comes after long work."""
    require_page_for_tiles(out, tiles)
    if out:
        from pyrisk.report import map_data, page

        page.require_html(out)
        map_data.tiles(tiles)
        require_writable(out)


def overrides(settings: Iterable[str] | None) -> dict[str, Any]:
    """The study keys of a repeated --set, with their values."""
    from pyrisk.study.study_file import parse_value

    return {key: parse_value(key, text) for key, text in pairs("--set", settings).items()}
