"""What both versions run: the release's demo, and Berkeley under the Hayward fault.

The working tree repeats the release's own loads and studies, so its demo is free to change.
"""

import json
from contextlib import closing
from typing import Any

import psycopg2

from against_release.versions import CHECKOUT, Version

_DATA = CHECKOUT.parent / "shared" / "data"

# For each layer, its file and then the options of its load.
_BERKELEY_LOADS = {
    "pipeline": "berkeley/gas_pipelines.shp --map key=Gas_Pipeli --map diameter_mm=Diameter:in --missing -99 "
    "--set product=natural_gas",
    "building": "berkeley/BerkeleyBuildings_full.csv --map footprint_m2=PlanArea:ft2",
    "population": "berkeley/census_tracts_2018.geojson --map people=c_race",
    "fault": "hazard/faults_bay_area.geojson --map rake_deg=",  # 0.1.0 takes no rake from slip_type
    "soil": "hazard/vs30_bay_area.tif",
    "facility": "berkeley/substations.geojson --set class=ESS3",  # assumed: the file gives no class
    "street": "berkeley/state_highways.shp --set kind=motorway",
}
_BERKELEY_STUDIES = {
    "hayward": """
        city = "berkeley"
        earthquake = { magnitude = 7, fault = "Hayward (No) 2011 CFM", depth_km = 8, rake_deg = 180 }
        shaking = { models = ["bssa2014"] }
    """,
    "berkeley-gas": """
        city = "berkeley"
        analysis = "gas_risk"
    """,
}
_DEMO_FOLDER = "pyrisk-demo"
_DEMO_LOADS = "SELECT city, layer FROM inventory.load_history WHERE city <> 'berkeley' ORDER BY load_id"
# As written, and in the order that gave the runs their ids. A run that names no defaults had the published ones.
_STUDIES_RUN = """
SELECT s.config || jsonb_build_object('defaults', coalesce(r.config ->> 'defaults', 'published'))
FROM result.run r JOIN result.study s USING (study) ORDER BY r.run_id
"""
_RUN_STUDY = """
import json, sys, pyrisk
from scripts.against_release import released_draws
released_draws.use()
pyrisk.run(pyrisk.connect(), pyrisk.make_study(json.loads(sys.argv[1])))
"""


def has_berkeley() -> bool:
    return (_DATA / "berkeley").is_dir()


def run_all(release: Version) -> None:
    release.pyrisk("demo", "--out", _DEMO_FOLDER)
    if has_berkeley():
        _load_berkeley(release)
        for name, text in _BERKELEY_STUDIES.items():
            study = release.folder / f"{name}.toml"
            study.write_text(text, encoding="utf-8")
            release.pyrisk("run", study)


def repeat_all(release: Version, today: Version) -> None:
    """Loads the files that the release loaded, and runs the studies that it ran, by its method."""
    for city, layer in _rows(release, _DEMO_LOADS):
        today.pyrisk("load", city, layer, release.folder / _DEMO_FOLDER / f"synthetic-{city}.gpkg")
    if has_berkeley():
        _load_berkeley(today)
    for (study,) in _rows(release, _STUDIES_RUN):
        today.python("-c", _RUN_STUDY, json.dumps(study))


def _load_berkeley(version: Version) -> None:
    for layer, arguments in _BERKELEY_LOADS.items():
        file, *options = arguments.split()
        version.pyrisk("load", "berkeley", layer, _DATA / file, *options)


def _rows(version: Version, query: str) -> list[tuple[Any, ...]]:
    with closing(psycopg2.connect(version.url())) as connection, connection.cursor() as cursor:
        cursor.execute(query)
        return cursor.fetchall()
