"""Shaking that is given and not computed: a ShakeMap, or the same everywhere."""

from dataclasses import dataclass
from typing import Any

import numpy as np

from pyrisk.analysis.earthquake.ground_motion import Distances, Expected
from pyrisk.analysis.earthquake.sites import Sites
from pyrisk.db.session import Row
from pyrisk.errors import InputError, suggest
from pyrisk.models.arrays import Floats
from pyrisk.models.shaking.motion import Motion
from pyrisk.runs.context import RunContext
from pyrisk.runs.streams import Purpose, Streams
from pyrisk.study.keys import ends


@dataclass(frozen=True)
class GivenMedians:
    pga: Motion
    pgv: Motion
    magnitude: tuple[float, float] | None
    constants: dict[str, Any]  # other columns of result.iteration

    @property
    def is_fixed(self) -> bool:
        return self.magnitude is None or self.magnitude[0] == self.magnitude[1]

    def draw(self, streams: Streams, iterations: int) -> Expected:
        events = {name: np.full(iterations, value) for name, value in self.constants.items() if value is not None}
        if self.magnitude:
            events["magnitude"] = streams[Purpose.MAGNITUDE].uniform(*self.magnitude, iterations)
        return Expected(events, self.pga, self.pgv)

    def notes(self, distances: Distances | None) -> list[str]:
        return []


def _note_idle(context: RunContext, why: str, *keys: str) -> None:
    earthquake, shaking = context.study.earthquake, context.study.shaking
    idle = [f"shaking.{key}" for key in keys if shaking.gives(key) and getattr(shaking, key)]
    idle += [f"earthquake.{key}" for key in sorted(earthquake.model_fields_set - {"magnitude"})] if earthquake else []
    if idle:
        context.notes.append(f"{why}, so this has no effect: {', '.join(idle)}.")


def uniform(context: RunContext, sites: Sites) -> GivenMedians:
    settings, earthquake = context.study.shaking, context.study.earthquake
    _note_idle(context, "The shaking is fixed and the same everywhere", "vs30_ms", "variability", "correlation")
    with np.errstate(divide="ignore"):
        pga, pgv = (
            Motion(np.log(np.full((1, len(sites)), given)), 0, 0) for given in (settings.pga_g, settings.pgv_cms)
        )
    return GivenMedians(pga, pgv, ends(earthquake.magnitude) if earthquake else None, {"shaking_model": "uniform"})


def find_shakemap(context: RunContext, name: str) -> Row:
    context.uses("shakemap")
    rows = context.session.rows("earthquake/source.shakemap", city=context.city, name=name)
    if len(rows) > 1:
        raise InputError(f"shaking.shakemap: several ShakeMaps are named '{name}'. Rename all but one.")
    if not rows:
        known = context.session.value("earthquake/source.shakemap_names", city=context.city)
        cure = suggest(name, known) if known else "Add it: pyrisk load CITY shakemap grid.xml --set name=NAME."
        raise InputError(f"shaking.shakemap: city '{context.city}' has no ShakeMap '{name}'. {cure}")
    return rows[0]


def _sample(shakemap: Row, field: str, sites: Sites) -> Floats:
    """Bilinear, in a row of its own."""
    from scipy.interpolate import RegularGridInterpolator

    lat, lon = axes = np.array(shakemap["lat_nodes"], float), np.array(shakemap["lon_nodes"], float)
    values = np.array(shakemap[field], float)
    rising = all(len(axis) > 1 and (np.diff(axis) > 0).all() for axis in axes)
    if not rising or values.size != lat.size * lon.size or not (np.isfinite(values) & (values >= 0)).all():
        raise InputError(
            f"The {field} of ShakeMap '{shakemap['name']}' does not fit its grid. Load its grid.xml again."
        )
    middle = (lon[0] + lon[-1]) / 2  # a grid may run past the 180th meridian
    east = sites.lon + 360 * np.round((middle - sites.lon) / 360)
    places = np.clip(sites.lat, lat[0], lat[-1]), np.clip(east, lon[0], lon[-1])
    return np.asarray(RegularGridInterpolator(axes, values.reshape(lat.size, lon.size))(places))[None]


def _sigma(context: RunContext, shakemap: Row, measure: str, other: str, sites: Sites) -> Floats | float:
    if not context.study.shaking.variability:
        return 0
    if shakemap[f"{measure}_sigma_ln"] is not None:
        return _sample(shakemap, f"{measure}_sigma_ln", sites)
    if shakemap[f"{other}_sigma_ln"] is not None:
        context.notes.append(
            f"The ShakeMap gives no uncertainty of {measure.upper()}: taken as that of {other.upper()}."
        )
        return _sample(shakemap, f"{other}_sigma_ln", sites)
    context.notes.append(
        f"The ShakeMap gives no uncertainty of {measure.upper()}, so its medians are used as they are. "
        "Load it again with its uncertainty.xml beside it."
    )
    return 0


def from_shakemap(context: RunContext, shakemap: Row, sites: Sites) -> GivenMedians:
    _note_idle(context, "The shaking comes from a ShakeMap", "vs30_ms")
    # The recordings have settled the between-event part, so what uncertainty is left lies within the event.
    with np.errstate(divide="ignore"):
        pga = Motion(np.log(_sample(shakemap, "pga_g", sites)), 0, _sigma(context, shakemap, "pga", "pgv", sites))
        pgv = Motion(np.log(_sample(shakemap, "pgv_cms", sites)), 0, _sigma(context, shakemap, "pgv", "pga", sites))
    magnitude = shakemap["magnitude"]
    if context.study.earthquake:
        context.notes.append(
            "earthquake.magnitude replaces the ShakeMap's for ground failure; the shaking is the map's."
        )
        magnitude = context.study.earthquake.magnitude
    constants = {
        "shaking_model": "shakemap",
        "depth_km": shakemap["depth_km"],
        "lon": shakemap["epicentre_lon"],
        "lat": shakemap["epicentre_lat"],
    }
    return GivenMedians(pga, pgv, None if magnitude is None else ends(magnitude), constants)
