"""The shapes that one rupture exposes to set levels of H2S and of blast. PostGIS slides them along the lines."""

from dataclasses import dataclass

import numpy as np
import shapely

from pyrisk.effects.compute.gas_accidents import GasAccidents
from pyrisk.effects.compute.threat_levels import BLAST_LEVELS_PSI, H2S_LEVELS_PPM
from pyrisk.effects.compute.wind import winds_by_weather
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.gaussian_plume import RANGE_M
from pyrisk.models.consequence.inputs import PSI_PA
from pyrisk.models.consequence.outline import Outline
from pyrisk.runs.notes import Note
from pyrisk.study.wind import Wind

_LEVELS = [("h2s_ppm", level) for level in H2S_LEVELS_PPM] + [("blast_psi", level) for level in BLAST_LEVELS_PSI]


@dataclass(frozen=True)
class ThreatShape:
    """A row of pg_temp.threat_shape."""

    shape_no: int  # segments of one case of release, and with one true north, share it
    hazard: str
    level: float
    reach_m: float
    cut_off: bool
    geom: str  # hex WKB, in metres around the origin


@dataclass(frozen=True)
class ThreatShapes:
    shapes: list[ThreatShape]
    segment_ids: Integers
    shape_no: Integers  # of each of those segments

    def notes(self) -> list[Note]:
        cut_levels = [shape.level for shape in self.shapes if shape.cut_off]
        if not cut_levels:
            return []
        text = (
            f"Up to {max(cut_levels):g} ppm, the threat zone passes the plume model's range, "
            f"and is cut off at {RANGE_M / 1000:g} km."
        )
        return [Note.warning(text)]


def threat_shapes(accidents: GasAccidents, wind: Wind, true_north_deg: Floats) -> ThreatShapes:
    """`true_north_deg` is by gas segment, on the map that the shapes are for."""
    releases = accidents.releases
    has_one_direction = len(wind.winds) == 1 and not wind.sector
    case_and_north = np.column_stack([releases.case_no, true_north_deg])
    distinct, shape_of_segment = np.unique(case_and_north, axis=0, return_inverse=True)
    shapes = []
    for shape_no, (case_no, north_deg) in enumerate(distinct):
        towards = float(winds_by_weather(wind, north_deg)[0].towards[0]) if has_one_direction else None
        ruptures = accidents.by_weather(int(case_no), "rupture")
        for hazard, level in _LEVELS:
            if outline := _outline_in_any_weather(ruptures, hazard, level):
                geom = _as_polygon(outline, towards).wkb_hex
                shapes.append(ThreatShape(shape_no, hazard, level, outline.reach_m, outline.cut_off, geom))
    return ThreatShapes(shapes, releases.segment_ids, shape_of_segment.ravel())


def _outline_in_any_weather(ruptures: list[GasAccident], hazard: str, level: float) -> Outline:
    outline = Outline.empty()
    for rupture in ruptures:
        outline |= rupture.h2s(level) if hazard == "h2s_ppm" else rupture.blast.outline(level * PSI_PA)
    return outline


def _as_polygon(outline: Outline, towards: float | None) -> shapely.Geometry:
    """The hull of the outline, turned to the wind. With no one direction, it is the circle of its reach."""
    if towards is None:
        return shapely.Point(0, 0).buffer(outline.reach_m)
    # In the complex plane, to turn is to multiply.
    both_sides = np.append(outline.x + 1j * outline.y, outline.x - 1j * outline.y)
    turned = both_sides * np.exp(1j * towards)
    hull = shapely.MultiPoint(np.column_stack([turned.real, turned.imag])).convex_hull
    half_width_m = outline.extent[2]
    return hull.simplify(half_width_m / 500)
