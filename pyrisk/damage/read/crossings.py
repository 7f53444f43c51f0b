"""Reads the pipe and the fault at each crossing that a run assesses."""

from functools import cache

import numpy as np

from pyrisk.damage.compute import crossing_pipe
from pyrisk.damage.compute.crossing_notes import (
    STRAIN_KEYS,
    near_another_section,
    note_on_sections,
    notes_on_fault,
    notes_on_pipe,
)
from pyrisk.damage.compute.crossing_pipe import CrossingPipe
from pyrisk.damage.compute.crossing_shipped import checked_coefficients
from pyrisk.damage.compute.crossings import CrossedFault, Crossings, along_trace_km
from pyrisk.damage.compute.fault_slip import Coefficients, FaultSlip
from pyrisk.damage.compute.segments import PipeKind, Segments
from pyrisk.damage.read.rate_factors import read_rate_rule
from pyrisk.hazard.compute.medians import ModelledMedians
from pyrisk.hazard.compute.shaking import Shaking
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, NoteTally, Subject, no_effect
from pyrisk.wording import count


def read_coefficients(context: RunContext) -> Coefficients:
    """The run comes to depend on each model's rows when it asks for them."""

    @cache
    def of_model(model: str) -> dict[str, float]:
        return checked_coefficients(model, context.model_rows("crossing_coefficient", model=model))

    return of_model


@notes_about(Subject.PIPES)
def read_crossings(context: RunContext, segments: Segments, shaking: Shaking) -> Crossings | None:
    """None if the run assesses none."""
    if not len(segments.crossings):
        return None
    assert isinstance(shaking.medians, ModelledMedians)
    source, study, coefficients = shaking.medians.source, context.study, read_coefficients(context)
    rows = context.session.rows("damage/crossings.assessed", city=context.city)
    assumed = NoteTally(lambda amount: count(amount, "fault crossing"))
    kinds = [segments.kinds[kind_no] for kind_no in segments.kind_no[segments.crossings.rows]]
    pipes = [
        read_crossing_pipe(context, coefficients, kind, row["cover_m"], assumed)
        for kind, row in zip(kinds, rows, strict=True)
    ]

    lon, lat, bearing_deg = (np.array([row[name] for row in rows]) for name in ("lon", "lat", "bearing_deg"))
    points_km, fault_keys = source.local_map.to_km(lon, lat), np.array([row["fault_key"] for row in rows], object)
    faults, movements = [], np.empty(len(rows), object)
    for source_no, fault in enumerate(source.faults):
        own = np.flatnonzero(fault_keys == fault.key)
        if not len(own):
            continue
        rake_deg = None if fault.sense_unknown else fault.rake_deg
        slip = FaultSlip.of(coefficients, rake_deg, fault.plane.dip_deg, study.crossing.surface_rupture)
        crossed = CrossedFault.tabled(
            coefficients,
            source_no,
            slip,
            source.magnitude,
            crossing=own,
            along_km=along_trace_km(fault.plane.edges, points_km[own]),
            bearing_deg=bearing_deg[own],
            pipes=[pipes[number] for number in own],
        )
        faults.append(crossed)
        movements[own] = crossing_pipe.movements(coefficients, slip, bearing_deg[own])
        name = f"fault '{rows[own[0]]['fault_name'] or fault.key}'"
        magnitudes = None if study.analysis == "yearly" else source.magnitude
        assumed.add_each(notes_on_fault(slip, name, magnitudes), len(own))
        if near_an_end := near_another_section(fault, source.faults, crossed.along_km):
            assumed.add(note_on_sections(name), near_an_end)

    text = (
        f"A fault's offset can fail pipe at {count(len(rows), 'crossing')} (result.crossing). Only the mapped trace "
        "slips: ruptures beside it, creep and afterslip are left out."
    )
    notes = [Note.information(text, "pipes.fault_crossings"), *assumed.notes()]
    if not any(pipe.steel for pipe in pipes):
        idle = study.written(*(f"crossing.{key}" for key in STRAIN_KEYS))
        notes += no_effect("No crossing's strain is computed", idle)
    context.notes += notes
    return Crossings(faults, pipes, movements.tolist(), notes)


def read_crossing_pipe(
    context: RunContext, coefficients: Coefficients, kind: PipeKind, cover_m: float | None, assumed: NoteTally
) -> CrossingPipe:
    """What is taken for its missing values is added to `assumed`."""
    settings, behaviour = context.study.crossing, _read_behaviour(context, kind)
    pipe = CrossingPipe.of(coefficients, settings, behaviour, kind.diameter_mm, kind.wall_mm, cover_m)
    assumed.add_each(notes_on_pipe(settings, pipe, behaviour, kind.diameter_mm, kind.wall_mm, cover_m), 1)
    return pipe


def _read_behaviour(context: RunContext, kind: PipeKind) -> str:
    """By model.crossing_pipe, where a row for the pipe's own joint comes first."""
    material = kind.material or read_rate_rule(context, kind).default_material
    by_joint = {row["joint"]: row for row in context.model_rows("crossing_pipe", material=material)}
    row = by_joint.get(kind.joint or "unknown") or by_joint.get("any")
    if row is None or (kind.year_built is not None and kind.year_built < row["from_year"]):
        return "jointed"
    return str(row["behaviour"])
