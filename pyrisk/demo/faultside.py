"""Generates a synthetic town beside an active fault. Its name, its faults and their rates are all invented."""

from typing import Any

import numpy as np
import shapely

from pyrisk.demo.geopackage import Layer

CRS = "EPSG:32638"
_CENTRE = np.array([640_000.0, 4_190_000.0])
_BLOCK_KM, _HALF_WIDTH_KM, _HALF_HEIGHT_KM = 0.25, 2, 1.5
_LOTS_KM = (-0.07, 0, 0.07)  # from the middle of a block

# Places are in km from the centre.
# Key, product, material, diameter and wall in mm, pressure in kPa, year built, and the route.
_PIPELINES = (
    ("gas-trunk", "natural_gas", "steel", 610, 9.5, 5000, 1995, [(-1.5, 4), (-1.5, -2.5)]),
    ("gas-feeder", "natural_gas", "steel", 305, 6.4, 1700, 1930, [(-1.5, 0.5), (1, 0.5), (1, -1.5)]),
    ("gasoline", "gasoline", "steel", 254, 6.4, 4000, 1975, [(3.5, 3.5), (2.5, 0), (2.5, -1)]),
    ("water-north", "water", "ductile_iron", 400, 8.0, 600, 1990, [(0, 3.2), (0, -1.5)]),
    ("water-east", "water", "asbestos_cement", 300, 25.0, 600, 1970, [(0, -0.5), (2, -0.5)]),
    ("water-west", "water", "asbestos_cement", 300, 25.0, 600, 1970, [(0, -0.5), (-2, -0.5)]),
)
_GAS_SOURCE = (-1.5, 4)  # the head of the trunk
# Name, class, value in arbitrary units, and the place.
_FACILITIES = (
    ("Treatment plant", "PWT2", 30.0, (0, 3.2)),
    ("Pumping plant", "PPP2", 2.0, (0, -0.5)),
    ("Substation", "ESS2", 10.0, (-2.3, -1.2)),
    ("Fuel depot", "OTF2", 40.0, (2.5, -1)),
)
# Name, slip in mm a year, dip, rake, and the trace. A fault dips to the right of its trace.
_FAULTS = (
    ("Town fault", 3.0, 90.0, 180.0, [(-28, 9), (-5, 1.9), (6, 0.1), (24, -6)]),
    ("Range-front thrust", 1.5, 40.0, 90.0, [(-25, -22), (0, -16), (20, -19)]),
    ("Far fault", 9.0, 90.0, 0.0, [(-70, 60), (0, 48), (75, 25)]),
)


def _placed(geometries: list[Any]) -> Any:
    return shapely.transform(np.array(geometries), lambda km: km * 1000 + _CENTRE)


def _table(rows: tuple[tuple[Any, ...], ...], names: tuple[str, ...], shape: Any) -> Layer:
    """Each row ends with its coordinates."""
    *columns, places = zip(*rows, strict=True)
    return _placed([shape(place) for place in places]), dict(zip(names, columns, strict=True))


def _buildings_and_streets() -> tuple[Layer, Layer]:
    xs, ys = (np.arange(-half, half + _BLOCK_KM / 2, _BLOCK_KM) for half in (_HALF_WIDTH_KM, _HALF_HEIGHT_KM))
    lots_x, lots_y = (np.add.outer(edges[:-1] + _BLOCK_KM / 2, _LOTS_KM).ravel() for edges in (xs, ys))
    lots = [(x, y) for x in lots_x for y in lots_y]
    people = [float(round(8 + 30 * np.exp(-np.hypot(x, y)))) for x, y in lots]  # denser towards the centre
    houses = [shapely.Point(lot).buffer(0.012, cap_style="square") for lot in lots]
    routes = [[(x, ys[0]), (x, ys[-1])] for x in xs] + [[(xs[0], y), (xs[-1], y)] for y in ys]
    streets = [shapely.LineString(route) for route in routes]
    names = [f"Road {n + 1}" for n in range(len(xs))] + [f"Street {n + 1}" for n in range(len(ys))]
    columns = {"kind": ["residential"] * len(streets), "name": names}
    return (_placed(houses), {"people": people}), (_placed(streets), columns)


def _source_area() -> Layer:
    """Earthquakes off the faults. Its magnitudes end where theirs begin, so that none counts twice."""
    rates = {"magnitudes": "truncated_gr", "a": 3.5, "b": 1.0, "min_magnitude": 5.0, "max_magnitude": 6.0}
    row = {"key": "background", "name": "Background", "depth_km": 8.0} | rates
    return _placed([shapely.box(-60, -50, 60, 50)]), {name: [value] for name, value in row.items()}


def layers() -> dict[str, Layer]:
    buildings, streets = _buildings_and_streets()
    traces, faults = _table(_FAULTS, ("name", "slip_mm_per_year", "dip_deg", "rake_deg"), shapely.LineString)
    points, facilities = _table(_FACILITIES, ("name", "class", "value"), shapely.Point)
    of_pipes = ("key", "product", "material", "diameter_mm", "wall_mm", "pressure_kpa", "year_built")
    return {
        "pipeline": _table(_PIPELINES, of_pipes, shapely.LineString),
        "facility": (points, {"key": facilities["name"]} | facilities),
        "node": (_placed([shapely.Point(_GAS_SOURCE)]), {"key": ["city gate"], "network": ["gas"], "kind": ["source"]}),
        "building": buildings,
        "street": streets,
        "fault": (traces, {"key": ["town", "thrust", "far"], "min_magnitude": [6.0] * len(traces)} | faults),
        "source_area": _source_area(),
    }
