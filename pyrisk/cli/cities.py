"""pyrisk city ..."""

import sys
from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db, Json
from pyrisk.wording import count

app = typer.Typer(no_args_is_help=True, help="List, check and drop cities.")
_MOST_PIECES = 5


def _contents(layers: dict[str, int]) -> str:
    return ", ".join(f"{layer} {rows:,}" for layer, rows in layers.items())


def _describe(network: "pyrisk.NetworkCheck") -> None:
    kind = "hydraulic model" if network.is_model else "network"
    pieces, sources = count(network.pieces, "piece"), count(network.sources, "source")
    output.say(f"{network.network.capitalize()} {kind}: {network.km:,.1f} km drawn, in {pieces}, with {sources}.")
    if not network.sources:
        return
    for piece in network.unfed[:_MOST_PIECES]:
        place = f"with {piece.line_key}, at {piece.lon:.5f}, {piece.lat:.5f}"
        output.say(f"  No source feeds piece {piece.piece_no}: {piece.km:,.2f} km, {place}.")
    if network.pieces_without_source > _MOST_PIECES:
        output.say(f"  Nor {network.pieces_without_source - _MOST_PIECES:,} more.")


@app.command("list")
def list_(json: Json = False, db: Db = None) -> None:
    """List the cities, with the rows in each layer."""
    cities = pyrisk.list_cities(pyrisk.connect(db))
    if json:
        output.print_json({"cities": cities})
    else:
        output.table(("City", "Layers"), ((city, _contents(layers)) for city, layers in cities.items()))


@app.command()
def check(
    city: str,
    strict: Annotated[bool, typer.Option("--strict", help="Also exit with 2 if there is a doubt.")] = False,
    snap_m: Annotated[
        float | None, typer.Option("--snap-m", help="Join the ends of lines across gaps this wide, as service.snap_m.")
    ] = None,
    attach_m: Annotated[
        float | None, typer.Option("--attach-m", help="Attach nodes and facilities this far off, as service.attach_m.")
    ] = None,
    map_file: Annotated[
        Path | None, typer.Option("--map", help="Draw the networks' pieces and sources in a .png, .svg or .pdf file.")
    ] = None,
    json: Json = False,
    db: Db = None,
) -> None:
    """Look for faults, doubts and gaps in a city's inventory. Exits with 2 if there is a fault."""
    found = pyrisk.check_city(pyrisk.connect(db), city, snap_m=snap_m, attach_m=attach_m, map_file=map_file)
    if json:
        output.print_json(found)
    else:
        output.say(f"{city}: {_contents(found.layers)}.")
        doubts = f", {count(len(found.doubts), 'doubt')}" if found.doubts else ""
        gaps = count(len(found.warnings) - len(found.doubts), "gap")
        output.say(f"Found {count(len(found.errors), 'fault')}{doubts} and {gaps}.")
        for network in found.networks:
            _describe(network)
        for text in found.information:
            output.say(text)
        if map_file:
            output.say(f"Wrote {map_file}.")
    output.notes(found.warnings)
    for fault in found.errors:
        output.error(fault)
    if found.errors or (strict and found.doubts):
        raise typer.Exit(2)


@app.command()
def drop(city: str, yes: Annotated[bool, typer.Option("--yes", help="Do not ask.")] = False, db: Db = None) -> None:
    """Delete a city's inventory and stop refreshing its studies. Its runs stay."""
    if not yes and not (sys.stdin.isatty() and typer.confirm(f"Delete all the inventory of '{city}'?")):
        raise pyrisk.InputError(f"Nothing was deleted. To delete the inventory of '{city}', add --yes.")
    output.say(f"Dropped '{city}': {_contents(pyrisk.drop_city(pyrisk.connect(db), city))}.")
