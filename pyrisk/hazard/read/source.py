"""Reads the study's earthquake: its point or its fault."""

from typing import Any

import numpy as np
import shapely

from pyrisk import names
from pyrisk.db.session import Row
from pyrisk.errors import InputError, suggest
from pyrisk.hazard.compute.source_notes import notes_on_strands
from pyrisk.hazard.compute.sources import FaultSource, LocalMap, PointSource, Source, in_degrees
from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.rupture import Fault, FaultPlane, Scaling, mechanism
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note
from pyrisk.study.keys import Earthquake
from pyrisk.study.values import ends
from pyrisk.wording import some


def read_source(context: RunContext) -> Source:
    """For a study with ground-motion models, which has an earthquake with a depth and a place."""
    earthquake = context.study.earthquake
    assert earthquake and earthquake.depth_km is not None
    magnitude, depth_km = ends(earthquake.magnitude), ends(earthquake.depth_km)

    if earthquake.fault is None:
        x, y = (ends(value) for value in earthquake.place)
        (lon,), (lat,) = in_degrees(np.mean(x, keepdims=True), np.mean(y, keepdims=True), earthquake.crs)
        return PointSource(magnitude, depth_km, earthquake.rake_deg, LocalMap(lon, lat), x, y, earthquake.crs)

    row = _fault_row(context, earthquake.fault)
    trace = shapely.from_wkb(bytes(row["trace"]))
    local_map = LocalMap(trace.centroid.x, trace.centroid.y)
    trace_km = shapely.transform(trace, local_map.projection, interleaved=False)
    rake_deg = row["rake_deg"] if earthquake.rake_deg is None else earthquake.rake_deg
    dip_deg = row["dip_deg"] if earthquake.dip_deg is None else earthquake.dip_deg
    fault = _read_fault(context, earthquake, trace_edges(trace_km), dip_deg, rake_deg)
    sense_unknown = bool(row["sense_unknown"]) and earthquake.rake_deg is None
    return FaultSource(magnitude, depth_km, rake_deg, local_map, fault, row["key"], bool(row["blind"]), sense_unknown)


def read_fault_keys(context: RunContext) -> list[str]:
    """The key of the fault that a scenario ruptures; nothing if it has none."""
    earthquake = context.study.earthquake
    if not (context.study.shaking.models and earthquake and earthquake.fault):
        return []
    return [_fault_row(context, earthquake.fault)["key"]]


def _fault_row(context: RunContext, key_or_name: str) -> Row:
    if not context.uses("fault"):
        raise InputError(f"City '{context.city}' has no faults. Add them: pyrisk load CITY fault FILE.")
    known = context.session.value("hazard/sources.fault_names", city=context.city)
    key_or_name = names.stored_as(key_or_name, known)
    rows = context.session.rows("hazard/sources.fault", city=context.city, wanted=key_or_name)
    rows = [row for row in rows if row["key"] == key_or_name] or rows
    if len(rows) > 1:
        keys = some(row["key"] for row in rows)
        raise InputError(f"earthquake.fault: several faults are named '{key_or_name}'. Give one of their keys: {keys}.")
    if not rows:
        hint = suggest(key_or_name, known)
        raise InputError(f"earthquake.fault: no fault has the key or name '{key_or_name}'. {hint}")
    return rows[0]


def trace_edges(trace: Any) -> Floats:
    """The straight edges of a trace's parts in a row, all running the way of the longest part. See `FaultPlane`."""
    longest_first = sorted(shapely.get_parts(trace), key=lambda part: -part.length)
    lines = [shapely.get_coordinates(part) for part in longest_first]
    strike = lines[0][-1] - lines[0][0]
    lines = [line if (line[-1] - line[0]) @ strike >= 0 else line[::-1] for line in lines]
    lines.sort(key=lambda line: float(line[0] @ strike))
    edges = np.concatenate([np.stack([line[:-1], line[1:]], axis=1) for line in lines])
    has_length = (edges[:, 0] != edges[:, 1]).any(axis=1)
    return np.asarray(edges[has_length])


def read_scaling(context: RunContext, quantity: str, rake_deg: float | None) -> Scaling:
    row = context.model_row("rupture_size", quantity=quantity, mechanism=mechanism(rake_deg))
    return Scaling(row["a"], row["b"])


def _read_fault(
    context: RunContext, earthquake: Earthquake, edges: Floats, dip_deg: float | None, rake_deg: float | None
) -> Fault:
    name = f"fault '{earthquake.fault}'"
    if dip_deg is None:
        text = f"The dip of {name} is unknown: taken as vertical (earthquake.dip_deg)."
        context.notes.append(Note.assumption(text, "earthquake.dip_deg"))
        dip_deg = 90
    if not FaultPlane(edges, dip_deg).is_usable:
        raise InputError(f"The {name} needs a dip of 1° or more, and a trace with two different ends. Correct it.")
    length = read_scaling(context, "subsurface_length", rake_deg)
    width = read_scaling(context, "down_dip_width", rake_deg)
    fault = Fault(edges, dip_deg, length, width)

    if dip_deg < 90:
        text = (
            f"The {name} is taken to dip {dip_deg:g}° to the right of its trace, towards "
            f"{fault.dip_direction_deg:.0f}°. If it dips the other way, reverse the line (ST_Reverse)."
        )
        context.notes.append(Note.assumption(text))
    context.notes += notes_on_strands({str(earthquake.fault): fault})
    greatest = ends(earthquake.magnitude)[1]
    rupture_km = float(length.median(np.array(greatest)))
    if rupture_km > fault.length_km:
        text = (
            f"Magnitude {greatest:g} ruptures about {rupture_km:,.0f} km, and the {name} is only "
            f"{fault.length_km:,.0f} km long: ruptures stop at its ends."
        )
        context.notes.append(Note.warning(text, "earthquake.magnitude"))
    return fault
