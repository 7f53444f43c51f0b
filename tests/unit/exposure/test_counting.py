import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from pyrisk.exposure.compute import cover, ellipse_sets
from pyrisk.exposure.compute.counting import ZoneLayout, count_zone
from pyrisk.exposure.compute.groups import overlapping_boxes
from pyrisk.exposure.compute.receptors import ReceptorKind
from pyrisk.exposure.compute.unions import GroupUnions

_LAND = shapely.box(0, 0, 50, 50)  # with one person on each square metre


def _plain_unions(sets_of_shapes):
    unions = np.array([shapely.union_all(shapes) for shapes in sets_of_shapes])
    return cover.Cover(shapely.area(unions), shapely.area(shapely.intersection(unions, _LAND)))


@given(
    seed=st.integers(0, 10**6),
    fire_share=st.floats(0, 1),
    touch_share=st.floats(0, 0.3),
    size=st.floats(1, 40),
    budget=st.sampled_from([40, 4_000_000]),
    weighted=st.booleans(),
)
def test_counts_equal_those_of_plain_sets_and_unions(seed, fire_share, touch_share, size, budget, weighted):
    random = np.random.default_rng(seed)
    burning, touches = random.random((12, 30)) < fire_share, random.random((30, 25)) < touch_share
    kind = random.integers(1, 4, 25)
    people = random.random(25) * (kind != ReceptorKind.PARCEL)
    discs = shapely.buffer(shapely.points(random.uniform(0, 100, (30, 2))), size * random.random(30), quad_segs=2)
    wind = np.zeros(30, int)
    weight = random.integers(1, 64, 12) / 8 if weighted else np.ones(12)  # eighths, whose sums are exact
    known = cover.KnownUnions()

    def cover_of(sets):
        return known.cover_of(sets, lambda new: _plain_unions(discs[new]))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ellipse_sets, "ENTRIES_AT_ONCE", budget)
        patch.setattr(cover, "MOST_UNIONS", budget)
        unions = GroupUnions(overlapping_boxes(shapely.bounds(discs), wind), cover_of)
        layout = ZoneLayout(wind, sparse.csr_array(touches.astype(float)), people, kind, unions)
        count = count_zone(layout, ellipse_sets.EllipseSets(*np.nonzero(burning), len(burning)), weight)

    fires_on, united = burning.astype(int) @ touches, _plain_unions([discs[row] for row in burning])
    reached = fires_on > 0
    assert len(known) <= budget
    assert count.area_m2 == pytest.approx(united.area_m2, abs=1e-8)
    assert count.people == pytest.approx(reached @ people + united.people_on_land, abs=1e-8)
    assert (count.buildings == reached[:, kind == ReceptorKind.BUILDING].sum(axis=1)).all()
    assert (count.times_touched == weight @ reached).all()
    assert count.people_shared.sum() == pytest.approx(weight @ count.people, abs=1e-8)
    off_land = ~shapely.intersects(discs, _LAND)
    shares = np.einsum("i,ie,er,ir->e", weight, burning, touches * people, 1 / np.maximum(fires_on, 1))
    assert count.people_shared[off_land] == pytest.approx(shares[off_land])
