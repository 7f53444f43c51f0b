"""Fits the usual distributions to an output, and measures each by the Kolmogorov-Smirnov distance.

A continuous distribution describes the values above zero, beside the share of zeros. One of counts describes them
all, and must also match those above zero by themselves: else any would do for an output that is mostly zero.

The CDFs and the p-value come from scipy.special. The fits and the distance equal those of scipy.stats, as the tests
check, but do not call it, for these costs in processor time (SciPy 1.17, 24 outputs):

- Importing it takes 0.44 s, where a whole run of 10,000 iterations takes 2.1 s. Even scipy.optimize, to
  solve for the gamma's shape, would add 0.08 s.
- Its `kstest` takes 0.43 s for 10,000 values and 31 s for 1,000,000, where all of `fit` takes 0.07 s and 2.5 s.
  It also assumes that no values are tied, which is untrue of counts.
- Its beta fit by moments is a search, and takes 0.9 s for 10,000 values.
"""

from collections.abc import Callable, Mapping
from dataclasses import dataclass
from typing import Any

import numpy as np
from numpy.typing import NDArray
from scipy import special

from pyrisk.models.arrays import Floats

FEWEST_VALUES = 30
ADEQUATE_DISTANCE = 0.05  # our own rule: a formal test rejects every model of 10,000 iterations
FOR_COUNTS = ("poisson", "negative_binomial")
_ADEQUATE_P_VALUE = 0.2  # in a small sample, chance alone gives a large distance
_REJECTED_P_VALUE = 0.05
_COST_OF_A_PARAMETER = 0.15  # over the root of the sample's size: about what one gains by chance
_KNOTS = 500  # values at which the distance is measured first

_Parameters = Mapping[str, float]

_CDFS: dict[str, Callable[..., Floats]] = {
    "poisson": lambda x, mean: special.pdtr(np.floor(x), mean),
    "negative_binomial": lambda x, n, p: special.betainc(n, np.floor(x) + 1, p),
    "normal": lambda x, mean, sd: special.ndtr((x - mean) / sd),
    "lognormal": lambda x, median, sigma: special.ndtr(np.log(np.maximum(x, 1e-300) / median) / sigma),
    "gamma": lambda x, shape, scale: special.gammainc(shape, np.maximum(x, 0) / scale),
    "beta": lambda x, a, b, low, high: special.betainc(a, b, np.clip((x - low) / (high - low), 0, 1)),
}


@dataclass(frozen=True)
class Fit:
    """One distribution fitted to one output: a row of result.distribution_fit."""

    distribution: str
    parameters: Mapping[str, float]
    zero_share: float
    ks_distance: float
    p_value: float

    @property
    def adequate(self) -> bool:
        return self.ks_distance <= ADEQUATE_DISTANCE or self.p_value >= _ADEQUATE_P_VALUE

    def cdf(self, x: Floats, *, counts: bool) -> Floats:
        """The chance of x or less, for x from 0 up."""
        if self.distribution in FOR_COUNTS:
            return np.asarray(_CDFS[self.distribution](x, **self.parameters))
        above_zero = _cdf_above_zero(self.distribution, self.parameters, x, counts=counts)
        return np.asarray(self.zero_share + (1 - self.zero_share) * above_zero)


@dataclass(frozen=True)
class _EmpiricalCdf:
    """Of an output's values above zero. Each array has an element for each distinct value."""

    values: Floats  # ascending
    share_below: Floats
    share_up_to: Floats  # at or below
    counts: bool  # whether the output is a count


def fit(sample: NDArray[Any]) -> list[Fit]:
    """The fits, the best first; none if too few values are above zero, or all are alike. Integers are counts."""
    counts = sample.dtype.kind == "i"
    values = sample.astype(float)
    positive = values[values > 0]
    if len(positive) < FEWEST_VALUES or np.ptp(values) <= 1e-9 * values.max():
        return []
    zero_share = 1 - len(positive) / len(values)
    root_of_size = len(positive) ** 0.5
    empirical = _empirical_cdf(positive, counts=counts)

    candidates = _count_parameters(values) if counts else {}
    if len(empirical.values) > 1 and positive.std() > 1e-6 * positive.mean():
        candidates |= _continuous_parameters(positive, counts=counts)

    fits = []
    for distribution, parameters in candidates.items():
        distance = _ks_distance(distribution, parameters, empirical)
        if distribution in FOR_COUNTS:
            error_at_zero = abs(_chance_of_zero(distribution, parameters) - zero_share)
            distance = max(distance, error_at_zero)
        if not np.isfinite([distance, *parameters.values()]).all():
            continue
        p_value = float(special.kolmogorov(distance * root_of_size))
        plain_floats = {name: float(value) for name, value in parameters.items()}
        fits.append(Fit(distribution, plain_floats, zero_share, distance, p_value))
    return sorted(fits, key=lambda fitted: _rank(fitted, root_of_size))


def _rank(fitted: Fit, root_of_size: float) -> tuple[bool, bool, float]:
    """A key that sorts adequate fits first, then distributions of counts that the test keeps, then the nearest."""
    suits_counts = fitted.distribution in FOR_COUNTS and fitted.p_value >= _REJECTED_P_VALUE
    penalty = _COST_OF_A_PARAMETER * len(fitted.parameters) / root_of_size
    return not fitted.adequate, not suits_counts, fitted.ks_distance + penalty


