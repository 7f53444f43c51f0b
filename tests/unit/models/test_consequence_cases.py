"""The physics against published values and other programs, each within its own row's tolerance."""

import math

import numpy as np
import pytest

from pyrisk.effects.compute.shipped import FUELS, PROBITS
from pyrisk.models.consequence import gas_release, gaussian_plume, impact_radius, liquid_release, pool_fire
from pyrisk.models.consequence.blast import Blast
from pyrisk.models.consequence.dense_cloud import DenseCloud
from pyrisk.models.consequence.gas_release import Decay, Gas
from pyrisk.models.consequence.inputs import PSI_PA, Weather
from pyrisk.models.consequence.jet_fire import Jet
from pyrisk.models.consequence.probit import Probit
from tests.support import reference


def cases(name, keep=lambda case: True):
    return pytest.mark.parametrize(
        "case", list(filter(keep, reference(f"cases_{name}"))), ids=lambda case: case["case_id"]
    )


def check(case, *found):
    """Against the row's expected values, in order."""
    expected = [value for name, value in case.items() if name.startswith("expected_")]
    assert [float(np.squeeze(value)) for value in found] == pytest.approx(expected, rel=case["tolerance_rel"])


def gas(case):
    names = {"molar_mass_kg_mol": 0.016043, "gamma": 1.31, "compressibility": 1}
    return Gas(
        case["pressure_abs_pa"], case["temperature_k"], *(case.get(name, usual) for name, usual in names.items())
    )


@cases("gas_orifice")
def test_gas_through_a_hole(case):
    check(case, gas_release.orifice_rate(gas(case), case["hole_diameter_m"], case["discharge_coefficient"]))


@cases("liquid_orifice")
def test_liquid_through_a_hole(case):
    check(case, liquid_release.orifice_rate(*list(case.values())[1:6]))


@cases("pipeline_decay")
def test_a_pipe_empties(case):
    friction = gas_release.darcy_friction(case["bore_m"], case["roughness_m"])
    decay = Decay.of(gas(case), case["bore_m"], case["hole_diameter_m"], case["length_m"], friction)
    check(
        case,
        decay.initial_rate,
        decay.inventory_kg,
        decay.alpha,
        decay.beta_s,
        decay.rate(60),
        decay.released_kg(20) / 20,
    )


@cases("pipeline_inventory")
def test_what_a_pipe_holds(case):
    check(case, Decay.of(gas(case), case["bore_m"], case["bore_m"], case["length_m"], 0.01).released_kg(1e6))


@cases("pipeline_steady")
def test_a_fed_rupture(case):
    check(case, gas_release.fed_rate(gas(case), case["bore_m"], case["length_m"], case["darcy_friction"]))


@cases("jet_geometry")
def test_a_jet_s_shape(case):
    jet = Jet.of(
        case["rate_kg_s"],
        gas(case),
        Weather(case["wind_m_s"], "D"),
        case["release_angle_deg"],
        case["ambient_pressure_pa"],
    )
    check(case, *list(vars(jet).values())[:-1], jet.area_m2)


@cases("jet_methane")
def test_a_jet_s_length_beside_hyram_and_its_lower_flux(case):
    weather = Weather(0, "D")
    jet = Jet.of(case["rate_kg_s"], gas(case), weather)
    check(case, jet.length_m)
    flame = jet.flame(jet.radiant_fraction(0.016043) * case["rate_kg_s"] * 50e6, weather)
    share = flame.flux_w_m2(np.array([case["ground_distance_m"]]), np.zeros(1))[0] / 1000 / case["hyram_flux_kw_m2"]
    assert share == pytest.approx(float(case["note"].split("gives ")[1][:4]), abs=0.02)


@cases("jet_footprint")
def test_a_jet_s_footprint(case):
    weather = Weather(case["wind_m_s"], "D")
    jet = Jet.of(case["rate_kg_s"], gas(case), weather)
    flame = jet.flame(jet.radiant_fraction(0.016043) * case["rate_kg_s"] * 50e6, weather)
    edges = [flame.outline(flux) for flux in (4000, 12_500)]
    check(case, jet.length_m, *(v for edge in edges for v in (edge.x.max(), edge.y[np.abs(edge.x) < 1e-6].max())))


@cases("view_factor")
def test_view_factors(case):
    cylinder = pool_fire.cylinder(2, case["length_over_radius"], math.radians(case["tilt_deg"]))
    check(case, cylinder.view_factor(np.array([case["distance_over_radius"]]), np.zeros(1)))


@cases("pool_gasoline")
def test_gasoline_pools_beside_longhorn(case):
    fuel, diameter = FUELS["gasoline"], math.sqrt(4 * case["pool_area_m2"] / math.pi)
    burning = pool_fire.burning_rate(diameter, fuel.burning_rate_kg_m2s, fuel.k_beta_per_m)
    flame = pool_fire.flame(diameter, burning, fuel.heat_mj_kg * 1e6, Weather(case["wind_m_s"], "D"), "aloha")
    check(case, flame.outline(1000 * case["flux_kw_m2"]).x.max())


