"""Heat on the ground from a solid flame, summed over tiles of its surface. ALOHA 5.4.4, chapter 6."""

import math
from dataclasses import dataclass
from functools import cached_property

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.bilinear import bilinear
from pyrisk.models.consequence.inputs import Weather
from pyrisk.models.consequence.outline import Outline

_ANGLES = np.linspace(0, np.pi, 37)
_RADII, _NEAREST, _FAINTEST_W_M2 = 72, 1 / 500, 500
_PAIRS_AT_ONCE = 16_000  # of a point and a tile; so few stay in the processor's cache


def transmissivity(squared_m2: Floats, weather: Weather) -> Floats:
    """Over paths whose lengths have these squares."""
    vapour_pa = 99.89 * weather.humidity * math.exp(21.66 - 5431.3 / weather.temperature_k)
    # 1.389 - 0.135 log10(vapour x length), worked in place: this is most of the time that sizing a fire takes.
    passed: Floats = np.log(squared_m2)
    passed *= -0.135 / 2 / math.log(10)
    passed += 1.389 - 0.135 * math.log10(max(vapour_pa, 1e-30))
    return np.asarray(passed.clip(0, 1, out=passed))


@dataclass(frozen=True)
class Tiles:
    """How finely a flame's surface is cut."""

    around: int
    along: int
    rings: int  # of each cap


FINE, COARSE = Tiles(40, 24, 3), Tiles(16, 12, 2)


