"""The kernel of individual risk: the chance of death around one failure, over all its outcomes and winds."""

from dataclasses import dataclass

import numpy as np
from scipy import fft

from pyrisk.effects.compute.footprint import INDIVIDUAL, Footprint
from pyrisk.effects.compute.lattice import Lattice
from pyrisk.effects.compute.wind import Winds
from pyrisk.models.arrays import Floats
from pyrisk.models.bilinear import bilinear

_ROUNDING = 1e-13  # what the Fourier transform leaves where there is nothing


@dataclass(frozen=True)
class WeatherFootprints:
    """What one failure can do under one weather, and the winds that turn it."""

    winds: Winds
    footprints: list[Footprint]  # one for each outcome

    def individual_chance(self, x: Floats, y: Floats) -> Floats:
        """Over all the outcomes, at these places in the wind's frame."""
        chance = np.zeros(x.shape)
        if self.footprints:
            lattice = Lattice.holding([footprint.lattice for footprint in self.footprints])
            table = np.zeros((lattice.columns, lattice.rows))
            for footprint in self.footprints:
                table[lattice.part(footprint.lattice)] += footprint.probability * footprint.chances[INDIVIDUAL]
            inside = lattice.covers(x, y)
            chance[inside] = lattice.read(table, x[inside], y[inside])
        return chance


class Kernel:
    """A table by distance and bearing. A change of wind turns it, so the sum over winds is a convolution."""

    def __init__(self, weathers: list[WeatherFootprints], step_m: float, reach_m: float) -> None:
        self.step_m = step_m
        self.reach_m = reach_m + 3 * step_m
        radii = np.arange(self.reach_m / step_m + 1)[:, None] * step_m
        half_turn = fft.next_fast_len(int(np.pi * len(radii)))  # in steps of bearing
        bearings = np.arange(half_turn + 1) * np.pi / half_turn
        x, y = radii * np.cos(bearings), radii * np.sin(bearings)

        spectrum = np.zeros((len(radii), half_turn + 1), complex)
        for weather in weathers:
            one_side = weather.individual_chance(x, y)
            both_sides = np.hstack([one_side, one_side[:, -2:0:-1]])
            spectrum += fft.rfft(both_sides) * fft.rfft(weather.winds.share_by_bearing(2 * half_turn))
        table = fft.irfft(spectrum, 2 * half_turn)
        table[table < _ROUNDING] = 0
        self._table = np.hstack([table, table[:, :1]])  # the first bearing again, to close the circle
        self._steps_a_radian = half_turn / np.pi

    def at(self, x: Floats, y: Floats) -> Floats:
        """The chance at these offsets from the failure, in metres along the grid's axes."""
        radius = np.sqrt(x**2 + y**2) / self.step_m
        within = radius <= len(self._table) - 1
        bearing = np.arctan2(y[within], x[within])
        bearing[bearing < 0] += 2 * np.pi
        chance = np.zeros(radius.shape)
        chance[within] = bilinear(self._table, radius[within], bearing * self._steps_a_radian)
        return chance
