"""Gas through a hole, and from a broken pipe. ALOHA 5.4.4 technical documentation, sections 3.4.6 and 3.5.2."""

import math
from dataclasses import dataclass, replace
from functools import cached_property

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.consequence.inputs import AMBIENT_PA, GAS_CONSTANT


@dataclass(frozen=True)
class Gas:
    pressure_pa: float
    temperature_k: float
    molar_mass: float
    gamma: float
    compressibility: float = 1

    @property
    def density(self) -> float:
        return self.pressure_pa * self.molar_mass / (self.compressibility * GAS_CONSTANT * self.temperature_k)

    @property
    def choking_factor(self) -> float:
        return float(((self.gamma + 1) / 2) ** ((self.gamma + 1) / (self.gamma - 1)))

    @property
    def is_choked(self) -> bool:
        return bool(AMBIENT_PA / self.pressure_pa <= (2 / (self.gamma + 1)) ** (self.gamma / (self.gamma - 1)))

    @property
    def just_choked(self) -> "Gas":
        """The same gas at the least pressure that chokes its flow: about 85 kPa gauge, for natural gas."""
        return replace(self, pressure_pa=AMBIENT_PA * ((self.gamma + 1) / 2) ** (self.gamma / (self.gamma - 1)))


def orifice_rate(gas: Gas, hole_m: float, discharge_coefficient: float) -> float:
    k, ratio = gas.gamma, AMBIENT_PA / gas.pressure_pa
    flow = k / gas.choking_factor if gas.is_choked else 2 * k / (k - 1) * (ratio ** (2 / k) - ratio ** ((k + 1) / k))
    return discharge_coefficient * math.pi / 4 * hole_m**2 * math.sqrt(flow * gas.density * gas.pressure_pa)


def darcy_friction(bore_m: float, roughness_m: float) -> float:
    return 0.25 / (0.57 - math.log10(roughness_m / bore_m)) ** 2


def fed_rate(gas: Gas, bore_m: float, length_m: float, friction: float) -> float:
    """Steady isothermal flow out of an open end, from a supply that holds its pressure."""
    resistance, ratio = friction * length_m / bore_m, 2.0
    for _ in range(200):  # the inlet's pressure over the choked outlet's
        ratio, before = math.sqrt(1 + 2 * math.log(ratio) + resistance), ratio
        if ratio == before:
            break
    ratio = min(ratio, gas.pressure_pa / AMBIENT_PA)  # too little pressure to choke
    flux_squared = gas.density * gas.pressure_pa * (1 - ratio**-2) / (resistance + 2 * math.log(ratio))
    return math.pi / 4 * bore_m**2 * math.sqrt(flux_squared)


@dataclass(frozen=True)
class Decay:
    """Wilson's double exponential: an isolated pipe that empties through one opening."""

    initial_rate: float
    inventory_kg: float
    beta_s: float

    @classmethod
    def of(
        cls, gas: Gas, bore_m: float, hole_m: float, length_m: float, friction: float, discharge_coefficient: float = 1
    ) -> "Decay":
        sound = math.sqrt(gas.gamma * gas.pressure_pa / gas.density)
        rubbing = bore_m / (gas.gamma * friction * length_m)
        opening, choking = discharge_coefficient * (hole_m / bore_m) ** 2, gas.choking_factor
        growth = math.expm1(1.5 * math.log1p(opening**2 / (rubbing * choking)))
        beta_s = 2 / 3 * length_m / sound * rubbing * choking**1.5 * opening**-3 * growth
        inventory_kg = gas.density * math.pi / 4 * bore_m**2 * length_m
        return cls(orifice_rate(gas, hole_m, discharge_coefficient), inventory_kg, beta_s)

    def scaled(self, share: float) -> "Decay":
        """One that gives this share of the rate at every time."""
        return Decay(share * self.initial_rate, share * self.inventory_kg, self.beta_s)

    @property
    def alpha(self) -> float:
        return self.inventory_kg / (self.beta_s * self.initial_rate)

    def rate(self, time_s: Floats) -> Floats:
        alpha, beta = self.alpha, self.beta_s
        shape = np.exp(-time_s / (alpha**2 * beta)) + alpha * np.exp(-time_s / beta)
        return np.asarray(self.initial_rate / (1 + alpha) * shape)

    def released_kg(self, time_s: Floats) -> Floats:
        alpha, beta = self.alpha, self.beta_s
        left = alpha * np.expm1(-time_s / (alpha**2 * beta)) + np.expm1(-time_s / beta)
        return np.asarray(-self.inventory_kg / (1 + alpha) * left)

    def time_at(self, rate: float) -> float:
        """When the rate has fallen to this."""
        alpha, beta = self.alpha, self.beta_s
        early, late = 0.0, 800 * beta * max(alpha**2, 1)
        for _ in range(70):
            middle = (early + late) / 2
            # As `rate` has it, but on plain numbers, which are many times quicker one at a time.
            shape = math.exp(-middle / (alpha**2 * beta)) + alpha * math.exp(-middle / beta)
            early, late = (middle, late) if self.initial_rate / (1 + alpha) * shape > rate else (early, middle)
        return early


@dataclass(frozen=True)
class Opening:
    """Until the valves shut, the whole line feeds it, and no slower than `fed_rate`.

    Then the section between them empties, from the rate that it had reached.
    """

    line: Decay
    section: Decay
    fed_rate: float
    shutoff_s: float

    def scaled(self, share: float) -> "Opening":
        """One that gives this share of the rate at every time."""
        return Opening(self.line.scaled(share), self.section.scaled(share), share * self.fed_rate, self.shutoff_s)

    @cached_property
    def _turns_s(self) -> tuple[Floats, Floats]:
        """When the line falls to the fed rate, and how far into its own decay the section starts."""
        fed_from = np.array(min(self.line.time_at(self.fed_rate), self.shutoff_s))
        return fed_from, np.array(self.section.time_at(float(self.line.rate(fed_from))))

    def released_kg(self, time_s: Floats) -> Floats:
        fed_from, start = self._turns_s
        while_open = self.line.released_kg(np.minimum(time_s, fed_from))
        while_open = while_open + self.fed_rate * (np.clip(time_s, fed_from, self.shutoff_s) - fed_from)
        since = np.maximum(time_s - self.shutoff_s, 0)
        return np.asarray(while_open + self.section.released_kg(start + since) - self.section.released_kg(start))
