"""A run's summary, for the terminal."""

from pyrisk.cli import output
from pyrisk.cli.output import figure
from pyrisk.runs.results import Run, Statistic
from pyrisk.wording import count

_ZONE_MEASURES = ("area_m2", "people", "buildings")


def with_error(statistic: Statistic) -> str:
    error = "n/a" if statistic.standard_error is None else figure(float(f"{statistic.standard_error:.2g}"))
    return f"{figure(statistic.mean)} ± {error}"


def print_run(run: Run) -> None:
    title = f"Run {run.run_id} of study '{run.study}' in '{run.city}'"
    if run.status != "finished":
        output.say(f"{title}: {run.status}. {run.error or ''}".strip())
        return
    assert run.finished_at
    seconds = (run.finished_at - run.started_at).total_seconds()
    if run.iterations is None:
        output.say(f"{title}: {run.config['gas_risk']['method']}, {seconds:.1f} s.\n")
        output.table(("Gas risk", ">"), ((row.measure, figure(row.mean)) for row in run.summary))
        output.say()
        return
    output.say(f"{title}: {count(run.iterations, 'iteration')}, seed {run.seed}, {seconds:.1f} s.")
    output.say("Means for one earthquake, ± their standard error.\n")
    output.table(
        ("Damage", ">Mean", ">5th percentile", ">95th", ">Greatest"),
        (
            (s.measure, with_error(s), figure(s.p05), figure(s.p95), figure(s.max))
            for s in run.summary
            if s.zone is None
        ),
    )
    output.say()
    if not run.statistic("ignitions").max:
        output.say("Nothing burned in any iteration, so every zone is empty.\n")
        return
    zones = dict.fromkeys(statistic.zone for statistic in run.summary if statistic.zone)
    output.table(
        ("Zone", ">Area, m²", ">People", ">Buildings", ">People, 95th"),
        (
            (
                zone,
                *(with_error(run.statistic(measure, zone)) for measure in _ZONE_MEASURES),
                figure(run.statistic("people", zone).p95),
            )
            for zone in zones
        ),
    )
    output.say()
