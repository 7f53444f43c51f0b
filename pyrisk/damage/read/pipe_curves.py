"""Reads the fragility curves that take the place of the repair rate on chosen pipelines."""

import numpy as np

from pyrisk.damage.compute.pipe_properties import PipeCurves
from pyrisk.damage.compute.segments import PipeKind, Segments
from pyrisk.damage.read.segments import pipeline_keys, require_pipelines
from pyrisk.db.session import Row
from pyrisk.models.arrays import Floats
from pyrisk.models.damage.pipe import LIMIT_STATES
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import AMOUNT, Note, NoteTally, Topic

_ALIKE = 0.1  # a pipe that differs from its curve's by more than this gets a note
_KEY = "pipes.fragility"


def read_curves_by_pipeline(context: RunContext) -> dict[str, Row]:
    """The study's row of model.pipe_fragility for each pipeline key that has one."""
    names = context.study.pipes.fragility
    if not names:
        return {}
    if isinstance(names, str):
        names = dict.fromkeys(pipeline_keys(context), names)
    else:
        require_pipelines(context, _KEY, set(names))
    return {key: context.model_row("pipe_fragility", name=name) for key, name in names.items()}


def read_pipe_curves(context: RunContext, segments: Segments, assumed: NoteTally) -> PipeCurves | None:
    """None if no segment has a curve."""
    curve_of_kind: list[Row] = []
    for kind, km in segments.kinds_with_km():
        curve = context.model_row("pipe_fragility", name=kind.curve) if kind.curve else {}
        curve_of_kind.append(curve)
        for note in _notes_on_fit(curve, kind) if curve else ():
            assumed.add(note, km)
    if not any(curve_of_kind):
        return None
    kind_has_curve = np.array([bool(curve) for curve in curve_of_kind])
    with_curve = np.flatnonzero(kind_has_curve[segments.kind_no])

    def by_segment(column: str) -> Floats:
        by_kind = np.array([curve.get(column) for curve in curve_of_kind], float)
        return np.asarray(by_kind[segments.kind_no[with_curve]])

    return PipeCurves(
        segments=with_curve,
        medians_cms=np.column_stack([by_segment(f"{state}_median_cms") for state in LIMIT_STATES]),
        betas=np.column_stack([by_segment(f"{state}_beta") for state in LIMIT_STATES]),
        length_km=by_segment("length_m") / 1000,
        strain_coefficient=by_segment("strain_coefficient"),
        strain_exponent=by_segment("strain_exponent"),
    )


def _differs(size: float | None, curve_size: float) -> bool:
    return size is not None and abs(size / curve_size - 1) > _ALIKE


def _notes_on_fit(curve: Row, kind: PipeKind) -> list[Note]:
    """Where the curve comes from, and how this kind of pipe differs from the one that it was made for."""
    name = curve["name"]
    use = f"Shaking fails {AMOUNT} by the curve '{name}', whose chances are for {curve['length_m']:,g} m."
    # The source holds what the curve assumes or extrapolates.
    notes = [Note.assumption(f"{use} Its source: {curve['source']}", _KEY)]
    if kind.material not in (None, "steel"):
        text = f"The curve '{name}' is for welded steel, and {AMOUNT} that takes it is of other material."
        notes.append(Note.warning(text, _KEY, Topic.MODEL_MISFIT))
    if _differs(kind.diameter_mm, curve["diameter_mm"]) or _differs(kind.wall_mm, curve["wall_mm"]):
        sizes = f"{curve['diameter_mm']:g} mm with a wall of {curve['wall_mm']:g} mm"
        text = f"The curve '{name}' is for {sizes}, and {AMOUNT} that takes it differs by over {_ALIKE:.0%}."
        notes.append(Note.warning(text, _KEY, Topic.MODEL_MISFIT))
    return notes
