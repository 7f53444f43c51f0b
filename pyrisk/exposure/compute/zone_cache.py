"""What PostGIS has found out about a city's ellipses. It grows as fires need it, and is kept for later runs.

No entry depends on the earthquake, or on which other entries there are. So a run gives the same results with or
without an earlier one's cache.
"""

import io
import json
from dataclasses import asdict, dataclass, field
from typing import Any, Self

import numpy as np
from scipy import sparse

from pyrisk.exposure.compute.cover import KnownUnions
from pyrisk.exposure.compute.receptors import Receptors
from pyrisk.models.arrays import Floats, Integers
from pyrisk.models.terms import ZONES
from pyrisk.runs.notes import Note

FORMAT = 4
"""Raise it when the stored bytes change their meaning, so that older caches go unused."""


def _no_touches() -> sparse.csr_array:
    return sparse.csr_array((0, 0), dtype=bool)


@dataclass
class CachedZone:
    """The ellipses of one zone, with a row for each of the cache's fires."""

    boxes: Floats = field(default_factory=lambda: np.empty((0, 4)))  # west, south, east, north; NaN if it is empty
    touches: sparse.csr_array = field(default_factory=_no_touches)  # fire x receptor
    unions: KnownUnions = field(default_factory=KnownUnions)
    overlaps: KnownUnions = field(default_factory=KnownUnions)  # what the first fire of a set shares with the others

    def add_fires(self, boxes: Floats, touches: sparse.csr_array) -> None:
        """`touches` may have columns for receptors that the earlier fires did not know."""
        self.boxes = np.concatenate([self.boxes, boxes])
        self.touches.resize(self.touches.shape[0], touches.shape[1])
        self.touches = sparse.vstack([self.touches, touches], format="csr")


@dataclass
class ZoneCache:
    fire_numbers: Integers = field(default_factory=lambda: np.empty(0, np.int64))
    zones: list[CachedZone] = field(default_factory=lambda: [CachedZone() for _ in ZONES])
    receptors: Receptors = field(default_factory=Receptors)
    # From placing the people, which a run that finds all its fires here need not do again.
    people_per_m2: dict[str, float] = field(default_factory=dict)  # on the land of a census area, by its key
    people_notes: list[Note] = field(default_factory=list)

    @property
    def entries(self) -> int:
        return len(self.fire_numbers) + sum(len(zone.unions) + len(zone.overlaps) for zone in self.zones)

    def rows_of(self, fire_numbers: Integers) -> Integers:
        """The rows of these fires, all of which it must hold."""
        order = np.argsort(self.fire_numbers)
        return np.asarray(order[np.searchsorted(self.fire_numbers, fire_numbers, sorter=order)])

    def to_bytes(self) -> bytes:
        """A NumPy archive, with no pickle in it."""
        as_json = {
            "receptors": vars(self.receptors),
            "people_per_m2": self.people_per_m2,
            "people_notes": [asdict(note) for note in self.people_notes],
        }
        arrays: dict[str, Any] = {
            "json": np.frombuffer(json.dumps(as_json).encode(), np.uint8),
            "fire_numbers": self.fire_numbers,
        }
        for name, zone in zip(ZONES, self.zones, strict=True):
            arrays[f"{name} boxes"] = zone.boxes
            arrays[f"{name} touched"] = zone.touches.indices.astype(np.int32)
            arrays[f"{name} row_starts"] = zone.touches.indptr
            for table, known in (("union", zone.unions), ("overlap", zone.overlaps)):
                for column, values in known.as_arrays().items():
                    arrays[f"{name} {table} {column}"] = values
        buffer = io.BytesIO()
        np.savez(buffer, **arrays)
        return buffer.getvalue()

    @classmethod
    def from_bytes(cls, stored: bytes) -> Self:
        arrays = np.load(io.BytesIO(stored), allow_pickle=False)
        from_json = json.loads(arrays["json"].tobytes())
        fire_numbers, receptors = arrays["fire_numbers"], Receptors(**from_json["receptors"])
        zones = []
        for name in ZONES:
            touched = arrays[f"{name} touched"]
            entries = (np.ones(len(touched), bool), touched, arrays[f"{name} row_starts"])
            touches = sparse.csr_array(entries, shape=(len(fire_numbers), len(receptors)))
            unions, overlaps = (_known_unions(arrays, f"{name} {table}") for table in ("union", "overlap"))
            zones.append(CachedZone(arrays[f"{name} boxes"], touches, unions, overlaps))
        notes = [Note(**note) for note in from_json["people_notes"]]
        return cls(fire_numbers, zones, receptors, from_json["people_per_m2"], notes)


def _known_unions(arrays: Any, table: str) -> KnownUnions:
    return KnownUnions.from_arrays(
        fires=arrays[f"{table} fires"],
        sizes=arrays[f"{table} sizes"],
        area_m2=arrays[f"{table} area_m2"],
        people_on_land=arrays[f"{table} people_on_land"],
    )
