"""What may follow an everyday failure of a gas line."""

from dataclasses import dataclass
from typing import Protocol

import numpy as np

from pyrisk.models.consequence import lethality
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.lethality import Effect, Shelter


@dataclass(frozen=True)
class Outcome:
    probability: float
    effects: list[Effect]  # at each place, the worst of them counts

    @property
    def extent(self) -> tuple[float, float, float]:
        """Its least and greatest distance downwind, and its half-width, in metres."""
        near, far, half_width = np.array([effect.outline.extent for effect in self.effects]).T.tolist()
        return min(near), max(far), max(half_width)

    @property
    def reach_m(self) -> float:
        return max(effect.outline.reach_m for effect in self.effects)


class OutcomeModel(Protocol):
    @property
    def has_flame(self) -> bool:
        """Whether the heat of a flame counts."""

    def outcomes(self, accident: GasAccident) -> list[Outcome]:
        """They exclude each other. Those that can harm no one are left out."""


def _harmful(*outcomes: Outcome) -> list[Outcome]:
    kept = []
    for outcome in outcomes:
        effects = [effect for effect in outcome.effects if effect.outline]
        if outcome.probability and effects:
            kept.append(Outcome(outcome.probability, effects))
    return kept


@dataclass(frozen=True)
class WorstCase:
    """Every failure gives the worse of its blast and its H2S, as in the Bushehr study."""

    shelter: Shelter

    has_flame = False

    def outcomes(self, accident: GasAccident) -> list[Outcome]:
        return _harmful(Outcome(1.0, [lethality.blast_by_probit(accident), lethality.toxic(accident, self.shelter)]))


@dataclass(frozen=True)
class GasIgnition:
    """A row of model.gas_ignition."""

    above_mm: float  # it serves openings wider than this
    probability: float
    early_share: float


@dataclass(frozen=True)
class EventTree:
    shelter: Shelter
    ignitions: list[GasIgnition]  # from the smallest opening up
    explosion_share: float  # of the clouds that ignite late

    has_flame = True

    def outcomes(self, accident: GasAccident) -> list[Outcome]:
        opening_mm = round(1000 * accident.hole_m, 6)
        ignition = [ignition for ignition in self.ignitions if ignition.above_mm < opening_mm][-1]
        early = ignition.probability * ignition.early_share
        late = ignition.probability * (1 - ignition.early_share)
        heat = lethality.heat(accident, self.shelter)
        flash_fire = lethality.flash_fire(accident)
        blast = lethality.blast_by_steps(accident, self.shelter)
        # A cloud that ignites late burns back to the pipe, and leaves a jet fire.
        return _harmful(
            Outcome(early, [heat]),
            Outcome(late * (1 - self.explosion_share), [flash_fire, heat]),
            Outcome(late * self.explosion_share, [flash_fire, heat, blast]),
            Outcome(1 - ignition.probability, [lethality.toxic(accident, self.shelter)]),
        )
