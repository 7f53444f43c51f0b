import re
import tomllib
from contextlib import chdir

import pytest
import shapely
from hypothesis import given
from hypothesis import strategies as st
from pyproj import Geod

import pyrisk
from pyrisk.starter.draft import Draft
from tests.support import InProcess, Town, line, noted, square

GAS = {"product": "natural_gas", "material": "steel", "diameter_mm": 200, "pressure_kpa": 1000}
SHORT = line((0, 0), (200, 0))


@pytest.fixture(scope="module")
def own_database(admin, database_named, _noproc):
    admin(f'CREATE DATABASE starter TEMPLATE "{_noproc.template_dbname}"')
    yield database_named("starter")
    admin("DROP DATABASE starter WITH (FORCE)")


@pytest.fixture
def town(own_database, request, tmp_path):
    """A new city in California, in the module's database. Files go to the test's own folder."""
    with chdir(tmp_path):
        yield Town(own_database, name=request.node.name[-40:], lon=-122.2, lat=37.8)


def north_south(east_km, length_km):
    return line((1000 * east_km, -500 * length_km), (1000 * east_km, 500 * length_km))


def add_shakemap(town, name, west_m, east_m, magnitude=6.0):
    (west, south), (east, north) = town.degrees(west_m, -5000), town.degrees(east_m, 5000)
    grid = {"lon_nodes": [[west, east]], "lat_nodes": [[south, north]], "pga_g": [[0.3] * 4], "pgv_cms": [[40.0] * 4]}
    town.add("shakemap", shapely.box(west_m, -5000, east_m, 5000), name=name, magnitude=magnitude, **grid)


def new(town, **options):
    written = pyrisk.new_study(town.database, town.name, **options)
    return written, pyrisk.read_study(written.path)


def run(town, written):
    few = {} if written.analysis == "gas_risk" else {"iterations": 20}
    finished = pyrisk.run(town.database, pyrisk.read_study(written.path, few))
    assert finished.study == written.name and not noted(finished, "has no effect")
    return finished


def assumed_keys(town, finished):
    """The keys that the run itself names for the values which it lacked."""
    keys = {note["key"] for note in town.rows(finished, "note") if note["kind"] == "assumption"}
    return {key for key in keys if key and re.search("default_|vs30|groundwater|dip_deg|from_deg", key)}


def test_a_bare_town_gets_a_labelled_placeholder_and_the_keys_that_its_run_asks_for(town):
    town.add("pipeline", SHORT).pipe(line((0, 50), (100, 50)), product="water", material=None)
    town.pipe(line((0, 90), (100, 90)), product="gas_oil").add("liquefaction", square(0, 0, 900), susceptibility="low")
    town.add("facility", shapely.Point(0, 0), **{"class": "power_substation_medium_voltage"})
    written, study = new(town)
    text = written.path.read_text("utf-8")
    assert written.basis == "placeholder" and "PLACEHOLDER" in text and "invented" in written.warnings[0]
    metres = Geod(ellps="WGS84").inv(-122.2, 37.8, study.earthquake.lon, study.earthquake.lat)[2]
    assert metres == pytest.approx(10_000, abs=200) and study.shaking.models == ["bssa2014"]
    assert set(written.unknown_keys) - {"wind.speed_ms", "wind.stability"} == assumed_keys(town, run(town, written))

    uncommented, keys = re.subn(r"^# ", "", text, flags=re.M)
    written.path.write_text(uncommented, "utf-8")
    assert keys == len(written.unknown_keys) and pyrisk.read_study(written.path).config_json == study.config_json


def test_a_town_that_lacks_nothing_is_offered_nothing(town):
    town.pipe(SHORT, product="water").add("soil", square(0, 0, 900), vs30_ms=300)
    town.add("fault", north_south(5, 30), dip_deg=90)
    written, _ = new(town)
    assert written.unknown_keys == written.warnings == [] and assumed_keys(town, run(town, written)) == set()


def test_the_fault_is_the_one_that_shakes_hardest_and_its_rupture_fits_it(town):
    town.pipe(SHORT, product="water")
    town.add("fault", [north_south(4, 3), north_south(8, 60), north_south(90, 300)], name=["Near", "Long", "Far"])
    town.add("fault", north_south(1, 90), name="Dead", slip_mm_per_year=0)
    town.add("fault", north_south(1, 90), name="Flat", dip_deg=0)
    written, study = new(town)
    assert (written.basis, study.earthquake.fault) == ("fault", "Long") and "earthquake.dip_deg" in written.unknown_keys
    # Wells and Coppersmith's (1994) other regression, of magnitude on length, is 4.38 + 1.49 log 60 km.
    assert study.earthquake.magnitude == pytest.approx(7.03, abs=0.15)
    assert not noted(run(town, written), "ruptures stop at its ends")


def test_a_faults_own_data_come_first_and_a_shared_name_gives_way_to_the_key(town):
    town.pipe(SHORT, product="water").add("fault", north_south(50, 40), key="far", name="Twin")
    town.add("fault", north_south(5, 40), key="7", name="Twin", max_magnitude=6.4, top_km=2, bottom_km=14)
    quake = new(town)[1].earthquake
    assert (quake.fault, quake.magnitude, quake.depth_km) == ("7", 6.4, 8)
    listed = {"listed_magnitudes": [[6.0, 7.1, 7.9]], "listed_rates_per_year": [[0.01, 0.001, 0.0]]}
    town.add("fault", north_south(3, 80), name="Listed", magnitudes="listed", **listed)
    assert new(town, force=True)[1].earthquake.magnitude == 7.1


