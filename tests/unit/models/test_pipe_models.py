import math

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st

from pyrisk.models.damage import fragility
from pyrisk.models.damage.pipe import failure_probability
from pyrisk.models.ignition import IgnitionTree
from pyrisk.models.occupancy import share_out
from pyrisk.models.shaking.zare1999 import Equation, site_class


@given(st.floats(0, 50), st.floats(1, 1000), st.integers(1, 20))
def test_survival_of_a_pipe_does_not_depend_on_how_it_is_cut(rate, length, pieces):
    whole, piece = (failure_probability(np.array(rate * metres / 1000)) for metres in (length, length / pieces))
    assert (1 - piece) ** pieces == pytest.approx(1 - whole, abs=1e-12)


def test_site_classes_take_the_stiffer_class_on_a_limit():
    assert site_class(np.array([800, 750, 749, 500, 499, 300, 299])).tolist() == [1, 1, 2, 2, 3, 3, 4]


def test_zagros_velocity_is_held_where_it_would_grow_with_distance():
    equation = Equation(0.588, 0.004, (-3.627,) * 4, 0.315)
    distances, site = np.geomspace(1, 1000, 200), np.array(1)
    assert equation.turning_km == pytest.approx(109, abs=0.5)
    assert (np.diff(equation.median(np.array(7), distances, site)) > 0).any()
    assert (np.diff(equation.held_median(np.array(7), distances, site)) <= 0).all()


_FOUR = st.lists(st.floats(0.05, 2), min_size=4, max_size=4).map(np.array)


@given(st.floats(0, 5), _FOUR, _FOUR)
def test_state_probabilities_are_never_negative_and_sum_to_one(pga, medians, betas):
    states = fragility.state_probabilities(fragility.exceedance(np.array(pga), np.sort(medians), betas))
    assert (states >= 0).all()
    assert states.sum() == pytest.approx(1)


@pytest.mark.parametrize(
    ("combine", "expected"),
    [("independent", 0.9 * (1 - 0.7 * 0.9**2 * 0.95)), ("sum", 0.9 * (0.3 + (1 - 0.9**2) + 0.05))],
)
def test_ignition_tree_by_hand(combine, expected):
    tree = IgnitionTree(np.array([0.9]), np.array([[0, 0.5]]), np.array([0.1]), np.array([0.05]), 0.6, combine)
    assert tree.probability(np.array(0), np.array(1), np.array(2.0)) == pytest.approx(expected)


def test_summed_sparks_are_capped():
    tree = IgnitionTree(np.array([0.9]), np.array([[0, 1]]), np.array([0.9]), np.array([0.9]), 1, "sum")
    assert tree.probability(np.array(0), np.array(1), np.array(2.0)) == pytest.approx(0.9)


_AREA = st.tuples(st.integers(0, 9000), st.integers(0, 500), st.integers(0, 500_000))


@given(st.lists(_AREA, min_size=1, max_size=8))
def test_people_are_conserved_and_never_crammed(areas):
    census, counted, floor_m2 = np.array(areas, float).T
    shared = share_out(census, counted, floor_m2, 10)
    placed = shared.people_per_floor_m2 * floor_m2 + shared.on_land + counted
    assert placed == pytest.approx(np.maximum(census, counted))
    assert (shared.on_land >= 0).all()
    assert all(density <= 0.1 or math.isclose(density, 0.1) for density in shared.people_per_floor_m2)
