"""The solver beside closed forms, on invented models."""

import locale
import sys
from dataclasses import astuple, replace
from itertools import product
from math import sqrt
from pathlib import Path

import numpy as np
import pytest
from scipy.optimize import brentq

from pyrisk.errors import PyriskError
from pyrisk.service.compute import solver
from pyrisk.service.compute.flow import Convergence, LinkStates, PressureDemand
from tests.invented_networks import USUAL_DEMAND, damage, junction, link, model_of, pipe, reservoir, tank

pytestmark = pytest.mark.skipif(not solver.is_available(), reason="needs epanet-plus")

GAUGE = PressureDemand(0, 100, 1)  # under which the share served is a hundredth of the pressure in m


def solve(rows, demand=USUAL_DEMAND, **harm):
    model = model_of(*rows)
    with solver.open_solver(model, demand) as opened:
        return opened.solve(damage(model, **harm))


def friction_m(flow_lps, length_m=1000, diameter_m=0.2):
    """Hazen and Williams, with C = 100."""
    return 10.667 * length_m * (flow_lps / 1000 / 100) ** 1.852 / diameter_m**4.871


def orifice_lps(area_m2, head_m, length_m=500):
    """From a hole at the end of a pipe."""
    return brentq(lambda lps: friction_m(lps, length_m) + (lps / 1000 / area_m2) ** 2 / (2 * 9.81) - head_m, 0, 1e4)


def test_head_is_lost_as_hazen_and_williams_have_it():
    rows = [reservoir("r", 60), junction("a", 10, demand_lps=40), junction("b", 20), pipe("r", "a"), pipe("a", "b")]
    _, a, b = solve(rows, GAUGE).served
    assert 100 * a == pytest.approx(50 - friction_m(40 * a), abs=0.005)
    assert 100 * b == pytest.approx(100 * a - 10)  # which has no demand, and tells what it would get


@pytest.mark.parametrize("demand", [USUAL_DEMAND, PressureDemand(8, 25, 0.5), PressureDemand(0.6, 0.7, 2)])
def test_demand_is_met_as_far_as_the_pressure_allows(demand):
    def excess(share):
        pressure_m = demand.minimum_m + (demand.required_m - demand.minimum_m) * share ** (1 / demand.exponent)
        return pressure_m + friction_m(50 * share) - 20

    flow = solve([reservoir("r", 20), junction("a", demand_lps=50), pipe("r", "a")], demand)
    assert flow.served[1] == pytest.approx(brentq(excess, 0, 1), abs=2e-4)


def test_a_leak_is_an_orifice_at_the_middle_of_its_pipe():
    rows = [reservoir("r", 50), junction("a", 4), junction("b", 16), link("connector", "r", "a"), pipe("a", "b")]
    assert solve(rows, leaks={"ab": 0.002}).lost_lps == pytest.approx(orifice_lps(0.002, 40), rel=1e-3)
    assert solve(rows, leaks={"ab": 0.002}, shut=["ab"]).lost_lps == 0


def test_each_end_of_a_severed_pipe_runs_if_it_is_fed():
    rows = [reservoir("r", 50), junction("a"), pipe("r", "a"), tank("t", 20, 10), link("connector", "t", "a")]
    both = solve(rows, severed={"ra": 0.02}, leaks={"ra": 1})
    assert both.lost_lps == pytest.approx(orifice_lps(0.02, 50) + orifice_lps(0.02, 30), rel=1e-3)
    assert (both.tank_outflow_lps, both.tank_volume_m3) == pytest.approx((orifice_lps(0.02, 30), 500), rel=1e-3)
    one = solve(rows, severed={"ra": 0.02}, shut=["ta"])
    assert one.lost_lps == pytest.approx(orifice_lps(0.02, 50), rel=1e-3)
    assert (one.served[1], one.tank_outflow_lps, one.tank_volume_m3) == (0, 0, 0)


def test_a_hole_above_the_water_sucks_none_in():
    rows = [reservoir("r", 2), junction("a", demand_lps=5), junction("hill", 80), pipe("r", "a"), pipe("a", "hill")]
    flow = solve(rows, leaks={"ahill": 0.01})
    assert (flow.served[1], flow.lost_lps) == pytest.approx((0, 0), abs=1e-4)