def _count_parameters(values: Floats) -> dict[str, _Parameters]:
    """The parameters of each distribution of counts, by moments."""
    mean = values.mean()
    variance = values.var()
    candidates: dict[str, _Parameters] = {"poisson": {"mean": mean}}
    if variance > mean:  # as that of every negative binomial is
        candidates["negative_binomial"] = {"n": mean**2 / (variance - mean), "p": mean / variance}
    return candidates


def _continuous_parameters(positive: Floats, *, counts: bool) -> dict[str, _Parameters]:
    """The parameters of each continuous distribution: by greatest likelihood, but for the beta."""
    mean = positive.mean()
    sd = positive.std()
    logs = np.log(positive)
    mean_log = logs.mean()
    # The beta's range is a little wider than the sample's: by half a count, or by the mean gap between values.
    margin = 0.5 if counts else np.ptp(positive) / len(positive)
    low = max(positive.min() - margin, 0)
    high = positive.max() + margin
    return {
        "normal": {"mean": mean, "sd": sd},
        "lognormal": {"median": np.exp(mean_log), "sigma": logs.std()},
        "gamma": _gamma_parameters(mean, mean_log),
        "beta": _beta_parameters(mean, sd, low, high),
    }


def _gamma_parameters(mean: float, mean_log: float) -> _Parameters:
    """Those of greatest likelihood, where log(shape) - digamma(shape) = log(mean) - mean_log."""
    log_gap = np.log(mean) - mean_log
    shape = (1 + np.sqrt(1 + 4 * log_gap / 3)) / (4 * log_gap)  # Thom's estimate
    if shape < 1e5:  # beyond, the estimate is exact and the residual is lost in rounding
        for _ in range(8):  # Newton's method on log(shape), which keeps the shape positive
            residual = np.log(shape) - special.digamma(shape) - log_gap
            slope = 1 - shape * special.polygamma(1, shape)
            shape *= np.exp(-residual / slope)
    return {"shape": shape, "scale": mean / shape}


def _beta_parameters(mean: float, sd: float, low: float, high: float) -> _Parameters:
    """Those of the beta distribution from `low` to `high` that has this mean and standard deviation."""
    unit_mean = (mean - low) / (high - low)
    unit_sd = sd / (high - low)
    a_plus_b = unit_mean * (1 - unit_mean) / unit_sd**2 - 1
    return {"a": unit_mean * a_plus_b, "b": (1 - unit_mean) * a_plus_b, "low": low, "high": high}


def _chance_of_zero(distribution: str, parameters: _Parameters) -> float:
    return float(_CDFS[distribution](0.0, **parameters))


def _cdf_above_zero(distribution: str, parameters: _Parameters, x: Floats, *, counts: bool) -> Floats:
    """The chance of x or less, for a value that is known to be above zero."""
    cdf = _CDFS[distribution]
    if distribution in FOR_COUNTS:
        at_zero = _chance_of_zero(distribution, parameters)
        return (cdf(x, **parameters) - at_zero) / (1 - at_zero)
    if counts:
        x = np.floor(x) + 0.5  # a count stands for all that rounds to it
    return cdf(x, **parameters)


def _empirical_cdf(positive: Floats, *, counts: bool) -> _EmpiricalCdf:
    values, occurrences = np.unique(positive, return_counts=True)
    share_up_to = occurrences.cumsum() / len(positive)
    share_below = np.append(0, share_up_to[:-1])
    return _EmpiricalCdf(values, share_below, share_up_to, counts)


def _ks_distance(distribution: str, parameters: _Parameters, empirical: _EmpiricalCdf) -> float:
    """The greatest gap between the fitted and the empirical CDF of the values above zero.

    A CDF is dear to compute at a million values. So the gap is measured at a few knots, and then only in the
    stretches between them that could hold a greater one. The result is exact.
    """

    def chances(places: NDArray[np.int64]) -> tuple[Floats, Floats]:
        """The fitted chances of less than, and of at most, each value at these places."""
        values = empirical.values[places]
        up_to = _cdf_above_zero(distribution, parameters, values, counts=empirical.counts)
        if not empirical.counts:
            return up_to, up_to
        return _cdf_above_zero(distribution, parameters, values - 1, counts=True), up_to

    def greatest_gap(places: NDArray[np.int64], below: Floats, up_to: Floats) -> float:
        gaps_up_to = np.abs(up_to - empirical.share_up_to[places])
        gaps_below = np.abs(below - empirical.share_below[places])
        return float(max(gaps_up_to.max(), gaps_below.max()))

    knots = np.unique(np.linspace(0, len(empirical.values) - 1, _KNOTS).astype(np.int64))
    below, up_to = chances(knots)
    at_knots = greatest_gap(knots, below, up_to)

    # Both CDFs rise, so inside a stretch neither leads by more than from the other's start to its own end.
    empirical_lead = empirical.share_below[knots[1:]] - up_to[:-1]
    fitted_lead = below[1:] - empirical.share_up_to[knots[:-1]]
    could_hold_more = np.maximum(empirical_lead, fitted_lead) > at_knots
    inside = np.flatnonzero(np.repeat(could_hold_more, np.diff(knots)))
    if len(inside) == 0:
        return at_knots
    below, up_to = chances(inside)
    return max(at_knots, greatest_gap(inside, below, up_to))
