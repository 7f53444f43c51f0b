"""Generates a synthetic city where Kermanshah stands. Only its place and its population are real."""

from typing import Any

import numpy as np
import shapely

from pyrisk.demo.geopackage import Layer
from pyrisk.models.arrays import Floats

CRS = "EPSG:32638"
POPULATION = 970_000
_CENTRE = np.array([692_000.0, 3_801_000.0])
_HALF_WIDTH_M, _HALF_HEIGHT_M = 5000, 4000
_BLOCK_M, _LOTS_A_SIDE, _BLOCKS_BETWEEN_AVENUES = 200, 6, 5
_REFINERY = (600, -400)  # metres from the centre, as are the routes

_PIPELINES = (
    (
        "P1",
        "West line",
        "gasoline",
        406,
        [(-5400, -2600), (-3000, -2600), (-3000, -1400), (600, -1400), _REFINERY],
    ),
    ("P2", "North line", "gas_oil", 305, [(-1400, 4400), (-1400, 1600), (200, 1600), (200, -400), _REFINERY]),
    ("P3", "East line", "kerosene", 254, [(5400, 1200), (2600, 1200), (2600, -400), _REFINERY]),
)


def _lines(routes: list[Any]) -> Any:
    return np.array([shapely.LineString(np.array(route) + _CENTRE) for route in routes])


def _squares(centres: Floats, side: Floats | float) -> Any:
    half = np.reshape(side, (-1, 1)) / 2
    return shapely.box(*(centres + _CENTRE - half).T, *(centres + _CENTRE + half).T)


def _grid(xs: Floats, ys: Floats) -> Floats:
    return np.stack(np.meshgrid(xs, ys), axis=-1).reshape(-1, 2)


def _pipelines() -> Layer:
    keys, names, products, diameters, routes = zip(*_PIPELINES, strict=True)
    columns = {"key": keys, "name": names, "product": products, "diameter_mm": diameters}
    return _lines(list(routes)), columns | {"material": ["steel"] * len(keys)}


def _streets_and_power_lines(random: np.random.Generator) -> tuple[Layer, Layer]:
    """Streets run between the blocks. Along most of them runs a power line, in sections of two blocks."""
    routes, avenues, names = [], [], []
    for axis, (along, across) in enumerate(((_HALF_WIDTH_M, _HALF_HEIGHT_M), (_HALF_HEIGHT_M, _HALF_WIDTH_M))):
        for offset in range(-across, across + 1, _BLOCK_M):
            for start in range(-along, along, 2 * _BLOCK_M):
                routes.append(np.array([(start, offset), (start + 2 * _BLOCK_M, offset)])[:, :: -1 if axis else 1])
                avenues.append(offset % (_BLOCK_M * _BLOCKS_BETWEEN_AVENUES) == 0)
                names.append(f"{'Road' if axis else 'Street'} {(offset + across) // _BLOCK_M + 1}")
    streets = {"kind": np.where(avenues, "primary", "residential"), "width_m": np.where(avenues, 24, 10), "name": names}
    lines = {"overhead": random.random(len(routes)) < 0.85, "anchored": np.array(avenues)}
    return (_lines(routes), streets), (_lines([route + 6 for route in routes]), lines)


def layers() -> dict[str, Layer]:
    random = np.random.default_rng(1)
    blocks = _grid(*(np.arange(-half + _BLOCK_M / 2, half, _BLOCK_M) for half in (_HALF_WIDTH_M, _HALF_HEIGHT_M)))
    use = random.choice(["residential", "commercial", "public", "park"], len(blocks), p=[0.72, 0.14, 0.06, 0.08])
    use = np.where(np.abs(blocks - _REFINERY).max(axis=1) < 2 * _BLOCK_M, "refinery", use)

    built = np.flatnonzero(~np.isin(use, ["park", "refinery"]))
    offsets = (np.arange(_LOTS_A_SIDE) - (_LOTS_A_SIDE - 1) / 2) * 29.0
    lots = (blocks[built, None] + _grid(offsets, offsets)).reshape(-1, 2)
    block_of = np.repeat(built, _LOTS_A_SIDE**2)
    side = random.uniform(11, 20, len(lots)).round(1)
    storeys = 1 + random.poisson(2.5 * np.exp(-np.hypot(*lots.T) / 3000))  # taller towards the centre
    floor_m2 = (side**2 * storeys).round(1)

    weight = np.bincount(block_of, floor_m2 * np.where(use[block_of] == "residential", 1, 0.3), len(blocks))
    people = np.diff(np.round(np.cumsum(weight) / weight.sum() * POPULATION), prepend=0)
    streets, power_lines = _streets_and_power_lines(random)
    return {
        "pipeline": _pipelines(),
        "building": (
            _squares(lots, side),
            {"use": use[block_of], "storeys": storeys, "floor_area_m2": floor_m2},
        ),
        "population": (_squares(blocks, _BLOCK_M), {"people": people}),
        "land_use": (_squares(blocks, _BLOCK_M - 24), {"use": use}),
        "street": streets,
        "power_line": power_lines,
    }
