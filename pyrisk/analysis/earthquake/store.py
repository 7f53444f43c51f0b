"""Writes a run's static tables."""

import numpy as np

from pyrisk.analysis.earthquake import pipe_damage
from pyrisk.analysis.earthquake.atlas import CENSUS_POINT, Atlas
from pyrisk.analysis.earthquake.exposure import Exposure
from pyrisk.analysis.earthquake.facility_damage import FacilityDamage
from pyrisk.analysis.earthquake.pipe_damage import Means
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.terms import ZONES
from pyrisk.runs.context import RunContext

_SEGMENTS_AT_ONCE = 30_000


def receptors(context: RunContext, atlas: Atlas, exposed: Exposure, iterations: int) -> None:
    ever = np.flatnonzero(exposed.times.any(axis=0) & (np.array(atlas.kinds) != CENSUS_POINT))
    if not len(ever):
        return
    ever = ever[np.argsort(atlas.ranks()[ever])]
    place, zone_no = np.nonzero(exposed.times[:, ever].T)
    kinds, numbers = np.array(atlas.kinds)[ever[place]], ever[place]
    rows = {
        "kind": kinds,
        "key": np.array(atlas.keys, object)[numbers],
        "people": np.array(atlas.people)[numbers],
        "zone": np.array(ZONES, "S")[zone_no],
        "probability": exposed.times[zone_no, numbers] / iterations,
        "row_no": np.arange(len(kinds)) + 1 - np.searchsorted(kinds, kinds),
    }
    context.session.execute("earthquake/store.create_receptor_result")
    context.session.copy("pg_temp.receptor_result", rows)
    context.session.execute("earthquake/store.receptors", run_id=context.run_id, city=context.city)


def segments(context: RunContext, means: Means, exposed: Exposure, iterations: int, vs30_ms: Floats) -> None:
    session, study = context.session, context.study
    own = {
        "segment_id": np.arange(len(vs30_ms)) + 1,
        "vs30_ms": vs30_ms,
        "people_exposed": exposed.segment_people[ZONES.index(study.people.ranking_zone)] / iterations,
    }
    session.execute("earthquake/store.create_segment_result")
    session.copy("pg_temp.segment_result", own | pipe_damage.by_segment(means))
    session.execute("earthquake/store.segments", run_id=context.run_id, default_product=study.pipes.default_product)


def zones(context: RunContext, means: Means, exposed: Exposure, iterations: int, flammable: Booleans) -> None:
    if not flammable.any():
        return
    context.session.execute("earthquake/store.zone_sizes", run_id=context.run_id, zones=list(ZONES))
    alone = (exposed.lone_people * np.column_stack([means["leak_fire"], means["break_fire"]])).sum(axis=2)
    alone[:, ~flammable] = 0
    for start in range(0, len(flammable), _SEGMENTS_AT_ONCE):
        chosen = np.arange(start, min(start + _SEGMENTS_AT_ONCE, len(flammable)))
        rows = {
            "segment_id": np.repeat(chosen + 1, len(ZONES)),
            "zone": np.tile(np.array(ZONES, "S"), len(chosen)),
            "people": exposed.segment_people[:, chosen].T.ravel() / iterations,
            "people_alone": alone[:, chosen].T.ravel(),
        }
        context.store("segment_exposure", rows, first_row_no=start * len(ZONES) + 1)


def facilities(context: RunContext, damage: FacilityDamage, means: Means, vs30_ms: Floats) -> None:
    own = {"row_no": np.arange(len(vs30_ms)) + 1, "vs30_ms": vs30_ms}
    context.session.execute("earthquake/store.create_facility_result")
    context.session.copy("pg_temp.facility_result", own | damage.by_facility(means))
    context.session.execute("earthquake/store.facilities", run_id=context.run_id)
