"""70,000 km of pipe and 2,000,000 buildings, beside a tenth of them."""

import json
from pathlib import Path

import pyrisk
from benchmarks.timing import Timing, sql_of, timed_pyrisk, verdict

STUDY = """
city = "{city}"
defaults = "published"
iterations = 10000
earthquake = {{ magnitude = 7.5, depth_km = 10, lon = 51.9, lat = 32.5 }}
shaking = {{ models = ["kale2015_iran"], variability = false }}
"""
VARIABILITY = ("--set", "shaking.variability=true")
_HEADING = "\nA country: 70,000 km, 2,000,000 buildings, 10,000 iterations"


def _run(database: pyrisk.Database, study: Path, label: str, *options: str) -> Timing:
    def size_mb() -> float:
        return float(database.query("SELECT pg_database_size(current_database()) / 1e6 AS mb")[0]["mb"])

    before, timing = size_mb(), timed_pyrisk("run", study, "--json", "--no-reuse", *options)
    run = pyrisk.get_run(database, json.loads(timing.output)["run_id"])
    failures = run.statistic("leaks").mean + run.statistic("breaks").mean
    print(f"  {label}: {failures:.1f} failures an iteration, {size_mb() - before:,.0f} MB stored; {timing}", flush=True)
    return timing


def _load(database: pyrisk.Database, folder: Path, city: str, every: int) -> Path:
    """Returns the city's study. It has one in `every` of the country's lines and towns."""
    database.query(sql_of("country"), {"city": city, "every": every})
    database.query("VACUUM ANALYZE")
    database.query("CHECKPOINT")
    study = folder / f"{city}.toml"
    study.write_text(STUDY.format(city=city))
    return study


def _with_variability(database: pyrisk.Database, study: Path) -> bool:
    timing = _run(database, study, "whole, with variability", *VARIABILITY)
    quick = verdict(f"with variability it takes {timing.seconds:.0f} s (target under 300)", timing.seconds < 300)
    return _fits_in_memory(timing) and quick


def _fits_in_memory(timing: Timing) -> bool:
    return verdict(f"{timing.peak_mb:,.0f} MB with the server (target under 8,000)", timing.peak_mb < 8000)


def measure_with_variability(database: pyrisk.Database, folder: Path) -> bool:
    print(_HEADING, flush=True)
    return _with_variability(database, _load(database, folder, "whole", 1))


def measure(database: pyrisk.Database, folder: Path) -> bool:
    print(_HEADING, flush=True)
    tenth = _run(database, _load(database, folder, "tenth", 10), "a tenth")
    study = _load(database, folder, "whole", 1)
    whole = _run(database, study, "whole")
    growth = whole.seconds / tenth.seconds
    linear = verdict(f"ten times the country takes {growth:.1f} times as long (target 12)", growth <= 12)
    return all([linear, _fits_in_memory(whole), _with_variability(database, study)])
