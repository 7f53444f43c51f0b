"""What the terminal, the report, a comparison and the exports show of a yearly run, against its stored tables."""

import html
import re
import sqlite3
from contextlib import closing
from types import SimpleNamespace
from xml.etree import ElementTree

import numpy as np
import openpyxl
import pytest
import shapely
from matplotlib.figure import Figure

import pyrisk
from pyrisk.export import pictures
from pyrisk.report import labels, rounding
from tests.support import InProcess, Town, column, line, noted, square, value

MODEL = {"shaking": {"models": ["bssa2014"]}}
YEAR = {"analysis": "yearly", "iterations": 300, "consequence": {"zones": "physics"}} | MODEL
FIRES = {"ignition.probability": 0.5, "gas_risk.cell_m": 100, "pipes.segment_m": 200}
GAS = {"product": "natural_gas", "material": "cast_iron", "diameter_mm": 150, "pressure_kpa": 2000}
PLANT = {"class": "water_pumping_plant_small_anchored", "value": 1e6}
TRACE = line((500, -20_000), (500, 20_000))
NAME = "<b>Long</b> & straight"


def with_a_fault(town):
    return town.add("fault", TRACE, key="long", name=NAME, slip_mm_per_year=8, rake_deg=180, dip_deg=90)


def points(town, places, rate):
    rates = {"magnitudes": "single", "max_magnitude": 6.0, "characteristic_rate_per_year": rate}
    return town.add("source_area", [shapely.Point(place) for place in places], depth_km=8, **rates)


@pytest.fixture(scope="module")
def mixed(admin, database_named, _noproc):
    """Gas and water across a fault, a fault with no rate, and a point source: as it is, and relaid."""
    admin(f'CREATE DATABASE yearly_report TEMPLATE "{_noproc.template_dbname}"')
    town = with_a_fault(Town(database_named("yearly_report"), defaults="observed"))
    town.add("fault", line((900, -9000), (900, 9000)), key="unrated")
    points(town, [(-6000, 0)], 0.01).add("facility", shapely.Point(0, 200), key="plant", **PLANT)
    town.pipe(key="gas", **GAS).pipe(line((0, 300), (600, 300)), key="water", product="water")
    town.add("building", [square(x, 15) for x in (100, 300, 490)], people=[5, 30, 10])
    relaid = {"name": "relaid", "retrofit.material": "steel", "yearly.everyday": False}
    yield SimpleNamespace(
        town=town, run=town.run(FIRES | {"name": "year"}, YEAR), relaid=town.run(FIRES | relaid, YEAR)
    )
    admin("DROP DATABASE yearly_report WITH (FORCE)")


@pytest.fixture
def town(mixed, request):
    """An empty city in the module's database, which saves making one."""
    return Town(mixed.town.database, name=f"town-{request.node.location[1]}", defaults="observed")


def stored(mixed, query):
    return mixed.town.database.query(query, [mixed.run.run_id])


def field(data, noun, label):
    (features,) = [features for features in data["features"] if features["noun"] == noun]
    return next(one["values"] for one in features["fields"] if one["label"] == label)


def keys(data):
    return {theme["key"] for theme in data["themes"]}


def test_the_answer_has_the_totals_the_share_and_the_return_periods(mixed, shown):
    text, _, terminal = shown(mixed.run)
    (sums,) = stored(
        mixed,
        """SELECT sum(s.deaths_per_year) AS earthquake, sum(g.deaths_per_year) AS everyday
           FROM result.yearly_segment s LEFT JOIN result.gas_segment g USING (run_id, segment_id) WHERE run_id = %s""",
    )
    deaths = sums["earthquake"] + sums["everyday"]
    share = labels.share(sums["earthquake"] / deaths)
    assert sums["everyday"] > 0 and "<0.001 deaths a year" in text
    rounded = rounding.rounded(deaths, mixed.run.statistic("deaths_per_year").standard_error)
    assert f"{1e5 * rounded:.2g} deaths in 100,000 years" in text
    assert "×10" not in text.partition("How far off")[0]
    assert f"Earthquakes cause {share} of the deaths" in text and f"{share} fires" in terminal
    assert "(a chance of 10 % in 50 years)" in text and "(a chance of 2 % in 50 years)" in text
    pga = stored(
        mixed, "SELECT * FROM result.return_period WHERE run_id = %s AND measure = 'pga_g' AND facility_key IS NULL"
    )
    assert len(pga) == 2 and all(f"{row['value']:.2g} g at the city's centre" in text for row in pga)
    assert "pga_g " + " ".join(f"{row['value']:.3g}" for row in pga) in terminal
    assert f"‘{NAME}’ has the greatest share" in text and NAME in terminal
    assert (
        "No rate is known for 1 fault (unrated)" in text.partition("Read with care")[2].partition("In more detail")[0]
    )


