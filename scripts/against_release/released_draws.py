"""Has the working tree draw the random numbers of release 0.1.0, so that their runs compare iteration by iteration.

Only the source of the normals within an event, and the precision of the field, differ. All else is today's code.
"""

from collections.abc import Callable
from typing import Any

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.shaking import correlation
from pyrisk.runs.streams import Purpose, Streams


def _normal_pairs(streams: Streams, purpose: Purpose, rows: int, columns: int) -> Floats:
    return streams[purpose].standard_normal((rows, columns, 2))


def use(replace: Callable[[Any, str, Any], None] = setattr) -> None:
    """For the rest of this process, unless `replace` is a test's own, which undoes it."""
    replace(Streams, "normal_pairs", _normal_pairs)
    replace(correlation, "PRECISION", np.float64)
