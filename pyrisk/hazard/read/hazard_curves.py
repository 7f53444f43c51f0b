"""Reads the sites and the levels of the hazard curves."""

import numpy as np

from pyrisk.hazard.compute.hazard_curves import MEASURES, Hazard, HazardSites
from pyrisk.hazard.compute.shaking import Shaking
from pyrisk.hazard.compute.sites import Sites
from pyrisk.hazard.read.shaking import read_shaking_elsewhere
from pyrisk.runs.context import RunContext, notes_about
from pyrisk.runs.notes import Note, Subject

_STEPS = (1, 1.25, 1.5, 2, 2.5, 3, 4, 5, 6, 8)  # in each decade; so close that return periods can be read between them
_USUAL_PGA_G = [0.001, 0.002, 0.005, *(step / 100 for step in _STEPS), *(step / 10 for step in _STEPS), *_STEPS[:8]]
_USUAL_PGV_CMS = [0.1, 0.2, 0.5, *_STEPS, *(10 * step for step in _STEPS), *(100 * step for step in _STEPS[:8])]
_USUAL = {"pga_g": np.array(_USUAL_PGA_G), "pgv_cms": np.array(_USUAL_PGV_CMS)}
# Without scatter a curve falls in steps, between which nothing can be read. These are 4 % apart.
_FINE = {measure: np.geomspace(usual[0], usual[-1], 218) for measure, usual in _USUAL.items()}


@notes_about(Subject.SHAKING)
def read_hazard(
    context: RunContext, shaking: Shaking, middle: tuple[float, float], seed: int
) -> tuple[Hazard, HazardSites]:
    """For the city's centre and each facility. `middle` is that of the assets.

    The study's own levels are those to store. Others are summed too, for the return periods.
    """
    lon, lat = middle
    rows = context.session.rows("hazard/sources.gather_hazard_sites", city=context.city, lon=lon, lat=lat)
    sites = Sites(np.array([row["lon"] for row in rows]), np.array([row["lat"] for row in rows]))
    at_sites = read_shaking_elsewhere(context, shaking, None, "hazard_site", sites)
    middle_of = "buildings" if context.uses("building") else "pipes and facilities"
    text = (
        f"The city's centre, for hazard curves, is the middle of its {middle_of}: "
        f"{sites.lon[0]:.4f}, {sites.lat[0]:.4f}, with a Vs30 of {at_sites.vs30_ms[0]:g} m/s."
    )
    context.notes.append(Note.information(text))
    settings = context.study.yearly
    shown = {"pga_g": settings.pga_levels_g or _USUAL_PGA_G, "pgv_cms": settings.pgv_levels_cms or _USUAL_PGV_CMS}
    read = _USUAL if shaking.scatter else _FINE
    levels = {measure: np.union1d(shown[measure], read[measure]) for measure in MEASURES}
    is_shown = {measure: np.isin(levels[measure], shown[measure]) for measure in MEASURES}
    is_read = {measure: np.isin(levels[measure], read[measure]) for measure in MEASURES}
    return Hazard(at_sites, levels, seed), HazardSites([row["facility_key"] for row in rows], is_shown, is_read)
