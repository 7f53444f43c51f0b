"""Landslide displacement by Hazus, as transcribed by the USGS groundfailure package."""

from collections.abc import Sequence

import numpy as np

from pyrisk.models.arrays import Floats


def cycles(magnitude: Floats) -> Floats:
    return np.asarray(np.maximum(np.polyval([0.3419, -5.5214, 33.6154, -70.7692], magnitude), 0))


def can_ease(curves: Sequence[Floats]) -> bool:
    """Whether stronger shaking might give a shorter slide. It cannot where no curve ever rises."""
    return any((np.diff(curve[:, 1]) > 0).any() for curve in curves)


def displacement_m(pga_g: Floats, magnitude: Floats, critical_g: Floats, curves: Sequence[Floats]) -> Floats:
    """Given a slide. A curve's rows are critical acceleration over PGA, and cm for each cycle and g."""
    with np.errstate(divide="ignore"):
        ratio = critical_g / pga_g
    factor = sum(np.interp(ratio, curve[:, 0], curve[:, 1], right=0) for curve in curves) / len(curves)
    return np.asarray(factor * pga_g * cycles(magnitude) / 100)
