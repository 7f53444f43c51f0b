import numpy as np
import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from shapely.ops import substring

from pyrisk.models.shaking.correlation import CorrelatedField, Correlation
from pyrisk.models.shaking.rupture import Fault, Scaling, mechanism

KM_PER_DEGREE = 6371 * np.pi / 180
_RANDOM = np.random.default_rng(1)
LAYOUTS = {
    "one site": np.zeros((1, 2)),
    "a few, two on one spot": np.array([(0, 0), (0, 0), (0.002, 0), (3, 4), (40, 0)]),
    "scattered": _RANDOM.uniform(0, 30, (700, 2)),
    "along three pipes": np.array([(x, y) for x in np.arange(0, 20, 0.1) for y in (0, 0.035, 6)]),
    "in clusters": np.repeat(_RANDOM.uniform(0, 40, (12, 2)), 50, axis=0) + _RANDOM.normal(0, 0.3, (600, 2)),
}


@pytest.mark.parametrize("layout", LAYOUTS)
@pytest.mark.parametrize("pga_range_km", [8.5, 40.7])
def test_a_field_has_the_intended_covariance(layout, pga_range_km):
    """The field is linear in its noise, so unit vectors give its covariance without sampling error."""
    km = LAYOUTS[layout]
    field = CorrelatedField(*(km / KM_PER_DEGREE).T, Correlation(pga_range_km, 25.7, 0.733))
    pga, pgv = field.of(np.eye(2 * field.places).reshape(-1, field.places, 2)).transpose(2, 0, 1)
    apart_km = np.hypot(*(km[:, None] - km).T)
    for values, range_km in ((pga, pga_range_km), (pgv, 25.7)):
        error = values.T @ values - np.exp(-3 * apart_km / range_km)
        assert np.abs(np.diag(error)).max() < 0.005
        assert np.abs(error).mean() < 0.005 and np.abs(error).max() < 0.025
    assert (pga * pgv).sum(axis=0) == pytest.approx(0.733, abs=0.005)


def test_mechanisms_include_their_limits_in_strike_slip():
    rakes = (0, 45, 46, 135, -45, -90, 180, None)
    assert [mechanism(rake)[0] for rake in rakes] == list("ssrssnsa")


def _fault(points, dip_deg):
    points = np.array(points, float)
    return Fault(np.stack([points[:-1], points[1:]], axis=1), dip_deg, Scaling(-2.42, 0.58), Scaling(-1.61, 0.41))


def test_a_rupture_by_hand():
    """A fault that runs north dips east. Magnitude 6.5 is 22.39 km by 11.35 km."""
    ruptures = _fault([(0, 0), (0, 100)], 30).ruptures(np.full(2, 6.5), np.array([10, 1.0]), np.array([0.5, 0.01]))
    assert ruptures.epicentre == pytest.approx(np.array([(10 * 3**0.5, 50), (3**0.5, 1)]))
    assert pytest.approx(np.array([(38.81, 61.19), (0, 22.39)]), abs=0.01) == np.array([ruptures.start, ruptures.end]).T
    down_dip = np.array([(20 - 5.675, 20 + 5.675), (0, 11.35)])
    assert pytest.approx(down_dip * 3**0.5 / 2, abs=0.01) == np.array([ruptures.near, ruptures.far]).T


@given(st.integers(0, 10**6), st.floats(10, 90))
def test_joyner_boore_distance_equals_that_of_a_geometry_library(seed, dip_deg):
    random = np.random.default_rng(seed)
    points = np.cumsum(random.normal((8, 3), 7, (6, 2)), axis=0)
    fault, sites = _fault(points, dip_deg), random.uniform(-30, 70, (30, 2))
    ruptures = fault.ruptures(random.uniform(5, 7.5, 3), random.uniform(1, 20, 3), random.random(3))
    x, y = (points[-1] - points[0]) / np.hypot(*(points[-1] - points[0]))
    for index, found in enumerate(fault.joyner_boore_km(ruptures, sites)):
        piece = np.array(substring(shapely.LineString(points), ruptures.start[index], ruptures.end[index]).coords)
        near, far = (piece + offset[index] * np.array([y, -x]) for offset in (ruptures.near, ruptures.far))
        sweeps = [shapely.MultiPoint([*near[k : k + 2], *far[k : k + 2]]).convex_hull for k in range(len(piece) - 1)]
        assert found == pytest.approx(
            shapely.distance(np.array(sweeps)[:, None], shapely.points(sites)).min(axis=0), abs=1e-6
        )
