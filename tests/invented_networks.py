"""Invented hydraulic models, and damage to them."""

from collections import defaultdict

import numpy as np

from pyrisk.service.compute.flow import LinkStates, PressureDemand
from pyrisk.service.read.water_model import water_model_from
from pyrisk.service.read.water_model_checks import ModelRows

USUAL_DEMAND = PressureDemand(minimum_m=3.52, required_m=14.06, exponent=0.5)


def _row(**columns):
    return defaultdict(lambda: None, columns)


def junction(key, elevation_m=0, demand_lps=0, **columns):
    return _row(**{"key": key, "node_id": key, "elevation_m": elevation_m, "demand_lps": demand_lps} | columns)


def reservoir(key, head_m):
    return junction(key, head_m, kind="source")


def tank(key, floor_m, level_m, **columns):
    return junction(key, floor_m, **{"kind": "source", "level_m": level_m, "volume_m3": 500} | columns)


def pipe(start, end, **columns):
    """Its key is its two ends, joined."""
    usual = {"key": start + end, "length_m": 1000, "diameter_mm": 200, "hazen_williams_c": 100}
    return _row(from_node=start, to_node=end, **usual | columns)


def link(kind, start, end, **columns):
    return _row(kind=kind, from_node=start, to_node=end, **{"key": start + end, "diameter_mm": 200} | columns)


def model_of(*rows):
    links = [row for row in rows if "from_node" in row]
    return water_model_from(
        ModelRows(
            pipelines=[row for row in links if "kind" not in row],
            links=[row for row in links if "kind" in row],
            nodes=[row for row in rows if "from_node" not in row],
        )
    )


def damage(model, shut=(), leaks=None, severed=None):
    """Leaks and open ends are effective areas in m², by key."""

    def by_link(areas):
        return np.array([(areas or {}).get(key, 0.0) for key in model.link_keys])

    return LinkStates(np.array([key in shut for key in model.link_keys]), by_link(leaks), by_link(severed))
