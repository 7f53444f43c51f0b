"""Checks a city: its inventory, and how its lines join into networks."""

import os
from dataclasses import replace
from pathlib import Path

import psycopg2.errors

from pyrisk.db.database import Database
from pyrisk.errors import DatabaseError, InputError
from pyrisk.files import require_writable, written_whole
from pyrisk.inventory.cities import CityCheck, check_inventory
from pyrisk.service.read.graph import GraphSettings
from pyrisk.service.read.graph_check import DrawnNetwork, draw_networks
from pyrisk.study.keys import Study
from pyrisk.study.study_file import make_study

_LINE_LAYERS = {"pipeline", "power_line", "link"}
_PICTURE_ENDINGS = (".png", ".svg", ".pdf")
# For want of rights, on a standby, and of a shape that PostGIS cannot project.
_REFUSALS = (
    psycopg2.errors.InsufficientPrivilege,
    psycopg2.errors.ReadOnlySqlTransaction,
    psycopg2.errors.InternalError_,
)


def check_city(
    database: Database,
    city: str,
    *,
    snap_m: float | None = None,
    attach_m: float | None = None,
    map_file: str | os.PathLike[str] | None = None,
) -> CityCheck:
    """Look for what the tables' constraints cannot catch, however the rows were loaded.

    Args:
        snap_m, attach_m: as in a study's [service], whose defaults they have.
        map_file: a .png, .svg or .pdf file in which to draw the pieces of each network, and their sources.
    """
    study = _study_with(snap_m=snap_m, attach_m=attach_m)
    path = None if map_file is None else _picture_path(map_file)
    found = check_inventory(database, city)
    networks: list[DrawnNetwork] = []
    if found.layers.keys() & _LINE_LAYERS:
        settings = GraphSettings(city, study.service.snap_m, study.service.attach_m, study.pipes.default_product)
        try:
            with database.session() as session, session.transaction(snapshot=True):
                networks = draw_networks(session, settings)
        except DatabaseError as error:
            if path or not isinstance(error.__cause__, _REFUSALS):
                raise
            return replace(found, information=[_refusal(error.__cause__)])
    if path:
        _write_map(path, city, networks)

    warnings: list[str] = []
    information: list[str] = []
    for network in networks:
        is_fed = len(network.graph.sources.node) > 0
        for note in network.notes:
            (warnings if is_fed and note.kind == "warning" else information).append(note.text)
    summaries = [network.summary() for network in networks]
    return replace(found, warnings=found.warnings + warnings, networks=summaries, information=information)


def _study_with(**service: float | None) -> Study:
    """One that holds the default settings, and refuses bad ones as any study would."""
    given = {key: value for key, value in service.items() if value is not None}
    return make_study({"name": "check", "city": "any", "shaking": {"pga_g": 0.1, "pgv_cms": 1}, "service": given})


def _picture_path(map_file: str | os.PathLike[str]) -> Path:
    path = Path(map_file)
    if path.suffix.lower() not in _PICTURE_ENDINGS:
        raise InputError(f"The map {path} needs a name that ends in .png, .svg or .pdf.")
    require_writable(path)
    return path


def _refusal(error: BaseException) -> str:
    reason = str(error).strip().splitlines()[0]
    return (
        f"The networks were not checked: {reason}. "
        "That takes temporary tables, and the right to read the inventory and the models."
    )


def _write_map(path: Path, city: str, networks: list[DrawnNetwork]) -> None:
    from pyrisk.report.pieces_map import picture_of  # late, as it imports Matplotlib

    if not networks:
        raise InputError(f"City '{city}' has no lines of water, gas or power to map. Load some, or ask for no map.")
    picture = picture_of(city, networks, path.suffix.lower())
    with written_whole(path) as draft:
        draft.write_bytes(picture)
