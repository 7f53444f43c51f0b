"""A place that could be inspected, with what a failure there would do."""

import math
from dataclasses import dataclass, field
from typing import Literal

Assumed = Literal["fault slip", "magnitude", "deaths", "customers", "service area", "days"]


@dataclass(frozen=True)
class Place:
    """NaN is unknown, or does not apply. Fields that result.inspection has too are described there."""

    kind: Literal["stretch", "crossing", "facility"]
    number: int  # its worst segment's id, its crossing_no, or its facility_no
    network: str
    chance: float  # of failure, as the score takes it
    death_loss: float
    service_loss: float
    assumed: tuple[Assumed, ...]
    people_cut_off: float
    p_failure: float = math.nan
    p_failure_if_slipped: float = math.nan
    p_fire: float = math.nan
    deaths_if_fire: float = math.nan
    days_out: float = math.nan
    start_m: float = math.nan  # of a crossing
    first_segment_id: int | None = None
    last_segment_id: int | None = None
    diameter_mm: float = math.nan
    facility_class: str = ""
    fault: str | None = None
    epicentre_km: float = math.nan  # from a crossing
    others_cut_off: dict[str, float] = field(default_factory=dict)  # by network: those whose pumps a facility powers

    @property
    def score(self) -> float:
        return self.death_loss + self.service_loss


def taken(assumptions: dict[Assumed, bool]) -> tuple[Assumed, ...]:
    """Those that hold."""
    return tuple(name for name, holds in assumptions.items() if holds)
