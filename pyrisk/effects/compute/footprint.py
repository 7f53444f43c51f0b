"""The chance of death around one outcome, as a table in the wind's frame: x runs downwind, and y across."""

import math
from dataclasses import dataclass
from functools import cached_property
from typing import Self

import numpy as np

from pyrisk.effects.compute.event_tree import Outcome
from pyrisk.effects.compute.lattice import Lattice
from pyrisk.models.arrays import Floats
from pyrisk.models.consequence.lethality import Effect
from pyrisk.runs import batches

INDIVIDUAL, INDOORS, OUTDOORS = range(3)
"""Whose chance of death: that of individual risk, and those of people indoors and outdoors."""
SOCIETAL = slice(INDOORS, OUTDOORS + 1)

_STEPS_ACROSS = 18
_MOST_STEPS_ALONG = 400
_SHORTEST_STEP_M = 0.5
_SAMPLES = 3  # along a side of each node's square, so that a sharp edge keeps its place
_NODES_AT_ONCE = 5000  # so few that their samples stay in the processor's cache
_MOST_PATCHES = 120  # on one side of the axis, roughly


def lattice_step_m(outcomes: list[Outcome]) -> float:
    """A step well below the narrowest of their effects."""
    narrowest_m = min(effect.outline.extent[2] for outcome in outcomes for effect in outcome.effects)
    farthest_m = max(outcome.reach_m for outcome in outcomes)
    return max(narrowest_m / _STEPS_ACROSS, farthest_m / _MOST_STEPS_ALONG, _SHORTEST_STEP_M)


@dataclass(frozen=True)
class Patches:
    """A footprint gathered into a few lumps, on both sides of the axis."""

    places: Floats  # by patch: x and y
    lethal_area_m2: Floats  # by patch: indoors and outdoors. Times a density of people, it gives deaths.


def footprints_of(outcomes: list[Outcome], step_m: float) -> list["Footprint"]:
    """One for each outcome. An effect that several of them have is worked out once."""
    if not outcomes:
        return []
    lattices = [Lattice.around(outcome.extent, step_m) for outcome in outcomes]
    whole = Lattice.holding(lattices)
    chances = np.zeros((len(outcomes), 3, whole.columns, whole.rows))
    effects = {id(effect): effect for outcome in outcomes for effect in outcome.effects}
    for columns in batches.by_count(whole.columns, _NODES_AT_ONCE // whole.rows):
        x, y = _samples_around(whole.x[columns], step_m), _samples_around(whole.y, step_m)
        sampled = {key: _Sampled.of(effect, x, y) for key, effect in effects.items()}
        for number, outcome in enumerate(outcomes):
            means = _mean_of_worst([sampled[id(effect)] for effect in outcome.effects], len(x))
            chances[number, :, columns, : means.shape[2]] = means
    footprints = []
    for outcome, lattice, its_chances in zip(outcomes, lattices, chances, strict=True):
        on_its_lattice = its_chances[:, *whole.part(lattice)].copy()
        footprints.append(Footprint(outcome.probability, lattice, on_its_lattice))
    return footprints


@dataclass(frozen=True)
class _Sampled:
    """An effect's chances at those of some samples that lie within its extent."""

    along: slice  # their place among all the samples' x
    chances: Floats  # by whose chance it is, x and y

    @classmethod
    def of(cls, effect: Effect, x: Floats, y: Floats) -> Self:
        near, far, half_width = effect.outline.extent
        along = slice(np.searchsorted(x, near), np.searchsorted(x, far))
        return cls(along, effect.at(x[along, None], y[None, y < half_width]))


def _samples_around(nodes_m: Floats, step_m: float) -> Floats:
    within_square = ((np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5) * step_m
    return np.asarray((nodes_m[:, None] + within_square).ravel())


def _mean_of_worst(effects: list[_Sampled], samples_along: int) -> Floats:
    """The worst chance at each sample, averaged around each node. By whose it is, x, and y as far as any reaches."""
    widest = max((effect.chances.shape[2] for effect in effects if effect.chances.size), default=0)
    worst = np.zeros((3, samples_along, math.ceil(widest / _SAMPLES) * _SAMPLES))
    for effect in effects:
        if effect.chances.size:
            reached = worst[:, effect.along, : effect.chances.shape[2]]
            np.maximum(reached, effect.chances, out=reached)
    by_column = worst.reshape(3, samples_along // _SAMPLES, _SAMPLES, worst.shape[2]).sum(axis=2)
    return np.asarray(sum(by_column[..., sample::_SAMPLES] for sample in range(_SAMPLES)) / _SAMPLES**2)


@dataclass(frozen=True)
class Footprint:
    """The three chances of death around one outcome."""

    probability: float
    lattice: Lattice
    chances: Floats  # by whose chance it is, x and y

    def at(self, whose: int | slice, x: Floats, y: Floats) -> Floats:
        """The chance at each place. A slice of the three gives them along a new first axis."""
        return self.lattice.read(self.chances[whose], x, y)

    @cached_property
    def patches(self) -> Patches:
        area_m2 = self.chances[SOCIETAL] * self.lattice.step_m**2
        area_m2[:, :, 0] /= 2  # the axis belongs to both sides
        column, row = np.nonzero(area_m2.any(axis=0))
        node_area_m2 = area_m2[:, column, row]

        # A patch is a square of nodes, and stands at the centre of their lethal area.
        side = max(int(np.ceil(np.sqrt(len(column) / _MOST_PATCHES))), 1)
        square = np.ravel_multi_index((column // side, row // side), self.chances.shape[1:])
        _, patch = np.unique(square, return_inverse=True)
        weight = node_area_m2.sum(axis=0)
        x = np.bincount(patch, weight * self.lattice.x[column]) / np.bincount(patch, weight)
        y = np.bincount(patch, weight * self.lattice.y[row]) / np.bincount(patch, weight)
        patch_area_m2 = np.column_stack([np.bincount(patch, area) for area in node_area_m2])
        return Patches(np.column_stack([np.tile(x, 2), np.append(y, -y)]), np.tile(patch_area_m2, (2, 1)))