def test_the_map_adds_the_causes_and_numbers_the_stretches_of_the_table(mixed, shown):
    text, data, _ = shown(mixed.run)
    parts = {f"{name}{cause}" for name in ("contours", "deaths") for cause in ("", "-earthquake", "-everyday")}
    assert parts | {"failures", "fires", "facilities", "crossings", "faults-deaths", "source_areas-deaths"} <= keys(
        data
    )
    deaths = [number for number in field(data, "segments", "Deaths a year") if number is not None]
    assert sum(deaths) == pytest.approx(mixed.run.statistic("deaths_per_year").mean, rel=1e-5)
    assert deaths == sorted(deaths, reverse=True) and field(data, "segments", "Starts at")[0] == pytest.approx(400)
    assert "1 Pipeline gas , 200–600 m" in text  # around where the fault crosses
    found = stored(mixed, "SELECT * FROM result.stretches(%s, NULL)")
    assert sum(row["deaths_per_year"] for row in found) == pytest.approx(sum(deaths), rel=1e-5)
    first = found[0]
    own = mixed.town.rows(mixed.run, "yearly_segment", "segment_id")[
        first["first_segment_id"] - 1 : first["last_segment_id"]
    ]
    rates = [row["damaging_earthquakes_per_year"] for row in own]
    assert max(rates) <= first["damaging_earthquakes_per_year"] < sum(rates)
    colours = {theme["key"]: (theme["colours"], theme["labels"]) for theme in data["themes"]}
    assert colours["contours"] == colours["contours-earthquake"] == colours["contours-everyday"]

    rates = stored(mixed, "SELECT failures_per_year FROM result.crossing WHERE run_id = %s AND assessed")
    assert len(rates) == 2 and all(f"{labels.about(1 / row['failures_per_year'])} years" in text for row in rates)
    in_all = mixed.run.statistic("earthquake_failures_per_year").mean
    assert (
        f"{labels.share(sum(row['failures_per_year'] for row in rates) / in_all)} of the repairs from earthquakes"
        in text
    )
    assert "At 1 of them, the offset is not assessed" in text and field(data, "crossings", "Fault")[-1] == "unrated"


def test_curves_show_the_stored_rates_and_mark_few_events(mixed):
    with mixed.town.database.session() as session:
        by_key = {picture.key: picture for picture in pictures.of(session, mixed.run, {})}

    def lines(key):
        axes = Figure().add_subplot()
        by_key[key].draw(axes)
        return {drawn.get_label(): np.column_stack(drawn.get_data()) for drawn in axes.lines}

    few = stored(
        mixed,
        "SELECT value, rate_per_year FROM result.exceedance "
        "WHERE run_id = %s AND measure = 'failures' AND few_events ORDER BY value",
    )
    assert few and lines("exceedance-failures")["few events: a hint"].tolist() == [list(row.values()) for row in few]
    at_centre = stored(
        mixed,
        "SELECT level, rate_per_year FROM result.hazard_curve "
        "WHERE run_id = %s AND measure = 'pgv_cms' AND facility_key IS NULL ORDER BY level",
    )
    assert lines("hazard-pgv")["city's centre"].tolist() == [list(row.values()) for row in at_centre]
    starts = {name: points[0, 1] for name, points in lines("fn-curve").items()}
    assert starts["both causes"] == pytest.approx(starts["earthquakes"] + starts["everyday failures"])