def test_a_standing_emitter_lowers_the_pressure_and_is_no_loss():
    emitter_lps = 1000 * 0.002 * sqrt(2 * 9.81)
    flow = solve([reservoir("r", 50), junction("a", emitter_lps=emitter_lps), pipe("r", "a")], GAUGE)
    assert 100 * flow.served[1] == pytest.approx(50 - friction_m(orifice_lps(0.002, 50, 1000)), abs=0.01)
    assert flow.lost_lps == 0


def test_an_empty_tank_gives_nothing_and_a_full_one_takes_nothing():
    rows = [junction("a"), pipe("t", "a")]
    assert solve([*rows, tank("t", 40, 2, min_level_m=2)]).served[0] == 0
    rows += [reservoir("r", 80), pipe("r", "a")]
    assert solve([*rows, tank("t", 40, 2, max_level_m=2)], GAUGE).served[0] == pytest.approx(0.8, abs=1e-4)
    filling = solve([*rows, tank("t", 40, 2, min_level_m=2)], GAUGE)
    assert (filling.served[0], filling.tank_volume_m3) == pytest.approx((0.61, 0))


def test_a_fixed_inflow_counts_while_it_is_joined_to_a_source():
    rows = [junction("well", demand_lps=-20), junction("a"), tank("t", 30, 5), pipe("a", "t")]
    rows.append(pipe("well", "a", link_status="one_way"))
    assert 100 * solve(rows, GAUGE).served[1] == pytest.approx(35 + friction_m(20), abs=0.005)
    assert not solve(rows, shut=["at"]).served.any()


@pytest.mark.parametrize(
    "between",
    [
        pipe("a", "b", link_status="one_way"),
        link("connector", "a", "b", link_status="one_way"),
        link("pump", "a", "b", power_kw=1),
        link("pump", "a", "b", curve_x=[10], curve_y=[20]),
        link("prv", "a", "b", pressure_m=30),
        link("psv", "a", "b", pressure_m=30),
    ],
)
def test_a_one_way_link_can_be_shut_and_feeds_nothing_backwards(between):
    rows = [junction("a", demand_lps=1), junction("b", demand_lps=1), reservoir("r", 50), reservoir("s", 50)]
    rows += [pipe("r", "a"), pipe("s", "b"), between]
    assert solve(rows, shut=["sb"]).served[:2].tolist() == [1, 1]
    assert solve(rows, shut=["sb", "ab"]).served[:2].tolist() == [1, 0]
    assert solve(rows, shut=["ra"]).served[:2].tolist() == [0, 1]
    assert astuple(solve(rows, shut=["ra", "sb"]))[1:] == (0, 0, 0, False, True)


@pytest.mark.parametrize(("power_kw", "speed"), [(10, None), (80, 0.5)])
def test_ten_kilowatts_lift_20_litres_a_second_by_50_m(power_kw, speed):
    rows = [tank("t", 0, 1), junction("a"), reservoir("r", 51), link("connector", "a", "r")]
    flow = solve([*rows, link("pump", "t", "a", power_kw=power_kw, setting=speed)])
    assert flow.tank_outflow_lps == pytest.approx(10_000 / 9.81 / 50, rel=1e-3)


@pytest.mark.parametrize(("power_kw", "demand_lps"), list(product([2, 40, 400], [0, 0.02, 0.1, 1])))
def test_a_pump_of_constant_power_with_little_to_feed_still_feeds_it(power_kw, demand_lps):
    rows = [junction("a", demand_lps=5), junction("b"), junction("hill", 25, demand_lps), reservoir("r", 10)]
    rows += [pipe("r", "a"), pipe("b", "hill"), link("pump", "a", "b", power_kw=power_kw)]
    flow = solve(rows)
    assert flow.balanced and flow.served[2] == 1
    at_inlet_m = 10 - friction_m(5 * flow.served[0] + demand_lps)
    assert flow.served[0] == pytest.approx(sqrt((at_inlet_m - 3.52) / (14.06 - 3.52)), abs=1e-3)


def test_a_pump_of_constant_power_does_not_blow_water_out_of_a_pinhole():
    rows = [reservoir("r", 0), junction("a"), junction("b"), link("pump", "r", "a", power_kw=400), pipe("a", "b")]
    assert orifice_lps(1e-5, 1000) < solve(rows, leaks={"ab": 1e-5}).lost_lps < orifice_lps(1e-5, 1101)


