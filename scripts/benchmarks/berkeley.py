"""A first real study, beside the release: Berkeley's 363 km of pipe, after M 7 on the Hayward fault."""

import json
import math
from functools import partial
from pathlib import Path
from typing import NamedTuple

from against_release.versions import Version

import pyrisk
from benchmarks import release
from benchmarks.gas import BERKELEY
from benchmarks.timing import Timing, in_turn, sql_of, verdict

STUDY = """city = "berkeley"
earthquake = { magnitude = 7.0, depth_km = 8, fault = "Hayward (north)" }
shaking = { models = ["bssa2014"] }
"""
_PUBLISHED = ("--set", "defaults=published")
_MOST_STANDARD_ERRORS = 3

_PIPES = "berkeley/gas_pipelines.shp --map key=Gas_Pipeli --map diameter_mm=Diameter:in --missing -99"
# For each other layer, its file and then the options of its load.
_LOADS = {
    "building": "berkeley/BerkeleyBuildings_full.csv --map footprint_m2=PlanArea:ft2",
    "population": "berkeley/census_tracts_2018.geojson --map people=c_race",
    "facility": "berkeley/substations.geojson --set class=ESS3",  # assumed: the file gives no class
    "liquefaction": "hazard/LiquefactionZone.geojson",
    "fault": "rates/nshm23_faults_bay_area.geojson --map name=FaultName",
    "soil": "hazard/vs30_bay_area.tif",
}


class _Mean(NamedTuple):
    value: float
    standard_error: float


def _load(version: Version, layer: str, arguments: str) -> None:
    file, *options = arguments.split()
    version.pyrisk("load", "berkeley", layer, BERKELEY.parent / file, *options)


def _lay_pipes(versions: tuple[Version, Version], product: str) -> None:
    for version in versions:
        _load(version, "pipeline", f"{_PIPES} --set product={product}")
        release.query(version, "VACUUM ANALYZE")  # or the server does it during a timed run


def _means(name: str, version: Version, timing: Timing) -> dict[str, _Mean]:
    """Prints and returns those of a timed run. The people are those in the lethal zone."""
    rows = release.query(version, sql_of("berkeley"), {"run_id": json.loads(timing.output)["run_id"]})
    figures = ", ".join(f"{value:,.2f} ± {error:.2f} {measure}" for measure, value, error in rows)
    print(f"  {name}, an iteration: {figures}")
    return {measure: _Mean(value, error) for measure, value, error in rows}


def _agree(released: dict[str, _Mean], published: dict[str, _Mean]) -> bool:
    apart = [0.0]
    for measure, old in released.items():
        new = published[measure]
        if new.value != old.value:
            apart.append(abs(new.value - old.value) / math.hypot(new.standard_error, old.standard_error))
    claim = f"published agrees with the release, to {max(apart):.1f} standard errors (at most {_MOST_STANDARD_ERRORS})"
    return verdict(claim, max(apart) <= _MOST_STANDARD_ERRORS)


def _as_water(today: Version, released: Version, study: Path) -> list[bool]:
    print("\nBerkeley as water, so that nothing burns", flush=True)
    _lay_pipes((today, released), "water")
    timings = in_turn(
        {
            "published": partial(release.first_run, today, study, *_PUBLISHED),
            "the release": partial(release.first_run, released, study),
        }
    )
    return [
        _agree(
            _means("the release", released, timings["the release"]), _means("published", today, timings["published"])
        ),
        release.judge("water, published", timings["the release"], timings["published"], 4),
    ]


def _as_gas(today: Version, released: Version, study: Path) -> list[bool]:
    print("\nBerkeley as gas", flush=True)
    _lay_pipes((today, released), "natural_gas")
    timings = in_turn(
        {
            "the defaults": partial(release.first_run, today, study),
            "published": partial(release.first_run, today, study, *_PUBLISHED),
            "the release": partial(release.first_run, released, study),
        }
    )
    means = {name: _means(name, released if name == "the release" else today, timings[name]) for name in timings}
    met = [
        _agree(means["the release"], means["published"]),
        release.judge("gas, published", timings["the release"], timings["published"], 2),
        release.judge("gas, the defaults", timings["the release"], timings["the defaults"], 8),
    ]
    same_work = timings["the release"].seconds / timings["published"].seconds
    of_defaults = timings["published"].seconds / timings["the defaults"].seconds
    fires = f"{means['the defaults']['fires'].value:.1f} an iteration, against {means['published']['fires'].value:.1f}"
    print(f"  That is {same_work:.1f} on the release's own work, times {of_defaults:.1f} from the defaults")
    print(f"  Their fires are {fires}")
    return met


def measure(database: pyrisk.Database, folder: Path) -> bool:
    print("\nBerkeley, M 7 on the Hayward fault, 10,000 iterations", flush=True)
    if not BERKELEY.is_dir():
        print("  Berkeley's files are absent, so this case is left out")
        return True
    if not release.is_at_hand():
        print(f"  {release.ABSENT}, so this case is left out")
        return True
    study, today = folder / "hayward.toml", release.today(folder)
    study.write_text(STUDY, encoding="utf-8")
    with release.started(folder) as released:
        for version in (today, released):
            for layer, arguments in _LOADS.items():
                _load(version, layer, arguments)
        return all([*_as_water(today, released, study), *_as_gas(today, released, study)])
