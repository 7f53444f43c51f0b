"""Generates synthetic water, power and fuel networks where Neyshabur stands. Only the place is real."""

from collections.abc import Sequence
from itertools import pairwise
from typing import Any

import numpy as np
import shapely

from pyrisk.demo.geopackage import Layer

CRS = "EPSG:32640"
_CENTRE = np.array([661_400.0, 4_009_200.0])

_Route = Sequence[tuple[float, float]]


_GRID_KM = range(-4, 5, 2)
_MATERIALS = ("asbestos_cement", "ductile_iron", "cast_iron")
_WELLS = [(x, -4.5 + x % 2) for x in range(-4, 4)]
_WITH_A_GENERATOR = "Pumping plant 1"
# Name, class, value in arbitrary units, and the places in km from the centre.
_FACILITIES = (
    ("Power plant", "EPP4", 500, [(-12, 9)]),
    ("Power plant fuel tanks", "OTF1", 20, [(-11.6, 9.2)]),
    ("Oil depot", "OTF2", 40, [(7, -5)]),
    ("Filling station", "RFF4", 1, [(-2.5, 0.4), (0.6, -1.8), (2.2, 1.1), (-0.4, 2.6)]),
    ("Gas station", "NGC2", 8, [(-5, -3), (4.5, 2)]),
    ("Transmission substation", "ESS4", 25, [(-6, 4)]),
    ("Substation", "ESS2", 10, [(-2, -1.5), (1.5, 2.5), (3, -1)]),
    ("Treatment plant", "PWT2", 30, [(1, 4.5)]),
    ("Pumping plant", "PPP2", 2, [(-1, 3.5), (2, -3)]),
    ("Tank", "PST2", 3, [(0, 5.2), (2.5, 5), (-3, 3)]),
    ("Well", "PWE1", 0.5, _WELLS),
)
# From the treatment plant through the first pumping plant, and from each tank.
_WATER_FEEDERS: tuple[_Route, ...] = (
    [(1, 4.5), (-1, 4.5), (-1, 3.5)],
    [(-1, 3.5), (-1, 2)],
    [(0, 5.2), (0, 4)],
    [(2.5, 5), (2.5, 4)],
    [(-3, 3), (-3, 2)],
)
# From the plant to the transmission substation, and around the town's three.
_POWER_LINES: tuple[_Route, ...] = (
    [(-12, 9), (-6, 4)],
    [(-6, 4), (-2, -1.5)],
    [(-6, 4), (1.5, 2.5)],
    [(-2, -1.5), (3, -1)],
    [(1.5, 2.5), (3, -1)],
)


def _placed(geometries: list[Any]) -> Any:
    return shapely.transform(np.array(geometries), lambda km: km * 1000 + _CENTRE)


def _lines(routes: Sequence[_Route]) -> Any:
    return _placed([shapely.LineString(route) for route in routes])


def _facilities() -> Layer:
    rows = [
        (f"{name} {number}" if len(places) > 1 else name, code, float(value), shapely.Point(place))
        for name, code, value, places in _FACILITIES
        for number, place in enumerate(places, start=1)
    ]
    names, codes, values, points = zip(*rows, strict=True)
    generators = [name == _WITH_A_GENERATOR for name in names]
    return _placed(list(points)), {
        "key": names,
        "name": names,
        "class": codes,
        "value": values,
        "generator": generators,
    }


def _water_mains() -> Layer:
    """Lines that only cross are not joined, so each main runs from one junction to the next."""
    blocks = list(pairwise(_GRID_KM))
    routes: list[_Route] = [[(start, k), (end, k)] for k in _GRID_KM for start, end in blocks]
    routes += [[(k, start), (k, end)] for k in _GRID_KM for start, end in blocks]
    materials = [_MATERIALS[number // len(blocks) % len(_MATERIALS)] for number in range(len(routes))]  # by street
    feeders = [*_WATER_FEEDERS, *([well, (well[0], _GRID_KM[0])] for well in _WELLS)]
    routes += feeders
    materials += ["ductile_iron"] * len(feeders)
    columns = {"product": ["water"] * len(routes), "material": materials, "diameter_mm": [300] * len(routes)}
    return _lines(routes), columns


def _people() -> Layer:
    """A census point for each square km, denser towards the centre."""
    places = [(x + 0.4, y + 0.3) for x in range(-4, 4) for y in range(-4, 4)]
    people = [round(600 + 9000 * np.exp(-np.hypot(x, y) / 2), -2) for x, y in places]
    return _placed([shapely.Point(place) for place in places]), {"people": people}


def layers() -> dict[str, Layer]:
    """The plain in the south is soft and wet, and the foothills in the north can slide."""
    plain, town, hills = (shapely.box(-14, south, 10, north) for south, north in ((-7, -3), (-3, 4.8), (4.8, 11)))
    return {
        "facility": _facilities(),
        "pipeline": _water_mains(),
        "power_line": (_lines(_POWER_LINES), {"overhead": [True] * len(_POWER_LINES)}),
        "population": _people(),
        "soil": (_placed([plain, town, hills]), {"vs30_ms": [260, 420, 760]}),
        "liquefaction": (_placed([plain, town | hills]), {"susceptibility": ["moderate", "none"]}),
        "landslide": (_placed([hills, plain | town]), {"category": ["iv", "none"]}),
    }