@pytest.fixture(scope="module")
def town():
    """A grid of streets on a slope, with two pumps, a tank and valves."""
    names = [[f"{row}.{column} " for column in range(6)] for row in range(6)]
    rows = [junction(name, 4 * row, 2) for row, street in enumerate(names) for name in street]
    for street in [*names, *zip(*names, strict=True)]:
        rows += [pipe(street[place], street[place + 1], length_m=300, diameter_mm=150) for place in range(5)]
    rows += [reservoir("r", 0), tank("t", 45, 5), junction("low", -30, 3), junction("high", 70, 0.5)]
    rows += [link("pump", "r", "0.0 ", curve_x=[60], curve_y=[55]), link("pump", "5.0 ", "high", power_kw=5)]
    rows += [link("prv", "0.5 ", "low", pressure_m=30), pipe("t", "5.5 ", link_status="one_way")]
    return model_of(*rows)


def draws(model, count):
    random = np.random.default_rng(1)
    for chance in random.uniform(0, 0.3, count):
        shut, leaks, severed = random.random((3, len(model.link_keys))) < chance
        yield LinkStates(shut, 2e-4 * leaks, 0.013 * severed)


def test_a_solve_does_not_depend_on_those_before_it(town):
    def in_turn(states):
        with solver.open_solver(town, USUAL_DEMAND) as opened:
            return [(flow.served.tobytes(), *astuple(flow)[1:]) for flow in map(opened.solve, states)]

    states = list(draws(town, 40))
    forwards = in_turn(states)
    assert len(set(forwards)) > 30
    assert forwards == in_turn(states[::-1])[::-1]
    assert forwards[-1:] == in_turn(states[-1:])


@pytest.mark.skipif(sys.platform != "linux", reason="looks into /proc")
def test_any_damage_gives_numbers_and_leaves_no_trace(town, tmp_path, monkeypatch, capfd):
    def traces():
        return len(list(Path("/proc/self/fd").iterdir())), locale.setlocale(locale.LC_NUMERIC)

    monkeypatch.chdir(tmp_path)
    monkeypatch.setenv("LC_ALL", "C.UTF-8")
    before = traces()
    with solver.open_solver(town, USUAL_DEMAND) as opened:
        for flow in map(opened.solve, draws(town, 300)):
            assert flow.balanced and ((flow.served >= 0) & (flow.served <= 1)).all()
            assert flow.lost_lps >= 0 and flow.tank_outflow_lps >= 0
    assert traces() == before
    assert not list(tmp_path.iterdir())
    assert capfd.readouterr() == ("", "")


OVERRUN_PUMP = [reservoir("r", 50), junction("a", 0, 90), junction("b", 0, 90), pipe("a", "b")]
OVERRUN_PUMP.append(link("pump", "r", "a", curve_x=[50], curve_y=[5]))  # of which EPANET warns


def test_a_solve_out_of_trials_is_retried_and_then_kept(monkeypatch):
    usual = solve(OVERRUN_PUMP)
    assert (usual.retried, usual.balanced) == (False, True)
    hasty = Convergence(trials=1, accuracy=1e-4, damp_limit=0.1)
    monkeypatch.setattr(solver, "_FIRST_TRY", hasty)
    second = solve(OVERRUN_PUMP)
    assert (second.retried, second.balanced) == (True, True)
    assert second.served == pytest.approx(usual.served, abs=2e-3)
    # So lax an accuracy makes EPANET warn of the pump alone, though demands have not settled.
    monkeypatch.setattr(solver, "_FIRST_TRY", replace(hasty, trials=5, accuracy=0.1))
    monkeypatch.setattr(solver, "_SECOND_TRY", replace(hasty, trials=5, accuracy=0.1))
    kept = solve(OVERRUN_PUMP)
    assert (kept.retried, kept.balanced) == (True, False)
    assert kept.served == pytest.approx(usual.served, abs=0.02)


def test_with_no_solution_at_all_nobody_is_served(monkeypatch):
    monkeypatch.setattr("epanet.EN_runH", lambda _: (110, 0))
    flow = solve(OVERRUN_PUMP)
    assert not flow.served.any() and not flow.balanced


def test_a_machine_without_the_toolkit_is_told_the_cure(monkeypatch):
    monkeypatch.setitem(sys.modules, "epanet", None)
    monkeypatch.delitem(sys.modules, "pyrisk.service.compute.epanet_project")
    assert not solver.is_available()
    with pytest.raises(PyriskError, match=r"pip install epanet-plus.*service\.hydraulics = false"):
        solve(OVERRUN_PUMP)
