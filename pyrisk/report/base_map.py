"""The backdrop of every map: the city as it is loaded now, and the run's pipes and rupture."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any

import numpy as np
import shapely
from psycopg2 import sql
from scipy.spatial import KDTree

from pyrisk.db.session import Session
from pyrisk.report import rupture
from pyrisk.report.features import Theme, fetch, shapes_of
from pyrisk.report.rupture import RupturePart
from pyrisk.runs.results import Run

_CELL_DEG, _MOST_CELLS, _MOST_POINTS = 0.0006, 150_000, 500_000
_MOST_CENSUS_POINTS = 60_000
_AROUND_DEG = 0.5  # faults are drawn this far beyond what the run studied
SEGMENT_TABLES = {"earthquake": "segment", "gas_risk": "gas_segment", "yearly": "yearly_segment"}


@dataclass(frozen=True)
class BaseMap:
    bounds: list[float]  # west, south, east, north of what the run studied
    pipelines: Any
    faults: Any  # none if they have changed since the run read them
    fault_names: list[str | None]
    rupture: list[RupturePart]
    streets: Any
    census: Any  # its areas, where there are no streets
    built_up: Any  # rows of cells that hold a building
    buildings: Any  # those nearest to what the run studied


def _rows_of_cells(x: Any, y: Any, dx: float, dy: float) -> Any:
    """Neighbours in a row become one box. The cells grow until there are few enough."""
    while True:
        y, x = np.unique(np.column_stack([y, x]), axis=0).T
        starts = np.flatnonzero((np.diff(x, prepend=x[0]) != 1) | (np.diff(y, prepend=y[0]) != 0))
        if len(starts) <= _MOST_CELLS // 10:
            ends = np.append(starts[1:], len(x)) - 1
            return shapely.box(x[starts] * dx, y[starts] * dy, (x[ends] + 1) * dx, (y[ends] + 1) * dy)
        x, y, dx, dy = x // 2, y // 2, 2 * dx, 2 * dy


def _buildings(session: Session, city: str, near: Any) -> tuple[Any, Any]:
    size = {"dx": _CELL_DEG / float(np.cos(np.radians(near[0, 1]))), "dy": _CELL_DEG}
    cells = session.arrays("report/map.built_cells", city=city, **size)
    if not len(cells["x"]):
        return shapes_of([]), shapes_of([])
    scale = np.array([size["dx"], size["dy"]])
    order = np.argsort(KDTree(near / scale).query(np.column_stack([cells["x"], cells["y"]]))[0], kind="stable")
    chosen = np.sort(order[np.maximum(cells["points"][order], 1).cumsum() <= _MOST_POINTS][:_MOST_CELLS])
    x, y = cells["x"][chosen].tolist(), cells["y"][chosen].tolist()
    collection = session.value("report/map.buildings_in_cells", city=city, x=x, y=y, **size)
    footprints = shapely.get_parts(shapely.from_wkb(bytes(collection))) if collection else shapes_of([])
    return _rows_of_cells(cells["x"], cells["y"], **size), footprints


def _faults_have_changed(session: Session, run: Run) -> bool:
    layers = session.rows("report/facts.layers", run_id=run.run_id, city=run.city)
    return any(row["layer"] == "fault" and not row["rows"] for row in layers)


def of(session: Session, run: Run, themes: list[Theme], compared: Sequence[Run] = ()) -> BaseMap:
    """The `compared` runs add their ruptures, where those differ."""
    table = sql.Identifier("result", SEGMENT_TABLES[run.analysis])
    # Where the themes cannot hold every segment, the network is so large that coarse lines will do.
    tolerance = (
        0.002 if any(t.features.noun == "segments" and t.features.total > len(t.features) for t in themes) else 2e-5
    )
    pipelines = shapes_of(fetch(session, "pipelines", run_id=run.run_id, table=table, tolerance=tolerance))
    assets = {t.features.noun: t.features.shapes for t in themes if t.features.noun in ("segments", "facilities")}
    studied = np.concatenate(list(assets.values()) or [themes[0].features.shapes])
    shown = np.concatenate([themes[0].features.shapes, *assets.values()])
    return around(session, run.city, pipelines, studied, shown, [run, *compared])


def around(session: Session, city: str, pipelines: Any, studied: Any, shown: Any, runs: list[Run]) -> BaseMap:
    """The city near the `studied` shapes, with the bounds of those `shown`, and the ruptures of these runs."""
    near = shapely.get_coordinates(shapely.centroid(studied))
    centre = {"city": city, "lon": float(near[0, 0]), "lat": float(near[0, 1])}
    streets = fetch(session, "streets", **centre)
    census = [] if streets else fetch(session, "census_areas", **centre, most_points=_MOST_CENSUS_POINTS)
    bounds = shapely.total_bounds(shown).tolist()
    faults = []
    if not (runs and _faults_have_changed(session, runs[0])):  # those of today would pass for the run's
        faults = fetch(session, "faults", city=city, bounds=bounds, around=_AROUND_DEG)
    built_up, buildings = _buildings(session, city, near)
    return BaseMap(
        bounds=bounds,
        pipelines=pipelines,
        faults=shapes_of(faults),
        fault_names=[row["name"] for row in faults],
        rupture=rupture.of_all(session, runs) if runs else [],
        streets=shapes_of(streets),
        census=shapes_of(census),
        built_up=built_up,
        buildings=buildings,
    )
