"""What unions of ellipses cover of the land, and the table that remembers it."""

from collections.abc import Callable
from dataclasses import dataclass
from itertools import pairwise
from typing import Self

import numpy as np

from pyrisk.models.arrays import Floats, Integers
from pyrisk.runs import records

MOST_UNIONS = 300_000  # remembered for one zone; bounds memory
_FIRE_NUMBER = np.dtype("<i8")
_UNKNOWN = -1


@dataclass(frozen=True)
class Cover:
    """By union of ellipses."""

    area_m2: Floats
    people_on_land: Floats  # those whom the census spreads over that area; not those in buildings

    @classmethod
    def zeros(cls, unions: int) -> Self:
        return cls(np.zeros(unions), np.zeros(unions))

    def __getitem__(self, rows: Integers) -> "Cover":
        return Cover(self.area_m2[rows], self.people_on_land[rows])

    def __setitem__(self, rows: Integers | slice, other: "Cover") -> None:
        self.area_m2[rows] = other.area_m2
        self.people_on_land[rows] = other.people_on_land

    def __sub__(self, other: "Cover") -> "Cover":
        return Cover(self.area_m2 - other.area_m2, self.people_on_land - other.people_on_land)

    def sums(self, starts: Integers) -> "Cover":
        """The sum of each run of rows, from one start up to the next."""
        # As the two parts of a complex number, both columns are summed in one pass. Summed apart, their last
        # digits would differ from those that a seed has given so far.
        sums = np.add.reduceat(self.area_m2 + 1j * self.people_on_land, starts)
        return Cover(sums.real, sums.imag)


Unite = Callable[[Integers, bool], Cover]
"""Measures rows of fire numbers: the union of each; or, if told true, its first fire's overlap with the others."""


class KnownUnions:
    """The sets of fires that have been measured in one zone, and in one way."""

    def __init__(self, keys: list[bytes] | None = None, cover: Cover | None = None) -> None:
        # A key is the bytes of a set's fire numbers, which NumPy can make for many sets at once.
        self._row_of_key = {key: row for row, key in enumerate(keys or ())}
        self._cover = Cover.zeros(0) if cover is None else cover

    def __len__(self) -> int:
        return len(self._row_of_key)

    def cover_of(self, sets: Integers, unite: Callable[[Integers], Cover]) -> Cover:
        """The cover of each row of fire numbers. The rows are distinct, and `unite` measures those not yet known."""
        numbers = np.ascontiguousarray(sets, _FIRE_NUMBER)
        keys = numbers.view(f"V{numbers.shape[1] * _FIRE_NUMBER.itemsize}").ravel().tolist()
        rows = np.array([self._row_of_key.get(key, _UNKNOWN) for key in keys], np.int64)
        known, new = np.flatnonzero(rows != _UNKNOWN), np.flatnonzero(rows == _UNKNOWN)
        cover = Cover.zeros(len(keys))
        cover[known] = self._cover[rows[known]]
        if len(new):
            cover[new] = unite(numbers[new])
            room = max(MOST_UNIONS - len(self), 0)
            self._remember([keys[place] for place in new[:room]], cover[new[:room]])
        return cover

    def _remember(self, keys: list[bytes], cover: Cover) -> None:
        if keys:
            self._row_of_key |= {key: row for row, key in enumerate(keys, start=len(self))}
            self._cover = records.concatenate([self._cover, cover])

    def as_arrays(self) -> dict[str, Floats | Integers]:
        """The arguments of `from_arrays`."""
        key_bytes = np.array([len(key) for key in self._row_of_key], np.int64)
        return {
            "fires": np.frombuffer(b"".join(self._row_of_key), _FIRE_NUMBER),
            "sizes": key_bytes // _FIRE_NUMBER.itemsize,
            "area_m2": self._cover.area_m2,
            "people_on_land": self._cover.people_on_land,
        }

    @classmethod
    def from_arrays(cls, fires: Integers, sizes: Integers, area_m2: Floats, people_on_land: Floats) -> Self:
        """`fires` lists one set after another, and the other arrays are by set."""
        all_keys = fires.tobytes()
        bounds = (np.append(0, sizes.cumsum()) * _FIRE_NUMBER.itemsize).tolist()
        keys = [all_keys[start:end] for start, end in pairwise(bounds)]
        return cls(keys, Cover(area_m2, people_on_land))
