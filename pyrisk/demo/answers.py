"""Each of the demo's runs, in one line."""

from pyrisk.analysis.sensitivity.results import Sensitivity
from pyrisk.report.labels import about, one_in, served, things
from pyrisk.report.plan_answer import length, share_saved
from pyrisk.runs.plans import Plan
from pyrisk.runs.results import Run


def of_fires(run: Run) -> str:
    failures = run.statistic("leaks").mean + run.statistic("breaks").mean
    fires, deaths = run.statistic("ignitions").mean, run.statistic("deaths").mean
    return f"Expect {things(failures, 'pipe failure')}, {things(fires, 'fire')} and {things(deaths, 'death')}."


def of_service(run: Run) -> str:
    water, power = (served(round(run.statistic(f"{network}_served").mean, 2)) for network in ("water", "power"))
    return f"At best, {water} of water and {power} of power stay on."


def of_gas_risk(run: Run) -> str:
    peak = run.statistic("peak_individual_risk_per_year").mean
    return f"The yearly risk of death peaks at {one_in(peak)}."


def of_a_year(run: Run) -> str:
    deaths, of_earthquakes = (run.statistic(f"{part}deaths_per_year").mean for part in ("", "earthquake_"))
    return f"Expect {things(deaths, 'death')} a year, {about(100 * of_earthquakes / deaths)} % from earthquakes."


def of_a_plan(plan: Plan) -> str:
    return (
        f"Relaying {length(sum(item.length_m for item in plan.items))} of pipe cuts the deaths by {share_saved(plan)}."
    )


def of_sensitivity(found: Sensitivity) -> str:
    return f"The assumptions allow {about(found.low)} to {things(found.high, 'death')}."


def of_sparks(usual: Run, retrofitted: Run) -> str:
    before, after = (run.statistic("ignitions").mean for run in (usual, retrofitted))
    return f"With no power sparks, the fires fall from {about(before)} to {about(after)}."