@dataclass(frozen=True)
class Surface:
    centres: Floats  # tile, xyz
    areas: Floats  # outward normals, as long as the tiles are large

    @classmethod
    def between(
        cls,
        base: Floats,
        tip: Floats,
        across: Floats,
        widths: tuple[float, float],
        *,
        capped: bool,
        tiles: Tiles = FINE,
    ) -> "Surface":
        """Circles in the plane of `across` and y, swept from base to tip."""
        angle = (np.arange(tiles.around) + 0.5) * 2 * np.pi / tiles.around
        outward = np.cos(angle)[:, None] * across + np.sin(angle)[:, None] * np.array([0, 1, 0])
        sideways = -np.sin(angle)[:, None] * across + np.cos(angle)[:, None] * np.array([0, 1, 0])
        edges = np.linspace(0, 1, tiles.along + 1) ** 1.5  # finer near the ground, where people stand close
        part, step = ((edges[:-1] + edges[1:]) / 2)[:, None, None], np.diff(edges)[:, None, None]
        radius = (widths[0] + part * (widths[1] - widths[0])) / 2
        centres = [base + part * (tip - base) + radius * outward]
        rise = tip - base + (widths[1] - widths[0]) / 2 * outward
        areas = [np.cross(sideways, rise) * radius * step * 2 * np.pi / tiles.around]
        axis = np.cross(across, (0, 1, 0))
        for end, width, facing in ((base, widths[0], -axis), (tip, widths[1], axis)) if capped else ():
            ring = np.sqrt((np.arange(tiles.rings) + 0.5) / tiles.rings)[:, None, None] * width / 2
            centres.append(end + ring * outward)
            areas.append(
                np.broadcast_to(facing * np.pi / 4 * width**2 / (tiles.rings * tiles.around), centres[-1].shape)
            )
        return cls(np.concatenate(centres).reshape(-1, 3), np.concatenate(areas).reshape(-1, 3))

    @cached_property
    def _terms(self) -> tuple[Floats, Floats, Floats]:
        """Matrices that turn a point's x, y, 1 and x² + y² into its squared distance from each tile, and into how
        far it stands before each; and one that sums a weight by tile, and its moments."""
        (x, y, _), one = self.centres.T, np.ones(len(self.centres))
        to_squared = np.array([-2 * x, -2 * y, (self.centres**2).sum(axis=1), one])
        to_facing = np.array([*self.areas.T[:2], -(self.centres * self.areas).sum(axis=1), 0 * one])
        return to_squared, to_facing, np.column_stack([self.centres, one])

    def view_factor(self, x: Floats, y: Floats, weather: Weather | None = None) -> Floats:
        """For the worst-facing surface at each point of the ground; with `weather`, less what the air absorbs."""
        to_squared, to_facing, to_sums = self._terms
        points = np.column_stack([x, y, np.ones_like(x), x**2 + y**2])
        sums = np.empty((len(points), 4))
        step = max(_PAIRS_AT_ONCE // len(self.centres), 1)
        for start in range(0, len(points), step):
            some = slice(start, start + step)
            # Both by point and tile.
            squared, weight = points[some] @ to_squared, points[some] @ to_facing
            squared.clip(1e-9, np.inf, out=squared)
            weight.clip(0, np.inf, out=weight)
            if weather:
                weight *= transmissivity(squared, weather)
            squared *= squared
            weight /= squared
            sums[some] = weight @ to_sums
        towards = sums[:, :3] - sums[:, 3:] * np.column_stack([x, y, np.zeros_like(x)])
        return np.asarray(np.minimum(np.linalg.norm(towards, axis=1) / np.pi, 1))


@dataclass(frozen=True)
class HeatTable:
    """The flux on the ground, along rays from the release."""

    ln_radii: Floats  # in equal steps
    ln_flux: Floats  # by bearing and radius

    @property
    def _step(self) -> float:
        return float(self.ln_radii[1] - self.ln_radii[0])

    def flux_w_m2(self, x: Floats, y: Floats) -> Floats:
        ln_radius = np.log(np.maximum(x**2 + y**2, 1e-18)) / 2
        row = np.arctan2(np.abs(y), x) / _ANGLES[1]
        column = (ln_radius - self.ln_radii[0]) / self._step
        return np.asarray(np.exp(bilinear(self.ln_flux, row, column)) * (column < len(self.ln_radii)))

    def outline(self, flux_w_m2: float) -> Outline:
        """Around all the ground that gets this flux. A jet may leave a cooler spot at its foot, which is inside."""
        excess = self.ln_flux - math.log(flux_w_m2)
        bearing, inner = np.nonzero((excess[:, :-1] > 0) != (excess[:, 1:] > 0))
        near, far = excess[bearing, inner], excess[bearing, inner + 1]
        radius = np.exp(self.ln_radii[inner] + near / (near - far) * self._step)
        return Outline(radius * np.cos(_ANGLES[bearing]), radius * np.sin(_ANGLES[bearing]))


@dataclass(frozen=True)
class Flame:
    surface: Surface
    emissive_w_m2: float
    length_m: float
    weather: Weather
    pool_radius_m: float = 0  # the ground that is on fire

    @property
    def range_m(self) -> float:
        """Beyond this, its heat is too faint to matter."""
        power_w = self.emissive_w_m2 * np.linalg.norm(self.surface.areas, axis=1).sum()
        return float(math.sqrt(power_w / (4 * np.pi * _FAINTEST_W_M2)) + np.abs(self.surface.centres[:, :2]).max())

    def ln_flux(self, radii: Floats) -> Floats:
        """The logarithm of the flux in W/m2, by bearing and radius."""
        x, y = np.outer(np.cos(_ANGLES), radii), np.outer(np.sin(_ANGLES), radii)
        seen = self.surface.view_factor(x.ravel(), y.ravel(), self.weather).reshape(x.shape)
        return np.asarray(np.log(np.maximum(self.emissive_w_m2 * seen, 1e-6)))

    @cached_property
    def _table(self) -> HeatTable:
        radii = np.geomspace(max(_NEAREST * self.range_m, 1.03 * self.pool_radius_m), 1.1 * self.range_m, _RADII)
        return HeatTable(np.log(radii), self.ln_flux(radii))

    def flux_w_m2(self, x: Floats, y: Floats) -> Floats:
        return np.where(x**2 + y**2 < self.pool_radius_m**2, self.emissive_w_m2, self._table.flux_w_m2(x, y))

    def outline(self, flux_w_m2: float) -> Outline:
        pool = Outline.circle(0, self.pool_radius_m * (self.emissive_w_m2 >= flux_w_m2))
        return self._table.outline(flux_w_m2) | pool
