"""Whether a network is drawn as a wide one: only where that is quicker, and its tested bounds hold.

The strength of the pipes has no say, so a retrofit draws the same fields as its baseline.
"""

import numpy as np

from pyrisk.hazard.compute.medians import GivenMedians, ModelledMedians
from pyrisk.models.shaking.motion import Motion
from pyrisk.models.shaking.waves import GREATEST
from pyrisk.runs.streams import Streams

# All of these are part of what a seed means.
STRONG_CMS = 100  # a quarter of brittle 100 m segments fail at this PGV, and each that might is costly to draw
MOST_STRONGLY_SHAKEN = 0.1  # of the sites. Not far above this, a city's way of drawing is as quick.
SHIPPED_EXPONENT = 2.5  # of PGV, in the steepest shipped repair rate
GREATEST_PHI, GREATEST_SIGMA = 0.8, 0.9  # the scatter within an event, and in all, up to which that rate is tested


def suits_waves(medians: GivenMedians | ModelledMedians, rate_exponent: float) -> bool:
    """`rate_exponent` is the highest power of PGV in the run's repair rates."""
    if not medians.is_fixed:
        return False
    median = medians.draw(Streams(0, 0), 1)  # every seed gives the same
    steeper = max(rate_exponent / SHIPPED_EXPONENT, 1)
    is_tested = _scatter_is_tested(median.pga, 1) and _scatter_is_tested(median.pgv, steeper)
    return is_tested and strongly_shaken_share(median.pgv) <= MOST_STRONGLY_SHAKEN


def strongly_shaken_share(pgv: Motion) -> float:
    """The share of the sites that the scatter within an average event can take above STRONG_CMS."""
    return float(np.mean(pgv.ln_median + GREATEST * pgv.phi > np.log(STRONG_CMS)))


def _scatter_is_tested(motion: Motion, steeper: float) -> bool:
    # An edited row can make a scatter negative, and the strongest shaking would then lie at its other end.
    is_positive = np.all(motion.tau >= 0) and np.all(motion.phi >= 0)
    is_small = np.all(steeper * motion.phi <= GREATEST_PHI) and np.all(steeper * motion.sigma <= GREATEST_SIGMA)
    return bool(is_positive and is_small)
