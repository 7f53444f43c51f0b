"""Gives each site its Vs30: that of the soil polygon around it, else of the nearest soil point, else of the study."""

from dataclasses import dataclass

import numpy as np
from psycopg2 import sql

from pyrisk.hazard.compute.sites import Sites
from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.runs.context import RunContext
from pyrisk.runs.notes import Note
from pyrisk.wording import count


@dataclass(frozen=True)
class SiteSoil:
    vs30_ms: Floats  # by site
    is_assumed: Booleans  # by site: whether no layer gave it
    notes: list[Note]


def read_soil(context: RunContext, sites: Sites, table: str) -> SiteSoil:
    """The soil at `sites`, which are the rows of the temporary `table`."""
    session, site_table = context.session, sql.Identifier("pg_temp", table)
    vs30_ms, notes = np.full(len(sites), np.nan), list[Note]()
    beyond_points = ""
    if context.uses("soil"):
        vs30_ms = session.arrays("hazard/ground.vs30", city=context.city, sites=site_table)["vs30_ms"]
        if session.value("hazard/ground.has_soil_points", city=context.city):
            reach_m = context.parameter("soil_point_reach_m", high=100_000)
            points = session.arrays("hazard/ground.soil_points", city=context.city, sites=site_table, reach_m=reach_m)
            distance_m, nearest = _nearest_points(sites, points["lon"], points["lat"])
            by_point = np.isnan(vs30_ms) & (distance_m <= reach_m)
            vs30_ms[by_point] = points["vs30_ms"][nearest[by_point]]
            notes += _notes_on_points(distance_m[by_point])
            beyond_points = f" A soil point reaches {reach_m:,g} m (soil_point_reach_m in model.parameter)."

    default_ms, uncovered = context.study.shaking.vs30_ms, np.isnan(vs30_ms)
    if uncovered.any():
        text = (
            f"No soil layer covers {uncovered.sum():,} of {count(len(sites), 'site')}: Vs30 is taken as "
            f"{default_ms:g} m/s there (shaking.vs30_ms).{beyond_points}"
        )
        notes.append(Note.assumption(text, "shaking.vs30_ms"))
    return SiteSoil(np.where(uncovered, default_ms, vs30_ms), uncovered, notes)


def _nearest_points(sites: Sites, lon: Floats, lat: Floats) -> tuple[Floats, Integers]:
    """By site: the metres to the nearest of these points, infinite if there is none, and that point's place."""
    from pyproj import Transformer
    from scipy.spatial import KDTree

    # A straight line through the globe is as long as the way over it, but for 1 m in 100 km.
    to_space = Transformer.from_crs("EPSG:4979", "EPSG:4978", always_xy=True).transform
    points_m = np.column_stack(to_space(lon, lat, np.zeros(len(lon))))
    sites_m = np.column_stack(to_space(sites.lon, sites.lat, np.zeros(len(sites))))
    distance_m, nearest = KDTree(points_m).query(sites_m)
    return distance_m, nearest


def _notes_on_points(distance_m: Floats) -> list[Note]:
    if not len(distance_m):
        return []
    text = (
        f"Vs30 is that of the nearest soil point at {count(len(distance_m), 'site')}. "
        f"The farthest of them is {distance_m.max():,.0f} m from its point."
    )
    return [Note.information(text)]
