"""Berkeley after M 7 on the Hayward fault: the time of a plan and of a sensitivity study, and rules of thumb."""

import json
from pathlib import Path
from typing import Any

import pyrisk
from benchmarks.gas import BERKELEY, load_berkeley
from benchmarks.timing import sql_of, timed_pyrisk, verdict
from benchmarks.yearly import load_hazard_and_substations

_STUDY = """city = "berkeley"
shaking = { models = ["bssa2014"] }
earthquake = { magnitude = 7.0, depth_km = 8, fault = "Hayward (north)" }
"""
_MOST_RUNS = 5
_ORDERS = {
    "oldest first": "year_built, pipeline_key, segment_id",
    "largest first": "diameter_mm DESC, pipeline_key, segment_id",
    "worst_segments": "people_exposed DESC, segment_id",
}


def _stored_rival(database: pyrisk.Database, plan: pyrisk.Plan, run_id: int, order: str) -> dict[str, Any]:
    """Stores as a plan the most segments, in this order, that the budget buys with their set-ups."""
    query = sql_of("rival_plan").format(order=order)
    (rival,) = database.query(query, {"plan_id": plan.plan_id, "run_id": run_id, "budget": plan.budget})
    return rival


def _print_rivals(database: pyrisk.Database, study: Path, plan: pyrisk.Plan, run_id: int) -> None:
    km = sum(item.length_m for item in plan.items) / 1000
    print(f"  Of {plan.before:.1f} deaths, for at most {plan.budget:,.0f}; the gap is {plan.gap:.1%}:")
    print(
        f"    the plan: {km:.1f} km in {len(plan.items)}, saves {plan.saving:.1f} ({plan.low:.1f} to {plan.high:.1f})"
    )
    for name, order in _ORDERS.items():
        rival = _stored_rival(database, plan, run_id, order)
        works = {"retrofit.plan": rival["plan_id"]}
        if name == "worst_segments":  # it ranks on draws of its own
            works = {"retrofit.worst_segments": rival["segments"], "retrofit.material": plan.material}
        run = pyrisk.run(database, pyrisk.read_study(study, works | {"name": name}))
        deaths = pyrisk.compare(database, [run_id, run.run_id])[0].difference("deaths")
        assert deaths.low is not None and deaths.high is not None
        saved = f"{-deaths.difference:.1f} ({-deaths.high:.1f} to {-deaths.low:.1f})"
        print(f"    {name}: {rival['km']:.1f} km in {rival['stretches']}, saves {saved}", flush=True)


def measure(database: pyrisk.Database, folder: Path) -> bool:
    print("\nDecisions: Berkeley, M 7 on the Hayward fault", flush=True)
    if not BERKELEY.is_dir():
        print("  Berkeley's files are absent, so this case is left out")
        return True
    load_berkeley(database)
    load_hazard_and_substations(database)
    study = folder / "hayward.toml"
    study.write_text(_STUDY, encoding="utf-8")

    # Before the run, whose prepared geometry they would otherwise reuse.
    timings = {
        "plan": timed_pyrisk("plan", study, "--budget", "2%", "--json"),
        "sensitivity": timed_pyrisk("sensitivity", study, "--json"),
        "run": timed_pyrisk("run", study, "--json"),
    }
    for command, timing in timings.items():
        print(f"  {command}: {timing}")
    plan = pyrisk.get_plan(database, json.loads(timings["plan"].output)["plan_id"])
    _print_rivals(database, study, plan, json.loads(timings["run"].output)["run_id"])
    runs = {command: timings[command].seconds / timings["run"].seconds for command in ("plan", "sensitivity")}
    met = [verdict(f"{name} takes {n:.1f} runs (target {_MOST_RUNS})", n <= _MOST_RUNS) for name, n in runs.items()]
    return all(met)
