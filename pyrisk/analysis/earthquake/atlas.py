"""What PostGIS has found out about a city's ellipses. It grows as fires need it, and is kept for later runs.

No entry depends on the earthquake, or on which others are there. So a run gives the same results with or without
an earlier one's atlas.
"""

import io
import json
from dataclasses import dataclass, field
from typing import Any, Self

import numpy as np
from scipy import sparse

from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import ZONES

BUILDING, CENSUS_POINT, PARCEL = 1, 2, 3
MOST_UNIONS = 300_000  # for one zone; bounds memory


def _no_rows() -> sparse.csr_array:
    return sparse.csr_array((0, 0), dtype=bool)


@dataclass
class Sheet:
    """One zone. Its rows are the atlas's fires."""

    boxes: Floats = field(default_factory=lambda: np.empty((0, 4)))  # NaN for an empty ellipse
    touches: sparse.csr_array = field(default_factory=_no_rows)  # fire x receptor
    unions: dict[bytes, complex] = field(default_factory=dict)  # by their fires: area + people on the land x 1j

    def extend(self, boxes: Floats, touches: sparse.csr_array) -> None:
        self.boxes = np.concatenate([self.boxes, boxes])
        self.touches.resize(self.touches.shape[0], touches.shape[1])
        self.touches = sparse.vstack([self.touches, touches], format="csr")


@dataclass
class Atlas:
    fires: Integers = field(default_factory=lambda: np.empty(0, np.int64))
    sheets: list[Sheet] = field(default_factory=lambda: [Sheet() for _ in ZONES])
    keys: list[str] = field(default_factory=list)  # by receptor, as are the next two
    kinds: list[int] = field(default_factory=list)
    people: list[float] = field(default_factory=list)
    land: dict[str, float] = field(default_factory=dict)  # people on each m² of a census area, by its key
    notes: list[str] | None = None  # of placing the people; None until that is done

    @property
    def size(self) -> int:
        return len(self.fires) + sum(len(sheet.unions) for sheet in self.sheets)

    def rows_of(self, fires: Integers) -> Integers:
        order = np.argsort(self.fires)
        return np.asarray(order[np.searchsorted(self.fires, fires, sorter=order)])

    def numbers_of(self, receptors: list[tuple[int, str, float]]) -> Integers:
        """From kind, key and people. Adds those that are new."""
        numbers = {name: number for number, name in enumerate(zip(self.kinds, self.keys, strict=True))}
        for kind, key, people in receptors:
            if numbers.setdefault((kind, key), len(numbers)) == len(self.keys):
                self.kinds.append(kind)
                self.keys.append(key)
                self.people.append(people)
        return np.array([numbers[kind, key] for kind, key, _ in receptors], np.int64)

    def ranks(self) -> Integers:
        """Each receptor's place by kind and key, which is the same however the atlas grew."""
        by_key = np.array(sorted(range(len(self.keys)), key=self.keys.__getitem__), np.int64)
        return np.argsort(by_key[np.argsort(np.array(self.kinds)[by_key], kind="stable")])

    def packed(self) -> bytes:
        texts = {name: getattr(self, name) for name in ("keys", "kinds", "people", "land", "notes")}
        arrays: dict[str, Any] = {"fires": self.fires, "texts": np.frombuffer(json.dumps(texts).encode(), np.uint8)}
        for zone, sheet in zip(ZONES, self.sheets, strict=True):
            own = {
                "boxes": sheet.boxes,
                "receptors": sheet.touches.indices.astype(np.int32),
                "starts": sheet.touches.indptr,
                "members": np.frombuffer(b"".join(sheet.unions), np.uint8),
                "ends": np.cumsum(list(map(len, sheet.unions)), dtype=np.int64),
                "unions": np.array(list(sheet.unions.values()), complex),
            }
            arrays |= {f"{zone} {name}": values for name, values in own.items()}
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        return buffer.getvalue()

    @classmethod
    def unpacked(cls, packed: bytes) -> Self:
        arrays = np.load(io.BytesIO(packed), allow_pickle=False)
        atlas = cls(arrays["fires"], [], **json.loads(arrays["texts"].tobytes()))
        for zone in ZONES:
            receptors, members, ends = (arrays[f"{zone} {name}"] for name in ("receptors", "members", "ends"))
            entries = (np.ones(len(receptors), bool), receptors, arrays[f"{zone} starts"])
            touches = sparse.csr_array(entries, shape=(len(atlas.fires), len(atlas.keys)))
            keys = map(members.tobytes().__getitem__, map(slice, [0, *ends.tolist()], ends.tolist()))
            unions = dict(zip(keys, arrays[f"{zone} unions"].tolist(), strict=True))
            atlas.sheets.append(Sheet(arrays[f"{zone} boxes"], touches, unions))
        return atlas
