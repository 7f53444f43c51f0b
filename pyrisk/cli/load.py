"""pyrisk load, and pyrisk loads."""

from collections.abc import Iterable
from typing import Annotated, Any

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db, Decimal, DryRun, Encoding, Json, pairs
from pyrisk.db.layers import LAYERS
from pyrisk.errors import InputError
from pyrisk.wording import count


def _print_report(report: "pyrisk.LoadReport") -> None:
    verb = "Loaded" if report.load_id else "Dry run: would load"
    replaced = f", in place of {report.replaced:,}" if report.replaced else ""
    if report.layers:
        output.say(f"{verb} the water network of '{report.city}': {count(report.loaded, 'row')}{replaced}.")
        rows = (
            (part.layer, f"{part.loaded:,}", f"{part.replaced:,}", report.mapping[part.layer]) for part in report.layers
        )
        output.table(("Layer", ">Rows", ">In place of", "From"), rows)
        return
    output.say(f"{verb} {count(report.loaded, 'row')} into {report.layer} of '{report.city}'{replaced}.")
    output.table(("Column", "From"), report.mapping.items())


def _skipped(report: "pyrisk.LoadReport") -> list[str]:
    if not report.skipped:
        return []
    where = f" All are in inventory.rejected_row, with load_id {report.load_id}." if report.load_id else ""
    return ["\n  ".join([f"Skipped {count(report.skipped, 'bad row')}.{where}", *report.problems])]


def _translations(given: Iterable[str] | None) -> dict[str, dict[str, str]]:
    """The --value options, by column. FROM may hold any character."""
    values: dict[str, dict[str, str]] = {}
    for text in given or ():
        column, _, translation = text.partition(":")
        old, equals, new = translation.rpartition("=")
        if not equals or not column.strip():
            raise InputError(f"--value takes COLUMN:FROM=TO, as in material:CPP=concrete, not '{text}'.")
        values.setdefault(column.strip(), {})[old.strip()] = new.strip()
    return values


def _over_recipe(saved: dict[str, Any], typed: dict[str, Any]) -> dict[str, Any]:
    """The arguments of `pyrisk.load`. What is typed adds to the recipe, and wins where both speak of one thing."""
    settings = saved | {name: value for name, value in typed.items() if value}
    for name, rival in (("columns", "constants"), ("constants", "columns")):
        kept = {column: value for column, value in saved.get(name, {}).items() if column not in typed[rival]}
        settings[name] = kept | typed[name]
    settings["missing"] = list(dict.fromkeys([*map(str, saved.get("missing", ())), *typed["missing"]]))
    values = saved.get("values", {})
    settings["values"] = values | {column: values.get(column, {}) | own for column, own in typed["values"].items()}
    return settings


def load(
    context: typer.Context,
    city: Annotated[str, typer.Argument(help="The city. Its first load creates it.")],
    layer: Annotated[str, typer.Argument(help=f"One of: {', '.join(LAYERS)}. Or network, for an EPANET model.")],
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
    values: Annotated[
        list[str] | None, typer.Option("--value", metavar="COLUMN:FROM=TO", help="Translate one value.")
    ] = None,
    crs: Annotated[
        str | None, typer.Option("--crs", metavar="CRS", help="The source's CRS, such as EPSG:32638.")
    ] = None,
    source_layer: Annotated[str | None, typer.Option(metavar="NAME", help="The layer, sheet, folder or band.")] = None,
    mode: Annotated[
        str, typer.Option(metavar="replace|append|upsert", help="What becomes of the layer's earlier rows.")
    ] = "replace",
    skip_bad: Annotated[bool, typer.Option("--skip-bad", help="Set bad rows aside, and load the rest.")] = False,
    dry_run: DryRun = False,
    encoding: Encoding = None,
    decimal: Decimal = None,
    swap_axes: Annotated[bool, typer.Option("--swap-axes", help="The source has latitude first.")] = False,
    allow_far: Annotated[bool, typer.Option("--allow-far", help="Accept a layer far from its city.")] = False,
    recipe: Annotated[
        str | None, typer.Option(metavar="FILE.toml", help="Use the options that --save-recipe wrote.")
    ] = None,
    save_recipe: Annotated[
        str | None, typer.Option(metavar="FILE.toml", help="Write this load's options, if it succeeds.")
    ] = None,
    json: Json = False,
    db: Db = None,
) -> None:
    """Load a file into a layer of a city, in one transaction."""
    mode_source = context.get_parameter_source("mode")
    typed = {
        "columns": pairs("--map", columns),
        "constants": pairs("--set", constants),
        "missing": missing or [],
        "values": _translations(values),
        "crs": crs,
        "source_layer": source_layer,
        "skip_bad": skip_bad,
        "encoding": encoding,
        "decimal": decimal,
        "swap_axes": swap_axes,
        "allow_far": allow_far,
    }
    settings = _over_recipe({} if recipe is None else pyrisk.read_recipe(recipe, layer), typed)
    if mode_source and mode_source.name != "DEFAULT":
        settings["mode"] = mode
    with output.progress() as progress:
        database = pyrisk.connect(db)
        report = pyrisk.load(
            database, city, layer, file, dry_run=dry_run, save_recipe=save_recipe, progress=progress, **settings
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
