"""Berkeley's yearly risk from the 49 faults of the Bay Area, with everyday gas risk on the same map."""

import json
from pathlib import Path

import pyrisk
from benchmarks.gas import BERKELEY, load_berkeley
from benchmarks.timing import Timing, timed_pyrisk, verdict

_DATA = BERKELEY.parent
_STUDY = 'city = "berkeley"\nanalysis = "yearly"\nshaking = { models = ["bssa2014"] }\n'


def load_hazard_and_substations(database: pyrisk.Database) -> None:
    pyrisk.load(database, "berkeley", "fault", _DATA / "rates" / "nshm23_faults_bay_area.geojson")
    pyrisk.load(database, "berkeley", "soil", _DATA / "hazard" / "vs30_bay_area.tif")
    pyrisk.load(database, "berkeley", "liquefaction", _DATA / "hazard" / "LiquefactionZone.geojson")
    assumed = {"class": "ESS3"}  # the file gives none
    pyrisk.load(database, "berkeley", "facility", BERKELEY / "substations.geojson", constants=assumed)


def _run(database: pyrisk.Database, study: Path, setting: str) -> tuple[Timing, float]:
    """Also returns the relative standard error of the earthquakes' failures a year."""
    timing = timed_pyrisk("run", study, "--set", setting, "--no-reuse", "--json")
    run = pyrisk.get_run(database, json.loads(timing.output)["run_id"])
    print(f"  {run.iterations:,} events: {timing}")
    errors = {}
    for measure in ("failures", "fires", "deaths"):
        part, total = run.statistic(f"earthquake_{measure}_per_year"), run.statistic(f"{measure}_per_year")
        assert part.standard_error is not None
        errors[measure] = part.standard_error / part.mean
        print(f"    {measure} a year: {part.mean:.3g} ± {errors[measure]:.1%} from earthquakes, of {total.mean:.3g}")
    return timing, errors["failures"]


def measure(database: pyrisk.Database, folder: Path) -> bool:
    print("\nYearly risk: Berkeley and 49 faults", flush=True)
    if not BERKELEY.is_dir():
        print("  Berkeley's files are absent, so this case is left out")
        return True
    load_berkeley(database)
    load_hazard_and_substations(database)
    study = folder / "yearly.toml"
    study.write_text(_STUDY, encoding="utf-8")
    timing, error = _run(database, study, "precision.relative_error=0.05")
    _run(database, study, "iterations=100000")
    met = [
        verdict(f"a standard error of {error:.1%} on failures a year (target 5%)", error <= 0.05),
        verdict(f"{timing.seconds:.0f} s (target about a minute)", timing.seconds <= 75),
        verdict(f"{timing.peak_mb:.0f} MB with the server (target under 2,000)", timing.peak_mb < 2000),
    ]
    return all(met)
