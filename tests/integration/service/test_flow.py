"""Loaded models, solved: beside the toolkit reading the same file, and beside WNTR's check values."""

import os

import numpy as np
import pytest

import pyrisk
from pyrisk.service.compute.flow import LinkStates, PressureDemand
from pyrisk.service.compute.solver import open_solver
from pyrisk.service.read.water_model import water_model_of
from tests.invented_networks import USUAL_DEMAND, damage
from tests.support import reference, shared

epanet = pytest.importorskip("epanet")

# Each stands in a branch of its own, between the junctions NAME1 and NAME2. Units are American.
VALVES = {
    "prv": "8 PRV 30 0",
    "held": "4 PRV 30 9",
    "psv": "8 PSV 78 0",
    "pbv": "8 PBV 12 0",
    "fcv": "8 FCV 60 0",
    "tcv": "4 TCV 40 0",
    "gpv": "8 GPV loss 0",
    "pcv": "4 PCV 40 5 opening",
    "linear": "4 PCV 40 5",
}
PUMPS = {"one": "HEAD one", "three": "HEAD three SPEED 0.9", "many": "HEAD many", "power": "POWER 5"}
CURVES = {
    "loss": [(0, 0), (100, 10), (500, 90)],
    "opening": [(0, 0), (50, 20), (100, 100)],
    "one": [(300, 50)],
    "three": [(0, 90), (200, 70), (500, 20)],
    "many": [(50, 80), (150, 70), (300, 45), (600, 5)],
}


def every_kind(formula, roughness):
    names = [*VALVES, *PUMPS]
    sections = {
        "JUNCTIONS": [f"{name}{place} 10 {demand}" for name in names for place, demand in ((1, 0), (2, 900))],
        "RESERVOIRS": ["r 200"],
        "PIPES": [f"to-{name} r {name}1 3000 6 {roughness} 3" for name in names],
        "VALVES": [f"{name} {name}1 {name}2 {rest}" for name, rest in VALVES.items()],
        "PUMPS": [f"{name} {name}1 {name}2 {rest}" for name, rest in PUMPS.items()],
        "CURVES": [f"{name} {x} {y}" for name, points in CURVES.items() for x, y in points],
        "STATUS": ["held OPEN"],
        "OPTIONS": ["UNITS GPM", f"HEADLOSS {formula}", "ACCURACY 1e-5"],
        "COORDINATES": ["r 500000 4000000"]
        + [f"{name}{x} {500000 + 900 * x} {4000000 + 50 * y}" for y, name in enumerate(names) for x in (1, 2)],
    }
    return "".join(f"[{name}]\n" + "\n".join(lines) + "\n" for name, lines in sections.items())


def loaded(database, path, crs):
    pyrisk.load(database, "town", "network", path, crs=crs)
    with database.session() as session:
        return water_model_of(session, "town")


def toolkit_pressures_m(path, keys, required_m):
    """Of the file as EPANET reads it, with demand in proportion to pressure."""
    _, project = epanet.EN_createproject()
    assert epanet.EN_open(project, str(path), os.devnull, "") == (0,)
    epanet.EN_setdemandmodel(project, 1, 0, required_m / 0.3048 * 0.4333, 1)
    epanet.EN_openH(project)
    epanet.EN_initH(project, 0)
    assert epanet.EN_runH(project)[0] == 0
    psi = [epanet.EN_getnodevalue(project, epanet.EN_getnodeindex(project, key)[1], 11)[1] for key in keys]
    epanet.EN_closeH(project)
    epanet.EN_deleteproject(project)
    return np.array(psi) / 0.4333 * 0.3048


@pytest.mark.parametrize(("formula", "roughness"), [("H-W", 110), ("D-W", 0.8), ("C-M", 0.012)])
def test_each_kind_of_link_acts_as_in_the_file(database, write, formula, roughness):
    path = write("model.inp", every_kind(formula, roughness))
    model = loaded(database, path, "EPSG:32611")
    with open_solver(model, PressureDemand(0, 200, 1)) as solver:
        flow = solver.solve(damage(model))
    is_junction = ~model.is_source
    expected_m = toolkit_pressures_m(path, model.node_keys, 200)[is_junction]
    assert len(set(expected_m.round(2))) == len(expected_m)  # so each link has left its mark
    assert 200 * flow.served[is_junction] == pytest.approx(expected_m, abs=0.01)


def counts(model, network, case):
    """By link: leaks, breaks, and whether it is switched off."""
    table = np.zeros((3, len(model.link_keys)))
    for row in reference("service/cases_damage"):
        if (row["network"], row["case"]) == (network, case):
            table[:, model.link_keys.index(row["link"])] = row["leaks"], row["breaks"], row["switched_off"]
    return table


def solved(solver, leaks, breaks, switched_off, breaks_as):
    """The share served, and the flow."""
    bore_m2 = 0.75 * np.pi / 4 * (np.nan_to_num(solver.model.diameter_mm) / 1000) ** 2
    states = LinkStates(
        shut=(switched_off > 0) | ((breaks > 0) & (breaks_as == "shut")),
        leak_m2=bore_m2 * (0.01 * leaks + 0.0625 * breaks * (breaks_as == "holes")),
        open_end_m2=bore_m2 * (breaks > 0) * (breaks_as == "open"),
    )
    flow = solver.solve(states)
    return np.average(flow.served, weights=solver.model.demand_lps), flow


def check_served(solver, network):
    cases = [row for row in reference("service/ref_served") if row["network"] == network]
    assert cases
    for row in cases:
        share, flow = solved(solver, *counts(solver.model, network, row["case"]), row["breaks_as"])
        assert flow.balanced
        assert share == pytest.approx(row["share_served"], abs=0.001), row
        assert flow.lost_lps == pytest.approx(row["water_lost_lps"], rel=0.001), row


def test_alameda_is_served_as_in_wntr(database):
    with open_solver(loaded(database, shared("data/alameda/waterNetwork.inp"), None), USUAL_DEMAND) as solver:
        check_served(solver, "alameda")


def test_ky4_is_served_and_restored_as_in_wntr(database):
    model = loaded(database, shared("data/epanet/ky4.inp"), "EPSG:3547")
    leaks, breaks, switched_off = counts(model, "ky4", "pgv60_draw0")
    queue = sorted(
        np.flatnonzero(leaks + breaks), key=lambda at: (-model.diameter_mm[at], not breaks[at], model.link_keys[at])
    )
    with open_solver(model, USUAL_DEMAND) as solver:
        check_served(solver, "ky4")
        for row in reference("service/ref_restoration"):
            mended = queue[: int(row["repairs_done"])]
            assert model.link_keys[mended[-1]] == row["last_repaired"]
            leaks[mended] = breaks[mended] = 0
            share, _ = solved(solver, leaks, breaks, switched_off, "shut")
            assert share == pytest.approx(row["share_served"], abs=0.001)
