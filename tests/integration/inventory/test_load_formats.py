"""The same three buildings, or a small network, in every format."""

import json
import shutil
import subprocess
import warnings
import zipfile
from datetime import UTC, datetime

import numpy as np
import openpyxl
import pyarrow
import pyarrow.parquet
import pyogrio.raw
import pytest
import shapely
from pyproj import CRS, Transformer

import pyrisk
from pyrisk.db.layers import LAYERS
from tests.support import column, noted, value

COLUMNS = {
    "id": ["007", "008", "a b"],
    "NumberOfStories": [1, 2, 12],
    "POP": [2.5, 0.0, 1200.0],
    "owner": ["é", "شهر", "x"],
}
POINTS = [(47.1, 34.3), (47.11, 34.31), (47.12, 34.29)]
UTM = [Transformer.from_crs(4326, 32638, always_xy=True).transform(*point) for point in POINTS]
EXPECTED = [
    (key, storeys, people, owner, pytest.approx(x, abs=1e-8), pytest.approx(y, abs=1e-8))
    for key, storeys, people, owner, (x, y) in zip(*COLUMNS.values(), POINTS, strict=True)
]


def loaded(database, source, **options):
    pyrisk.load(database, "town", "building", source, **options)
    query = (
        "SELECT key, storeys, people, attributes->>'owner', ST_X(geom), ST_Y(geom) FROM inventory.building ORDER BY 1"
    )
    return [tuple(row.values()) for row in database.query(query)]


def write_gis(path, points=UTM, crs="EPSG:32638", **options):
    columns = [np.array(values, dtype=object if isinstance(values[0], str) else None) for values in COLUMNS.values()]
    names = ["id", "stories", "POP", "owner"]  # a shapefile's names take ten letters
    wkb = shapely.to_wkb(shapely.points(points))
    pyogrio.raw.write(str(path), wkb, columns, names, geometry_type="Point", crs=crs, **options)
    return path


def zipped(path, *files):
    with zipfile.ZipFile(path, "w", zipfile.ZIP_DEFLATED) as archive:
        for file in files:
            archive.write(file, f"folder/{file.name}")
    return path


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", ".fgb", ".gdb"])
def test_gis_formats_are_reprojected(database, tmp_path, suffix):
    driver = {"driver": "OpenFileGDB"} if suffix == ".gdb" else {}
    with warnings.catch_warnings(action="ignore"):  # of a geodatabase's narrower integers
        path = write_gis(tmp_path / f"homes{suffix}", **driver)
    assert loaded(database, path) == EXPECTED


def test_a_zipped_shapefile(database, tmp_path):
    write_gis(tmp_path / "homes.shp")
    assert loaded(database, zipped(tmp_path / "all.zip", *tmp_path.glob("homes.*"))) == EXPECTED


def test_kml_and_kmz(database, write, tmp_path):
    marks = "".join(
        "<Placemark><ExtendedData>"
        + "".join(f'<Data name="{name}"><value>{cells[row]}</value></Data>' for name, cells in COLUMNS.items())
        + f"</ExtendedData><Point><coordinates>{x},{y},0</coordinates></Point></Placemark>"
        for row, (x, y) in enumerate(POINTS)
    ).replace('name="id"', 'name="key"')
    kml = write("doc.kml", f'<kml xmlns="http://www.opengis.net/kml/2.2"><Document>{marks}</Document></kml>')
    assert loaded(database, kml) == EXPECTED
    assert loaded(database, zipped(tmp_path / "homes.kmz", kml)) == EXPECTED


def test_kml_in_a_declared_code_page(database, write):
    mark = "<Placemark><name>نفت</name><Point><coordinates>47,34</coordinates></Point></Placemark>"
    kml = f'<?xml version="1.0" encoding="windows-1256"?><kml><Document>{mark}</Document></kml>'
    pyrisk.load(database, "town", "facility", write("a.kml", kml, "cp1256"))
    assert value(database, "SELECT name FROM inventory.facility") == "نفت"


def test_a_misspelt_geojson_feature_is_not_dropped(database, tmp_path):
    path = write_gis(tmp_path / "homes.geojson")
    path.write_bytes(path.read_bytes().replace(b'"Feature"', b'"feature"', 1))
    with pytest.raises(pyrisk.InputError, match="feature 1 lacks"):
        loaded(database, path)


def test_geojson_ids_are_never_invented(database, write):
    def collection(*ids):
        features = [
            {"type": "Feature", "geometry": {"type": "Point", "coordinates": [47, 34]}, "properties": {}} | i
            for i in ids
        ]
        return write("a.geojson", json.dumps({"type": "FeatureCollection", "features": features}))

    assert [row[0] for row in loaded(database, collection({"id": 7}, {"id": 3}))] == ["3", "7"]
    with pytest.raises(
        pyrisk.InputError, match=r"(?s)'7' is also the key of feature 1.*feature 3, column 'id': the key is blank"
    ):
        loaded(database, collection({"id": 7}, {"id": 7}, {}))


