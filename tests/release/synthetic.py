"""Two small synthetic cities, as files to load, and studies of them."""

import csv
from pathlib import Path

import shapely

import pyrisk
from tests.support import ZONES, Town, line, square

# Earthquakes strike the first. The second has a sour gas line, and a name that is not ASCII.
QUAKE_CITY = "synthetic-plain"
GAS_CITY = "synthetic-ساحل"
_CENTRES = {QUAKE_CITY: {"lon": 47.1, "lat": 34.3}, GAS_CITY: {"lon": 50.9, "lat": 28.9}}

_QUAKE = {
    "city": QUAKE_CITY,
    "iterations": 40,  # all are kept, so that two runs compare iteration by iteration
    "earthquake": {"magnitude": [6.5, 7.2], "depth_km": 8, "fault": "North"},
    "shaking": {"models": ["bssa2014", "kale2015_iran"]},
    "pipes": {"segment_m": 250},
}
_SHAKEMAP = {
    "city": QUAKE_CITY,
    "iterations": 100,
    "keep_iterations": 5,
    "shaking": {"shakemap": "synthetic", "outside": "skip"},
    "pipes": {"segment_m": 500, "repair_rate": "ala2001", "fragility": {"G1": "M3"}},
    "consequence": {"zones": "fitted"},
}
# Not a refinement of 0.5: there the last bit of the cloud's reach sets the kernel's number of bearings,
# so one version's risk differs between processors, in the fourth digit.
_GAS = {"city": GAS_CITY, "analysis": "gas_risk", "gas_risk": {"cell_m": 300, "refinement": 0.75}}
STUDIES = {
    "quake": _QUAKE,
    "retrofit": _QUAKE | {"retrofit": {"material": "ductile_iron", "pipelines": ["F1"], "anchor": True}},
    "shakemap": _SHAKEMAP,
    "gas": _GAS,
    "worst-case": _GAS | {"gas_risk": {"cell_m": 500, "method": "worst_case"}},
}

# A ShakeMap of four nodes. It ends short of the water main's east end, so that a run leaves some pipe out.
_GRID_XML = """<?xml version="1.0"?>
<shakemap_grid xmlns="http://earthquake.usgs.gov/eqcenter/shakemap" event_id="synthetic">
<event magnitude="6.9" depth="12" lat="34.35" lon="47.1"/><grid_specification nlon="2" nlat="2"/>
<grid_field index="1" name="LON" units="dd"/><grid_field index="2" name="LAT" units="dd"/>
<grid_field index="3" name="PGA" units="pctg"/><grid_field index="4" name="PGV" units="cms"/>
<grid_data>
47.09 34.31 55 90
47.113 34.31 50 80
47.09 34.29 45 70
47.113 34.29 40 60
</grid_data></shakemap_grid>
"""


def _buildings() -> list[dict]:
    """Returns a row of houses on each side of the x axis."""
    return [
        {"shape": square(x, y, side=16), "use": "house", "storeys": 2, "surveyed": "no"}
        for x in range(100, 1000, 200)
        for y in (-35, 50)
    ]


def _quake_city() -> dict[str, list[dict]]:
    """Returns the rows of each layer, with shapes in metres from the city's centre."""
    gas = {"key": "G1", "product": "natural_gas", "material": "steel", "diameter_mm": 300, "pressure_kpa": 4000}
    fuel = {"key": "F1", "product": "gasoline", "material": "cast_iron", "diameter_mm": 200}
    water = {"key": "W1", "product": "water", "material": "asbestos_cement"}
    zone_size = {"pipeline_key": "F1", "downwind_m": 90, "crosswind_m": 60}
    return {
        "pipeline": [
            gas | {"shape": line((0, 0), (1000, 0))},
            fuel | {"shape": line((0, 90), (500, 90))},
            water | {"shape": line((0, -200), (2000, -200))},
        ],
        "valve": [{"shape": shapely.Point(500, 0), "automatic": True}],
        "facility": [
            {"shape": shapely.Point(200, 300), "name": "Substation", "class": "ESS2", "value": 2e6},
            {"shape": square(800, -300, side=40), "name": "Pumps", "class": "PPP2", "value": 5e5},
        ],
        "building": _buildings(),
        "population": [{"shape": square(500, 0, side=1200), "people": 120}],
        "land_use": [{"shape": square(250, 0, side=500), "use": "residential"}],
        "street": [{"shape": line((0, 10), (1000, 10)), "kind": "primary"}],
        "power_line": [{"shape": line((0, -15), (600, -15)), "overhead": True}],
        "fault": [{"shape": line((-30_000, 3000), (30_000, 4000)), "name": "North", "dip_deg": 70, "rake_deg": 90}],
        "earthquake": [{"shape": shapely.Point(0, 3500), "magnitude": 5.1, "time": "2001-02-03T04:05:06Z"}],
        "soil": [{"shape": square(0, 0, side=1500), "vs30_ms": 280}],
        "liquefaction": [{"shape": square(200, 0, side=400), "susceptibility": "high"}],
        "landslide": [{"shape": square(850, -100, side=500), "category": "vii"}],
        "zone_size": [zone_size | {"mode": "break", "zone": zone} for zone in ZONES],
    }


def _gas_city() -> dict[str, list[dict]]:
    """Returns the same for the city with the sour gas line."""
    sour = {"key": "S1", "product": "sour_gas", "diameter_mm": 400, "pressure_kpa": 6000, "h2s_ppm": 5000}
    return {
        "pipeline": [sour | {"shape": line((0, 0), (1200, 0))}],
        "building": _buildings(),
        "population": [{"shape": square(500, 0, side=1200), "people": 300}],
        "land_use": [{"shape": square(500, 0, side=600), "use": "industrial"}],
    }


def _write_csv(path: Path, rows: list[dict], town: Town) -> None:
    """Writes the rows, with each shape as WKT in degrees."""
    for row in rows:
        if "shape" in row:
            in_degrees = shapely.transform(row.pop("shape"), town.degrees, interleaved=False)
            row["wkt"] = shapely.to_wkt(in_degrees, rounding_precision=7)
    header = list(dict.fromkeys(name for row in rows for name in row))
    with path.open("w", encoding="utf-8", newline="") as file:
        writer = csv.DictWriter(file, header)
        writer.writeheader()
        writer.writerows(rows)


def write_city(city: str, folder: Path) -> dict[str, Path]:
    """Writes a file for each of the city's layers, and returns their paths by layer."""
    town = Town(None, city, **_CENTRES[city])
    layers = _quake_city() if city == QUAKE_CITY else _gas_city()
    files = {}
    for layer, rows in layers.items():
        files[layer] = folder / f"{city}-{layer}.csv"
        _write_csv(files[layer], rows, town)
    if city == QUAKE_CITY:
        files["shakemap"] = folder / f"{city}-grid.xml"
        files["shakemap"].write_text(_GRID_XML, encoding="utf-8")
    return files


def load_city(database: pyrisk.Database, city: str, folder: Path) -> None:
    """Writes the city's files into the folder, and loads them."""
    for layer, path in write_city(city, folder).items():
        pyrisk.load(database, city, layer, path)


def study(name: str) -> pyrisk.Study:
    """Returns one of STUDIES, checked."""
    return pyrisk.make_study(STUDIES[name], {"name": name})
