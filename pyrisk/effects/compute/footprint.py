"""The chance of death around one outcome, as a table in the wind's frame: x runs downwind, and y across."""

from dataclasses import dataclass
from functools import cached_property

import numpy as np
from scipy.ndimage import map_coordinates

from pyrisk.effects.compute.event_tree import Outcome
from pyrisk.models.arrays import Booleans, Floats

INDIVIDUAL, INDOORS, OUTDOORS = range(3)
"""Whose chance of death: that of individual risk, and those of people indoors and outdoors."""

_STEPS_ACROSS = 18
_MOST_STEPS_ALONG = 400
_SHORTEST_STEP_M = 0.5
_SAMPLES = 3  # along a side of each node's square, so that a sharp edge keeps its place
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


class Footprint:
    """The three chances of death on a lattice over one side of the wind's axis."""

    def __init__(self, outcome: Outcome, step_m: float) -> None:
        near, far, half_width = outcome.extent
        self.probability = outcome.probability
        self.step_m = step_m
        self.x = np.arange(np.floor(near / step_m) - 2, far / step_m + 3) * step_m
        self.y = np.arange(half_width / step_m + 3) * step_m
        self.chances = self._mean_around_nodes(outcome)

    def _mean_around_nodes(self, outcome: Outcome) -> Floats:
        """By whose chance it is, x and y."""
        within_square = ((np.arange(_SAMPLES) + 0.5) / _SAMPLES - 0.5) * self.step_m
        x = (self.x[:, None] + within_square).ravel()
        y = (self.y[:, None] + within_square).ravel()
        worst = np.zeros((3, len(x), len(y)))
        for effect in outcome.effects:
            near, far, half_width = effect.outline.extent
            along = slice(np.searchsorted(x, near), np.searchsorted(x, far))
            across = slice(np.searchsorted(y, half_width))
            chances = effect.at(*np.meshgrid(x[along], y[across], indexing="ij"))
            worst[:, along, across] = np.maximum(worst[:, along, across], chances)
        return np.asarray(worst.reshape(3, len(self.x), _SAMPLES, len(self.y), _SAMPLES).mean(axis=(2, 4)))

    def covers(self, x: Floats, y: Floats, margin_m: float = 0) -> Booleans:
        """Whether each place lies on the lattice, or within the margin of it."""
        along = (x > self.x[0] - margin_m) & (x < self.x[-1] + margin_m)
        across = np.abs(y) < self.y[-1] + margin_m
        return np.asarray(along & across)

    def at(self, whose: int, x: Floats, y: Floats) -> Floats:
        """One of the three chances at each place, bilinearly; 0 off the lattice."""
        in_steps = (x - self.x[0]) / self.step_m, np.abs(y) / self.step_m
        return np.asarray(map_coordinates(self.chances[whose], np.array(in_steps), order=1, prefilter=False))

    @cached_property
    def patches(self) -> Patches:
        area_m2 = self.chances[[INDOORS, OUTDOORS]] * self.step_m**2
        area_m2[:, :, 0] /= 2  # the axis belongs to both sides
        column, row = np.nonzero(area_m2.any(axis=0))
        node_area_m2 = area_m2[:, column, row]

        # A patch is a square of nodes, and stands at the centre of their lethal area.
        side = max(int(np.ceil(np.sqrt(len(column) / _MOST_PATCHES))), 1)
        square = np.ravel_multi_index((column // side, row // side), (len(self.x), len(self.y)))
        _, patch = np.unique(square, return_inverse=True)
        weight = node_area_m2.sum(axis=0)
        x = np.bincount(patch, weight * self.x[column]) / np.bincount(patch, weight)
        y = np.bincount(patch, weight * self.y[row]) / np.bincount(patch, weight)
        patch_area_m2 = np.column_stack([np.bincount(patch, area) for area in node_area_m2])
        return Patches(np.column_stack([np.tile(x, 2), np.append(y, -y)]), np.tile(patch_area_m2, (2, 1)))