def test_a_shakemap_comes_before_a_fault_if_it_covers_the_town(town):
    town.pipe([line((x, 0), (x + 100, 0)) for x in (0, 1000, 2000)], product="water").add("fault", north_south(5, 30))
    add_shakemap(town, "elsewhere", 50_000, 60_000, magnitude=8)
    written, _ = new(town)
    assert written.basis == "fault" and "elsewhere" in written.warnings[0]

    add_shakemap(town, "most", -500, 1500, magnitude=None)
    town.add("liquefaction", square(0, 0, 900), susceptibility="high")
    written, study = new(town, force=True)
    assert (study.shaking.shakemap, study.shaking.outside, len(written.warnings)) == ("most", "skip", 2)
    assert len(town.segments(run(town, written))) < 6

    add_shakemap(town, "all", -500, 5000)
    study = new(town, force=True)[1]
    assert (study.shaking.shakemap, study.shaking.outside, study.earthquake) == ("all", "error", None)


@pytest.mark.parametrize(
    ("lon", "lat", "model"), [(51.4, 35.7, "kale2015_iran"), (13.4, 42.3, "asb2014_rjb"), (179.99, -16.8, "bssa2014")]
)
def test_the_shaking_model_suits_the_place(town, lon, lat, model):
    there = Town(town.database, town.name, lon, lat)
    there.add("facility", [shapely.Point(0, 0), shapely.Point(3000, 0)], **{"class": "ESS3"})
    written, study = new(there)
    assert study.shaking.models == [model] and run(there, written).statistic("power_facilities_damaged").mean > 0


def test_facilities_of_no_class_are_left_out_aloud(town):
    town.add("facility", shapely.Point(0, 0))
    with pytest.raises(pyrisk.InputError, match=r"class is missing or unknown for 1 facility.*no pipelines"):
        new(town)
    written, study = new(town.pipe(SHORT, product="water"))
    assert not study.facilities.include and "all facilities are left out" in written.warnings[0]
    run(town, written)


def test_a_year_and_gas_risk_run_once_the_town_can_support_them(town, tmp_path):
    town.add("building", square(0, 30), people=5)
    with pytest.raises(pyrisk.InputError, match="no pipelines and no facilities"):
        new(town)
    town.pipe(SHORT, product="water").add("fault", north_south(5, 30))
    town.add("fault", north_south(400, 30), slip_mm_per_year=9)
    for analysis, words in (("yearly", "none within 300 km"), ("gas_risk", "no gas lines"), ("year", "'yearly'")):
        with pytest.raises(pyrisk.InputError, match=words):
            new(town, analysis=analysis)
    assert list(tmp_path.iterdir()) == []

    town.add("source_area", square(0, 0, 20_000), a=2, b=1, max_magnitude=6.5)
    assert run(town, new(town, analysis="yearly")[0]).statistic("failures_per_year").mean > 0
    town.pipe(line((0, 20), (50, 20)), **GAS)
    assert new(town, analysis="yearly", force=True)[1].yearly.everyday
    assert run(town, new(town, analysis="gas_risk")[0]).statistic("deaths_per_year").mean > 0


def test_odd_names_stay_text(town, tmp_path):
    city, fault = '../-a "b" \\ #[x] تهران', 'x" \\u # = [pipes]'
    odd = Town(town.database, city).pipe(SHORT, product="water").add("fault", north_south(5, 30), name=fault)
    odd.add("fault", north_south(9, 30), key="second", name="a\nseed = 9\x1b")
    written, study = new(odd)
    assert [path.name for path in tmp_path.iterdir()] == ["a-b-x-تهران.toml"]
    assert (study.city, study.earthquake.fault) == (city, fault) and run(odd, written).seed == 1
    odd.add("fault", north_south(1, 30), key="third", name="b\nseed = 9\x1b")
    study = new(odd, force=True)[1]
    assert (study.earthquake.fault, study.seed) == ("third", 1)


_AWKWARD = st.text("a #=[]\"'\\\n\r\t\0\x1b\x7f\x85\u2028ت")


@given(_AWKWARD, _AWKWARD)
def test_any_text_is_read_back_as_it_was_and_no_comment_becomes_a_key(value, comment):
    draft = Draft()
    draft.set("earthquake.fault", value, comment)
    draft.offer("pipes.default_material", value, comment)
    assert tomllib.loads(draft.as_toml(comment)) == {"earthquake": {"fault": value}, "pipes": {}}


def test_the_command_overwrites_nothing_unasked(town, tmp_path):
    command, file = InProcess(tmp_path, town.pipe(SHORT, product="water").database), tmp_path / "my study.toml"
    file.write_text("mine")
    with pytest.raises(pyrisk.InputError, match=r"my study\.toml exists.*--force"):
        command("study", "new", town.name, "--out", file.name)
    assert file.read_text() == "mine"
    assert "pyrisk run 'my study.toml'" in command("study", "new", town.name, "--out", file.name, "--force").stdout
    command("run", file.name, "--set", "iterations=5")
    again = command.json("study", "new", town.name, "--out", file.name, "--force")
    assert (again["path"], again["name"]) == (file.name, "my study") and "takes its place" in again["warnings"][0]

    other = Town(town.database, "other").pipe(SHORT, product="water")
    written, _ = new(other, path=file, force=True)
    assert run(other, written).study == "my study-2"
