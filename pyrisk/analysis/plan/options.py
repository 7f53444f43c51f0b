"""What a plan may choose from, and what each choice costs."""

from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Booleans, Floats, Integers


@dataclass(frozen=True)
class Options:
    """By option: a segment to relay, or a facility to anchor. Chosen ones that follow each other are one stretch."""

    cost: Floats
    setup_cost: Floats  # paid if a stretch starts here; the same as that of the option that it follows
    follows: Booleans  # whether it continues the option before it

    def __len__(self) -> int:
        return len(self.cost)

    def starts(self, chosen: Booleans) -> Booleans:
        """Whether a stretch of the chosen ones starts at each option."""
        return chosen & ~(self.follows & np.roll(chosen, 1))

    def stretch_numbers(self, chosen: Booleans) -> Integers:
        """By chosen option: its stretch, from 0."""
        return np.asarray(self.starts(chosen).cumsum()[chosen] - 1)

    def costs(self, chosen: Booleans) -> Floats:
        """By chosen option: its cost, with the set-up where it starts a stretch."""
        return np.asarray((self.cost + self.setup_cost * self.starts(chosen))[chosen])

    def cost_of(self, chosen: Booleans) -> float:
        return float(self.costs(chosen).sum())

    def only(self, kept: Booleans) -> "Options":
        """These options alone. One whose predecessor is gone starts a stretch."""
        return Options(self.cost[kept], self.setup_cost[kept], ~self.starts(kept)[kept])

    def without_waste(self, chosen: Booleans, saving: Floats) -> Booleans:
        """The chosen ones, less those that save nothing, unless to bridge them is cheaper than another set-up."""
        idle = chosen & (saving <= 0)
        if not idle.any():
            return chosen
        gap_no, first = self.stretch_numbers(idle), np.flatnonzero(self.starts(idle))
        after = (first + np.bincount(gap_no)) % len(self)  # the first option follows none
        is_joined = chosen & ~self.starts(chosen)
        bridges = is_joined[first] & is_joined[after] & (np.bincount(gap_no, self.cost[idle]) < self.setup_cost[after])
        kept = chosen.copy()
        kept[idle] = bridges[gap_no]
        return kept
