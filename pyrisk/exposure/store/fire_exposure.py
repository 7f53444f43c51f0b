"""Stores what an earthquake's fires expose, by building, by parcel and by segment."""

import numpy as np
from psycopg2 import sql

from pyrisk.damage.compute.crossing_rows import CrossingRows
from pyrisk.damage.compute.pipe_damage import SegmentMeans
from pyrisk.exposure.compute.fire_exposure import ExposureSums
from pyrisk.exposure.compute.receptors import ReceptorKind, Receptors
from pyrisk.models.arrays import Booleans
from pyrisk.models.terms import BREAK, LEAK, ZONES
from pyrisk.runs import batches
from pyrisk.runs.context import RunContext

_SEGMENTS_AT_ONCE = 30_000
_ZONE_NAMES = np.array(ZONES, "S")  # as bytes, which are quicker to write
_NAMES = {ReceptorKind.BUILDING: "buildings", ReceptorKind.PARCEL: "parcels"}  # of their queries and tables


def store_receptors(context: RunContext, receptors: Receptors, sums: ExposureSums, total_weight: float) -> None:
    """Write result.building_exposure and result.land_use_exposure."""
    in_order = np.argsort(receptors.ranks())
    kinds, keys = np.array(receptors.kinds, np.int64), np.array(receptors.keys, object)
    for kind, name in _NAMES.items():
        of_kind = in_order[kinds[in_order] == kind]
        place, zone_no = np.nonzero(sums.times_touched[:, of_kind].T)
        if not len(place):
            continue
        receptor = of_kind[place]
        rows = {
            "key": keys[receptor],
            "people": np.array(receptors.people)[receptor],
            "zone": _ZONE_NAMES[zone_no],
            "probability": np.minimum(sums.times_touched[zone_no, receptor] / total_weight, 1),
            "row_no": np.arange(len(receptor)) + 1,
        }
        context.session.execute("exposure/store_fires.create_receptor_result", table=sql.Identifier(f"touched_{name}"))
        context.session.copy_later(f"pg_temp.touched_{name}", rows)
        context.session.execute_later(f"exposure/store_fires.{name}", run_id=context.run_id, city=context.city)


def store_segment_exposure(
    context: RunContext,
    sums: ExposureSums,
    total_weight: float,
    means: SegmentMeans,
    can_burn: Booleans,
    crossings: CrossingRows,
) -> None:
    """Write result.segment_exposure."""
    # Both by zone and segment.
    people = sums.people / total_weight
    people_alone = sums.people_alone[..., LEAK] * means.failures.p_burning[:, LEAK]
    people_alone += sums.people_alone[..., BREAK] * means.failures.p_burning[:, BREAK]
    people_alone[:, ~can_burn] = 0
    people, people_alone = crossings.folded(people.T).T, crossings.folded(people_alone.T).T
    segment_ids = np.arange(crossings.real_segments) + 1
    for batch in batches.by_count(len(segment_ids), _SEGMENTS_AT_ONCE):
        rows = {
            "segment_id": np.repeat(segment_ids[batch], len(ZONES)),
            "zone": np.tile(_ZONE_NAMES, len(segment_ids[batch])),
            "people": people[:, batch].T.ravel(),
            "people_alone": people_alone[:, batch].T.ravel(),
        }
        context.store("segment_exposure", rows, first_row_no=batch.start * len(ZONES) + 1, later=True)
