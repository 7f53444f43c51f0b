"""The published figures of Jahangiri and Shakib (2019), and closed forms."""

from dataclasses import replace

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pyrisk.fragility.buried_pipe import BuriedPipe
from pyrisk.fragility.description_file import read_pipe
from pyrisk.models.steel_pipe import ala_springs
from pyrisk.models.steel_pipe.curves import capacity_bounds, fit_lognormal
from pyrisk.models.steel_pipe.end_spring import end_force_n
from pyrisk.models.steel_pipe.limit_states import limit_strains
from pyrisk.models.steel_pipe.ramberg_osgood import Steel
from tests.support import ROOT


def example(name, overrides=None):
    return BuriedPipe(read_pipe(ROOT / "examples" / f"pipe-{name}.toml", overrides))


@pytest.mark.parametrize(
    ("name", "stiffnesses", "yields_mm", "lateral_limit"),
    [
        ("m1", (7.1, 1.9, 1.0, 5.9), (5, 85.9, 33.8, 91.4), 0.1),
        ("m2", (12.4, 4.8, 2.2, 2.1), (8, 50.8, 101.6, 101.6), 0.1),
        ("m3", (12.4, 4.9, 2.6, 15.4), (4, 76.5, 41.3, 61), 76.5 / 610),  # the study's own choice in ALA's range
    ],
)
def test_the_twelve_published_springs(name, stiffnesses, yields_mm, lateral_limit):
    burial = example(name).burial
    burial = replace(burial, unit_weight_n_m3=burial.unit_weight_n_m3 * 10 / 9.80665)  # the study's g
    springs = (
        ala_springs.axial(burial, 1, 0.8),
        ala_springs.lateral(burial, lateral_limit),
        ala_springs.upward(burial),
        ala_springs.downward(burial),
    )
    assert [spring.stiffness_pa / 1e6 for spring in springs] == pytest.approx(stiffnesses, abs=0.07)
    assert [spring.yield_m * 1000 for spring in springs] == pytest.approx(yields_mm, abs=0.06)


def test_no_lateral_spring_is_made_up_beyond_the_table():
    assert example("m1", {"soil.friction_deg": 40}).springs()["lateral"] is None


@pytest.mark.parametrize(
    ("name", "vs_ms", "published"), [("m1", 180, 810494), ("m2", 288, 765497), ("m3", 199, 713837)]
)
def test_the_assumed_dashpot_is_near_the_published_ones(name, vs_ms, published):
    pipe = example(name, {"soil.dashpot_ns_m2": None, "soil.vs_ms": vs_ms})
    assert 1 < pipe.dashpot_ns_m2 / published < 1.09


@pytest.mark.parametrize("name", ["m1", "m2", "m3"])
def test_the_published_steels_yield_at_half_a_percent_as_api_5l_defines_it(name):
    steel = example(name).steel
    assert np.interp(0.005, *steel.curve(np.geomspace(1e-6, 0.1, 500))) == pytest.approx(steel.yield_pa, rel=1e-3)


@given(st.floats(1e-6, 2), st.floats(0.01, 20), st.floats(2, 100))
def test_the_steels_curve_is_that_of_ramberg_and_osgood(plastic, alpha, n):
    strain, stress = Steel(205e9, 450e6, alpha, n).curve(np.array(plastic))
    assert strain == pytest.approx(stress / 205e9 * (1 + alpha * (stress / 450e6) ** (n - 1)))


@given(st.floats(2.1, 300))
def test_limit_states_come_in_order(slenderness):
    strains = list(limit_strains(slenderness, 1).values())
    assert strains == sorted(strains) and strains[-1] == 0.1


def _pull_long_pipe(friction_at, rigidity_n):
    """Displacements and forces along a long pipe, added up in steps of 2 cm from where it is all but at rest."""
    pull, force, path = 1e-9, 0.0, []
    while pull < 0.5:
        force += friction_at(pull) * 0.02
        pull += force / rigidity_n * 0.02
        path.append((pull, force))
    return np.array(path).T


@pytest.mark.parametrize(
    ("power", "pulls_m", "within"), [(1 / 3, [0.001, 0.005, 0.02, 0.4], 0.002), (1, [0.025, 0.1, 0.4], 0.03)]
)
def test_the_end_spring_stands_for_a_long_pipe(power, pulls_m, within):
    pulls, forces = _pull_long_pipe(lambda pull: 35e3 * min(pull / 0.005, 1) ** power, 4.6e9)
    spring = end_force_n(np.array(pulls_m), 4.6e9, 35e3, 0.005)
    assert spring == pytest.approx(np.interp(pulls_m, pulls, forces), rel=within)


@pytest.mark.parametrize(
    ("strains", "converged", "bounds"),
    [
        ((1, 4, 16), (1, 1, 1), (30, 30)),
        ((1, 36, 5), (1, 1, 1), (10 * 2 ** (np.log(9) / np.log(36)),) * 2),  # the first crossing counts
        ((1, 2, 3), (1, 1, 1), (40, np.inf)),
        ((10, 20, 30), (1, 1, 1), (0, 10)),
        ((1, 2, 3), (1, 0, 1), (10, 20)),
    ],
)
def test_where_a_record_reaches_a_limit(strains, converged, bounds):
    found = capacity_bounds(np.array([10.0, 20, 40]), np.array(strains, float), np.array(converged, bool), 9)
    assert found == pytest.approx(bounds)


@given(st.lists(st.integers(5, 2000), min_size=3, max_size=12, unique=True))
def test_without_censoring_the_fit_is_the_mean_and_deviation_of_logarithms(capacities):
    values = np.array(capacities, float)
    assert fit_lognormal(values, values) == pytest.approx((stats.gmean(values), np.log(values).std()), rel=1e-4)
