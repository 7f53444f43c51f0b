"""WNTR's steady solves. It runs in an environment of its own: python wntr_service.py FILE.inp GIVEN.json FOUND.json."""

import json
import sys
import time
import warnings
from importlib import import_module
from pathlib import Path
from typing import Any

PATIENCE_S = 20  # where it does not converge, it would go on for minutes

wntr = import_module("wntr")
given = json.loads(Path(sys.argv[2]).read_text())


def steady_model() -> Any:
    model = wntr.network.WaterNetworkModel(sys.argv[1])
    for name in model.control_name_list:
        model.remove_control(name)
    for _, pattern in model.patterns():
        pattern.multipliers = [1.0]
    model.options.time.duration = 0
    hydraulic = model.options.hydraulic
    hydraulic.demand_model = "PDD"
    hydraulic.minimum_pressure, hydraulic.required_pressure, hydraulic.pressure_exponent = given["pressures"]
    return model


def add_hole(model: Any, junction: str, effective_m2: float) -> None:
    model.get_node(junction).add_leak(model, area=effective_m2, discharge_coeff=1, start_time=0)


def apply_damage(model: Any, damage: dict[str, Any]) -> None:
    for name in damage["shut"]:
        model.get_link(name).initial_status = wntr.network.LinkStatus.Closed
    for name, effective_m2 in damage["leaks"].items():
        wntr.morph.split_pipe(model, name, f"{name}-b", f"{name}-hole", return_copy=False)
        add_hole(model, f"{name}-hole", effective_m2)
    for name, effective_m2 in damage["open_ends"].items():
        ends = [f"{name}-end1", f"{name}-end2"]
        wntr.morph.break_pipe(model, name, f"{name}-b", *ends, return_copy=False)
        for end in ends:
            add_hole(model, end, effective_m2)
    model.reset_initial_values()


def solve(damage: dict[str, Any]) -> dict[str, float | None]:
    """Processor seconds, and the share served; None if WNTR finds no solution."""
    model = steady_model()
    demands = {name: junction.base_demand for name, junction in model.junctions()}
    start = time.process_time()
    apply_damage(model, damage)
    try:
        results = wntr.sim.WNTRSimulator(model).run_sim(
            solver_options={"TIME_LIMIT": PATIENCE_S}, convergence_error=True
        )
    except RuntimeError:
        return {"seconds": time.process_time() - start, "share": None}
    share = results.node["demand"].loc[0, list(demands)].sum() / sum(demands.values())
    return {"seconds": time.process_time() - start, "share": float(share)}


warnings.simplefilter("ignore")
Path(sys.argv[3]).write_text(json.dumps([solve(damage) for damage in given["damage"]]))
