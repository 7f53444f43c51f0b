"""Reads a city's hydraulic model from its rows of pipeline, link and node."""

import numpy as np

from pyrisk.db.session import Row, Session
from pyrisk.models.arrays import Floats
from pyrisk.runs.context import RunContext
from pyrisk.service.compute.water_model import Device, Roughness, Tank, WaterModel
from pyrisk.service.read.water_model_checks import (
    ROUGHNESS_COLUMNS,
    SETTING_COLUMNS,
    ModelRows,
    follows_setting,
    is_tank,
    require_whole,
)

# A connector is a pipe so short and smooth that it loses only its minor loss.
_CONNECTOR_M = 0.1
_CONNECTOR_MM = 1000.0  # unless it has a diameter
_SMOOTH: dict[Roughness, float] = {"hazen_williams_c": 150, "darcy_roughness_mm": 0.001, "manning_n": 0.009}
_HEADROOM_M = 1.0  # of a tank with no max_level_m, so that it can fill


def read_water_model(context: RunContext) -> WaterModel:
    """For a city that has one. Any gap in it is an input error."""
    for layer in ("pipeline", "link", "node"):
        context.uses(layer)
    return water_model_of(context.session, context.city)


def water_model_of(session: Session, city: str) -> WaterModel:
    """The same, outside a run."""
    pipelines = session.rows("service/water_model.pipelines", city=city)
    links = session.rows("service/water_model.links", city=city)
    named = {row[end] for row in pipelines + links for end in ("from_node", "to_node")}
    nodes = [node for node in session.rows("service/water_model.nodes", city=city) if node["node_id"] in named]
    return water_model_from(ModelRows(pipelines, links, nodes))


def water_model_from(rows: ModelRows) -> WaterModel:
    require_whole(rows)
    used = [column for column in ROUGHNESS_COLUMNS if any(row[column] is not None for row in rows.pipelines)]
    roughness_column = used[0] if used else ROUGHNESS_COLUMNS[0]
    links = rows.pipelines + [_as_pipe(link, roughness_column) for link in rows.links]
    devices = {place: _device(link) for place, link in enumerate(links) if link.get("kind", "connector") != "connector"}
    place_of = {node["node_id"]: place for place, node in enumerate(rows.nodes)}
    is_source = np.array([node["kind"] == "source" for node in rows.nodes])
    return WaterModel(
        node_keys=[node["key"] for node in rows.nodes],
        is_source=is_source,
        elevation_m=_numbers(rows.nodes, "elevation_m"),
        demand_lps=np.where(is_source, 0, np.nan_to_num(_numbers(rows.nodes, "demand_lps"))),
        emitter_lps=np.nan_to_num(_numbers(rows.nodes, "emitter_lps")),
        tanks={place: _tank(node) for place, node in enumerate(rows.nodes) if is_tank(node)},
        link_layers=["pipeline"] * len(rows.pipelines) + ["link"] * len(rows.links),
        link_keys=[link["key"] for link in links],
        start=np.array([place_of[link["from_node"]] for link in links]),
        end=np.array([place_of[link["to_node"]] for link in links]),
        is_closed=np.array([_is_closed(link) for link in links]),
        is_one_way=np.array([_is_one_way(link) for link in links]),
        diameter_mm=_numbers(links, "diameter_mm"),
        length_m=_numbers(links, "length_m"),
        roughness=_numbers(links, roughness_column),
        minor_loss=np.nan_to_num(_numbers(links, "minor_loss")),
        devices=devices,
        roughness_column=roughness_column,
    )


def _numbers(rows: list[Row], column: str) -> Floats:
    """NaN where a row has none."""
    return np.array([row.get(column) for row in rows], dtype=float)


def _as_pipe(link: Row, roughness_column: Roughness) -> Row:
    """A connector with the columns of a pipeline. Any other link comes back as it is."""
    if link["kind"] != "connector":
        return link
    diameter_mm = link["diameter_mm"] or _CONNECTOR_MM
    return link | {"length_m": _CONNECTOR_M, "diameter_mm": diameter_mm, roughness_column: _SMOOTH[roughness_column]}


def _is_closed(link: Row) -> bool:
    stands_still = link.get("kind") == "pump" and link["setting"] == 0
    return bool(link["link_status"] == "closed" or stands_still)


def _is_one_way(link: Row) -> bool:
    if link.get("kind") in ("prv", "psv"):
        return follows_setting(link)
    return bool(link.get("kind") == "pump" or link["link_status"] == "one_way")


def _device(link: Row) -> Device:
    kind = link["kind"]
    if kind == "pump":
        setting = 1.0 if link["setting"] is None else link["setting"]
    elif kind in SETTING_COLUMNS and follows_setting(link):
        setting = link[SETTING_COLUMNS[kind]]
    else:
        setting = None
    if kind in ("pump", "gpv", "pcv") and link["curve_x"]:
        return Device(kind, setting, curve_x=tuple(link["curve_x"]), curve_y=tuple(link["curve_y"]))
    return Device(kind, setting, power_kw=link["power_kw"] if kind == "pump" else None)


def _tank(node: Row) -> Tank:
    max_level_m = node["level_m"] + _HEADROOM_M if node["max_level_m"] is None else node["max_level_m"]
    return Tank(node["level_m"], node["min_level_m"] or 0.0, max_level_m, node["volume_m3"])
