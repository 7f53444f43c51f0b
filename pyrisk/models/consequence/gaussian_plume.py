"""A Gaussian plume of finite duration, with Briggs's sigmas. ALOHA 5.4.4, section 4.3."""

from dataclasses import dataclass
from functools import cached_property, lru_cache

import numpy as np
from scipy.special import erf

from pyrisk.models.arrays import Floats
from pyrisk.models.consequence.inputs import Weather
from pyrisk.models.consequence.outline import Outline

RANGE_M = 10_000
DISTANCES_M = np.geomspace(0.1, RANGE_M, 400)
CALMEST_MS = 1

# By stability: a and b of sigma y, then a, b and the power of sigma z.
_BRIGGS = {
    "rural": {
        "A": (0.22, 1e-4, 0.2, 0, 0),
        "B": (0.16, 1e-4, 0.12, 0, 0),
        "C": (0.11, 1e-4, 0.08, 2e-4, -0.5),
        "D": (0.08, 1e-4, 0.06, 0.0015, -0.5),
        "E": (0.06, 1e-4, 0.03, 3e-4, -1),
        "F": (0.04, 1e-4, 0.016, 3e-4, -1),
    },
    "urban": dict.fromkeys("AB", (0.32, 4e-4, 0.24, 0.001, 0.5))
    | {"C": (0.22, 4e-4, 0.2, 0, 0), "D": (0.16, 4e-4, 0.14, 3e-4, -0.5)}
    | dict.fromkeys("EF", (0.11, 4e-4, 0.08, 0.0015, -0.5)),
}
_ALONG_WIND = dict.fromkeys("ABC", (0.02, 1.22)) | {"D": (0.04, 1.14)} | dict.fromkeys("EF", (0.17, 0.97))


def sigmas_m(x: Floats, weather: Weather) -> tuple[Floats, Floats]:
    y_a, y_b, z_a, z_b, power = _BRIGGS[weather.terrain][weather.stability]
    return y_a * x / np.sqrt(1 + y_b * x), z_a * x * (1 + z_b * x) ** power


def dilution(sigma_y: Floats, sigma_z: Floats, speed_ms: float, source_m: float = 0, receptor_m: float = 0) -> Floats:
    """The steady concentration on the axis, in kg/m3 for each kg/s."""
    vertical = sum(np.exp(-(((receptor_m + sign * source_m) / sigma_z) ** 2) / 2) for sign in (-1, 1))
    return np.asarray(vertical / (2 * np.pi * speed_ms * sigma_y * sigma_z))


def flammable_mass(x: Floats, kg_per_m: Floats, on_axis: Floats, limits: tuple[float, float]) -> tuple[float, float]:
    """The mass between two concentrations and its centre, in a plume that is Gaussian across."""
    above_low, above_high = (1 - limit / np.maximum(on_axis, limit) for limit in limits)
    along = kg_per_m * (above_low - above_high)
    mass = float(np.trapezoid(along, x))
    return mass, float(np.trapezoid(along * x, x)) / mass if mass else 0


@dataclass(frozen=True)
class _Steps:
    """The steps of a release, as the wind carries them. That is the same for any rates, so most pipes share it."""

    times_s: tuple[float, ...]  # their edges
    speed_ms: float
    stability: str

    @property
    def sigma_x(self) -> Floats:
        scale, power = _ALONG_WIND[self.stability]
        return np.asarray(scale * DISTANCES_M**power)

    def shares(self, time_s: Floats) -> Floats:
        """By time, distance and step. Times the steps' rates, they give the steady rate of the same concentration."""
        travelled = self.speed_ms * np.maximum(time_s[..., None] - self.times_s, 0)
        behind = erf((DISTANCES_M[:, None] - travelled) / (np.sqrt(2) * self.sigma_x[:, None]))
        return np.asarray(np.diff(behind, axis=-1) / 2)


@lru_cache(maxsize=24)  # of 3 MB each
def _shares_in_passage(steps: _Steps, duration_s: float) -> tuple[Floats, Floats]:
    """Times from when the cloud's front arrives at each distance, and the steps' shares at those times."""
    front_s = np.maximum(DISTANCES_M - 3 * steps.sigma_x, 0) / steps.speed_ms
    since_s = np.append(0, np.geomspace(0.5, duration_s, 80))
    return since_s, steps.shares(front_s + since_s[:, None])


