import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from scipy import sparse

from pyrisk.exposure.compute import cover, ellipse_sets
from pyrisk.exposure.compute.counting import ZoneLayout, count_zone
from pyrisk.exposure.compute.neighbours import Neighbours, Shapes
from pyrisk.exposure.compute.receptors import ReceptorKind
from pyrisk.exposure.compute.unions import GroupUnions

_LAND = shapely.box(0, 0, 50, 50)  # with one person on each square metre


def _ellipses(random, count, size):
    """Of any shape and direction."""
    turn = random.uniform(0, np.pi, count)
    downwind, crosswind = size * random.random(count) * random.uniform(0.3, 1, (2, count))
    along, across = np.column_stack([np.cos(turn), np.sin(turn)]), np.column_stack([-np.sin(turn), np.cos(turn)])
    shapes = Shapes(random.uniform(0, 100, (count, 2)), downwind[:, None] * along, crosswind[:, None] * across)
    return shapes, _polygons(shapes)


def _polygons(shapes):
    """With 64 corners, as PostGIS draws them."""
    angle = np.arange(64)[:, None, None] * np.pi / 32
    corners = shapes.centre + 1.0008 * (np.cos(angle) * shapes.downwind + np.sin(angle) * shapes.crosswind)
    return shapely.polygons(corners.swapaxes(0, 1))


def test_only_ellipses_that_are_truly_apart_or_inside_are_spared_a_union():
    shapes, polygons = _ellipses(np.random.default_rng(1), 300, 30)
    found = Neighbours.of(shapes, shapely.area(polygons), shapely.bounds(polygons), np.zeros(300, int))
    inner, outer = found.lies_inside.nonzero()
    assert len(inner) > 500 and shapely.contains(polygons[outer], polygons[inner]).all()
    meet = (found.may_cross + found.lies_inside).toarray()
    one, other = np.nonzero(found.boxes_meet.toarray() & ~meet & ~meet.T)
    assert len(one) > 500 and not shapely.intersects(polygons[one], polygons[other]).any()


@pytest.mark.parametrize("aside", [0, 1, 10])
def test_leaving_out_the_neighbours_that_do_not_matter_leaves_each_overlap_as_it_was(aside):
    random = np.random.default_rng(2)
    centres = np.column_stack([random.uniform(0, 60, 60), random.uniform(0, aside, 60)])
    sizes = random.choice([20, 20, 24], 60)[:, None]
    shapes = Shapes(centres, sizes * np.array([1.0, 1.0]), sizes * np.array([-0.5, 0.5]))
    polygons = _polygons(shapes)
    sets = np.array([random.choice(60, 5, replace=False) for _ in range(150)])
    matters = Neighbours.of(shapes, shapely.area(polygons), shapely.bounds(polygons), np.zeros(60, int)).matter(sets)
    assert matters[:, 0].all() and (~matters).sum() > 100
    fewer = np.where(matters, polygons[sets], shapely.Polygon())
    assert _plain_unions(fewer, True).area_m2 == pytest.approx(_plain_unions(polygons[sets], True).area_m2, abs=1e-9)


def _plain_unions(sets_of_shapes, overlap_only=False):
    unions = np.array([shapely.union_all(shapes[int(overlap_only) :]) for shapes in sets_of_shapes])
    if overlap_only:
        unions = shapely.intersection(sets_of_shapes[:, 0], unions)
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
    shapes, discs = _ellipses(random, 30, size)
    wind = np.zeros(30, int)
    weight = random.integers(1, 64, 12) / 8 if weighted else np.ones(12)  # eighths, whose sums are exact
    known = [cover.KnownUnions(), cover.KnownUnions()]

    def cover_of(sets, overlap_only):
        return known[overlap_only].cover_of(sets, lambda new: _plain_unions(discs[new], overlap_only))

    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(ellipse_sets, "ENTRIES_AT_ONCE", budget)
        patch.setattr(cover, "MOST_UNIONS", budget)
        unions = GroupUnions(Neighbours.of(shapes, shapely.area(discs), shapely.bounds(discs), wind), cover_of)
        layout = ZoneLayout(wind, sparse.csr_array(touches.astype(float)), people, kind, unions)
        count = count_zone(layout, ellipse_sets.EllipseSets(*np.nonzero(burning), len(burning)), weight)

    fires_on, united = burning.astype(int) @ touches, _plain_unions([discs[row] for row in burning])
    reached = fires_on > 0
    assert max(map(len, known)) <= budget
    assert count.area_m2 == pytest.approx(united.area_m2, abs=1e-8)
    assert count.people == pytest.approx(reached @ people + united.people_on_land, abs=1e-8)
    assert (count.buildings == reached[:, kind == ReceptorKind.BUILDING].sum(axis=1)).all()
    assert (count.times_touched == weight @ reached).all()
    assert count.people_shared.sum() == pytest.approx(weight @ count.people, abs=1e-8)
    off_land = ~shapely.intersects(discs, _LAND)
    shares = np.einsum("i,ie,er,ir->e", weight, burning, touches * people, 1 / np.maximum(fires_on, 1))
    assert count.people_shared[off_land] == pytest.approx(shares[off_land])
