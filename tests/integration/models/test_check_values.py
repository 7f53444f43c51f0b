"""The models, with the coefficients as shipped, against the values of other programs."""

from functools import partial

import numpy as np
import pytest

from pyrisk.models.damage import fragility
from pyrisk.models.damage.pipe import RepairRate
from pyrisk.models.ground_failure import hazus_landslide, hazus_liquefaction, jibson2007
from pyrisk.models.shaking.akkar2014 import Akkar2014
from pyrisk.models.shaking.bssa2014 import Bssa2014
from pyrisk.models.shaking.correlation import Correlation
from pyrisk.models.shaking.rupture import Scaling
from pyrisk.models.shaking.zare1999 import Equation
from pyrisk.models.terms import DAMAGED_STATES
from tests.support import model_rows, reference, square

close = partial(pytest.approx, rel=1e-5, abs=1e-9)
INCH = 0.0254


def _check_motions(model, row, distance):
    pga, pgv = model.motions(np.array(row["mw"]), np.array(row[distance]), np.array(row["vs30_m_s"]), row["rake_deg"])
    names = ("pga_median_g", "pga_tau_ln", "pga_phi_ln", "pgv_median_cm_s", "pgv_tau_ln", "pgv_phi_ln")
    found = [float(v) for motion in (pga, pgv) for v in (np.exp(motion.ln_median), motion.tau, motion.phi)]
    assert found == close([row[name] for name in names]), row


def test_boore_2014(database):
    rows = model_rows(database, "bssa2014", "measure")
    for row in reference("bssa14"):
        _check_motions(Bssa2014(rows["pga"], rows["pgv"], row["region"]), row, "rjb_km")


@pytest.mark.parametrize(
    ("name", "file"),
    [("kale2015_iran", "kale15_iran"), *((f"asb2014_{kind}", f"asb14_{kind}") for kind in ("rjb", "repi", "rhypo"))],
)
def test_akkar_2014_and_kale_2015(database, name, file):
    pga, pgv = (model_rows(database, "akkar2014", "model", "measure")[name, measure] for measure in ("pga", "pgv"))
    for row in reference(file):
        _check_motions(Akkar2014(pga, pgv, pga["distance"], None), row, f"{pga['distance']}_km")


def test_zare_1999(database):
    rows = model_rows(database, "zare1999", "region", "measure")
    for row in reference("zare1999"):
        for measure, expected in (("pga", row["pga_median_m_s2"]), ("pgv", row["pgv_median_m_s"])):
            c = rows[row["region"], measure]
            equation = Equation(c["a"], c["b_per_km"], [c[f"c{n}"] for n in (1, 2, 3, 4)], c["sigma_log10"])
            assert equation.median(row["mw"], row["x_km"], int(row["site_class"])) == close(expected)


def test_spatial_correlation(database):
    ranges = {name: row["value"] for name, row in model_rows(database, "parameter", "name").items()}
    for row in reference("spatial_correlation"):
        for name, expected in (("pga_range_km", "rho_pga"), ("pga_clustered_range_km", "rho_pga_vs30_clustered")):
            block = Correlation(ranges[name], ranges["pgv_range_km"], 0.733).blocks(np.array([row["separation_km"]]))[0]
            assert np.diag(block) == close([row[expected], row["rho_pgv"]])


def test_wells_and_coppersmith(database):
    for (quantity, mechanism), c in model_rows(database, "rupture_size", "quantity", "mechanism").items():
        rows = [row for row in reference("wells_coppersmith1994") if row["mechanism"] == mechanism]
        expected = [row[f"{quantity}_km2" if quantity == "area" else f"{quantity}_km"] for row in rows]
        assert Scaling(c["a"], c["b"]).median(np.array([row["mw"] for row in rows])) == close(expected)


