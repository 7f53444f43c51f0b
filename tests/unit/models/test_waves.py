"""The fast ways of drawing and integrating scatter, against the normal's closed forms."""

import numpy as np
import pytest
from scipy import stats
from scipy.special import ndtr

from pyrisk.hazard.compute.wide_choice import GREATEST_PHI, GREATEST_SIGMA, SHIPPED_EXPONENT
from pyrisk.hazard.compute.wide_shaking import lattice
from pyrisk.models.shaking.correlation import Correlation
from pyrisk.models.shaking.waves import GREATEST, SHARES, WaveField
from pyrisk.runs.streams import Purpose, Streams

KM_PER_DEGREE = 6371 * np.pi / 180
STEP_KM = 2
ALONG_KM = np.arange(0, 600, STEP_KM)


def test_normal_pairs_are_independent_standard_normals_however_they_are_batched():
    pairs = Streams(1, 0).normal_pairs(Purpose.WITHIN_EVENT, 1000, 1001).astype(float)
    first, second = pairs.reshape(-1, 2).T
    for values in (first, second):
        assert stats.kstest(values[:200_000], "norm").pvalue > 0.001
        assert (values.mean(), values.var()) == pytest.approx((0, 1), abs=0.005)
        assert (values > 3).mean() == pytest.approx(ndtr(-3), rel=0.1)
    assert np.corrcoef([first, second, first**2, second**2, np.roll(first, 1)]) == pytest.approx(np.eye(5), abs=0.006)
    streams = Streams(1, 0)
    in_pieces = [streams.normal_pairs(Purpose.WITHIN_EVENT, rows, 1001) for rows in (1, 6)]
    assert np.array_equal(np.concatenate(in_pieces), pairs[:7])


@pytest.fixture(scope="module", params=[8.5, 40.7])
def drawn(request):
    """The ranges of PGA and PGV, and their fields along a line: by measure, iteration and site."""
    correlation, random = Correlation(request.param, 25.7, 0.733), np.random.default_rng(1)
    field = WaveField(50 + 0 * ALONG_KM, 30 + ALONG_KM / KM_PER_DEGREE, correlation)
    places = field.places(np.arange(len(ALONG_KM)))
    fields = [[waves.at(places) for waves in field.waves(random.random(SHARES))] for _ in range(5000)]
    return correlation, np.array(fields, float).transpose(1, 0, 2)


def test_waves_have_the_intended_median_variance_and_tails(drawn):
    for values in drawn[1]:
        assert (np.median(values), values.var()) == pytest.approx((0, 1), abs=0.01)
        assert (values**4).mean() == pytest.approx(3, rel=0.02)
        assert np.exp(1.5 * values).mean() == pytest.approx(np.exp(1.5**2 / 2), rel=0.02)  # as a repair rate does


@pytest.mark.parametrize("steps", [1, 2, 5, 15, 100])
def test_waves_have_the_intended_correlations(drawn, steps):
    correlation, fields = drawn
    found = np.einsum("ais,bis->ab", fields[..., steps:], fields[..., :-steps]) / fields[0, :, steps:].size
    assert found == pytest.approx(correlation.blocks(np.array(steps * STEP_KM)), abs=0.01)
    assert (fields[0] * fields[1]).mean() == pytest.approx(0.733, abs=0.01)


def test_a_total_over_waves_spreads_as_one_over_a_normal_field(drawn):
    correlation, fields = drawn
    apart_km = np.abs(ALONG_KM - ALONG_KM[:, None])
    for values, range_km in zip(fields, (correlation.pga_range_km, correlation.pgv_range_km), strict=True):
        expected = np.sqrt(np.expm1(np.exp(-3 * apart_km / range_km)).mean())
        assert np.exp(values - 0.5).mean(axis=1).std() == pytest.approx(expected, rel=0.04)


def test_a_far_site_reads_the_same_alone_as_among_others():
    random = np.random.default_rng(0)
    field = WaveField(45 + 15 * random.random(200), 26 + 12 * random.random(200), Correlation(8.5, 25.7, 0.733))
    places = field.places(np.arange(200))
    for _ in range(10):
        for waves in field.waves(random.random(SHARES)):
            assert [waves.at(place[None])[0] for place in places] == pytest.approx(waves.at(places), abs=1e-5)


@pytest.mark.parametrize(("phi", "most_lost"), [(0.6, 0.0005), (GREATEST_PHI, 0.003)])
def test_the_cut_off_loses_few_repairs(phi, most_lost):
    """Under the steepest shipped rate, which has PGV to the power 2.5."""
    power = SHIPPED_EXPONENT * phi
    lost = ndtr(power - GREATEST) - np.exp(power * GREATEST - power**2 / 2) * ndtr(-GREATEST)
    assert 0 < lost < most_lost


@pytest.mark.parametrize("correlation", [0, 0.3, 0.733, 0.9, 1])
def test_the_lattice_integrates_rates_curves_and_thresholds(correlation):
    nodes, weight = lattice()
    pga, pgv = nodes[:, 0], nodes @ (correlation, np.sqrt(1 - correlation**2))
    levels = np.linspace(-3, 3, 61)
    assert (pga > levels[:, None]) @ weight == pytest.approx(ndtr(-levels), abs=0.005)
    for power in (1, SHIPPED_EXPONENT * GREATEST_SIGMA):
        assert np.exp(power * pgv) @ weight == pytest.approx(np.exp(power**2 / 2), rel=0.002)
    for beta in (0.15, 1):  # in standard deviations of the shaking
        reached = ndtr((pgv - levels[:, None]) / beta) @ weight
        assert reached == pytest.approx(ndtr(-levels / np.hypot(1, beta)), abs=0.001)
