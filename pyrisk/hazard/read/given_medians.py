"""Reads shaking that is given and not computed: a ShakeMap, or the same everywhere."""

import numpy as np

from pyrisk import names
from pyrisk.db.session import Row
from pyrisk.errors import InputError, suggest
from pyrisk.hazard.compute.medians import GivenMedians
from pyrisk.hazard.compute.sites import Sites, interpolated
from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.motion import Motion
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note, no_effect
from pyrisk.study.keys import Study
from pyrisk.study.values import ends


def _idle_keys(study: Study, *of_shaking: str) -> list[str]:
    """Which the study gives of these keys of [shaking], and of the earthquake's other than its magnitude."""
    idle = [f"shaking.{key}" for key in of_shaking if study.shaking.gives(key) and getattr(study.shaking, key)]
    if study.earthquake:
        idle += [f"earthquake.{key}" for key in sorted(study.earthquake.model_fields_set - {"magnitude"})]
    return idle


def _ln(values: Floats) -> Floats:
    with np.errstate(divide="ignore"):  # no shaking at all is allowed
        return np.asarray(np.log(values))


def read_given_medians(context: RunContext, shakemap: Row | None, sites: Sites) -> GivenMedians:
    """Those of the ShakeMap; or, without one, the study's own values at every site."""
    return _read_shakemap_medians(context, shakemap, sites) if shakemap else _read_uniform_medians(context, sites)


def _read_uniform_medians(context: RunContext, sites: Sites) -> GivenMedians:
    study = context.study
    idle = _idle_keys(study, "vs30_ms", "variability", "correlation", "component")
    context.notes += no_effect("The shaking is fixed and the same everywhere", idle)
    pga = Motion(_ln(np.full((1, len(sites)), study.shaking.pga_g)), tau=0, phi=0)
    pgv = Motion(_ln(np.full((1, len(sites)), study.shaking.pgv_cms)), tau=0, phi=0)
    magnitude = ends(study.earthquake.magnitude) if study.earthquake else None
    return GivenMedians("uniform", pga, pgv, magnitude)


def read_shakemap(context: RunContext) -> Row | None:
    """The study's row of result.event_grid or inventory.shakemap, or None if it names none."""
    name = context.study.shaking.shakemap
    if name is None:
        return None
    # A fetched grid is named after its content, so the run has nothing to depend on.
    if fetched := context.session.rows("hazard/sources.event_grid", name=name):
        return fetched[0]
    context.uses("shakemap")
    known = context.session.value("hazard/sources.shakemap_names", city=context.city) or []
    rows = context.session.rows("hazard/sources.shakemap", city=context.city, name=names.stored_as(name, known))
    if len(rows) > 1:
        raise InputError(f"shaking.shakemap: several ShakeMaps are named '{name}'. Rename all but one.")
    if not rows:
        cure = suggest(name, known) if known else "Add it: pyrisk load CITY shakemap grid.xml --set name=NAME."
        raise InputError(f"shaking.shakemap: city '{context.city}' has no ShakeMap '{name}'. {cure}")
    return rows[0]


def _read_shakemap_medians(context: RunContext, shakemap: Row, sites: Sites) -> GivenMedians:
    study = context.study
    context.notes += no_effect("The shaking comes from a ShakeMap", _idle_keys(study, "vs30_ms"))
    to_mean = _read_share_of_mapped(context)
    # The recordings have settled the between-event part, so what uncertainty is left lies within the event.
    ln_pga = _ln(to_mean * _sample(shakemap, "pga_g", sites))
    pga = Motion(ln_pga, tau=0, phi=_read_sigma(context, shakemap, sites, "pga", stand_in="pgv"))
    ln_pgv = _ln(to_mean * _sample(shakemap, "pgv_cms", sites))
    pgv = Motion(ln_pgv, tau=0, phi=_read_sigma(context, shakemap, sites, "pgv", stand_in="pga"))
    magnitude = shakemap["magnitude"]
    if study.earthquake:
        text = "earthquake.magnitude replaces the ShakeMap's for ground failure; the shaking is the map's."
        context.notes.append(Note.information(text, "earthquake.magnitude"))
        magnitude = study.earthquake.magnitude
    return GivenMedians(
        "shakemap",
        pga,
        pgv,
        magnitude=None if magnitude is None else ends(magnitude),
        depth_km=shakemap["depth_km"],
        lon=shakemap["epicentre_lon"],
        lat=shakemap["epicentre_lat"],
    )


def _read_share_of_mapped(context: RunContext) -> float:
    """What the map's peaks are multiplied by. It shows the larger horizontal component; the curves expect the mean."""
    if context.study.shaking.component == "as_mapped":
        text = (
            "The ShakeMap's PGA and PGV are used as mapped. A USGS map shows the larger horizontal component, which is "
            "above the geometric mean that the curves expect, so damage errs high (shaking.component)."
        )
        context.notes.append(Note.assumption(text, "shaking.component"))
        return 1
    share = context.parameter("shakemap_to_mean", low=0.1, high=1)
    text = (
        f"A ShakeMap shows the larger horizontal component. Its PGA and PGV are multiplied by {share:g}, for the "
        "geometric mean that the curves expect (shaking.component)."
    )
    context.notes.append(Note.assumption(text, "shaking.component"))
    return share


def _sample(shakemap: Row, column: str, sites: Sites) -> Floats:
    """One of the map's grids at the sites, bilinearly, as a single row."""
    lat = np.array(shakemap["lat_nodes"], float)
    lon = np.array(shakemap["lon_nodes"], float)
    values = np.array(shakemap[column], float)
    axes_rise = all(len(axis) > 1 and (np.diff(axis) > 0).all() for axis in (lat, lon))
    values_are_sound = (np.isfinite(values) & (values >= 0)).all()
    if not (axes_rise and values_are_sound and values.size == lat.size * lon.size):
        raise InputError(
            f"The {column} of ShakeMap '{shakemap['name']}' does not fit its grid. Load its grid.xml again."
        )
    return interpolated(lon, lat, values, sites)[None]


def _read_sigma(context: RunContext, shakemap: Row, sites: Sites, measure: str, stand_in: str) -> Floats | float:
    """The standard deviation of a measure's logarithm at the sites, or else that of the other measure, or else 0."""
    if not context.study.shaking.variability:
        return 0
    if shakemap[f"{measure}_sigma_ln"] is not None:
        return _sample(shakemap, f"{measure}_sigma_ln", sites)
    lack = f"The ShakeMap gives no uncertainty of {measure.upper()}"
    if shakemap[f"{stand_in}_sigma_ln"] is not None:
        context.notes.append(Note.assumption(f"{lack}: taken as that of {stand_in.upper()}."))
        return _sample(shakemap, f"{stand_in}_sigma_ln", sites)
    text = f"{lack}, so its medians are used as they are. Load it again with its uncertainty.xml beside it."
    context.notes.append(Note.warning(text))
    return 0
