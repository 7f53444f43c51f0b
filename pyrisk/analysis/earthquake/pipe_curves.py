"""Fragility curves that take the place of the repair rate on chosen pipelines."""

from dataclasses import dataclass

import numpy as np

from pyrisk.analysis.pipes import Lengths
from pyrisk.db.session import Row
from pyrisk.errors import InputError
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.damage import fragility
from pyrisk.models.damage.pipe import LIMIT_STATES
from pyrisk.runs.context import RunContext
from pyrisk.wording import some

_ALIKE = 0.1  # a pipe that differs from its curve's by more than this gets a note


@dataclass(frozen=True)
class PipeCurves:
    """For the segments that have a curve."""

    sites: Integers
    medians_cms: Floats  # by segment and limit state
    betas: Floats
    length_km: Floats
    strain_law: Floats  # coefficient and exponent, by segment

    def reached(self, pgv_cms: Floats) -> Floats:
        return fragility.exceedance(pgv_cms, self.medians_cms, self.betas)

    def strain(self, pgv_cms: Floats) -> Floats:
        return np.asarray(self.strain_law[0] * pgv_cms ** self.strain_law[1])


def chosen(context: RunContext) -> dict[str, Row]:
    """The study's curve for each pipeline key that has one."""
    wanted = context.study.pipes.fragility
    if not wanted:
        return {}
    keys = context.session.value("segments.pipeline_keys", city=context.city)
    names = dict.fromkeys(keys, wanted) if isinstance(wanted, str) else wanted
    if unknown := sorted(set(names) - set(keys)):
        raise InputError(f"pipes.fragility: city '{context.city}' has no pipeline {some(unknown)}. Give their keys.")
    return {key: context.model_row("pipe_fragility", name=name) for key, name in names.items()}


def _note_fit(curve: Row, kind: Row, assumed_km: Lengths) -> None:
    name, source = (curve[column].replace("{}", "{ }") for column in ("name", "source"))
    km, length = kind["km"], f"{curve['length_m']:,g} m"
    # The source holds what the curve assumes or extrapolates.
    assumed_km[f"Shaking fails {{}} by the curve '{name}', whose chances are for {length}. Its source: {source}"] += km
    if kind["material"] not in (None, "steel"):
        assumed_km[f"The curve '{name}' is for welded steel, and {{}} that takes it is of other material."] += km
    if any(kind[size] and abs(kind[size] / curve[size] - 1) > _ALIKE for size in ("diameter_mm", "wall_mm")):
        sizes = f"{curve['diameter_mm']:g} mm with a wall of {curve['wall_mm']:g} mm"
        assumed_km[f"The curve '{name}' is for {sizes}, and {{}} that takes it differs by over {_ALIKE:.0%}."] += km


def describe(context: RunContext, kinds: list[Row], which: Integers, assumed_km: Lengths) -> PipeCurves | None:
    """`which` has each segment's place in `kinds`."""
    rows = [context.model_row("pipe_fragility", name=kind["curve"]) if kind["curve"] else {} for kind in kinds]
    if not any(rows):
        return None
    for curve, kind in zip(rows, kinds, strict=True):
        if curve:
            _note_fit(curve, kind, assumed_km)
    sites = np.flatnonzero(np.array([bool(curve) for curve in rows])[which])

    def values(*columns: str) -> Floats:
        return np.array([[curve.get(column) for column in columns] for curve in rows], float)[which[sites]]

    return PipeCurves(
        sites,
        values(*(f"{state}_median_cms" for state in LIMIT_STATES)),
        values(*(f"{state}_beta" for state in LIMIT_STATES)),
        values("length_m")[:, 0] / 1000,
        values("strain_coefficient", "strain_exponent").T,
    )
