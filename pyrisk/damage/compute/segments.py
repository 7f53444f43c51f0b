"""The equal pieces into which a run cuts the pipelines."""

from dataclasses import dataclass, replace
from typing import Any

import numpy as np

from pyrisk.damage.compute.crossing_rows import CrossingRows
from pyrisk.models.arrays import Booleans, Floats, Integers

_NEWER_THAN_ANY_RULE = 9999  # a year


@dataclass(frozen=True)
class PipeKind:
    """What pipes that behave alike have in common. None is unknown."""

    product: str | None
    material: str | None
    year_built: int | None
    joint: str | None
    diameter_mm: float | None
    wall_mm: float | None
    curve: str | None  # its row of model.pipe_fragility; None where the repair rate serves

    @property
    def is_relaid(self) -> bool:
        return self.year_built == _NEWER_THAN_ANY_RULE


@dataclass(frozen=True)
class NewPipe:
    """Pipe that is laid in place of some segments."""

    segments: Integers  # real ones; their crossings go with them
    material: str
    joint: str | None


@dataclass(frozen=True)
class Segments:
    """Segment i has the segment_id i + 1 in pg_temp.segment, which holds its geometry."""

    length_m: Floats
    kind_no: Integers  # by segment: its place in `kinds`
    kinds: list[PipeKind]
    crossings: CrossingRows  # the last segments, if any

    def __len__(self) -> int:
        return len(self.length_m)

    def kinds_with_km(self) -> list[tuple[PipeKind, float]]:
        """Each kind, and the length of its segments together."""
        km = np.bincount(self.kind_no, self.length_m, len(self.kinds)) / 1000
        return list(zip(self.kinds, km.tolist(), strict=True))

    def relaid(self, new: NewPipe) -> "Segments":
        """The same segments, with some as new pipe of the same size."""
        chosen = self.crossings.with_their_crossings(new.segments)
        return self.changed(chosen, material=new.material, joint=new.joint, year_built=_NEWER_THAN_ANY_RULE, curve=None)

    def changed(self, chosen: Integers | Booleans, **values: Any) -> "Segments":
        """The same segments, of which the chosen ones have these values for fields of their kind."""
        new_kinds = [replace(kind, **values) for kind in self.kinds]
        all_kinds = new_kinds + self.kinds
        place = len(new_kinds) + self.kind_no
        place[chosen] = self.kind_no[chosen]
        in_use, kind_no = np.unique(place, return_inverse=True)
        return replace(self, kind_no=kind_no, kinds=[all_kinds[number] for number in in_use])
