"""The chance that a failure burns."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyrisk.models.arrays import Booleans, Floats, Integers
from pyrisk.models.damage import fragility
from pyrisk.models.ignition import with_sparks
from pyrisk.models.terms import MODES
from pyrisk.runs import records
from pyrisk.runs.streams import Purpose, Streams

NO_POWER_LINE = 0


@dataclass(frozen=True)
class IgnitionCase:
    """A state of things in which a segment's failures ignite independently of each other."""

    probability: Floats | float  # by row and segment
    chance: Floats  # of one failure; it broadcasts to row, segment and mode


class Ignition(Protocol):
    def expected(self, pga_g: Floats) -> Floats:
        """The chance by row, segment and mode, from the PGA by row and segment."""

    def cases(self, pga_g: Floats) -> Iterator[IgnitionCase]:
        """The same, by whatever a segment's failures share. The cases exclude each other."""

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        """The chance of each failure, once whatever else it depends on is drawn. The arrays are by failure."""


@dataclass(frozen=True)
class FixedIgnition:
    """Chances that the shaking does not move."""

    chance: Floats  # by segment and mode

    @classmethod
    def everywhere(cls, probability: float, flammable: Booleans) -> "FixedIgnition":
        """One chance for every failure of a fuel line."""
        return cls(np.outer(flammable, np.full(len(MODES), probability, float)))

    def expected(self, pga_g: Floats) -> Floats:
        return np.broadcast_to(self.chance, (*pga_g.shape, len(MODES)))

    def cases(self, pga_g: Floats) -> Iterator[IgnitionCase]:
        yield IgnitionCase(1.0, self.chance)

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        return np.asarray(self.chance[segment, mode])


@dataclass(frozen=True)
class SparkIgnition:
    """A chance that follows the damage to the power line beside the segment. Arrays are by segment."""

    power_line: Integers  # numbered from 1, or NO_POWER_LINE
    line_medians_g: Floats  # and by damaged state
    line_betas: Floats
    chance: Floats  # and by the line's damage state, and by mode

    def _p_line_state(self, pga_g: Floats) -> Floats:
        return fragility.state_probabilities(fragility.exceedance(pga_g, self.line_medians_g, self.line_betas))

    def expected(self, pga_g: Floats) -> Floats:
        # Each state that the line reaches adds its step to the chance.
        reached = fragility.exceedance(pga_g, self.line_medians_g, self.line_betas)
        steps = np.ascontiguousarray(np.diff(self.chance, axis=1).T)  # by mode, damaged state and segment
        chance = np.einsum("isd,mds->mis", reached, steps, order="C")
        chance += self.chance[:, 0].T[:, None]
        return np.asarray(np.moveaxis(np.clip(chance, 0, 1, out=chance), 0, -1))  # rounding may pass either end

    def cases(self, pga_g: Floats) -> Iterator[IgnitionCase]:
        p_state = self._p_line_state(pga_g)
        for state_no in range(p_state.shape[-1]):
            yield IgnitionCase(p_state[..., state_no], self.chance[:, state_no])

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        # One draw for each line and iteration, which all the segments beside it share.
        strength = streams.at(Purpose.POWER_LINE, block_row, self.power_line[segment])
        reached = fragility.exceedance(pga_g, self.line_medians_g[segment], self.line_betas[segment])
        line_state = (strength[:, None] < reached).sum(axis=1)
        return np.asarray(self.chance[segment, line_state, mode])


@dataclass(frozen=True)
class AnchoredIgnition:
    """The record's chances, moved by how the sparks beside a segment compare with those of an ordinary street."""

    recorded: Floats  # by segment and mode
    by_sparks: Floats  # the part of that which sparks from outside account for
    here: SparkIgnition
    ordinary: SparkIgnition  # with an ordinary street and power line at every segment

    def expected(self, pga_g: Floats) -> Floats:
        return with_sparks(self.recorded, self.by_sparks, self.here.expected(pga_g), self.ordinary.expected(pga_g))

    def cases(self, pga_g: Floats) -> Iterator[IgnitionCase]:
        yield IgnitionCase(1.0, self.expected(pga_g))

    def of_failures(
        self, streams: Streams, block_row: Integers, segment: Integers, mode: Integers, pga_g: Floats
    ) -> Floats:
        (chances,) = records.select(self, segment).expected(pga_g[None])
        return np.asarray(chances[np.arange(len(mode)), mode])
