"""Reads where a network's segments lie on its graph, and the work of mending them."""

import numpy as np

from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note
from pyrisk.service.compute.graph import Graph
from pyrisk.service.compute.repairs import Crews, PipePlaces, Pipes
from pyrisk.wording import count


def read_pipes(context: RunContext, graph: Graph) -> Pipes | None:
    """None for a network with no pipelines."""
    spans = graph.spans
    if not spans.pipeline_keys:
        return None
    place = {key: number for number, key in enumerate(dict.fromkeys(spans.pipeline_keys))}
    segments = context.session.arrays("service/damage.segment_places", keys=list(place))
    span_start = np.array([place[key] for key in spans.pipeline_keys]) + spans.start_share
    places = PipePlaces(segments["start"], segments["length"], span_start, spans.edge)
    km = segments["length_m"][~np.isnan(segments["start"])].sum() / 1000
    return Pipes(places, _read_crews(context, graph), float(km))


def _read_crews(context: RunContext, graph: Graph) -> Crews:
    settings, diameter_mm = context.study.service, _read_diameters_mm(context, graph)
    times = sorted(context.model_rows("repair_time", network=graph.network), key=lambda row: row["min_diameter_mm"])
    if not times or times[0]["min_diameter_mm"] > 0:
        raise InputError(f"model.repair_time has no row for {graph.network} with min_diameter_mm 0. Add one.")
    size_no = np.searchsorted([row["min_diameter_mm"] for row in times], diameter_mm, side="right") - 1
    leak_days, break_days = (np.array([row[f"{mode}_worker_days"] for row in times]) for mode in ("leak", "break"))
    return Crews(diameter_mm, leak_days[size_no], break_days[size_no], settings.workers, settings.delay_days)


def _read_diameters_mm(context: RunContext, graph: Graph) -> Floats:
    """By edge; 0 where it is unknown, or no pipeline."""
    edges = graph.edges
    keys = [key if layer == "pipeline" else None for layer, key in zip(edges.layers, edges.keys, strict=True)]
    diameter_mm = context.session.arrays("service/damage.diameters", city=context.city, keys=keys)["diameter_mm"]
    if unknown := {keys[edge] for edge in np.flatnonzero(np.isnan(diameter_mm))} - {None}:
        pipelines = count(len(unknown), f"{graph.network} pipeline")
        context.notes.append(Note.assumption(f"The diameter is unknown for {pipelines}: mended last, as small pipe."))
    return np.asarray(np.nan_to_num(diameter_mm))
