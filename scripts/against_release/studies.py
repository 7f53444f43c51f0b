"""What both versions run: the demo, and Berkeley under the Hayward fault."""

from against_release.versions import CHECKOUT, Version

_DATA = CHECKOUT.parent / "shared" / "data"

# For each layer, its file and then the options of its load.
_BERKELEY_LOADS = {
    "pipeline": "berkeley/gas_pipelines.shp --map key=Gas_Pipeli --map diameter_mm=Diameter:in --missing -99 "
    "--set product=natural_gas",
    "building": "berkeley/BerkeleyBuildings_full.csv --map footprint_m2=PlanArea:ft2",
    "population": "berkeley/census_tracts_2018.geojson --map people=c_race",
    "fault": "hazard/faults_bay_area.geojson",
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


def has_berkeley() -> bool:
    return (_DATA / "berkeley").is_dir()


def run_all(version: Version) -> None:
    version.pyrisk("demo")
    if has_berkeley():
        _run_berkeley(version)


def _run_berkeley(version: Version) -> None:
    for layer, arguments in _BERKELEY_LOADS.items():
        file, *options = arguments.split()
        version.pyrisk("load", "berkeley", layer, _DATA / file, *options)
    for name, text in _BERKELEY_STUDIES.items():
        study = version.folder / f"{name}.toml"
        study.write_text(text, encoding="utf-8")
        version.pyrisk("run", study)