def test_json_has_the_return_periods_and_the_sources(mixed, tmp_path):
    command = InProcess(tmp_path, mixed.town.database)
    found = command.json("show", "year")
    assert {(row["measure"], row["years"]) for row in found["return_periods"]} >= {("deaths", 475), ("pga_g", 2475)}
    shares = [row["share"] for row in found["leading_sources"] if row["measure"] == "deaths"]
    assert len(shares) == 2 and sum(shares) == pytest.approx(1)
    assert "return_periods" not in command.json("runs")["runs"][0]


def test_a_comparison_does_not_take_the_everyday_part_for_a_change(mixed, shown, tmp_path):
    database, path = mixed.town.database, tmp_path / "c.html"
    (found,) = pyrisk.write_comparison(database, ["year", "relaid"], path)
    text = html.unescape(path.read_text("utf-8"))
    change = found.difference("earthquake_failures_per_year")
    assert change.paired and change.high < 0 and noted(found, "Only one of the runs adds everyday failures")
    assert f"from earthquakes: down from {labels.about(change.mean_a)} to {labels.about(change.mean_b)}" in text
    assert "Deaths a year: " not in text and "In one earthquake, before → after" in text
    assert {"segments-deaths", "segments-failures", "buildings-value", "facilities-value"} <= set(
        re.findall(r'"key":"\d+-([\w-]+)"', text)
    )
    assert "n/a to n/a" not in InProcess(tmp_path, database)("compare", "year", "relaid").stdout

    text, data, terminal = shown(mixed.relaid)
    assert "everyday failures are not counted" in text and "Everyday" not in terminal
    assert not [key for key in keys(data) if "everyday" in key]
    with pytest.raises(pyrisk.InputError, match="maps no single earthquake"):
        pyrisk.write_report(database, "year", path, iterations=[1])


def test_exports_have_every_table_and_a_style_for_every_layer(mixed, tmp_path):
    database = mixed.town.database
    done = pyrisk.export_run(database, "year", tmp_path / "all.gpkg")
    tables = ("yearly_segment", "yearly_facility", "crossing", "cause_contour", "return_period", "source_share")
    for table in tables:
        assert done.rows[table] == value(database, f"SELECT count(*) FROM latest.{table} WHERE study = 'year'") > 0
    with closing(sqlite3.connect(done.files[0])) as package:
        styles = package.execute("SELECT f_table_name, styleName, styleQML, useAsDefault FROM layer_styles").fetchall()
        layers = package.execute("SELECT table_name FROM gpkg_geometry_columns ORDER BY 1").fetchall()
        assert sorted((layer,) for layer, _, _, default in styles if default) == layers
        for layer, name, qml, _ in styles:
            rules = " + ".join(
                f"coalesce({rule.get('filter')}, 0)" for rule in ElementTree.fromstring(qml).iter("rule")
            )
            own = {"cause_contour": f"cause = '{name}'", "threat_zone": f"hazard = '{name}'"}.get(layer, "1")
            assert package.execute(f"SELECT count(*) FROM {layer} WHERE {rules} <> ({own})").fetchone() == (0,), name

    path = pyrisk.export_run(database, "year", tmp_path / "r.xlsx", only=["return_period"]).files[0]
    assert "few_events" in next(openpyxl.load_workbook(path)["return_period"].values)
    assert pyrisk.export_run(database, "year", tmp_path / "r.csv").rows == {"yearly_segment": 8}
    path = pyrisk.export_run(database, "year", tmp_path / "r.svg", only=["map-crossings"]).files[0]
    assert "not assessed" in path.read_text("utf-8")


