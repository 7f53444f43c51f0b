"""The probes that stand for the people on land whom a fire harms, and the table that remembers them."""

from collections.abc import Callable
from dataclasses import dataclass

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import records

PROBES = 113  # no Fibonacci number, or their steps would fall in with the pattern of a fire's own places
MOST_FIRES = 20_000  # remembered for one harm; bounds memory


@dataclass(frozen=True)
class Probes:
    """The people on land whom each fire would harm alone. The arrays are by fire."""

    people: Floats
    lon: Floats  # and by probe: places that each stand for an equal part of those people
    lat: Floats

    @classmethod
    def zeros(cls, fires: int) -> "Probes":
        return cls(np.zeros(fires), np.zeros((fires, PROBES)), np.zeros((fires, PROBES)))

    def __setitem__(self, rows: Integers, other: "Probes") -> None:
        self.people[rows], self.lon[rows], self.lat[rows] = other.people, other.lon, other.lat


class KnownProbes:
    """Those of one harm. The iterations and the expected values ask for much the same fires."""

    def __init__(self) -> None:
        self._known = np.empty(0, np.int64), Probes.zeros(0)  # replaced as one, so that threads may share it

    def of(self, fire_numbers: Integers, probe: Callable[[Integers], Probes]) -> Probes:
        """Those of distinct fires. `probe` finds the ones not yet known, given their places in `fire_numbers`."""
        numbers, known = self._known
        _, places, rows = np.intersect1d(fire_numbers, numbers, assume_unique=True, return_indices=True)
        new = np.delete(np.arange(len(fire_numbers)), places)
        probes = Probes.zeros(len(fire_numbers))
        probes[places] = records.select(known, rows)
        if len(new):
            probes[new] = found = probe(new)
            if len(numbers) + len(new) <= MOST_FIRES:
                self._known = np.append(numbers, fire_numbers[new]), records.concatenate([known, found])
        return probes
