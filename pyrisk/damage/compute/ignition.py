"""The chance that a failure burns."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.damage import fragility
from pyrisk.models.terms import MODES
from pyrisk.runs.streams import Purpose, Streams

NO_POWER_LINE = 0


class Ignition(Protocol):
    def expected(self, pga_g: Floats) -> Floats:
        """The chance by row, segment and mode, from the PGA by row and segment."""

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        """The chance of each failure, once whatever else it depends on is drawn. The arrays are by failure."""


@dataclass(frozen=True)
class FixedIgnition:
    """One chance for every failure of a fuel line."""

    probability: float
    flammable: Booleans  # by segment

    def expected(self, pga_g: Floats) -> Floats:
        by_segment = self.probability * self.flammable
        return np.broadcast_to(by_segment[:, None], (*pga_g.shape, len(MODES)))

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        return np.where(self.flammable[segment], self.probability, 0.0)


@dataclass(frozen=True)
class SparkIgnition:
    """A chance that follows the damage to the power line beside the segment. Arrays are by segment."""

    power_line: Integers  # numbered from 1, or NO_POWER_LINE
    line_medians_g: Floats  # and by damaged state
    line_betas: Floats
    chance: Floats  # and by the line's damage state, and by mode

    def expected(self, pga_g: Floats) -> Floats:
        reached = fragility.exceedance(pga_g, self.line_medians_g, self.line_betas)
        p_state = fragility.state_probabilities(reached)
        return np.asarray(np.einsum("isd,sdm->ism", p_state, self.chance))

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        # One draw for each line and iteration, which all the segments beside it share.
        strength = streams.at(Purpose.POWER_LINE, block_row, self.power_line[segment])
        reached = fragility.exceedance(pga_g, self.line_medians_g[segment], self.line_betas[segment])
        line_state = (strength[:, None] < reached).sum(axis=1)
        return np.asarray(self.chance[segment, line_state, mode])
