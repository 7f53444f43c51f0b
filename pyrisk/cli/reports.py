"""pyrisk report, compare and export."""

from pathlib import Path
from typing import Annotated

import typer

import pyrisk
from pyrisk.cli import output
from pyrisk.cli.shared import Db, Json, RunOrPlan, Tiles, require_page_for_tiles
from pyrisk.cli.statistics import figure, name_of, print_caveats
from pyrisk.report import labels
from pyrisk.wording import count

_Iterations = Annotated[
    list[int] | None, typer.Option("--iteration", metavar="N", help="Include this iteration's fires.")
]


def report(
    run: RunOrPlan,
    out: Annotated[Path, typer.Option(metavar="FILE.html", help="Where to write it.")],
    iterations: _Iterations = None,
    tiles: Tiles = None,
    json: Json = False,
    db: Db = None,
) -> None:
    """Write the report of a run or a plan, with its map, as one HTML file that works offline."""
    with output.progress() as progress:
        path = pyrisk.write_report(
            pyrisk.connect(db), run, out, iterations=iterations or (), tiles=tiles, progress=progress
        )
    if json:
        output.print_json({"files": [path]})
    else:
        output.say(f"Wrote {path} ({path.stat().st_size / 1e6:.1f} MB).")


def _interval(row: "pyrisk.Difference") -> str:
    if row.low is None or row.high is None:
        return "n/a"
    low, high = (labels.change(row.measure, end, figure) for end in (row.low, row.high))
    return f"{low.removesuffix(' points')} to {high}"


def print_comparison(found: "pyrisk.Comparison") -> None:
    run, baseline, drawn = found.run, found.baseline, found.run.iterations is not None
    paired = ", paired by iteration" * found.differences[0].paired
    output.paragraph(f"Run {run.run_id} ('{run.study}') against run {baseline.run_id} ('{baseline.study}'){paired}.")
    for key, (before, after) in found.settings.items():
        output.say(f"  {key}: {before or 'not set'} -> {after or 'not set'}")
    output.say()
    output.table(
        ("Output", ">Before", ">After", ">Change", *(">95 % interval", "") * drawn),
        (
            (
                name_of(row.measure, row.zone),
                *(labels.amount(row.measure, mean, figure) for mean in (row.mean_a, row.mean_b)),
                labels.change(row.measure, row.difference, figure),
                *(_interval(row), "clear" * row.is_clear) * drawn,
            )
            for row in found.shown
        ),
    )
    print_caveats(row.measure for row in found.shown)
    if found.has_shares:
        output.paragraph(labels.MORE_IS_BETTER)
    output.say()


def compare(
    runs: Annotated[list[str], typer.Argument(metavar="RUN RUN...", help="Ids or study names; the baseline first.")],
    out: Annotated[Path | None, typer.Option(metavar="FILE.html", help="Also write a page with a map.")] = None,
    tiles: Tiles = None,
    json: Json = False,
    db: Db = None,
) -> None:
    """Show how later runs differ from the first, with confidence intervals."""
    require_page_for_tiles(out, tiles)
    database = pyrisk.connect(db)
    found = pyrisk.write_comparison(database, runs, out, tiles=tiles) if out else pyrisk.compare(database, runs)
    if json:
        rows = [vars(one) | {"run_id": one.run.run_id, "study": one.run.study} for one in found]
        listed = [{key: value for key, value in row.items() if key not in ("baseline", "run")} for row in rows]
        output.print_json({"baseline_run_id": found[0].baseline.run_id, "comparisons": listed})
    for one in found:
        if not json:
            print_comparison(one)
        output.notes(one.notes)
    if out and not json:
        output.say(f"Wrote {out}.")


def export(
    run: RunOrPlan,
    out: Annotated[Path, typer.Option(metavar="FILE", help="Ends in .gpkg, .xlsx, .geojson, .csv, .png or .svg.")],
    format: Annotated[str | None, typer.Option(help="One of those endings. --out is then a folder, for all.")] = None,
    only: Annotated[
        list[str] | None, typer.Option("--table", "--figure", metavar="NAME", help="Just this one.")
    ] = None,
    iterations: _Iterations = None,
    json: Json = False,
    db: Db = None,
) -> None:
    """Write the tables of a run or a plan for GIS tools and spreadsheets, or its figures."""
    with output.progress() as progress:
        done = pyrisk.export_run(
            pyrisk.connect(db), run, out, format=format, only=only or (), iterations=iterations or (), progress=progress
        )
    if json:
        output.print_json(done)
    else:
        if done.rows:
            output.table(("Table", ">Rows"), ((name, f"{rows:,}") for name, rows in done.rows.items()))
        output.say(
            f"Wrote {done.files[0]}." if len(done.files) == 1 else f"Wrote {count(len(done.files), 'file')} in {out}."
        )
    output.notes(done.notes)
