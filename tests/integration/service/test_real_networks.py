"""The check values of whole runs, on two real EPANET models."""

import csv
from dataclasses import replace

import numpy as np
import pytest

import pyrisk
from pyrisk.analysis import stages
from pyrisk.runs import records
from pyrisk.service.compute import solver
from tests.support import ROOT, reference, shared

pytestmark = pytest.mark.skipif(not solver.is_available(), reason="epanet-plus has no wheel for this machine")

_FILES = {"ky4": ("epanet/ky4.inp", "EPSG:3547"), "alameda": ("alameda/waterNetwork.inp", "EPSG:4326")}


def run_of(database, city, pgv_cms, iterations, **service):
    study = {"name": city, "city": city, "defaults": "published", "iterations": iterations, "service": service}
    study |= {"shaking": {"pga_g": 0.3, "pgv_cms": pgv_cms}, "pipes": {"repeat_failures": True}}
    return pyrisk.run(database, pyrisk.make_study(study | {"facilities": {"include": False}}), workers=1)


def load(database, city):
    path, crs = _FILES[city]
    pyrisk.load(database, city, "network", shared(f"data/{path}"), crs=crs)


def service_of(database, city, monkeypatch, **settings):
    """The stage as a run reads it, so that it can be given stated damage."""
    found, read = [], stages.read_service
    monkeypatch.setattr(stages, "read_service", lambda *arguments: found.append(read(*arguments)))
    load(database, city)
    run_of(database, city, 0, 1, **settings)
    return found[0]


def outages_of(network, city, case):
    with (ROOT / "tests/reference/service/cases_damage.csv").open() as file:
        rows = [row for row in csv.DictReader(file) if (row["network"], row["case"]) == (city, case)]
    edge_no = {key: number for number, key in enumerate(network.graph.edges.keys)}
    failures = [
        (0, edge_no[row["link"]], n)
        for row in rows
        for n, mode in enumerate(("leaks", "breaks"))
        for _ in range(int(row[mode]))
    ]
    repairs = network.pipes.crews.mend(*np.array(failures, int).reshape(-1, 3).T)
    outages = network.outages(repairs, np.zeros((1, 0)), np.zeros((1, 0)))
    outages.blocked_days[0, [edge_no[row["link"]] for row in rows if row["switched_off"] == "1"]] = 1
    return outages


@pytest.mark.parametrize("city", _FILES)
def test_the_junctions_cut_off_are_those_of_networkx(database, monkeypatch, city):
    network = service_of(database, city, monkeypatch, hydraulics=False).networks["water"]
    for row in (row for row in reference("service/ref_cut_off") if row["network"] == city):
        outages = outages_of(network, city, row["case"])
        joined = network.joined(outages)
        cut_off = {network.graph.nodes.keys[node] for node in np.flatnonzero(joined.to_any[0] > 0)}
        is_source = {network.graph.nodes.keys[node] for node in network.graph.sources.node}
        assert cut_off - is_source == set((row["junction_ids"] or "").split())
        (served,) = network.losses(outages, joined, np.ones(1)).by_iteration.served
        assert served == pytest.approx(row["share_of_demand_connected"], abs=1e-6)


def test_the_queue_and_its_shares_are_those_of_wntr(database, monkeypatch):
    service = service_of(database, "ky4", monkeypatch, workers=20)
    network, hydraulics = service.networks["water"], service.hydraulics
    outages = outages_of(network, "ky4", "pgv60_draw0")
    (damage,) = hydraulics.damage(network, outages, np.ones(1))

    for row in reference("service/ref_restoration"):
        last = int(row["repairs_done"]) - 1
        assert network.graph.edges.keys[damage.repairs.edge[last]] == row["last_repaired"]
        assert damage.repairs.day[last] == pytest.approx(row["day"])
        links = damage.on_day(damage.repairs.day[last], hydraulics.holes, "shut")
        with solver.open_solver(hydraulics.model, hydraulics.demand) as opened:
            flow = opened.solve(records.select(links, hydraulics.edge_of_link))
        assert np.average(flow.served, weights=hydraulics.model.demand_lps) == pytest.approx(
            row["share_served"], abs=0.001
        )

    few, every = (replace(hydraulics, restoration_solves=n).losses([damage]).by_iteration for n in (8, 1000))
    assert few.days_lost == pytest.approx(every.days_lost, rel=0.1)


@pytest.mark.parametrize("city", _FILES)
@pytest.mark.parametrize("pgv_cms", [30, 60])
def test_the_mean_shares_are_those_of_other_programs(database, city, pgv_cms):
    load(database, city)
    opened, holes = (
        run_of(database, city, pgv_cms, 60, restoration_solves=0, breaks_as=how) for how in ("open", "holes")
    )
    found = {
        ("EPANET 2.3", "open"): opened.statistic("water_served"),
        ("EPANET 2.3", "shut"): opened.statistic("water_served_isolated"),
        ("EPANET 2.3", "holes"): holes.statistic("water_served"),
        ("connectivity (SciPy)", "shut"): run_of(database, city, pgv_cms, 1000, hydraulics=False).statistic(
            "water_served"
        ),
    }
    rows = [row for row in reference("service/ref_mean_served") if (row["network"], row["pgv_cms"]) == (city, pgv_cms)]
    expected = {(row["program"], row["breaks_as"]): row for row in rows}
    for case, statistic in found.items():
        error = np.hypot(statistic.standard_error, expected[case]["standard_error"])
        assert statistic.mean == pytest.approx(expected[case]["mean_share_served"], abs=3 * error + 5e-5), case