def test_an_excel_percentage_is_what_it_shows(database, tmp_path):
    book = openpyxl.Workbook()
    for row in (["H2S (%)", "wkt"], [0.02, "LINESTRING(47 34, 47.1 34)"]):
        book.active.append(row)
    book.active["A2"].number_format = "0.0%"
    book.save(tmp_path / "pipes.xlsx")
    pyrisk.load(database, "town", "pipeline", tmp_path / "pipes.xlsx")
    assert value(database, "SELECT h2s_ppm FROM inventory.pipeline") == 20_000


def test_geoparquet(database, tmp_path):
    details = {"encoding": "WKB", "crs": CRS(32638).to_json_dict()}
    table = pyarrow.table(COLUMNS | {"geometry": shapely.to_wkb(shapely.points(UTM))})
    geo = {"geo": json.dumps({"primary_column": "geometry", "columns": {"geometry": details}})}
    pyarrow.parquet.write_table(table.replace_schema_metadata(geo), tmp_path / "homes.parquet")
    assert loaded(database, tmp_path / "homes.parquet") == EXPECTED


def test_excel_with_a_cover_sheet_a_title_and_formatted_ids(database, tmp_path):
    book = openpyxl.Workbook()
    book.active.append(["About this workbook"])
    sheet = book.create_sheet("Survey")
    for row in (["Buildings, 2024"], [], [*COLUMNS, "Longitude", "Latitude"]):
        sheet.append(row)
    for *cells, point in zip(*COLUMNS.values(), POINTS, strict=True):
        sheet.append([*cells, *point])
    sheet["A4"].value, sheet["A4"].number_format = 7, "000"
    book.save(tmp_path / "homes.xlsx")
    assert loaded(database, tmp_path / "homes.xlsx") == EXPECTED
    sheet["C5"] = "=1+1"
    book.save(tmp_path / "homes.xlsx")
    with pytest.raises(pyrisk.InputError, match="cell C5: the formula has no stored result"):
        loaded(database, tmp_path / "homes.xlsx")


def test_a_table_of_the_same_database(database):
    database.query(
        'CREATE TABLE "Old homes" (id text PRIMARY KEY, floors int, pop numeric, owner text, shape geometry)'
    )
    for *cells, (x, y) in zip(*COLUMNS.values(), UTM, strict=True):
        database.query('INSERT INTO "Old homes" VALUES (%s, %s, %s, %s, ST_Point(%s, %s, 32638))', [*cells, x, y])
    assert loaded(database, 'table:public."Old homes"') == EXPECTED
    with pytest.raises(pyrisk.InputError, match="no table or view"):
        loaded(database, "table:homes; DROP TABLE x")


def test_one_of_several_layers(database, tmp_path):
    for name in ("north", "south"):
        path = write_gis(tmp_path / "city.gpkg", layer=name, points=UTM if name == "south" else UTM[::-1])
    with pytest.raises(pyrisk.InputError, match="--source-layer from: north, south"):
        loaded(database, path)
    assert loaded(database, path, source_layer="south") == EXPECTED


def test_a_shapefile_without_its_prj_asks_for_the_crs(database, tmp_path):
    path = write_gis(tmp_path / "homes.shp")
    path.with_suffix(".prj").unlink()
    with pytest.raises(pyrisk.InputError, match=r"\.prj file is missing.*--crs"):
        loaded(database, path)
    assert loaded(database, path, crs="EPSG:32638") == EXPECTED


def test_a_shapefile_in_windows_1256_without_its_cpg(database, tmp_path):
    path = write_gis(tmp_path / "homes.shp", encoding="CP1256")
    path.with_suffix(".cpg").unlink()
    assert loaded(database, path) == EXPECTED


@pytest.mark.parametrize("suffix", [".gpkg", ".shp", ".geojson", ".fgb"])
def test_a_file_cut_short_is_refused(database, tmp_path, suffix):
    path = write_gis(tmp_path / f"homes{suffix}")
    path.write_bytes(path.read_bytes()[: -20 if suffix != ".gpkg" else 5000])
    with pytest.raises(pyrisk.InputError, match="homes"):
        loaded(database, path)


@pytest.mark.parametrize(
    "suffix", [".gpkg", ".shp", ".json", ".kml", ".kmz", ".zip", ".xlsx", ".xls", ".parquet", ".inp", ".doc"]
)
def test_a_file_of_other_content_is_refused(database, write, suffix):
    with pytest.raises(pyrisk.InputError, match="homes"):
        pyrisk.load(database, "town", "pipeline", write(f"homes{suffix}", "<html>Not found</html>"))