@cases("pool_yellow_book")
def test_the_yellow_book_s_pool(case):
    """Its own formula for the tilt is not shipped, so the printed tilt is an input here."""
    diameter, burning, tilt_deg = case["diameter_m"], case["burning_rate_kg_m2_s"], case["expected_tilt_deg"]
    length, _ = pool_fire.length_and_tilt(diameter, burning, Weather(case["wind_m_s"], "D"))
    emissive = (
        pool_fire.emissive_w_m2("yellow_book", diameter, length, burning, case["heat_of_combustion_mj_kg"] * 1e6) / 1000
    )
    seen = pool_fire.cylinder(diameter, length, math.radians(tilt_deg)).view_factor(np.array([100.0]), np.zeros(1))
    check(case, length, tilt_deg, emissive, seen, emissive * seen * case["transmissivity"])


@cases("impact_radius")
def test_the_impact_radius(case):
    high = Gas(1e4 * PSI_PA, case["temperature_k"], case["molar_mass_kg_mol"], case["gamma"])
    check(case, impact_radius.derived_radius_m(high, 0.0254, case["heat_of_combustion_mj_kg"] * 1e6) / 0.3048 / 100)
    assert impact_radius.radius_m(56 * 0.0254, 1305 * PSI_PA) == pytest.approx(425, abs=0.6)


@cases("blast_tnt", keep=lambda case: case["model"] == "kingery_bulmash")
def test_blast(case):
    blast = Blast(case["tnt_mass_kg"], 0)
    overpressure = blast.overpressure_pa(np.array(case["distance_m"]), np.array(0))
    check(case, overpressure / 1000)
    assert blast.outline(overpressure).x.max() == pytest.approx(case["distance_m"], rel=1e-4)


@cases("sigmas")
def test_sigmas(case):
    check(case, *gaussian_plume.sigmas_m(case["distance_m"], Weather(5, case["stability"], case["terrain"])))


@cases("sour_plume")
def test_a_sour_plume(case):
    weather = Weather(case["wind_m_s"], case["stability"])
    plume = gaussian_plume.Plume(np.array([0, 3600.0]), np.array([case["gas_rate_kg_s"]]), weather)
    peak = plume.peak_kg_m3(np.array(case["downwind_m"]), np.array(case["crosswind_m"]))
    check(case, 1e6 * peak * case["h2s_mole_fraction"] / weather.density_of(case["gas_molar_mass_kg_mol"]))
    assert plume.outline(peak).x.max() == pytest.approx(case["downwind_m"], rel=1e-3)
    assert plume.dose(2, 1800).at(np.array(1000.0), np.array(0)) == pytest.approx(peak**2 * 1800, rel=0.03)


@cases("flammable_mass")
def test_flammable_mass(case):
    x = np.geomspace(0.01, 200, 3000)
    on_axis = gaussian_plume.dilution(0.128 * x ** case["sigma_y_exponent"], 0.2 * x ** case["sigma_z_exponent"], 1)
    limits = np.interp([case["distance_to_lfl_m"], case["distance_to_ufl_m"]], x, on_axis)
    check(case, gaussian_plume.flammable_mass(x, np.ones_like(x), on_axis, limits)[0])


@cases("dense_gas")
def test_a_dense_cloud(case):
    cloud = DenseCloud(
        case["vapour_flow_m3_s"], case["vapour_density_kg_m3"], case["air_density_kg_m3"], case["wind_m_s"]
    )
    fraction, cold = case["target_volume_fraction"], case["release_temperature_k"] / case["air_temperature_k"]
    check(case, cloud.alpha, cloud.distance_m(fraction * cold / (1 - fraction + fraction * cold)))
    assert cloud.is_dense


@cases("probit")
def test_probits(case):
    curve = PROBITS[case["probit"].partition("_")[2]]
    dose = case["intensity"] ** curve.n * (case["exposure"] or 1)
    check(case, curve.lethality(dose))
    assert curve.dose(curve.lethality(dose)) == pytest.approx(dose)


@cases("toxic_risk")
def test_the_purple_book_s_toxic_example(case):
    curve = Probit("", "toxic", case["probit_a_mg_m3"], case["probit_b"], case["probit_n"], "mg/m3")
    spread = case["sigma_y_m"], case["sigma_z_m"], case["wind_m_s"], case["source_height_m"], case["receptor_height_m"]
    on_axis, y = case["rate_kg_s"] * gaussian_plume.dilution(*spread), np.linspace(-200, 200, 4001)
    across = curve.lethality(1e6 * on_axis * np.exp(-((y / case["sigma_y_m"]) ** 2) / 2) * case["exposure_min"])
    width = np.trapezoid(across * (across >= 0.01), y)
    in_sector = case["wind_sectors"] * width / (2 * math.pi * case["distance_m"])
    check(
        case,
        1000 * on_axis,
        across.max(),
        width,
        in_sector,
        in_sector * case["weather_direction_probability"] * case["frequency_per_yr"],
    )