@lru_cache(maxsize=12)
def _shares_at_moments(steps: _Steps) -> Floats:
    """The steps' shares at moments throughout the release."""
    return steps.shares(np.geomspace(2, steps.times_s[-1], 60)[:, None])


@dataclass(frozen=True)
class Plume:
    """From the ground, with no rise. The release is a series of steps of constant rate."""

    times_s: Floats  # the steps' edges
    rates: Floats
    weather: Weather

    @property
    def _speed_ms(self) -> float:
        return max(self.weather.speed_ms, CALMEST_MS)

    @cached_property
    def _sigma_y(self) -> Floats:
        return sigmas_m(DISTANCES_M, self.weather)[0]

    @cached_property
    def _dilution(self) -> Floats:
        return dilution(*sigmas_m(DISTANCES_M, self.weather), self._speed_ms)

    @property
    def _steps(self) -> "_Steps":
        return _Steps(tuple(self.times_s.tolist()), self._speed_ms, self.weather.stability)

    def _passage(self, duration_s: float) -> tuple[Floats, Floats]:
        """Times, from when the cloud's front arrives; and by time and distance, the rate that is passing."""
        since_s, shares = _shares_in_passage(self._steps, float(duration_s))
        return since_s, shares @ self.rates

    @cached_property
    def _peak(self) -> Floats:
        return np.asarray(self._dilution * self._passage(2 * self.times_s[-1])[1].max(axis=0))

    def _across(self, on_axis: Floats, power: float, x: Floats, y: Floats) -> Floats:
        ln_x, ln_distances = np.log(np.maximum(x, 1e-9)), np.log(DISTANCES_M)
        ln_axis = np.interp(ln_x, ln_distances, np.log(np.maximum(on_axis, 1e-300)), left=-np.inf, right=-np.inf)
        return np.asarray(np.exp(ln_axis - power / 2 * (y / np.interp(x, DISTANCES_M, self._sigma_y)) ** 2))

    def _outline(self, on_axis: Floats, power: float, level: float) -> Outline:
        excess = np.log(np.maximum(on_axis, 1e-300) / level)
        if not (inside := np.flatnonzero(excess > 0)).size:
            return Outline.empty()
        last = inside[-1]
        x, y = DISTANCES_M[inside], self._sigma_y[inside] * np.sqrt(2 * excess[inside] / power)
        if last == len(DISTANCES_M) - 1:
            return Outline(np.append(0, x), np.append(0, y), cut_off=True)
        end = np.interp(0, -excess[last : last + 2], DISTANCES_M[last : last + 2])
        return Outline(np.concatenate([[0], x, [end]]), np.concatenate([[0], y, [0]]))

    def peak_kg_m3(self, x: Floats, y: Floats) -> Floats:
        return self._across(self._peak, 1, x, y)

    def outline(self, kg_m3: float) -> Outline:
        return self._outline(self._peak, 1, kg_m3)

    def dose(self, power: float, exposure_s: float) -> "Dose":
        since_s, rates = self._passage(exposure_s)
        passed = np.trapezoid(np.maximum(rates, 0) ** power, since_s, axis=0)
        return Dose(self, self._dilution**power * passed, power)

    def flammable_mass(self, limits: tuple[float, float]) -> tuple[float, float]:
        """At the moment when it is greatest."""
        moments = _shares_at_moments(self._steps) @ self.rates
        return max(
            flammable_mass(DISTANCES_M, rate / self._speed_ms, rate * self._dilution, limits) for rate in moments
        )


@dataclass(frozen=True)
class Dose:
    """The integral of concentration to a power, in kg/m3 and seconds."""

    plume: Plume
    on_axis: Floats
    power: float

    def at(self, x: Floats, y: Floats) -> Floats:
        return self.plume._across(self.on_axis, self.power, x, y)

    def outline(self, level: float) -> Outline:
        return self.plume._outline(self.on_axis, self.power, level)
