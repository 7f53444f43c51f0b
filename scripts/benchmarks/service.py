"""Steady solves of the damaged water model ky4 beside WNTR's, on the same damage."""

import json
import os
import statistics
import subprocess
import sys
import time
from dataclasses import astuple
from pathlib import Path
from typing import Any, NamedTuple

import numpy as np

import pyrisk
from benchmarks.timing import timed_pyrisk, verdict
from pyrisk.service.compute.flow import LinkStates, PressureDemand
from pyrisk.service.compute.solver import is_available, open_solver
from pyrisk.service.compute.water_model import WaterModel
from pyrisk.service.read.water_model import water_model_of

WNTR = ("wntr==1.5.0", "six")  # it needs the second, and does not say so
PGVS_CMS = (30, 60)
DRAWS = 5  # at each; every draw is solved with its breaks open, and shut
DEMAND = PressureDemand(minimum_m=3.52, required_m=14.06, exponent=0.5)


class Solve(NamedTuple):
    seconds: float
    share: float | None  # None if there was no solution


def _drawn_damage(model: WaterModel) -> dict[str, list[LinkStates]]:
    """By case. Failures come at Hazus's rate for brittle pipe, a fifth of them breaks; a leak is 0.1 of the bore."""
    random = np.random.default_rng(1)
    end_m2 = 0.75 * np.pi / 4 * (np.nan_to_num(model.diameter_mm) / 1000) ** 2
    cases = {}
    for pgv_cms in PGVS_CMS:
        failures = 1e-4 * pgv_cms**2.25 * np.nan_to_num(model.length_m) / 1000
        opened, shut = [], []
        for _ in range(DRAWS):
            is_broken = random.poisson(0.2 * failures) > 0
            leak_m2 = random.poisson(0.8 * failures) * 0.1**2 * end_m2 * ~is_broken
            opened.append(LinkStates(np.zeros_like(is_broken), leak_m2, end_m2 * is_broken))
            shut.append(LinkStates(is_broken, leak_m2, np.zeros_like(end_m2)))
        cases[f"{pgv_cms} cm/s, breaks open"] = opened
        cases[f"{pgv_cms} cm/s, breaks shut"] = shut
    return cases


def _ours(model: WaterModel, states: LinkStates) -> Solve:
    """The median time of five."""
    seconds = []
    for _ in range(5):
        start = time.process_time()
        with open_solver(model, DEMAND) as solver:
            flow = solver.solve(states)
        share = float(np.average(flow.served, weights=model.demand_lps))
        seconds.append(time.process_time() - start)
    return Solve(statistics.median(seconds), share if flow.balanced else None)


def _install_wntr(folder: Path) -> Path:
    """Returns its copy of ky4."""
    print(f"  installing {WNTR[0]} in a throwaway environment", flush=True)
    subprocess.run([sys.executable, "-m", "venv", folder / "wntr"], check=True)
    python = folder / "wntr" / "bin" / "python"
    subprocess.run([python, "-m", "pip", "install", "-qq", "--disable-pip-version-check", *WNTR], check=True)
    return next((folder / "wntr").rglob("ky4.inp"))


def _by_key(model: WaterModel, states: LinkStates) -> dict[str, Any]:
    keys = model.link_keys
    return {
        "shut": [keys[link] for link in np.flatnonzero(states.shut)],
        "leaks": {keys[link]: states.leak_m2[link] for link in np.flatnonzero(states.leak_m2)},
        "open_ends": {keys[link]: states.open_end_m2[link] for link in np.flatnonzero(states.open_end_m2)},
    }


def _wntrs(folder: Path, ky4: Path, model: WaterModel, draws: list[LinkStates]) -> list[Solve]:
    given, found = folder / "given.json", folder / "found.json"
    given.write_text(json.dumps({"pressures": astuple(DEMAND), "damage": [_by_key(model, draw) for draw in draws]}))
    command = [folder / "wntr" / "bin" / "python", Path(__file__).with_name("wntr_service.py"), ky4, given, found]
    one_thread = os.environ | {"OPENBLAS_NUM_THREADS": "1"}  # idle threads would count against it
    subprocess.run([command[0], "-I", *command[1:]], check=True, env=one_thread)
    return [Solve(**solve) for solve in json.loads(found.read_text())]


def measure(database: pyrisk.Database, folder: Path) -> bool:
    print("\nService: steady solves of ky4, in processor time", flush=True)
    if not is_available():
        return verdict("epanet-plus is not installed", False)
    ky4 = _install_wntr(folder)
    timed_pyrisk("load", "ky4", "network", ky4, "--crs", "EPSG:3547")
    with database.session() as session:
        model = water_model_of(session, "ky4")
    ours_s, theirs_s, gaps = [], [], []  # of the draws that both solve
    all_balanced = True
    for case, draws in _drawn_damage(model).items():
        ours = [_ours(model, draw) for draw in draws]
        theirs = _wntrs(folder, ky4, model, draws)
        all_balanced &= all(solve.share is not None for solve in ours)
        for our, their in zip(ours, theirs, strict=True):
            if our.share is not None and their.share is not None:
                ours_s.append(our.seconds)
                theirs_s.append(their.seconds)
                gaps.append(abs(our.share - their.share))
        print(f"  {case}: {_summary(ours)}; WNTR {_summary(theirs)}", flush=True)
    if not gaps:
        return verdict("no draw was solved by both", False)
    print(f"  {len(gaps)} solved by both: {1000 * np.mean(ours_s):.1f} ms each, and WNTR {np.mean(theirs_s):.2f} s")
    same = verdict(f"shares within {max(gaps):.5f} of WNTR's (target 0.005)", all_balanced and max(gaps) <= 0.005)
    speed_up, least = sum(theirs_s) / sum(ours_s), min(np.divide(theirs_s, ours_s))
    return verdict(f"{speed_up:.0f} times WNTR, and at least {least:.0f} (target 100)", speed_up >= 100) and same


def _summary(solves: list[Solve]) -> str:
    solved = [solve for solve in solves if solve.share is not None]
    if not solved:
        return "none solved"
    milliseconds = 1000 * statistics.mean(solve.seconds for solve in solved)
    return f"{len(solved)} of {len(solves)} solved, {milliseconds:,.1f} ms each"
