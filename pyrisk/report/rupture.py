"""Where a scenario's earthquakes are, for its map: the part of the fault that breaks, or the epicentre."""

from dataclasses import dataclass, replace
from itertools import product
from typing import Any, Literal

import numpy as np
import shapely

from pyrisk import names
from pyrisk.db.session import Row, Session
from pyrisk.hazard.compute.sources import LocalMap, in_degrees
from pyrisk.hazard.read.source import trace_edges
from pyrisk.models.shaking.rupture import Fault, Scaling, mechanism
from pyrisk.report import labels
from pyrisk.report.features import is_as_run
from pyrisk.runs.results import Run

_LEAST_KM = 0.1  # a part that is shorter or narrower is not drawn


@dataclass(frozen=True)
class RupturePart:
    kind: Literal["always", "sometimes", "plane", "epicentre", "epicentres"]
    """Trace that breaks in every iteration, or in some; the ground above a dipping rupture; a point; an area."""
    label: str
    shape: Any


def _ends(value: float | list[float]) -> list[float]:
    return [float(np.min(value)), float(np.max(value))]


def _trace_between(fault: Fault, start_km: float, end_km: float) -> list[Any]:
    """The pieces of its edges that lie between two distances along the trace."""
    pieces, reached_km = [], 0.0
    for edge in shapely.linestrings(fault.edges):
        low, high = max(start_km - reached_km, 0), min(end_km - reached_km, edge.length)
        if high > low:
            pieces.append(shapely.LineString([edge.interpolate(low), edge.interpolate(high)]))
        reached_km += edge.length
    return pieces


def _joined(pieces: list[Any]) -> Any:
    return shapely.line_merge(shapely.set_precision(shapely.multilinestrings(pieces), 1e-6))


def _swept(fault: Fault, near_km: float, far_km: float) -> Any:
    """The ground that the trace passes over as it moves towards the dip."""
    angle = np.radians(fault.dip_direction_deg)
    towards = np.array([np.sin(angle), np.cos(angle)])
    corners = np.concatenate([fault.edges + near_km * towards, fault.edges + far_km * towards], axis=1)
    return shapely.union_all(shapely.convex_hull(shapely.multipoints(corners)), grid_size=1e-6)


def parts_of_fault(fault: Fault, magnitudes: list[float], depths_km: list[float]) -> list[RupturePart]:
    """On the fault's map in km. The ruptures at the ends of every range bound all the others."""
    magnitude, depth_km, share = np.array(list(product(magnitudes, depths_km, (0.0, 1.0)))).T
    ruptures = fault.ruptures(magnitude, depth_km, share)
    start_km, end_km = ruptures.start.max(), ruptures.end.min()  # of what they all cover
    lengths_km = ruptures.end - ruptures.start
    floats = fault.length_km - lengths_km.min() > _LEAST_KM

    parts = []
    if end_km > start_km:
        label = "rupture, in every earthquake" if floats else f"rupture, {labels.about(fault.length_km)} km"
        parts.append(RupturePart("always", label, _joined(_trace_between(fault, start_km, end_km))))
    if floats:
        pieces = _trace_between(fault, 0, start_km) + _trace_between(fault, max(start_km, end_km), fault.length_km)
        span = " to ".join(dict.fromkeys(labels.about(km) for km in (lengths_km.min(), lengths_km.max())))
        whole = labels.about(fault.length_km)
        label = "rupture, in some" + (f" ({span} km of the fault's {whole})" if span != whole else " earthquakes")
        parts.append(RupturePart("sometimes", label, _joined(pieces)))
    if ruptures.far.max() - ruptures.near.min() > _LEAST_KM:
        label = "ground above the ruptures" if floats else "ground above the rupture"
        parts.append(RupturePart("plane", label, _swept(fault, ruptures.near.min(), ruptures.far.max())))
    return parts


def _on_a_fault(session: Session, run: Run, earthquake: Row) -> list[RupturePart]:
    """The fault is rebuilt as `read_source` built it, with the sizes of ruptures that the run recorded."""
    wanted = names.stored_as(earthquake["fault"], session.value("hazard/sources.fault_names", city=run.city))
    rows = session.rows("hazard/sources.fault", city=run.city, wanted=wanted)
    row = next((row for row in rows if row["key"] == wanted), rows[0])
    dip_deg = earthquake.get("dip_deg") or row["dip_deg"] or 90
    rake_deg = row["rake_deg"] if earthquake.get("rake_deg") is None else earthquake["rake_deg"]

    recorded = session.rows("report/facts.model_rows", run_id=run.run_id, source="model.rupture_size")
    sizes = [one["entry"] for one in recorded if one["entry"]["mechanism"] == mechanism(rake_deg)]
    scaling = {size["quantity"]: Scaling(size["a"], size["b"]) for size in sizes}
    trace = shapely.from_wkb(bytes(row["trace"]))
    local_map = LocalMap(trace.centroid.x, trace.centroid.y)
    edges = trace_edges(shapely.transform(trace, local_map.projection, interleaved=False))
    fault = Fault(edges, dip_deg, scaling["subsurface_length"], scaling["down_dip_width"])

    parts = parts_of_fault(fault, _ends(earthquake["magnitude"]), _ends(earthquake["depth_km"]))
    return [
        RupturePart(part.kind, part.label, shapely.transform(part.shape, lambda km: local_map.to_degrees(km).T))
        for part in parts
    ]


def _epicentres(shape: Any, label: str = "epicentres, anywhere in here") -> RupturePart:
    if shape.geom_type == "Point":
        return RupturePart("epicentre", "epicentre", shape)
    return RupturePart("epicentres", label, shape)


def _in_a_box(earthquake: Row) -> RupturePart:
    crs = earthquake.get("crs")
    x, y = (_ends(earthquake[axis]) for axis in (("x", "y") if crs else ("lon", "lat")))
    box = shapely.multipoints(list(product(x, y))).convex_hull
    return _epicentres(shapely.transform(box, lambda xy: np.column_stack(in_degrees(xy[:, 0], xy[:, 1], crs))))


def of(session: Session, run: Run) -> list[RupturePart]:
    """Nothing for a run that is no scenario, or whose shaking comes from no known place."""
    if run.analysis != "earthquake":
        return []
    earthquake = run.config["earthquake"] if run.config["shaking"].get("models") else None
    if earthquake and not earthquake.get("fault"):
        return [_in_a_box(earthquake)]
    if earthquake and is_as_run(session, run, "fault"):
        return _on_a_fault(session, run, earthquake)
    # A ShakeMap's epicentre, or those that were drawn on a fault whose trace is no longer known.
    drawn = session.value("report/map.epicentres", run_id=run.run_id)
    label = "epicentres (the faults have changed since this run)"
    return [_epicentres(shapely.from_wkb(bytes(drawn)), label)] if drawn else []


def of_all(session: Session, runs: list[Run]) -> list[RupturePart]:
    """Where the runs' ruptures differ, each part's label names the first run that has it."""
    by_run = {run.run_id: of(session, run) for run in runs}
    first, *others = by_run.values()
    if all(parts == first for parts in others):
        return first
    first_run_of: dict[RupturePart, int] = {}
    for run_id, parts in by_run.items():
        for part in parts:
            first_run_of.setdefault(part, run_id)
    return [replace(part, label=f"run {run_id}: {part.label}") for part, run_id in first_run_of.items()]
