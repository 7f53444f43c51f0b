"""What may follow a failure, and the chance of death around each outcome as a table in the wind's frame."""

from dataclasses import dataclass

import numpy as np
from scipy.ndimage import map_coordinates

from pyrisk.errors import InputError
from pyrisk.models.arrays import Booleans, Floats
from pyrisk.models.consequence import lethality
from pyrisk.models.consequence.gas_accident import GasAccident
from pyrisk.models.consequence.lethality import Effect, Shelter
from pyrisk.runs.context import RunContext

INDIVIDUAL, INDOORS, OUTDOORS = range(3)
_STEPS_ACROSS, _MOST_STEPS_ALONG, _SHORTEST_STEP_M = 18, 400, 0.5
_SAMPLES = 3  # a side of each node's square, so that a sharp edge keeps its place


@dataclass(frozen=True)
class Outcome:
    probability: float
    effects: list[Effect]  # the worst of them counts

    @property
    def extent(self) -> tuple[float, float, float]:
        near, far, half_width = zip(*(effect.outline.extent for effect in self.effects), strict=True)
        return min(near), max(far), max(half_width)

    @property
    def reach_m(self) -> float:
        return max(float(np.hypot(effect.outline.x, effect.outline.y).max()) for effect in self.effects)


class EventTree:
    def __init__(self, context: RunContext) -> None:
        self._worst_case = context.study.gas_risk.method == "worst_case"
        names = ("clothed_share", "toxic_indoors_share", "blast_indoors")
        self._shelter = Shelter(*(context.parameter(name, high=1) for name in names))
        if self._worst_case:
            context.notes.append(
                "worst_case follows the Bushehr study: every failure, at a segment's midpoint, gives the worse of its "
                "blast and its H2S. It has no chance of ignition, and no heat."
            )
            return
        self._explosion_share = context.parameter("explosion_share", high=1)
        self._ignition = sorted(context.model_rows("gas_ignition"), key=lambda row: row["above_mm"])
        if not self._ignition or self._ignition[0]["above_mm"]:
            raise InputError("model.gas_ignition needs a row with above_mm = 0. Add it.")

    def outcomes(self, accident: GasAccident) -> list[Outcome]:
        """They exclude each other. Those that can harm no one are left out."""
        toxic = lethality.toxic(accident, self._shelter)
        if self._worst_case:
            branches = [(1.0, [lethality.blast_by_probit(accident), toxic])]
        else:
            row = [row for row in self._ignition if row["above_mm"] < round(1000 * accident.hole_m, 6)][-1]
            early, late = row["probability"] * row["early_share"], row["probability"] * (1 - row["early_share"])
            heat, cloud = lethality.heat(accident, self._shelter), lethality.flash_fire(accident)
            # A cloud that ignites late burns back to the pipe, and leaves a jet fire.
            branches = [
                (early, [heat]),
                (late * (1 - self._explosion_share), [cloud, heat]),
                (late * self._explosion_share, [cloud, heat, lethality.blast_by_steps(accident, self._shelter)]),
                (1 - row["probability"], [toxic]),
            ]
        found = (Outcome(chance, [effect for effect in effects if effect.outline]) for chance, effects in branches)
        return [outcome for outcome in found if outcome.probability and outcome.effects]


def step_for(outcomes: list[Outcome]) -> float:
    """Well below the narrowest effect."""
    narrowest = min(effect.outline.extent[2] for outcome in outcomes for effect in outcome.effects)
    return max(narrowest / _STEPS_ACROSS, max(o.reach_m for o in outcomes) / _MOST_STEPS_ALONG, _SHORTEST_STEP_M)


class Footprint:
    """One outcome's three chances of death, on a lattice over one side of the wind's axis."""

    def __init__(self, outcome: Outcome, step_m: float) -> None:
        near, far, half_width = outcome.extent
        self.probability, self.step_m = outcome.probability, step_m
        self.x = np.arange(np.floor(near / step_m) - 2, far / step_m + 3) * step_m
        self.y = np.arange(half_width / step_m + 3) * step_m
        within = ((np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5) * step_m
        x, y = ((axis[:, None] + within).ravel() for axis in (self.x, self.y))
        chances = np.zeros((3, len(x), len(y)))
        for effect in outcome.effects:
            near, far, half_width = effect.outline.extent
            along, across = slice(*np.searchsorted(x, (near, far))), slice(np.searchsorted(y, half_width))
            part = chances[:, along, across]
            np.maximum(part, effect.at(*np.meshgrid(x[along], y[across], indexing="ij")), out=part)
        self.values = chances.reshape(3, len(self.x), _SAMPLES, len(self.y), _SAMPLES).mean(axis=(2, 4))

    def covers(self, x: Floats, y: Floats, margin_m: float = 0) -> Booleans:
        return np.asarray(
            (x > self.x[0] - margin_m) & (x < self.x[-1] + margin_m) & (np.abs(y) < self.y[-1] + margin_m)
        )

    def at(self, kind: int, x: Floats, y: Floats) -> Floats:
        place = (x - self.x[0]) / self.step_m, np.abs(y) / self.step_m
        return np.asarray(map_coordinates(self.values[kind], np.array(place), order=1, prefilter=False))

    def patches(self, most: int = 120) -> tuple[Floats, Floats]:
        """The footprint in a few lumps on both sides: their places, and their lethal areas indoors and outdoors."""
        areas = self.values[INDOORS:] * self.step_m**2
        areas[:, :, 0] /= 2  # the axis belongs to both sides
        ix, iy = np.nonzero(areas.any(axis=0))
        areas, size = areas[:, ix, iy], max(int(np.ceil(np.sqrt(len(ix) / most))), 1)
        _, lump = np.unique(ix // size * len(self.y) + iy // size, return_inverse=True)
        weight = areas.sum(axis=0)
        x, y = (np.bincount(lump, weight * along) / np.bincount(lump, weight) for along in (self.x[ix], self.y[iy]))
        lumped = np.column_stack([np.bincount(lump, area) for area in areas])
        return np.column_stack([np.tile(x, 2), np.append(y, -y)]), np.tile(lumped, (2, 1))
