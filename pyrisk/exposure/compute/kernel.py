"""The kernel of individual risk: the chance of death around one failure, over all its outcomes and winds."""

from dataclasses import dataclass

import numpy as np
from scipy import fft
from scipy.ndimage import map_coordinates

from pyrisk.effects.compute.footprint import INDIVIDUAL, Footprint
from pyrisk.effects.compute.wind import Winds
from pyrisk.models.arrays import Floats

_ROUNDING = 1e-13  # what the Fourier transform leaves where there is nothing


@dataclass(frozen=True)
class WeatherFootprints:
    """What one failure can do under one weather, and the winds that turn it."""

    winds: Winds
    footprints: list[Footprint]  # one for each outcome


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
            one_side = np.zeros(x.shape)
            for footprint in weather.footprints:
                inside = footprint.covers(x, y)
                one_side[inside] += footprint.probability * footprint.at(INDIVIDUAL, x[inside], y[inside])
            both_sides = np.hstack([one_side, one_side[:, -2:0:-1]])
            spectrum += fft.rfft(both_sides) * fft.rfft(weather.winds.share_by_bearing(2 * half_turn))
        table = fft.irfft(spectrum, 2 * half_turn)
        table[table < _ROUNDING] = 0
        self._table = np.hstack([table, table[:, :1]])  # the first bearing again, to close the circle
        self._steps_a_radian = half_turn / np.pi

    def at(self, x: Floats, y: Floats) -> Floats:
        """The chance at these offsets from the failure, in metres along the grid's axes."""
        radius = np.hypot(x, y) / self.step_m
        bearing = np.arctan2(y, x) % (2 * np.pi) * self._steps_a_radian
        return np.asarray(map_coordinates(self._table, np.array([radius, bearing]), order=1, prefilter=False))