def test_liquefaction(database):
    classes = model_rows(database, "liquefaction_class", "susceptibility")
    for row in (row for row in reference("liquefaction") if row["susceptibility"] != "none"):
        c, shaking = classes[row["susceptibility"]], (row["pga_g"], row["mw"])
        found = [
            hazus_liquefaction.probability(
                *shaking, row["groundwater_depth_m"], c["slope_per_g"], c["intercept"], c["map_share"]
            ),
            *(
                hazus_liquefaction.lateral_spread_m(*shaking, c["threshold_g"], extended=e) / INCH
                for e in (False, True)
            ),
            c["settlement_m"] / INCH,
        ]
        assert found == close(list(row.values())[4:8])


def test_landslide(database):
    classes, chart = (
        model_rows(database, "landslide_class", "category"),
        model_rows(database, "landslide_factor", "curve", "ratio"),
    )
    curves = [
        np.array(sorted((ratio, row["cm_per_cycle_per_g"]) for (curve, ratio), row in chart.items() if curve == name))
        for name in ("lower", "upper")
    ]
    for row in reference("landslide"):
        inputs = np.array(row["pga_g"]), row["mw"], classes[row["category"].lower()]["critical_g"]
        metres = (
            hazus_landslide.displacement_m(*inputs, curves),
            jibson2007.equation_6_m(*inputs),
            jibson2007.equation_7_m(*inputs),
        )
        assert [hazus_landslide.cycles(row["mw"]), *(100 * m for m in metres)] == close(list(row.values())[4:8])


def test_repair_rates(database):
    rates = {name[:3]: RepairRate.from_row(row) for name, row in model_rows(database, "repair_rate", "name").items()}
    for row in reference("pipe_repair_rate"):
        rate = rates[row["model"][:3]]
        found = rate.shaking(row["pgv_cm_s"]) if row["pgv_cm_s"] else rate.displaced(row["pgd_in"] * INCH)
        assert row["material_factor"] * found == pytest.approx(row["repairs_per_km"], rel=5e-4)


def _reached(facility):
    states = np.array([facility[f"p_{state}"] for state in DAMAGED_STATES])
    return np.cumsum(states[::-1])[::-1]


def test_fragility_in_a_whole_run(town):
    rows = reference("fragility")
    names = sorted({row["id"] for row in rows})
    town.add("facility", [square(0, 0)] * len(names), key=names, **{"class": names})
    for pga in {row["pga_g"] for row in rows}:
        found = {f["facility_key"]: f for f in town.rows(town.run({"shaking.pga_g": pga, "iterations": 1}), "facility")}
        for row in (row for row in rows if row["pga_g"] == pga):
            assert _reached(found[row["id"]]) == close([row[f"p_at_least_{state}"] for state in DAMAGED_STATES])


@pytest.mark.parametrize("row", reference("fragility_with_liquefaction"), ids=lambda row: row["id"])
def test_fragility_with_liquefaction_in_a_whole_run(town, row):
    town.add("facility", square(0, 0), **{"class": row["id"]})
    town.add("liquefaction", square(0, 0, 99), susceptibility=row["susceptibility"])
    settings = {
        "shaking.pga_g": row["pga_g"],
        "earthquake.magnitude": row["mw"],
        "ground_failure.groundwater_m": row["groundwater_depth_m"],
    }
    (facility,) = town.rows(town.run(settings), "facility")
    assert _reached(facility) == close([row[f"p_at_least_{state}"] for state in DAMAGED_STATES])


# The Neyshabur study's four printed cases. It gives 25 % for the filling stations' first two states together.
@pytest.mark.parametrize(
    ("percents", "state"),
    [
        ((8, 28, 37, 15, 12), "moderate"),
        ((40, 30, 22, 2, 6), "moderate"),
        ((10, 31, 35, 18, 6), "moderate"),
        ((25, 0, 40, 20, 15), "extensive"),
        ((0, 25, 40, 20, 15), "extensive"),
        ((100, 0, 0, 0, 0), "none"),
        ((0, 0, 0, 0, 100), "complete"),
    ],
)
def test_overall_class(percents, state):
    assert ("none", *DAMAGED_STATES)[fragility.overall_class(np.array(percents) / 100)] == state
