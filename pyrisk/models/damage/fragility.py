"""Lognormal fragility curves, in the form that Hazus uses. States run along the last axis."""

import numpy as np
from scipy.special import ndtr

from pyrisk.models.arrays import Floats, Integers

_CLASS_WEIGHTS = np.array([1, 2, 4, 6, 8])


def exceedance(intensity: Floats, medians: Floats, betas: Floats) -> Floats:
    """The chance of reaching each state."""
    with np.errstate(divide="ignore"):
        ln_intensity = np.log(intensity)
    ln_medians, betas = np.broadcast_arrays(np.log(medians), betas)
    *shape, states = np.broadcast_shapes((*ln_intensity.shape, 1), betas.shape)
    reached = np.empty((states, *shape))  # each state by itself in memory, which is quicker
    for state in reversed(range(states)):
        own = reached[state, ...]
        np.subtract(ln_intensity, ln_medians[..., state].copy(), out=own)
        ndtr(np.divide(own, betas[..., state].copy(), out=own), out=own)
        if state < states - 1:  # curves of unequal beta cross; to reach a state is to have reached those below it
            np.maximum(own, reached[state + 1], out=own)
    return np.moveaxis(reached, 0, -1)


def either(first: Floats, second: Floats) -> Floats:
    """The chance of reaching each state by one of two independent causes."""
    return first + (1 - first) * second


def state_probabilities(reached: Floats) -> Floats:
    """The chances of no damage and of each state, from those of reaching each."""
    return np.asarray(np.maximum(-np.diff(reached, axis=-1, prepend=1, append=0), 0))  # rounding may dip below 0


def overall_class(probabilities: Floats) -> Integers:
    """One state, 0 for none, that sums up the five chances: the first whose weight reaches their weighted mean.

    The Neyshabur study's own rule is only partly legible. This one gives the four cases that it prints.
    """
    mean = probabilities @ _CLASS_WEIGHTS / probabilities.sum(axis=-1)
    return np.asarray(np.searchsorted(_CLASS_WEIGHTS, mean.round(9)))
