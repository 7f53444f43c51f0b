"""What goes into one steady solve of a water model, and what comes out."""

from dataclasses import dataclass

from pyrisk.models.arrays import Booleans, Floats


@dataclass(frozen=True)
class PressureDemand:
    """A node gets nothing below the minimum pressure, and all its demand from the required one up."""

    minimum_m: float
    required_m: float
    exponent: float


@dataclass(frozen=True)
class Convergence:
    """EPANET's options of these names."""

    trials: int
    accuracy: float
    damp_limit: float


@dataclass(frozen=True)
class LinkStates:
    """By link of the model. Areas are effective ones, which hold the coefficient of discharge.

    A link that is shut, or closed in the model, loses nothing. One that is severed has no leaks.
    """

    shut: Booleans
    leak_m2: Floats  # of all its holes together, at its middle
    open_end_m2: Floats  # above 0 if it is severed at its middle: of each of the two ends


@dataclass(frozen=True)
class Flow:
    served: Floats  # by node: the share of its demand that it gets; or, if it has none, that it would get
    lost_lps: float  # through leaks and open ends
    tank_outflow_lps: float  # of the tanks that are falling, together
    tank_volume_m3: float  # that those tanks can give
    retried: bool
    balanced: bool  # False if EPANET warned on every try
