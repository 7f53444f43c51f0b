"""A hole or a rupture in a liquid line."""

from functools import cached_property

import numpy as np

from pyrisk.models.arrays import Floats
from pyrisk.models.consequence import liquid_release, pool_fire
from pyrisk.models.consequence.accident import LONGEST_RELEASE_S, Accident
from pyrisk.models.consequence.dense_cloud import DenseCloud
from pyrisk.models.consequence.flame import Flame
from pyrisk.models.consequence.gaussian_plume import CALMEST_MS, Plume
from pyrisk.models.consequence.inputs import AMBIENT_PA


class LiquidAccident(Accident):
    @cached_property
    def _spill(self) -> tuple[float, float]:
        """The rate and the whole mass: what is pumped until the shut-off, and then what drains."""
        pipe, density = self.pipe, self.pipe.fuel.density_kg_m3 or 0
        hole_m = min(self.hole_m, pipe.bore_m)
        free = liquid_release.orifice_rate(
            pipe.gauge_pa, pipe.bore_m, density, hole_m, liquid_release.DISCHARGE_COEFFICIENT
        )
        pumped = min(free, density * self.choices.pump_runout * pipe.flow_m3s)
        drained_kg = min(
            self.choices.drain_share * density * pipe.area_m2 * sum(pipe.to_valves_m), free * pipe.shutoff_s
        )
        return pumped or drained_kg / pipe.shutoff_s, pumped * pipe.shutoff_s + drained_kg

    @property
    def initial_rate(self) -> float:
        return self._spill[0]

    def released_kg(self, time_s: Floats) -> Floats:
        return np.asarray(np.minimum(self._spill[0] * time_s, self._spill[1]))

    @property
    def pool_m(self) -> float:
        """The diameter to which the whole spill spreads if it does not burn."""
        return liquid_release.pool_diameter_m(self._spill[1] / (self.pipe.fuel.density_kg_m3 or 1))

    @cached_property
    def flame(self) -> Flame | None:
        fuel = self.pipe.fuel
        assert fuel.burning_rate_kg_m2s and fuel.k_beta_per_m
        if not self.initial_rate:
            return None
        burning = fuel.burning_rate_kg_m2s, fuel.k_beta_per_m
        diameter_m = min(pool_fire.fed_diameter_m(self.initial_rate, *burning), self.pool_m)
        rate = pool_fire.burning_rate(diameter_m, *burning)
        return pool_fire.flame(diameter_m, rate, self.heat_j_kg, self.weather, self.choices.pool_emissive_power)

    @cached_property
    def cloud(self) -> Plume | DenseCloud | None:
        fuel, weather = self.pipe.fuel, self.weather
        if fuel.vp_a is None or fuel.vp_b is None or fuel.lfl is None or not self.initial_rate:
            return None
        vapour_pa = min(liquid_release.vapour_pressure_pa(fuel.vp_a, fuel.vp_b, weather.temperature_k), AMBIENT_PA)
        if vapour_pa / AMBIENT_PA < fuel.lfl:  # below its flash point
            return None
        rate = min(liquid_release.evaporation_rate(self.pool_m, vapour_pa, self.molar_mass, weather), self.initial_rate)
        density = weather.density_of(self.molar_mass)
        dense = DenseCloud(rate / density, density, weather.air_density, max(weather.speed_ms, CALMEST_MS))
        if dense.is_dense:
            return dense
        return Plume(np.array([0, min(self._spill[1] / rate, LONGEST_RELEASE_S)]), np.array([rate]), weather)

    def warnings(self, *, of_flame: bool = True) -> list[str]:
        found = super().warnings(of_flame=of_flame)
        if self.pool_m >= liquid_release.WIDEST_POOL_M:
            found.append(f"the spill is held to a pool {liquid_release.WIDEST_POOL_M} m wide")
        if isinstance(self.cloud, DenseCloud) and self.cloud.alpha > 1:
            found.append("the vapour is denser than Britter and McQuaid's fits reach")
        if self.pipe.h2s_fraction:
            found.append("H2S in a liquid is not modelled")
        return found
