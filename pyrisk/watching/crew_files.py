"""The folder of one earthquake's result: the crews' list, the report and the layers. A revision takes their place."""

import json
from pathlib import Path

from pyrisk.db.database import Database
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.export import export_run, tables
from pyrisk.files import written_whole
from pyrisk.progress import Progress
from pyrisk.report.run_report import write_report
from pyrisk.runs.results import finished_run
from pyrisk.watching import naming

_NAMES = {"csv": "inspection.csv", "report": "report.html", "geopackage": "results.gpkg", "json": "event.json"}
_WITHOUT_BANNER = ("csv", "geopackage")
_TABLES = ("segment", "facility", "crossing", "excluded_asset", "node_service", "run", "summary", "note")


def paths(out: Path, event: Row) -> dict[str, Path]:
    """Those that the event's folder should hold, by kind."""
    folder = out.absolute() / naming.folder_name(event["pattern"], event["event_id"])
    kinds = [kind for kind in _NAMES if event["status"] != "withdrawn" or kind not in _WITHOUT_BANNER]
    return {kind: folder / _NAMES[kind] for kind in kinds}


def _set_aside(folder: Path, *, is_withdrawn: bool) -> None:
    """Nothing inside these files can say that they are withdrawn, so their names do."""
    for kind in _WITHOUT_BANNER:
        path, aside = folder / _NAMES[kind], folder / f"withdrawn-{_NAMES[kind]}"
        try:
            if not is_withdrawn:
                aside.unlink(missing_ok=True)
            elif path.exists():
                path.replace(aside)
        except OSError as error:
            raise InputError(f"{aside} cannot be changed: {error.strerror}.") from None


def write(database: Database, out: Path, message: Row, progress: Progress) -> None:
    """Those of an event's message, the most pressing first."""
    files, run_id = paths(out, message), message["run_id"]
    _set_aside(files["report"].parent, is_withdrawn=message["status"] == "withdrawn")
    if "csv" in files:
        export_run(database, run_id, files["csv"], only=["inspection"])
    if run_id is not None:
        write_report(database, run_id, files["report"], progress=progress)
    if "geopackage" in files:
        with database.session() as session:
            filled = {table.name for table in tables.of(session, finished_run(session, run_id), {}) if table.rows}
        wanted = ["inspection", *(name for name in _TABLES if name in filled)]
        export_run(database, run_id, files["geopackage"], only=wanted, progress=progress)
    with written_whole(files["json"]) as draft:
        draft.write_text(json.dumps(message, indent=2, ensure_ascii=False) + "\n", encoding="utf-8")
