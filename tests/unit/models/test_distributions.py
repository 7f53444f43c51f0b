import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from scipy import stats

from pyrisk.models.distributions import fit

_KNOWN = [
    ("normal", stats.norm(50, 4), {"mean": 50, "sd": 4}),
    ("lognormal", stats.lognorm(0.7, scale=30), {"median": 30, "sigma": 0.7}),
    ("gamma", stats.gamma(1.7, scale=9), {"shape": 1.7, "scale": 9}),
    ("beta", stats.beta(1.2, 0.8, loc=10, scale=20), {"a": 1.2, "b": 0.8, "low": 10, "high": 30}),
    ("poisson", stats.poisson(6.5), {"mean": 6.5}),
    ("poisson", stats.poisson(0.1), {"mean": 0.1}),
    ("negative_binomial", stats.nbinom(2, 0.2), {"n": 2, "p": 0.2}),
]


@pytest.mark.parametrize(("name", "known", "parameters"), _KNOWN)
def test_a_known_distribution_is_found(name, known, parameters):
    best = fit(known.rvs(20_000, random_state=1))[0]
    assert (best.distribution, best.adequate) == (name, True)
    assert best.parameters == pytest.approx(parameters, rel=0.05)


_CONTINUOUS = ("normal", "lognormal", "gamma", "beta")
_IN_SCIPY = {
    "normal": lambda mean, sd: stats.norm(mean, sd),
    "lognormal": lambda median, sigma: stats.lognorm(sigma, scale=median),
    "gamma": lambda shape, scale: stats.gamma(shape, scale=scale),
    "beta": lambda a, b, low, high: stats.beta(a, b, loc=low, scale=high - low),
    "poisson": lambda mean: stats.poisson(mean),
    "negative_binomial": lambda n, p: stats.nbinom(n, p),
}


def _fits(sample):
    return {fitted.distribution: fitted for fitted in fit(sample)}


def _in_scipy(fitted):
    return _IN_SCIPY[fitted.distribution](**fitted.parameters)


@pytest.mark.parametrize("source", [stats.weibull_min(1.6), stats.gamma(0.2), stats.norm(1000, 1)])
def test_the_fits_of_greatest_likelihood_are_scipy_s(source):
    sample = source.rvs(30_000, random_state=2)
    fits = _fits(sample)
    mean, sd = stats.norm.fit(sample)
    assert fits["normal"].parameters == pytest.approx({"mean": mean, "sd": sd})
    sigma, _, median = stats.lognorm.fit(sample, floc=0)
    assert fits["lognormal"].parameters == pytest.approx({"median": median, "sigma": sigma})
    shape, _, scale = stats.gamma.fit(sample, floc=0)
    assert fits["gamma"].parameters == pytest.approx({"shape": shape, "scale": scale})


def test_the_fits_by_moments_have_the_sample_s_moments_in_scipy():
    sample = stats.nbinom(2, 0.2).rvs(5000, random_state=2)
    positive = sample[sample > 0]
    fits = _fits(sample)
    assert _in_scipy(fits["poisson"]).mean() == pytest.approx(sample.mean())
    assert _in_scipy(fits["negative_binomial"]).stats() == pytest.approx((sample.mean(), sample.var()))
    assert _in_scipy(fits["beta"]).stats() == pytest.approx((positive.mean(), positive.var()))


@pytest.mark.parametrize("name", _CONTINUOUS)
@pytest.mark.parametrize("size", [40, 30_000])  # fewer and more than the knots
@pytest.mark.parametrize("source", [stats.weibull_min(1.6), stats.gamma(3), stats.norm(50, 4)])
def test_the_distance_and_the_cdf_are_scipy_s(name, size, source):
    sample = source.rvs(size, random_state=2)
    ours = _fits(sample)[name]
    theirs = _in_scipy(ours)
    test = stats.kstest(sample, theirs.cdf, method="asymp")
    assert (ours.ks_distance, ours.p_value) == pytest.approx((test.statistic, test.pvalue), rel=1e-9)
    assert ours.cdf(sample, counts=False) == pytest.approx(theirs.cdf(sample), rel=1e-9)


@pytest.mark.parametrize("name", _IN_SCIPY)
@pytest.mark.parametrize("source", [stats.nbinom(2, 0.4), stats.nbinom(2, 0.002)])
def test_for_counts_they_follow_scipy_s_cdf_at_every_whole_number(name, source):
    sample = source.rvs(20_000, random_state=2)
    zero_share = (sample == 0).mean()
    whole = np.arange(sample.max() + 1.0)
    ours = _fits(sample)[name]
    if name in _CONTINUOUS:
        above_zero = _in_scipy(ours).cdf(whole + 0.5)
        cdf = zero_share + (1 - zero_share) * above_zero
    else:
        cdf = _in_scipy(ours).cdf(whole)
        above_zero = (cdf - cdf[0]) / (1 - cdf[0])
    distance = np.abs(above_zero - stats.ecdf(sample[sample > 0]).cdf.evaluate(whole)).max()
    if name not in _CONTINUOUS:
        distance = max(distance, abs(cdf[0] - zero_share))
    assert ours.ks_distance == pytest.approx(distance, rel=1e-9)
    assert ours.cdf(whole, counts=True) == pytest.approx(cdf, rel=1e-9)


def test_fitting_does_not_pay_for_importing_scipy_stats():
    script = "import sys, pyrisk.models.distributions; print('scipy.stats' in sys.modules)"
    imported = subprocess.run([sys.executable, "-c", script], capture_output=True, text=True, check=True)
    assert imported.stdout.strip() == "False"


def test_mostly_zero_is_a_share_of_zeros_and_a_fit_of_the_rest():
    random = np.random.default_rng(1)
    sample = random.lognormal(3, 0.8, 40_000) * (random.random(40_000) < 0.05)
    best = fit(sample)[0]
    assert (best.distribution, best.zero_share) == ("lognormal", (sample == 0).mean())
    assert best.cdf(np.array([0, np.exp(3)]), counts=False) == pytest.approx([0.95, 0.975], abs=0.003)


def test_zeros_alone_do_not_make_a_fit_good():
    random = np.random.default_rng(1)
    two_humps = random.choice([0, 10, 1000], 10_000, p=[0.96, 0.02, 0.02]) * random.normal(1, 0.05, 10_000)
    for sample in (two_humps, two_humps.astype(int)):
        assert not any(found.adequate for found in fit(sample)) and fit(sample)


@pytest.mark.parametrize("sample", [np.zeros(500), np.full(500, 3), np.arange(20.0)])
def test_too_little_to_go_on(sample):
    assert fit(sample) == []


@given(st.lists(st.sampled_from([0, 1e-9, 1, 1 + 1e-12, 2, 1e9]), min_size=1, max_size=4), st.booleans())
def test_odd_outputs_give_finite_fits(values, whole):
    for found in fit(np.repeat(values, 40).astype(int if whole else float)):
        assert 0 <= found.ks_distance <= 1 + 1e-9 and np.isfinite(list(found.parameters.values())).all()