NETWORK = """\
[TANKS]
 T1 100 5 0 10 20 0
[PIPES]
;ID Node1 Node2 Length Diameter Roughness
 P1 J1 J2 {length} {diameter} 100
 P2 J2 T1 {length} 99999 100
[PUMPS]
 U1 J1 J2 HEAD 1
[OPTIONS]
 Units {units}
[COORDINATES]
 J1 692000 3801000
 J2 692300 3801000
 T1 692300 3801300
[VERTICES]
 P1 692150 3801001
"""


@pytest.mark.parametrize(("units", "length", "diameter"), [("GPM", 984.252, 12), ("LPS", 300, 304.8)])
def test_epanet_honours_its_units(database, write, units, length, diameter):
    path = write("net.inp", NETWORK.format(units=units, length=length, diameter=diameter))
    report = pyrisk.load(database, "town", "pipeline", path, crs="EPSG:32638")
    pipes = database.query(
        """SELECT key, product, diameter_mm, round((attributes->>'stated_length_m')::numeric), ST_NPoints(geom)
           FROM inventory.pipeline ORDER BY key"""
    )
    assert [tuple(row.values()) for row in pipes] == [("P1", "water", 304.8, 300, 3), ("P2", "water", None, 300, 2)]
    assert noted(report, "modelling device")
    pyrisk.load(database, "town", "facility", path, crs="EPSG:32638")
    assert column(database, "SELECT class FROM inventory.facility ORDER BY key") == ["epanet_tank", "epanet_pump"]


def test_epanet_drawing_coordinates_are_refused(database, write):
    drawing = NETWORK.format(units="LPS", length=300, diameter=100).replace("692", "1.").replace("3801", "2.")
    with pytest.raises(pyrisk.InputError, match="georeferenced"):
        pyrisk.load(database, "town", "pipeline", write("net.inp", drawing))


def test_both_usgs_feeds_give_the_same_earthquake(database, write):
    feature = {
        "type": "Feature",
        "id": "us1",
        "properties": {"mag": 7.3, "place": "Iran", "time": 1510510697000, "magType": "mww"},
        "geometry": {"type": "Point", "coordinates": [45.96, 34.91, 19]},
    }
    feeds = (
        write("feed.geojson", json.dumps({"type": "FeatureCollection", "features": [feature]})),
        write(
            "feed.csv", "time,latitude,longitude,depth,mag,magType,id\n2017-11-12T18:18:17Z,34.91,45.96,19,7.3,mww,us1"
        ),
    )
    for feed in feeds:
        pyrisk.load(database, "town", "earthquake", feed)
        (row,) = database.query("SELECT key, magnitude, depth_km, time, ST_AsText(geom) FROM inventory.earthquake")
        assert tuple(row.values()) == (
            "us1",
            7.3,
            19,
            datetime(2017, 11, 12, 18, 18, 17, tzinfo=UTC),
            "POINT(45.96 34.91)",
        )


_WKT = {
    "point": "POINT(47 34)",
    "line": "LINESTRING(47 34,47.1 34)",
    "polygon": "POLYGON((47 34,47.1 34,47 34.1,47 34))",
}


@pytest.mark.parametrize("name", sorted(LAYERS.keys() - {"shakemap"}))
def test_every_column_of_every_layer_loads_under_its_own_name(database, write, name):
    layer = LAYERS[name]
    samples = {"text": "x", "boolean": True, "time": datetime(2020, 1, 2, tzinfo=UTC), "array": [1]}
    references = {"product": "water", "pipe_material": "pvc"}
    row = {
        own.name: own.bounds[1]
        if own.bounds
        else samples.get(own.kind) or references.get(own.references) or own.choices[-1]
        for own in layer.columns
    }
    if "top_km" in row:  # it must be less than bottom_km
        row["top_km"] = 0.5
    if "to_node" in row:
        row["to_node"] = "y"
    of_models = ("model_length_m", "hazen_williams_c", "darcy_roughness_mm", "manning_n")  # these must be asked for
    columns = {name: name for name in of_models if name in row}
    cells = row | ({"wkt": f'"{_WKT[layer.shapes[0]]}"'} if layer.shapes else {})
    source = write("a.csv", ",".join(cells) + "\n" + ",".join(map(str, cells.values())))
    pyrisk.load(database, "town", layer.name, source, columns=columns)
    (stored,) = database.query(f"SELECT * FROM inventory.{layer.name}")
    assert {name: stored[name] for name in row} == row


@pytest.mark.skipif(not shutil.which("ogr2ogr"), reason="ogr2ogr is not installed")
def test_loading_by_ogr2ogr(database, tmp_path):
    select = "SELECT 'town' AS city, id AS key, POP AS people, geom FROM homes"
    target = ["-f", "PostgreSQL", f"PG:{database.url}", "-append", "-nln", "inventory.building", "-t_srs", "EPSG:4326"]
    subprocess.run(["ogr2ogr", *target, write_gis(tmp_path / "homes.gpkg"), "-sql", select], check=True)
    assert pyrisk.list_cities(database) == {"town": {"building": 3}}
    assert value(database, "SELECT sum(people) FROM inventory.building") == 1202.5
