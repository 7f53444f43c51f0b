"""A run's results as files for GIS tools, spreadsheets and documents."""

import os
from collections.abc import Callable, Sequence
from contextlib import ExitStack
from functools import partial
from pathlib import Path

from pyrisk.db.database import Database
from pyrisk.db.session import Session
from pyrisk.errors import InputError, suggest
from pyrisk.export import gis, pictures, sheets, tables
from pyrisk.export.tables import Exported
from pyrisk.files import written_whole
from pyrisk.progress import Progress, silent
from pyrisk.report import footprints, plan_report
from pyrisk.report.drawing import Picture
from pyrisk.report.event import read_heading
from pyrisk.runs.plans import Plan, named_plan
from pyrisk.runs.results import Run, finished_run

FORMATS = ("gpkg", "xlsx", "geojson", "csv", "png", "svg")

_Writers = dict[str, Callable[[Path], object]]


def _format_of(path: Path, stated: str | None) -> tuple[str, bool]:
    """And whether the path is a folder."""
    ending = path.suffix.lower().lstrip(".")
    if stated is not None and stated not in FORMATS:
        raise InputError(f"--format: there is no format '{stated}'. {suggest(stated, FORMATS)}")
    if ending in FORMATS and stated in (None, ending):
        return ending, False
    if stated is None or ending in FORMATS:
        raise InputError(
            f"--out {path}: end its name in one of .{', .'.join(FORMATS)}; or name a folder, with --format."
        )
    return stated, True


def _name_of(owner: Run | Plan) -> str:
    return f"plan {owner.plan_id}" if isinstance(owner, Plan) else f"run {owner.run_id}"


def _chosen(available: Sequence[str], wanted: Sequence[str], option: str, owner: Run | Plan) -> list[str]:
    for name in wanted:
        if name not in available:
            raise InputError(f"{option}: {_name_of(owner)} has no '{name}' for this format. {suggest(name, available)}")
    return list(dict.fromkeys(wanted or available))


def _table_writers(
    session: Session, owner: Run | Plan, kind: str, found: list[tables.Table], result: Exported
) -> _Writers:
    file_name = _name_of(owner).replace(" ", "-")
    if kind == "gpkg":
        return {file_name: partial(gis.write_geopackage, session, owner, found, result)}
    if kind == "xlsx":
        return {file_name: partial(sheets.write_excel, session, found, result)}
    write = gis.write_geojson if kind == "geojson" else sheets.write_csv
    return {table.name: partial(write, session, table, result) for table in found}


def _pictures(session: Session, owner: Run | Plan, iterations: Sequence[int]) -> list[Picture]:
    if isinstance(owner, Run):
        return pictures.of(session, owner, footprints.notable(session, owner, iterations))
    footprints.refuse_for_a_plan(iterations)
    return plan_report.pictures(session, owner)


def _tables(session: Session, owner: Run | Plan, iterations: Sequence[int]) -> list[tables.Table]:
    if isinstance(owner, Run):
        return tables.of(session, owner, footprints.notable(session, owner, iterations))
    footprints.refuse_for_a_plan(iterations)
    return tables.of_plan(session, owner.plan_id)


def export_run(
    database: Database,
    run: int | str,
    path: str | os.PathLike[str],
    *,
    format: str | None = None,
    only: Sequence[str] = (),
    iterations: Sequence[int] = (),
    progress: Progress = silent,
) -> Exported:
    """Write a run's tables or figures, in the format that the path ends in.

    Args:
        run: its id, or a study's name for its latest run; or "plan:3" for a plan.
        path: a GeoPackage or Excel file takes every table, and any other file one table or figure: by default the
            main one. A folder, with `format`, takes them all.
        only: the names of the tables or figures wanted.
        iterations: some whose footprints are wanted, beside the median and the worst.
    """
    target, result = Path(path), Exported()
    kind, is_folder = _format_of(target, format)
    with database.session() as session, session.transaction(snapshot=True), ExitStack() as drafts:
        found = named_plan(session, run) or finished_run(session, run)
        if isinstance(found, Run) and (heading := read_heading(session, found)):
            result.notes += heading.alerts
        if kind in ("png", "svg"):
            drawn = {picture.key: picture for picture in _pictures(session, found, iterations)}
            writers: _Writers = {name: drawn[name].save for name in _chosen(list(drawn), only, "--figure", found)}
        else:
            every = {t.name: t for t in _tables(session, found, iterations) if t.has_geometry or kind != "geojson"}
            names = _chosen(list(every), only, "--table", found)
            names = [name for name in names if only or every[name].rows]
            if kind == "xlsx":
                names = sheets.that_fit([every[name] for name in names], bool(only), result)
            writers = _table_writers(session, found, kind, [every[name] for name in names], result)
        if not writers:
            raise InputError(f"There is nothing of {_name_of(found)} to write as .{kind}. Choose another format.")
        if not is_folder and len(writers) > 1:
            if only:
                raise InputError(f"A .{kind} file holds one table or figure. Name a folder, with --format {kind}.")
            main = next(iter(writers))
            result.notes.append(
                f"This holds '{main}'. Name another with --table or --figure, "
                f"or take all with --out FOLDER --format {kind}."
            )
            writers = {main: writers[main]}
        for done, (name, write) in enumerate(writers.items()):
            progress("Exporting", done, len(writers))
            result.files.append(target / f"{name}.{kind}" if is_folder else target)
            write(drafts.enter_context(written_whole(result.files[-1])))
    return result
