"""Receptors: the buildings, census points and parcels that a zone can touch. Each counts whole once touched."""

from dataclasses import dataclass, field
from enum import IntEnum

import numpy as np

from pyrisk.models.arrays import Integers


class ReceptorKind(IntEnum):
    BUILDING = 1
    CENSUS_POINT = 2
    PARCEL = 3


@dataclass
class Receptors:
    """Those that any ellipse has touched so far, numbered as they were met. Row ids may change; keys do not."""

    kinds: list[int] = field(default_factory=list)
    keys: list[str] = field(default_factory=list)
    people: list[float] = field(default_factory=list)

    def __len__(self) -> int:
        return len(self.keys)

    def add(self, kind: ReceptorKind, keys_and_people: list[tuple[str, float]]) -> Integers:
        """The number of each of these receptors. Those that are new get the next numbers."""
        number_of_key = {key: number for number, key in enumerate(self.keys) if self.kinds[number] == kind}
        for key, people in keys_and_people:
            if key not in number_of_key:
                number_of_key[key] = len(self)
                self.kinds.append(kind.value)
                self.keys.append(key)
                self.people.append(people)
        return np.array([number_of_key[key] for key, _ in keys_and_people], np.int64)

    def ranks(self) -> Integers:
        """Each receptor's place by kind and then key, which is the same in whatever order they were met."""
        by_key = np.array(sorted(range(len(self)), key=self.keys.__getitem__), np.int64)
        kinds = np.array(self.kinds, np.int64)
        by_kind_and_key = by_key[np.argsort(kinds[by_key], kind="stable")]
        return np.argsort(by_kind_and_key)
