"""A hole or a rupture in a gas line."""

from dataclasses import replace
from functools import cached_property, lru_cache

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.consequence import gas_release, impact_radius
from pyrisk.models.consequence.accident import LONGEST_RELEASE_S, Accident
from pyrisk.models.consequence.flame import COARSE, FINE, Flame, HeatTable, Tiles
from pyrisk.models.consequence.gas_release import Decay, Gas, Opening
from pyrisk.models.consequence.gaussian_plume import Plume
from pyrisk.models.consequence.impact_radius import GroundSource
from pyrisk.models.consequence.inputs import AIR_MOLAR_MASS, AMBIENT_PA, H2S_HEAT_J_KG, H2S_MOLAR_MASS, Weather
from pyrisk.models.consequence.jet_envelope import JetEnvelope, on_lattice
from pyrisk.models.consequence.jet_fire import Jet
from pyrisk.models.consequence.outline import Outline

_STEPS_S = (0, 5, 10, 20, 40, 80, 150, 300, 600, 1200, 2400, LONGEST_RELEASE_S)
_Z_FITTED_UP_TO_PA = 11e6
_BRIGHTEST_W_M2 = 400e3  # prompts a warning only


class GasAccident(Accident):
    @property
    def molar_mass(self) -> float:
        return super().molar_mass + self.pipe.h2s_fraction * (H2S_MOLAR_MASS - super().molar_mass)

    @property
    def heat_j_kg(self) -> float:
        sour_by_mass = self.pipe.h2s_fraction * H2S_MOLAR_MASS / self.molar_mass
        return super().heat_j_kg + sour_by_mass * (H2S_HEAT_J_KG - super().heat_j_kg)

    @cached_property
    def gas(self) -> Gas:
        fuel, pressure_pa = self.pipe.fuel, AMBIENT_PA + self.pipe.gauge_pa
        assert fuel.gamma
        compressibility = 1 - (fuel.z_drop_per_mpa or 0) * min(pressure_pa, _Z_FITTED_UP_TO_PA) / 1e6
        return Gas(pressure_pa, self.weather.temperature_k, self.molar_mass, fuel.gamma, compressibility)

    @cached_property
    def openings(self) -> list[Opening]:
        if self.pipe.gauge_pa < 1:
            return []
        if self.gas.is_choked:
            return self._choked_openings(self.gas)
        # Wilson's decay empties the pipe as if into a vacuum, which at a few kPa gives many times too much gas. So the
        # release that is just choked is scaled down, as the flow through an orifice is. The method is ours.
        choked = self.gas.just_choked
        share = gas_release.orifice_rate(self.gas, 1, 1) / gas_release.orifice_rate(choked, 1, 1)
        return [opening.scaled(share) for opening in self._choked_openings(choked)]

    def _choked_openings(self, gas: Gas) -> list[Opening]:
        """A rupture has two ends. A hole drains the whole length between the valves."""
        pipe, bore_m = self.pipe, self.pipe.bore_m
        friction = gas_release.darcy_friction(bore_m, self.choices.roughness_mm / 1000)
        # An open valve does not end the line: it runs on to whatever holds its pressure.
        sides = [(max(length_m, self.choices.supply_m), length_m) for length_m in pipe.to_valves_m]
        ends = [(*lengths, gas_release.fed_rate(gas, bore_m, lengths[0], friction)) for lengths in sides]
        hole_m, coefficient = bore_m, 1.0
        if not self.is_rupture:
            hole_m, coefficient, ends = self.hole_m, self.choices.discharge_coefficient, [tuple(np.sum(ends, axis=0))]
        openings = []
        for *lengths_m, fed in ends:
            line, section = (Decay.of(gas, bore_m, hole_m, length, friction, coefficient) for length in lengths_m)
            openings.append(Opening(line, section, min(fed, line.initial_rate), pipe.shutoff_s))
        return openings

    @property
    def initial_rate(self) -> float:
        return float(sum(opening.line.initial_rate for opening in self.openings))

    def released_kg(self, time_s: Floats) -> Floats:
        return sum((opening.released_kg(time_s) for opening in self.openings), np.zeros(time_s.shape))

    @cached_property
    def flame(self) -> Flame | None:
        return self.jet_flame(FINE) if self.fire_rate else None

    def jet_flame(self, tiles: Tiles) -> Flame:
        rate = self.fire_rate
        jet = Jet.of(rate, self.gas, self.weather)
        fraction = self.choices.radiant_fraction or jet.radiant_fraction(self.molar_mass)
        return _flame(jet, fraction * rate * self.heat_j_kg, self.weather, tiles)

    @cached_property
    def _radiation(self) -> Flame | HeatTable | None:
        if not (self.choices.monotonic_zones and self.flame):
            return self.flame
        weather = replace(self.weather, stability="D")  # a flame is the same in every class, so they share its rungs

        def ln_flux_at(gauge_pa: float) -> Floats:
            return _jet_on_lattice(replace(self, pipe=replace(self.pipe, gauge_pa=gauge_pa), weather=weather))

        return JetEnvelope.up_to(self.pipe.gauge_pa, ln_flux_at)

    @cached_property
    def _heat_floor(self) -> GroundSource | None:
        """A rupture burns from its crater up, so it is hotter close in than a lifted jet."""
        if not (self.choices.heat_floor and self.is_rupture and self.openings):
            return None
        lean_radius_m = impact_radius.radius_m(self.pipe.bore_m, self.pipe.gauge_pa)
        return GroundSource(lean_radius_m * impact_radius.fuel_factor(self.molar_mass, self.gas.gamma, self.heat_j_kg))

    def flux_w_m2(self, x: Floats, y: Floats) -> Floats:
        flux = super().flux_w_m2(x, y)
        return np.maximum(flux, self._heat_floor.flux_w_m2(x, y)) if self._heat_floor else flux

    def heat(self, flux_w_m2: float) -> Outline:
        outline = super().heat(flux_w_m2)
        return outline | self._heat_floor.outline(flux_w_m2) if self._heat_floor else outline

    @property
    def is_heavier_than_air(self) -> bool:
        return self.molar_mass > AIR_MOLAR_MASS

    @property
    def burns_as_cloud(self) -> bool:
        return self.choices.gas_cloud or self.is_heavier_than_air

    @property
    def needs_cloud(self) -> bool:
        return self.burns_as_cloud or self.pipe.h2s_fraction > 0

    @cached_property
    def cloud(self) -> Plume | None:
        times_s = np.unique([*_STEPS_S, min(self.pipe.shutoff_s, LONGEST_RELEASE_S)]).astype(float)
        rates = np.diff(self.released_kg(times_s)) / np.diff(times_s)
        return Plume(times_s, rates, self.weather) if self.openings else None

    @property
    def h2s_ppm_per_kg_m3(self) -> float:
        """Of the whole gas."""
        return 1e6 * self.pipe.h2s_fraction / self.weather.density_of(self.molar_mass)

    def h2s(self, ppm: float) -> Outline:
        return (
            self.cloud.outline(ppm / self.h2s_ppm_per_kg_m3)
            if self.pipe.h2s_fraction and self.cloud
            else Outline.empty()
        )

    def warnings(self, *, of_flame: bool = True) -> list[str]:
        found = super().warnings(of_flame=of_flame)
        if of_flame and self.flame and self.flame.emissive_w_m2 > _BRIGHTEST_W_M2:
            found.append(
                f"the jet's surface comes out above {_BRIGHTEST_W_M2 / 1000:g} kW/m², "
                "a long extrapolation of Chamberlain's model"
            )
        if self.openings and not self.gas.is_choked:
            found.append("the pressure is too low to choke the flow, which the jet and decay models assume")
        if self.gas.pressure_pa > _Z_FITTED_UP_TO_PA:
            found.append(f"the compressibility is held at its value for {_Z_FITTED_UP_TO_PA / 1e6:g} MPa")
        if self.is_heavier_than_air:
            found.append("the gas is heavier than air, and is dispersed as if it were not")
        return found


@lru_cache(maxsize=256)
def _flame(jet: Jet, radiated_w: float, weather: Weather, tiles: Tiles) -> Flame:
    """Kept with its table of heat, since segments that differ only in their valves mostly have the same jet."""
    return jet.flame(radiated_w, weather, tiles)


@lru_cache(maxsize=512)
def _jet_on_lattice(accident: GasAccident) -> Floats:
    """Kept, since lines that differ only in pressure climb the same ladder."""
    return on_lattice(accident.jet_flame(COARSE))
