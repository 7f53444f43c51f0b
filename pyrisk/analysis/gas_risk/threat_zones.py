"""The land that a rupture anywhere on each line can expose to set levels of H2S and of blast."""

import numpy as np
import shapely

from pyrisk.analysis.gas_risk.hazards import Hazards, winds_by_weather
from pyrisk.analysis.gas_risk.lines import Lines
from pyrisk.analysis.one_release import BLAST_LEVELS_PSI, H2S_LEVELS_PPM
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.gaussian_plume import RANGE_M
from pyrisk.models.consequence.inputs import PSI_PA
from pyrisk.models.consequence.outline import Outline
from pyrisk.runs.context import RunContext

_LEVELS = [("h2s_ppm", level) for level in H2S_LEVELS_PPM] + [("blast_psi", level) for level in BLAST_LEVELS_PSI]
_COLUMNS = ("shape_no", "hazard", "level", "reach_m", "cut_off", "geom")


def _outline(accident: GasAccident, hazard: str, level: float) -> Outline:
    return accident.h2s(level) if hazard == "h2s_ppm" else accident.blast.outline(level * PSI_PA)


def _shape(outline: Outline, towards: float | None, reach_m: float) -> str:
    """Around the origin. With no one direction, it is the circle of its reach."""
    shape = shapely.Point(0, 0).buffer(reach_m)
    if towards is not None:
        points = np.append(outline.x + 1j * outline.y, outline.x - 1j * outline.y) * np.exp(1j * towards)
        shape = shapely.MultiPoint(np.column_stack([points.real, points.imag])).convex_hull.simplify(
            outline.extent[2] / 500
        )
    return str(shape.wkb_hex)


def store(context: RunContext, lines: Lines, hazards: Hazards) -> None:
    session, one_way = context.session, len(context.study.wind.winds) == 1 and not context.study.wind.sector
    kinds, shape_no = np.unique(
        np.column_stack([hazards.releases.case, lines.true_north_deg]), axis=0, return_inverse=True
    )
    rows = []
    for number, (case_no, north_deg) in enumerate(kinds):
        towards = float(winds_by_weather(context, north_deg)[0].towards[0]) if one_way else None
        for hazard, level in _LEVELS:
            outline = Outline.empty()
            for accident in hazards.accidents[int(case_no)]["rupture"]:
                outline |= _outline(accident, hazard, level)
            if outline:
                reach_m = float(np.hypot(outline.x, outline.y).max())
                rows.append((number, hazard, level, reach_m, outline.cut_off, _shape(outline, towards, reach_m)))
    if not rows:
        return
    session.execute("gas_risk/store.create_threat_shape")
    session.copy("pg_temp.threat_shape", dict(zip(_COLUMNS, zip(*rows, strict=True), strict=True)))
    session.copy("pg_temp.segment_shape", {"segment_id": hazards.releases.segment_ids, "shape_no": shape_no.ravel()})
    swept = context.study.gas_risk.method != "worst_case"
    session.execute("gas_risk/store.threat_zones", run_id=context.run_id, srid=lines.grid.srid, swept=swept)
    if cut := sorted({level for _, _, level, _, cut_off, _ in rows if cut_off}):
        context.notes.append(
            f"Up to {cut[-1]:g} ppm, the threat zone passes the plume model's range, "
            f"and is cut off at {RANGE_M / 1000:g} km."
        )
