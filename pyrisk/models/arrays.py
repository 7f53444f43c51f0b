"""Names for array types, and guards for arithmetic on chances."""

import numpy as np
from numpy.typing import NDArray

Floats = NDArray[np.float64]
Singles = NDArray[np.float32]  # for random fields, where seven digits are plenty
Integers = NDArray[np.int64]
Booleans = NDArray[np.bool_]

TINY = 1e-300  # keeps a divisor above 0, and a logarithm finite
SUREST = 1 - 1e-12  # keeps the logarithm of 1 less a chance finite