def test_a_city_of_water_with_many_sources_has_no_deaths_and_stars_its_hints(town, shown):
    points(town.pipe(product="water"), [(x, 5000) for x in range(-60_000, 60_000, 1000)], 1e-4)
    run = town.run({"name": town.name, "iterations": 60, "yearly.return_periods": [100, 5000, 100_000]}, YEAR)
    text, data, terminal = shown(run)
    assert not re.search("death|fire", (text.partition("Notes and inputs")[0] + terminal).lower())
    assert "120 source areas" in text and "The other 110" in text and len(field(data, "source areas", "Key")) == 120
    assert "small shares are rough" in text
    assert "Once in 100 years (a chance of 39 % in 50 years)" in text and "Once in 100,000 years (a" in text
    rarest = [row for row in run.return_periods if row.measure == "failures"][-1]
    assert (
        rarest.few_events and f"* {rarest.value:g} " in terminal and f"{labels.things(rarest.value, 'repair')}*" in text
    )
    assert text.count(labels.FEW_EVENTS) == 2 and labels.FEW_EVENTS in terminal


def test_a_city_of_facilities_has_no_repairs_and_faults_that_moved_are_not_drawn(town, shown):
    with_a_fault(town).add("facility", shapely.Point(0, 200), key="plant", **PLANT)
    run = town.run({"name": town.name}, YEAR)
    text, data, terminal = shown(run)
    damaged = labels.about(town.rows(run, "yearly_facility")[0]["slight_per_year"])
    assert f"{damaged} facilities damaged a year" in text and "repairs" not in text and "leaks" not in terminal
    assert "No source area counts" in text and "faults-repair_cost" in keys(data) and data["base"]["faults"]["paths"]

    town.database.query("UPDATE inventory.fault SET geom = ST_Translate(geom, 0.1, 0) WHERE city = %s", [town.name])
    text, data, _ = shown(run)
    assert "The fault layer has changed since this run" in text
    assert keys(data) == {"facilities", "facilities-cost"} and not data["base"]["faults"]["paths"]


def test_a_verdict_on_large_accidents_says_when_few_events_carry_it(town, shown):
    with_a_fault(town).pipe(line((0, 0), (900, 0)), **GAS)
    town.add("building", [square(x, 15) for x in range(0, 900, 50)], people=40)
    few = FIRES | {"name": town.name, "yearly.everyday": False, "ignition.probability": 1}
    hint, firm = (shown(town.run(few | {"iterations": iterations}, YEAR))[0] for iterations in (15, 2000))
    assert "few drawn events carry it" in hint and "few drawn events carry it" not in firm


def test_deaths_are_unknown_without_people(town, shown):
    run = with_a_fault(town).pipe(line((0, 0), (200, 0)), **GAS).run(FIRES | {"name": town.name}, YEAR)
    text, data, terminal = shown(run)
    assert "unknown deaths a year" in text and "Deaths from pipe fires unknown unknown" in text
    assert "0 deaths" not in text and "people above" not in text and "deaths" not in keys(data)
    assert "deaths unknown unknown unknown" in terminal and "contours" in keys(data)


def test_a_scenario_shows_its_crossings_and_is_not_compared_with_a_year(mixed, town, shown):
    with_a_fault(town).pipe(key="main", product="water")
    run = town.run({"name": town.name}, {"earthquake": {"magnitude": 7.0, "depth_km": 8, "fault": "long"}} | MODEL)
    text, data, terminal = shown(run)
    assert all("Where pipes cross the fault, the offset causes" in words for words in (text, terminal))
    (chance,) = column(town.database, "SELECT p_failure FROM result.crossing WHERE run_id = %s", [run.run_id])
    assert "cross the earthquake's fault at 1 point" in text and f"main water {NAME} 90°" in text
    assert labels.percent(chance, 2) in text and field(data, "crossings", "Chance of failure") == [
        pytest.approx(chance, rel=1e-5)
    ]
    with pytest.raises(pyrisk.InputError, match=r"of yearly and run .* of earthquake.*Compare runs of one analysis"):
        pyrisk.compare(town.database, [mixed.run.run_id, run.run_id])

    text, data, _ = shown(town.run({"name": town.name}))  # under given shaking, no rupture is known
    (theme,) = [theme for theme in data["themes"] if theme["key"] == "crossings"]
    assert "The offset is not assessed" in text and (theme["labels"], theme["classes"]) == (["not assessed"], "a")
