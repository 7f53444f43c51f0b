"""pyrisk load, and pyrisk loads."""

from typing import Annotated, Any

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db, Decimal, DryRun, Encoding, Json, pairs
from pyrisk.db.layers import LAYERS
from pyrisk.wording import count


def _print_report(report: "pyrisk.LoadReport") -> None:
    verb = "Loaded" if report.load_id else "Dry run: would load"
    replaced = f", in place of {report.replaced:,}" if report.replaced else ""
    output.say(f"{verb} {count(report.loaded, 'row')} into {report.layer} of '{report.city}'{replaced}.")
    output.table(("Column", "From"), report.mapping.items())


def _skipped(report: "pyrisk.LoadReport") -> list[str]:
    if not report.skipped:
        return []
    where = f" All are in inventory.rejected_row, with load_id {report.load_id}." if report.load_id else ""
    return ["\n  ".join([f"Skipped {count(report.skipped, 'bad row')}.{where}", *report.problems])]


def load(
    city: Annotated[str, typer.Argument(help="The city. Its first load creates it.")],
    layer: Annotated[str, typer.Argument(help=f"One of: {', '.join(LAYERS)}.")],
    file: Annotated[str, typer.Argument(help="A file, or table:SCHEMA.NAME in the same database.")],
    columns: Annotated[
        list[str] | None,
        typer.Option("--map", metavar="COLUMN=SOURCE[:UNIT]", help="Take a column from a source column."),
    ] = None,
    constants: Annotated[
        list[str] | None, typer.Option("--set", metavar="COLUMN=VALUE", help="Give every row one value.")
    ] = None,
    missing: Annotated[
        list[str] | None, typer.Option(metavar="[COLUMN=]VALUE", help="A value that means unknown.")
    ] = None,
    crs: Annotated[
        str | None, typer.Option("--crs", metavar="CRS", help="The source's CRS, such as EPSG:32638.")
    ] = None,
    source_layer: Annotated[str | None, typer.Option(metavar="NAME", help="The layer or sheet to read.")] = None,
    mode: Annotated[
        str, typer.Option(metavar="replace|append|upsert", help="What becomes of the layer's earlier rows.")
    ] = "replace",
    skip_bad: Annotated[bool, typer.Option("--skip-bad", help="Set bad rows aside, and load the rest.")] = False,
    dry_run: DryRun = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    swap_axes: Annotated[bool, typer.Option("--swap-axes", help="The source has latitude first.")] = False,
    allow_far: Annotated[bool, typer.Option("--allow-far", help="Accept a layer far from its city.")] = False,
    json: Json = False,
    db: Db = None,
) -> None:
    """Load a file into a layer of a city, in one transaction."""
    settings: dict[str, Any] = {
        "columns": pairs("--map", columns),
        "constants": pairs("--set", constants),
        "mode": mode,
    }
    with output.progress() as progress:
        report = pyrisk.load(
            pyrisk.connect(db),
            city,
            layer,
            file,
            missing=missing or (),
            crs=crs,
            source_layer=source_layer,
            skip_bad=skip_bad,
            dry_run=dry_run,
            encoding=encoding,
            decimal=decimal,
            swap_axes=swap_axes,
            allow_far=allow_far,
            progress=progress,
            **settings,
        )
    if json:
        output.print_json(report)
    else:
        _print_report(report)
    output.notes(report.notes + _skipped(report))


def loads(
    city: Annotated[str | None, typer.Argument(help="Only this city's.")] = None,
    limit: Annotated[int, typer.Option(min=1, max=10**6, help="How many to list.")] = 50,
    json: Json = False,
    db: Db = None,
) -> None:
    """List past loads, newest first."""
    history = pyrisk.load_history(pyrisk.connect(db), city, limit)
    if json:
        output.print_json({"loads": history})
        return
    shown = ("loaded_by", "city", "layer", "mode", "loaded", "skipped", "source")
    output.table(
        (">Load", "When", "By", "City", "Layer", "Mode", ">Loaded", ">Skipped", "Source"),
        ((row["load_id"], output.moment(row["loaded_at"]), *(row[name] for name in shown)) for row in history),
    )
