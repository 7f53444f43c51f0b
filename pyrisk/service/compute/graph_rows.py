"""The inventory's rows from which one network's graph is made. Each list is in the order of its keys."""

from dataclasses import dataclass
from itertools import groupby

Point = tuple[float, float]
"""Longitude and latitude."""


@dataclass(frozen=True)
class Part:
    """A line, or one part of a multipart line."""

    part_no: int  # in pg_temp.line_part
    key: str
    from_node: str | None
    to_node: str | None
    is_open: bool
    is_in_model: bool
    length_m: float
    start_lon: float
    start_lat: float
    end_lon: float
    end_lat: float

    @property
    def is_stated(self) -> bool:
        return self.from_node is not None and self.to_node is not None


@dataclass(frozen=True)
class NodeRow:
    key: str
    node_id: str
    is_source: bool
    has_level: bool
    demand_lps: float | None
    people: float | None
    lon: float
    lat: float


@dataclass(frozen=True)
class LinkRow:
    key: str
    kind: str
    from_node: str
    to_node: str
    is_open: bool
    facility_key: str | None
    lon: float
    lat: float


@dataclass(frozen=True)
class FacilityRow:
    key: str
    network: str
    role: str
    rank: int
    node_id: str | None
    lon: float
    lat: float

    @property
    def gives(self) -> bool:
        """Whether it is a source or a tank."""
        return self.role in ("source", "tank")


@dataclass(frozen=True)
class NetworkRows:
    network: str
    parts: list[Part]
    nodes: list[NodeRow]
    links: list[LinkRow]
    facilities: list[FacilityRow]
    is_model: bool

    def lines(self) -> list[range]:
        """For each line, the places of its parts in `parts`."""
        lines: list[range] = []
        for _, parts in groupby(self.parts, lambda part: part.key):
            first = lines[-1].stop if lines else 0
            lines.append(range(first, first + len(list(parts))))
        return lines
